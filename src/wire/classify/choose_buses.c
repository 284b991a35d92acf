/* Finding parallel signals: buses of 7-bit words, or the pins of receiver chips. */
#include <math.h>
#include <string.h>

#include "link/mode.h"
#include "wire/classify/survey.h"

enum { FEWEST_WORDS = 3, NARROWEST_WIDE = FEWEST_WORDS * LVDS_SLOTS, MOST_WORD_BUSES = 256 };

/* A family whose members stand together in the file. */
typedef struct group {
    size_t first; /* in the survey */
    size_t end;
    size_t edges;
    bool alias;
    lvds_named named;
} group;

static const lvds_wave *wave_of_bit(const lvds_survey *survey, const group *g, size_t bit)
{
    size_t index = lvds_survey_find(survey, &(lvds_probe){g->named.channels[bit], LVDS_NO_CHANNEL});
    return index < survey->count ? &survey->waves.wave[index] : NULL;
}

static double shortest_in(const lvds_survey *survey, const group *g)
{
    double shortest = INFINITY;
    for (size_t i = g->first; i < g->end; i++)
        shortest = fmin(shortest, survey->stats[i].shortest);
    return shortest;
}

static bool are_still(const lvds_survey *survey, const group *g, size_t first, size_t step)
{
    for (size_t bit = first; bit < g->named.count; bit += step) {
        const lvds_wave *wave = wave_of_bit(survey, g, bit);
        if (!wave || wave->count)
            return false;
    }
    return true;
}

/* How long a bit is high, if that is the same in each line as with DE; otherwise 0. */
static double enable_width(const lvds_survey *survey, const group *g, size_t bit)
{
    const lvds_wave *wave = wave_of_bit(survey, g, bit);
    if (!wave || wave->count < 2U + wave->level)
        return 0;
    const int64_t *rises = wave->times + wave->level;
    size_t pulses = (wave->count - wave->level) / 2;
    double width = (double)(rises[1] - rises[0]);
    size_t alike = 0;
    for (size_t i = 0; i < pulses; i++) {
        double ratio = (double)(rises[2 * i + 1] - rises[2 * i]) / width;
        alike += ratio > 0.95 && ratio < 1.05;
    }
    return 10 * alike >= 9 * pulses ? width : 0;
}

/* Whether a bit at either end of a word has DE's pulses: alike, long, and longer than the pauses.
 */
static bool shows_enable(const lvds_survey *survey, const group *g, size_t pitch)
{
    double shortest = shortest_in(survey, g);
    for (size_t bit = 0; bit < g->named.count; bit++) {
        const lvds_wave *wave = wave_of_bit(survey, g, bit);
        if (bit % pitch % (LVDS_SLOTS - 1) || !wave || wave->count < 5)
            continue;
        const int64_t *rises = wave->times + wave->level;
        double width = enable_width(survey, g, bit);
        double pause = (double)LVDS_MIN(rises[2] - rises[1],
                                        wave->count < 6 ? LVDS_NEVER : rises[4] - rises[3]);
        if (width > 12 * shortest && width > 1.1 * pause)
            return true;
    }
    return false;
}

/* Any design has buses of whole bytes with bits that never change, so those must also show DE. */
static bool has_words_in_bytes(const lvds_survey *survey, const group *g)
{
    return g->named.count % 8 == 0 && are_still(survey, g, LVDS_SLOTS, 8) &&
           (g->named.count == 8 || shows_enable(survey, g, 8));
}

static void drop_padding(const lvds_survey *survey, group *g)
{
    size_t used = g->named.count / LVDS_SLOTS * LVDS_SLOTS;
    if (lvds_survey_channel(survey, g->first)->bus && used >= NARROWEST_WIDE &&
        g->named.count % 8 == 0 && are_still(survey, g, used, 1) &&
        !has_words_in_bytes(survey, g) && shows_enable(survey, g, LVDS_SLOTS))
        g->named.count = used;
}

