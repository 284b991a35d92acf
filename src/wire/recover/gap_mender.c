#include "wire/recover/gap_mender.h"

#include <string.h>

enum {
    /* Shorter gaps the recovered clock rides out: three spans, less a word at either end. */
    GAP_WORDS = 10,
    NEAR_BITS = 16 * LVDS_SLOTS,
    /* Words that are held on either side of the scan. They take in any line, and what a vertical
     * blanking can be miscounted by. */
    HELD_WORDS = 4608
};

typedef struct scan {
    lvds_context *context;
    lvds_gap_mender *mender;
    const lvds_words *words;
    uint64_t lanes;
    lvds_word_queue *out;
} scan;

/* The slots of a word that start with an edge. */
static unsigned edges_of(const uint8_t *symbols, size_t word)
{
    unsigned before = word ? symbols[word - 1] & 1U : symbols[0] >> (LVDS_SLOTS - 1U);
    return symbols[word] ^ (symbols[word] >> 1U | before << (LVDS_SLOTS - 1));
}

static unsigned edges_in(const scan *s, size_t word)
{
    unsigned edges = 0;
    for (uint64_t lanes = s->lanes; lanes; lanes &= lanes - 1)
        edges |= edges_of(s->words->symbols[__builtin_ctzll(lanes)], word);
    return edges;
}

static size_t first_edge(size_t word, unsigned edges)
{
    return word * LVDS_SLOTS + (size_t)__builtin_clz(edges) - (32 - LVDS_SLOTS);
}

static size_t last_edge(size_t word, unsigned edges)
{
    return word * LVDS_SLOTS + LVDS_SLOTS - 1 - (size_t)__builtin_ctz(edges);
}

static lvds_timed_bits stretch_of(const scan *s, size_t from, size_t to)
{
    return (lvds_timed_bits){(double)(to - from),
                             lvds_words_time(s->words, to) - lvds_words_time(s->words, from)};
}

/* For how many clocks a slot holds its value, from `bit` on in steps of `step` bits. */
static size_t pulse_clocks(const scan *s, const uint8_t *symbols, size_t bit, ptrdiff_t step)
{
    unsigned value = lvds_bit_at(symbols, bit);
    size_t clocks = 0;
    for (; bit < s->words->clocks * LVDS_SLOTS && clocks < HELD_WORDS - GAP_WORDS &&
           lvds_bit_at(symbols, bit) == value;
         bit += (size_t)step)
        clocks++;
    return clocks;
}

/* A pulse that reaches back to the start of what is held has no known length. */
static void find_last_pulses(const scan *s, size_t edge, size_t *pulses)
{
    for (uint64_t lanes = edge >= LVDS_SLOTS ? s->lanes : 0; lanes; lanes &= lanes - 1) {
        const uint8_t *symbols = s->words->symbols[__builtin_ctzll(lanes)];
        for (size_t i = 0, bit = edge - LVDS_SLOTS; i < LVDS_SLOTS; i++, bit++) {
            if (lvds_bit_at(symbols, bit) == lvds_bit_at(symbols, edge))
                continue;
            size_t clocks = pulse_clocks(s, symbols, bit, -LVDS_SLOTS);
            pulses[i] = clocks * LVDS_SLOTS <= bit ? LVDS_MAX(pulses[i], clocks) : pulses[i];
        }
    }
}

/* The burst's end is described while it is still held. */
static void describe_start(const scan *s)
{
    lvds_gap_mender *m = s->mender;
    size_t last = (size_t)m->last_bit;
    size_t near = (size_t)LVDS_MAX(m->last_bit - NEAR_BITS, LVDS_MAX(m->burst_bit, 0));
    m->ending =
        (lvds_gap){.before = {(double)(m->last_bit - m->burst_bit), m->last_time - m->burst_time},
                   .just_before = stretch_of(s, near, last)};
    find_last_pulses(s, last, m->ending.last_pulses);
    m->described = true;
}

static void describe_end(const scan *s, size_t bit, lvds_gap *gap)
{
    size_t word = bit / LVDS_SLOTS;
    size_t limit = LVDS_MIN(s->words->clocks, word + HELD_WORDS);
    size_t end = bit;
    for (; word < LVDS_MIN(limit, end / LVDS_SLOTS + GAP_WORDS + 1); word++) {
        unsigned edges = edges_in(s, word);
        end = edges ? last_edge(word, edges) : end;
    }
    gap->after = stretch_of(s, bit, end);
    gap->just_after = stretch_of(s, bit, LVDS_MIN(end, bit + NEAR_BITS));
    gap->next_time = lvds_words_time(s->words, bit);
    gap->duration = gap->next_time - s->mender->last_time;
    for (uint64_t lanes = s->lanes; lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctzll(lanes);
        gap->levels |= (uint64_t)lvds_bit_at(s->words->symbols[lane], bit - 1) << lane;
    }
    for (uint64_t lanes = s->lanes; lanes && gap->pulse_count < LVDS_FIRST_PULSES;
         lanes &= lanes - 1) {
        const uint8_t *symbols = s->words->symbols[__builtin_ctzll(lanes)];
        if (lvds_bit_at(symbols, bit) == lvds_bit_at(symbols, bit - 1))
            continue;
        size_t clocks = gap->pulses[gap->pulse_count++] = pulse_clocks(s, symbols, bit, LVDS_SLOTS);
        gap->cut_short |= bit / LVDS_SLOTS + clocks + 1 >= s->words->clocks;
    }
}

