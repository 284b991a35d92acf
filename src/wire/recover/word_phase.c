/* DE has pulses of one length. So have a sync and the bits of a flat colour, but only with DE in
 * slot 0 do the syncs after it change between the pulses alone, and all else within them alone. */
#include "wire/recover/word_phase.h"

#include <stdlib.h>

enum {
    SHORTEST_LINE = 4, /* clocks */
    DE_MASK = 0x40,
    SYNC_MASK = 0x30
};

/* The words as they are cut at one phase. */
typedef struct cut {
    size_t clocks;
    uint8_t *trace;   /* the one that is tried */
    uint8_t *changes; /* for each word, how many traces differ from the word before */
} cut;

typedef struct de_candidate {
    size_t misplaced; /* pulses and pauses with a change where there should be none */
    size_t width;
    size_t pulses;
} de_candidate;

/* The length of the next whole pulse that ends at `*at` or later, or 0. Start from 1. */
static size_t next_pulse(const cut *c, uint8_t active, size_t *at)
{
    for (size_t start = 0; *at < c->clocks; ++*at) {
        if (!((c->trace[*at] ^ c->trace[*at - 1]) & DE_MASK))
            continue;
        if ((c->trace[*at] & DE_MASK) == active)
            start = *at;
        else if (start > 0)
            return *at - start;
    }
    return 0;
}

/* The length of the pulses that take most of the time, by Boyer and Moore's vote. It is 0 unless
 * they take three quarters. */
static de_candidate find_pulses(const cut *c, uint8_t active)
{
    size_t width = 0;
    size_t lead = 0;
    size_t total = 0;
    for (size_t at = 1, length; (length = next_pulse(c, active, &at));) {
        bool keeps = length == width || length <= lead;
        lead = length == width ? lead + length : keeps ? lead - length : length - lead;
        width = keeps ? width : length;
        total += length;
    }
    if (width < SHORTEST_LINE)
        return (de_candidate){0};
    size_t alike = 0;
    for (size_t at = 1, length; (length = next_pulse(c, active, &at));)
        alike += length == width;
    return (de_candidate){.width = 4 * alike * width >= 3 * total ? width : 0, .pulses = alike};
}

static size_t count_misplaced(const cut *c, uint8_t active)
{
    size_t count = 0;
    bool seen = false;
    for (size_t i = 1; i < c->clocks; i++) {
        unsigned own = c->trace[i] ^ c->trace[i - 1];
        bool in_line = (c->trace[i] & DE_MASK) == active || own & DE_MASK;
        bool pixels_change = c->changes[i] > (own != 0) || own & ~(unsigned)(DE_MASK | SYNC_MASK);
        bool wrong = in_line ? (own & SYNC_MASK) != 0 : pixels_change;
        seen &= !(own & DE_MASK);
        count += wrong && !seen;
        seen |= wrong;
    }
    return count;
}

static void cut_trace(const uint8_t *symbols, unsigned slot, cut *c)
{
    for (size_t i = 0; i < c->clocks; i++)
        c->trace[i] = lvds_word_at(symbols + i, slot);
}

/* A pulse that repeats comes first, since any bit may have one. Of two that explain about as
 * much, the narrower is DE, and the other the time between two syncs. */
static bool is_better(de_candidate a, de_candidate b)
{
    if (!a.width || !b.width)
        return a.width > 0;
    if ((a.pulses > 1) != (b.pulses > 1))
        return a.pulses > 1;
    size_t strays = LVDS_MIN(a.pulses, b.pulses) / 2;
    if (a.misplaced + strays < b.misplaced || b.misplaced + strays < a.misplaced)
        return a.misplaced < b.misplaced;
    return a.width != b.width ? a.width < b.width : a.misplaced < b.misplaced;
}

static de_candidate try_phase(const lvds_words *words, uint64_t lanes, unsigned slot, cut *c)
{
    for (size_t i = 0; i < c->clocks; i++)
        c->changes[i] = 0;
    for (uint64_t rest = lanes; rest; rest &= rest - 1) {
        cut_trace(words->symbols[__builtin_ctzll(rest)], slot, c);
        for (size_t i = 1; i < c->clocks; i++)
            c->changes[i] = (uint8_t)(c->changes[i] + (c->trace[i] != c->trace[i - 1]));
    }
    de_candidate best = {0};
    for (uint64_t rest = lanes; rest; rest &= rest - 1) {
        cut_trace(words->symbols[__builtin_ctzll(rest)], slot, c);
        for (int high = 0; high < 2; high++) {
            de_candidate next = find_pulses(c, high ? DE_MASK : 0);
            next.misplaced = next.width ? count_misplaced(c, high ? DE_MASK : 0) : 0;
            best = is_better(next, best) ? next : best;
        }
    }
    return best;
}

lvds_status lvds_find_word_phase(lvds_context *context, const lvds_words *words, uint64_t lanes,
                                 unsigned *slot)
{
    *slot = 0;
    if (words->clocks < 2)
        return LVDS_OK;
    uint8_t *room = lvds_alloc(context, 2, words->clocks);
    if (!room)
        return LVDS_ERROR_MEMORY;
    cut c = {.clocks = words->clocks - 1, .trace = room, .changes = room + words->clocks};
    de_candidate best = {0};
    for (unsigned phase = 0; phase < LVDS_SLOTS; phase++) {
        de_candidate next = try_phase(words, lanes, phase, &c);
        if (is_better(next, best)) {
            best = next;
            *slot = phase;
        }
    }
    free(room);
    return LVDS_OK;
}