/* Fills in the next group from `g->end` on. */
static bool next_group(const lvds_survey *survey, group *g)
{
    for (size_t first = g->end; first < survey->count; first = g->end) {
        lvds_family family = lvds_family_of(lvds_survey_channel(survey, first));
        memset(g->named.channels, 0xff, sizeof g->named.channels);
        g->first = first;
        g->edges = g->named.count = 0;
        g->alias = true;
        for (g->end = first; g->end < survey->count; g->end++) {
            lvds_family member = lvds_family_of(lvds_survey_channel(survey, g->end));
            if (!lvds_same_family(family, member))
                break;
            g->edges += survey->waves.wave[g->end].count;
            g->alias &= survey->stats[g->end].alias;
            g->named.count = LVDS_MAX(g->named.count, member.number + 1);
            if (member.number < LVDS_MAX_NAMED)
                g->named.channels[member.number] = survey->waves.wave[g->end].probe.channel;
        }
        if (family.length && !g->alias && g->named.count <= LVDS_MAX_NAMED &&
            2 * (g->end - first) > g->named.count) {
            lvds_number_from_zero(&g->named);
            drop_padding(survey, g);
            return true;
        }
    }
    return false;
}

static bool is_word(const lvds_survey *survey, const group *g)
{
    return g->named.count == LVDS_SLOTS || (g->named.count == 8 && has_words_in_bytes(survey, g));
}

/* Whether each bit changes at most half as often as the one below it, as no link's do. */
static bool is_counter(const lvds_survey *survey, const group *g)
{
    const lvds_wave *below = wave_of_bit(survey, g, 0);
    for (size_t bit = 1; bit < g->named.count; bit++) {
        const lvds_wave *wave = wave_of_bit(survey, g, bit);
        if (!below || !wave || wave->count > (below->count + 1) / 2)
            return false;
        below = wave;
    }
    return true;
}

static bool is_wide(const lvds_survey *survey, const group *g)
{
    bool bus = lvds_survey_channel(survey, g->first)->bus != NULL;
    return g->named.count >= NARROWEST_WIDE && g->edges && !is_counter(survey, g) &&
           (g->named.count % LVDS_SLOTS == 0 || (bus && has_words_in_bytes(survey, g)) ||
            (!bus && g->named.count > LVDS_PINS - 4 && g->named.count <= 32));
}

/* Twenty-eight bits are pins or four words: where DE is tells, or else the name. */
static bool is_pins(const lvds_survey *survey, const group *g)
{
    static const size_t enable_in_words[] = {20, 14, 13, 7};
    const lvds_plan *plan = survey->plan;
    const lvds_channel *channel = lvds_survey_channel(survey, g->first);
    if (plan->kind_known || g->named.count < LVDS_PINS - 3 ||
        (g->named.count % LVDS_SLOTS == 0 && g->named.count % LVDS_PINS))
        return plan->kind_known && plan->info.kind == LVDS_SIGNAL_PINS;
    if (g->named.count % LVDS_SLOTS)
        return !channel->bus;
    double as_pins = enable_width(survey, g, lvds_pin_of_slot(2, 0));
    double as_words = 0;
    for (size_t i = 0; i < LVDS_COUNT(enable_in_words); i++)
        as_words = LVDS_MAX(as_words, enable_width(survey, g, enable_in_words[i]));
    if (as_pins > 1.05 * as_words || as_words > 1.05 * as_pins)
        return as_pins > as_words;
    const char *leaf = lvds_name_leaf(channel->name);
    return !channel->bus || lvds_name_holds(leaf, "rxout") || lvds_name_holds(leaf, "txin") ||
           lvds_name_holds(leaf, "pin");
}

/* An analyzer may number the clock among the pins: it is the steady channel that changes most. */
static lvds_status take_clock_among(lvds_survey *survey, group *g)
{
    size_t clock = g->first;
    for (size_t i = g->first; i < g->end; i++)
        clock = survey->waves.wave[i].count > survey->waves.wave[clock].count ? i : clock;
    if (!survey->plan->info.clock_count && g->named.count > LVDS_PINS &&
        g->named.count % LVDS_SLOTS && survey->stats[clock].covered > 0.9)
        LVDS_TRY(lvds_plan_add_clock(survey->plan, survey->waves.wave[clock].probe));
    lvds_plan_omit_clocks(survey->plan, &g->named);
    return LVDS_OK;
}

static lvds_status add_chips(lvds_survey *survey, group *g, lvds_string *names)
{
    const char *name = NULL;
    LVDS_TRY(
        lvds_plan_name_family(survey->plan, survey->waves.wave[g->first].probe.channel, &name));
    lvds_string_add(names, "%s%s", names->length ? "," : "", name);
    while (g->named.count < LVDS_PINS)
        g->named.channels[g->named.count++] = LVDS_NO_CHANNEL;
    return lvds_plan_add_pins(survey->plan, &g->named);
}