/* Passes on the whole words before `bit`. */
static lvds_status pass_on(const scan *s, int64_t bit)
{
    lvds_gap_mender *m = s->mender;
    size_t clocks = (size_t)LVDS_MAX(bit - (int64_t)m->next_bit, 0) / LVDS_SLOTS;
    LVDS_TRY(lvds_word_queue_add(s->context, s->out, s->words, m->next_bit, clocks));
    m->next_bit += clocks * LVDS_SLOTS;
    m->passed += (int64_t)clocks * LVDS_SLOTS;
    return LVDS_OK;
}

/* The gap ends at the edge `bit`. */
static lvds_status mend(const scan *s, size_t bit)
{
    lvds_gap_mender *m = s->mender;
    lvds_gap gap = m->has_edge ? m->ending : (lvds_gap){.leading = true};
    int64_t shift = m->passed - (int64_t)m->next_bit;
    gap.last_bit = m->last_bit + shift;
    gap.next_bit = (int64_t)bit + shift;
    describe_end(s, bit, &gap);
    bool related = true;
    int64_t place = lvds_count_gap(&m->counter, &gap, &related);
    place = LVDS_MAX(place, 0);
    LVDS_TRY(pass_on(s, m->last_bit + LVDS_SLOTS));
    if (!related)
        m->unrelated_clocks = s->out->words.clocks;
    /* No count is twice as long as its gap, so this bounds what a false one can cost. */
    int64_t words = LVDS_MIN(place - m->passed, 2 * (int64_t)(bit - m->next_bit)) / LVDS_SLOTS;
    size_t rest = (size_t)LVDS_MAX(words, 0);
    m->next_bit = bit - (size_t)(place % LVDS_SLOTS);
    m->passed += (int64_t)rest * LVDS_SLOTS;
    return lvds_word_queue_rest(s->context, s->out, s->words, bit - 1, rest,
                                lvds_words_time(s->words, m->next_bit));
}

static lvds_status scan_word(const scan *s, size_t word)
{
    lvds_gap_mender *m = s->mender;
    unsigned edges = edges_in(s, word);
    bool in_gap = (int64_t)word * LVDS_SLOTS - m->last_bit > GAP_WORDS * LVDS_SLOTS;
    if (in_gap && m->has_edge && !m->described) {
        m->last_time = lvds_words_time(s->words, (size_t)m->last_bit);
        describe_start(s);
    }
    if (!edges)
        return LVDS_OK;
    size_t first = first_edge(word, edges);
    if (in_gap)
        LVDS_TRY(mend(s, first));
    if (in_gap || !m->has_edge) {
        m->burst_bit = (int64_t)first;
        m->burst_time = lvds_words_time(s->words, first);
    }
    m->has_edge = true;
    m->described = false;
    m->last_bit = (int64_t)last_edge(word, edges);
    return LVDS_OK;
}

static void forget(lvds_gap_mender *m, size_t words)
{
    lvds_word_queue_drop(&m->held, words);
    m->scanned -= words;
    m->next_bit -= words * LVDS_SLOTS;
    m->burst_bit -= (int64_t)words * LVDS_SLOTS;
    m->last_bit -= (int64_t)words * LVDS_SLOTS;
}

lvds_status lvds_mend_gaps(lvds_context *context, lvds_gap_mender *mender, const lvds_words *words,
                           uint64_t lanes, bool last, lvds_word_queue *out)
{
    LVDS_TRY(lvds_word_queue_add(context, &mender->held, words, 0, words->clocks));
    const scan s = {context, mender, &mender->held.words, lanes, out};
    size_t clocks = s.words->clocks;
    for (size_t end = last ? clocks : clocks - LVDS_MIN(clocks, HELD_WORDS); mender->scanned < end;
         mender->scanned++)
        LVDS_TRY(scan_word(&s, mender->scanned));
    if (last) {
        LVDS_TRY(pass_on(&s, (int64_t)clocks * LVDS_SLOTS));
        lvds_word_queue_drop(&mender->held, clocks);
        *mender = (lvds_gap_mender){.held = mender->held,
                                    .counter.error = mender->counter.error,
                                    .counter.contradicted = mender->counter.contradicted,
                                    .unrelated_clocks = mender->unrelated_clocks};
    } else if (mender->scanned > 2 * HELD_WORDS) {
        LVDS_TRY(pass_on(&s, (int64_t)(mender->scanned - HELD_WORDS) * LVDS_SLOTS));
        forget(mender, LVDS_MIN(mender->next_bit / LVDS_SLOTS, mender->scanned - HELD_WORDS));
    }
    return LVDS_OK;
}