/* The busiest wide bus, and those of other links, which are as wide and named alike. */
static lvds_status add_wide(lvds_survey *survey, group *busiest, lvds_string *chips)
{
    lvds_plan *plan = survey->plan;
    const char *name = lvds_survey_channel(survey, busiest->first)->name;
    size_t width = busiest->named.count;
    LVDS_TRY(take_clock_among(survey, busiest));
    bool pins = is_pins(survey, busiest);
    group g = {0};
    while (next_group(survey, &g) && plan->info.count < LVDS_MAX_LINKS * LVDS_MAX_LANES) {
        const char *other = lvds_survey_channel(survey, g.first)->name;
        bool alike =
            lvds_same_but_for_digits(name, other) || survey->count <= LVDS_MAX_LINKS * (width + 4);
        if (g.named.count != width || !alike || !is_wide(survey, &g))
            continue;
        lvds_plan_omit_clocks(plan, &g.named);
        LVDS_TRY(pins ? add_chips(survey, &g, chips) : lvds_plan_add_words(plan, &g.named, -1));
    }
    return LVDS_OK;
}

/* A bus that may hold one lane's words. */
typedef struct word_bus {
    size_t first;
    const char *name;
    size_t width;
    double shortest; /* of the pulses on it and on those named like it */
    size_t alike;    /* how many those are, itself included */
} word_bus;

/* In a whole design, the words are three or more buses that are named alike and are not the shift
 * registers that they load, which change seven times as often. */
static bool stands_out(const word_bus *buses, size_t count, const word_bus *bus)
{
    for (const word_bus *other = buses; other < buses + count; other++)
        if (other->alike >= FEWEST_WORDS && fabs(other->shortest / bus->shortest - LVDS_SLOTS) < 2)
            return false;
    return bus->alike >= FEWEST_WORDS && isfinite(bus->shortest);
}

static size_t list_word_buses(const lvds_survey *survey, word_bus *buses)
{
    size_t count = 0;
    for (group g = {0}; count < MOST_WORD_BUSES && next_group(survey, &g);) {
        if (!is_word(survey, &g))
            continue;
        word_bus *bus = &buses[count++];
        *bus = (word_bus){g.first, lvds_survey_channel(survey, g.first)->name, g.named.count,
                          shortest_in(survey, &g)};
    }
    for (word_bus *bus = buses; bus < buses + count; bus++) {
        for (const word_bus *other = buses; other < buses + count; other++) {
            if (other->width == bus->width && lvds_same_but_for_digits(bus->name, other->name)) {
                bus->alike++;
                bus->shortest = fmin(bus->shortest, other->shortest);
            }
        }
    }
    return count;
}

/* Adds nothing unless there are enough for a link, and they move. */
static lvds_status add_word_buses(lvds_survey *survey)
{
    lvds_plan *plan = survey->plan;
    word_bus buses[MOST_WORD_BUSES];
    size_t count = list_word_buses(survey, buses);
    bool moving = false;
    bool choosy = false;
    for (size_t i = 0; i < count; i++) {
        moving |= isfinite(buses[i].shortest);
        choosy |= survey->waves.signals->info->timed && stands_out(buses, count, &buses[i]);
    }
    for (size_t i = 0;
         count >= FEWEST_WORDS && moving && i < count && plan->info.count < LVDS_MAX_TRACES; i++) {
        group g = {.end = buses[i].first};
        if ((!choosy || stands_out(buses, count, &buses[i])) && next_group(survey, &g))
            LVDS_TRY(lvds_plan_add_words(plan, &g.named, -1));
        plan->info.kind = LVDS_SIGNAL_WORDS;
    }
    return LVDS_OK;
}

lvds_status lvds_choose_buses(lvds_survey *survey)
{
    lvds_plan *plan = survey->plan;
    if (plan->info.kind != LVDS_SIGNAL_PINS)
        LVDS_TRY(add_word_buses(survey));
    if (plan->info.count)
        return LVDS_OK;
    group busiest = {0};
    for (group g = {0}; next_group(survey, &g);)
        if (is_wide(survey, &g) && g.edges > busiest.edges)
            busiest = g;
    if (!busiest.edges)
        return LVDS_END;
    lvds_string chips = {0};
    lvds_status status = add_wide(survey, &busiest, &chips);
    if (chips.length)
        lvds_plan_add_option(plan, "pins", chips.text);
    else
        plan->info.kind = LVDS_SIGNAL_WORDS;
    lvds_string_release(&chips);
    return status;
}
