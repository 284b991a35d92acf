/* Choosing the channels that may be serial lanes. Detection tells from their symbols which are. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "wire/classify/coherence.h"

enum {
    /* A channel's rank is these bits, weightiest first, so that names only break ties. */
    SERIAL_KIN = 8, /* it or one of like name keeps to the clock as a lane does */
    BESIDE_CLOCK = 4,
    NAMED_LIKE_LANE = 2,
    CANDIDATE = 1,
    BEST_RANK = SERIAL_KIN + BESIDE_CLOCK + NAMED_LIKE_LANE + CANDIDATE,
    MOST_KIN = 256
};

typedef struct field {
    lvds_survey *survey;
    lvds_link_clock clock;
    uint8_t *ranks; /* 0 for what cannot be a lane */
    size_t *legs;   /* the other leg of each, or the survey's count */
} field;

static const char *name_of(const field *f, size_t index)
{
    return lvds_survey_channel(f->survey, index)->name;
}

/* Bit clocks, pixel clocks, and whatever changes more often than bits can. */
static bool cannot_be_lane(const field *f, size_t index)
{
    const lvds_channel_stats *stats = &f->survey->stats[index];
    const lvds_link_clock *clock = &f->clock;
    const lvds_wave *wave = &f->survey->waves.wave[index];
    double bit = clock->period / LVDS_SLOTS;
    bool runs_freely =
        stats->covered > 0.97 * (clock->probed ? f->survey->stats[clock->reference].covered : 1) &&
        !lvds_has_lines(stats);
    /* Stripes give a lane equal halves too, but only over two clocks or more. */
    bool square = fabs(stats->high - 0.5) < 0.016 && stats->period < 1.5 * clock->period;
    return stats->taken || stats->alias ||
           wave->analog != f->survey->waves.wave[f->clock.reference].analog ||
           (!wave->analog && (double)wave->count > 1.1 * lvds_survey_length(f->survey) / bit) ||
           (runs_freely &&
            (stats->period < 2.2 * bit || square || lvds_is_named_clock(name_of(f, index))));
}

static bool is_named_like_lane(const char *name, const char *clock)
{
    static const char *const words[] = {"lvds", "lane", "ldi", "fpd"};
    const char *leaf = lvds_name_leaf(name);
    for (size_t i = 0; i < LVDS_COUNT(words); i++)
        if (lvds_name_holds(leaf, words[i]))
            return true;
    /* D10 is no more like D1 than D2 is. */
    return strncmp(leaf, lvds_name_leaf(clock), 2) == 0 && leaf[0] && !lvds_is_digit(leaf[1]);
}

static void rank_channels(field *f)
{
    const lvds_survey *survey = f->survey;
    const char *clock = name_of(f, f->clock.reference);
    size_t kin[MOST_KIN];
    size_t kin_count = 0;
    for (size_t i = 0; i < survey->count; i++) {
        f->ranks[i] =
            lvds_is_in_register(survey, i, f->clock) || cannot_be_lane(f, i) ? 0 : CANDIDATE;
        if (f->ranks[i] && lvds_may_be_lane_of(survey, i, f->clock)) {
            f->ranks[i] += SERIAL_KIN;
            if (kin_count < MOST_KIN &&
                (!kin_count ||
                 !lvds_same_but_for_digits(name_of(f, i), name_of(f, kin[kin_count - 1]))))
                kin[kin_count++] = i;
        }
    }
    for (size_t i = 0; i < survey->count; i++) {
        for (size_t k = 0; k < kin_count && f->ranks[i] == CANDIDATE; k++)
            if (lvds_same_but_for_digits(name_of(f, i), name_of(f, kin[k])))
                f->ranks[i] += SERIAL_KIN;
        if (f->ranks[i] && lvds_name_depth(name_of(f, i)) == lvds_name_depth(clock))
            f->ranks[i] += BESIDE_CLOCK;
        if (f->ranks[i] && is_named_like_lane(name_of(f, i), clock))
            f->ranks[i] += NAMED_LIKE_LANE;
    }
}

static size_t count_from(const field *f, unsigned rank)
{
    size_t count = 0;
    for (size_t i = 0; i < f->survey->count; i++)
        count += f->ranks[i] >= rank;
    return count;
}

/* The least rank to be offered. A simulator's dump holds copies and parts of the lanes, so there
 * the best that make up a link are enough. */
static unsigned least_rank(const field *f)
{
    /* An analyzer's export may put its few channels in one scope. */
    size_t depth = lvds_name_depth(name_of(f, f->clock.reference));
    bool flat = depth == 0 || (depth == 1 && f->survey->count <= LVDS_ANALYZER_CHANNELS);
    if (flat && count_from(f, CANDIDATE) <= LVDS_MAX_TRACES)
        return CANDIDATE;
    unsigned least = BEST_RANK;
    while (least > CANDIDATE && count_from(f, least) < 3)
        least--;
    return least;
}

/* Keeps one of each pair: the positive leg by name, or else as the clock's legs are ordered.
 * Two lanes can be each other's inverse by chance, so without names the clock must be a pair too.
 */
static void merge_legs(field *f, unsigned least)
{
    lvds_survey *survey = f->survey;
    size_t clock_legs = 0;
    bool positive_second = false;
    for (size_t i = 0; i < survey->count; i++) {
        clock_legs += survey->stats[i].taken;
        positive_second |=
            survey->stats[i].taken && i + 1 == f->clock.reference && survey->stats[i].high < 0.5;
    }
    bool both_probed = clock_legs > survey->plan->info.clock_count;
    for (size_t i = 0, merged = 0; i < survey->count && merged < 2 * LVDS_MAX_TRACES; i++) {
        if (f->ranks[i] < least || survey->stats[i].taken)
            continue;
        merged++;
        survey->stats[i].taken = true;
        size_t leg = lvds_find_other_leg(survey, i, both_probed);
        if (leg == survey->count)
            continue;
        bool named = lvds_are_leg_names(name_of(f, i), name_of(f, leg)) ||
                     lvds_are_leg_names(name_of(f, leg), name_of(f, i));
        survey->stats[leg].taken = true;
        bool second = named ? lvds_are_leg_names(name_of(f, leg), name_of(f, i)) : positive_second;
        f->ranks[second ? leg : i] = f->ranks[i];
        f->ranks[second ? i : leg] = 0;
        f->legs[second ? leg : i] = second ? i : leg;
    }
}

/* A busy signal under an unlike name with the same edges is the same lane, before a buffer. Links
 * also carry the same bits in a plain picture, so this needs a sign of a simulator. */
static bool is_copy(const field *f, size_t index, const size_t *offered, size_t count)
{
    const lvds_wave *a = &f->survey->waves.wave[index];
    if (a->count < 64 || a->analog || !f->survey->plan->signals->info->timed ||
        f->survey->count <= LVDS_ANALYZER_CHANNELS)
        return false;
    for (size_t i = 0; i < count; i++) {
        const lvds_wave *b = &f->survey->waves.wave[offered[i]];
        if (a->count == b->count &&
            !lvds_same_but_for_digits(name_of(f, index), name_of(f, offered[i])) &&
            memcmp(a->times, b->times, a->count * sizeof *a->times) == 0)
            return true;
    }
    return false;
}

static lvds_status offer(field *f, unsigned least)
{
    lvds_survey *survey = f->survey;
    size_t offered[LVDS_MAX_TRACES];
    size_t count = 0;
    for (unsigned rank = BEST_RANK; rank >= least; rank--)
        for (size_t i = 0; i < survey->count && count < LVDS_MAX_TRACES; i++)
            if (f->ranks[i] == rank && !is_copy(f, i, offered, count))
                offered[count++] = i;
    memset(f->ranks, 0, survey->count);
    for (size_t i = 0; i < count; i++)
        f->ranks[offered[i]] = CANDIDATE;
    for (size_t i = 0; i < survey->count; i++) {
        lvds_probe probe = survey->waves.wave[i].probe;
        if (f->legs[i] < survey->count && survey->waves.wave[i].analog)
            probe.negative = survey->waves.wave[f->legs[i]].probe.channel;
        if (f->ranks[i])
            LVDS_TRY(lvds_plan_add_lane(survey->plan, probe));
    }
    return LVDS_OK;
}

lvds_status lvds_choose_lanes(lvds_survey *survey, lvds_link_clock timing)
{
    lvds_context *context = survey->plan->context;
    field f = {survey, timing, lvds_alloc(context, survey->count, 1),
               lvds_alloc(context, survey->count, sizeof *f.legs)};
    lvds_status status = LVDS_ERROR_MEMORY;
    if (f.ranks && f.legs) {
        for (size_t i = 0; i < survey->count; i++)
            f.legs[i] = survey->count;
        rank_channels(&f);
        unsigned least = least_rank(&f);
        merge_legs(&f, least);
        status = offer(&f, least);
    }
    free(f.ranks);
    free(f.legs);
    return status;
}

/* The clock whose name alone shares the longest start with the trace's, beyond a number. */
static bool clock_by_name(const lvds_plan *plan, size_t trace, unsigned *clock)
{
    const lvds_channel *channels = plan->signals->info->channels;
    const char *name = channels[plan->bits[trace][0].channel].name;
    size_t longest = 0;
    bool alone = false;
    for (unsigned c = 0; c < plan->info.clock_count; c++) {
        const char *other = channels[plan->clocks[c].channel].name;
        size_t shared = 0;
        while (name[shared] && name[shared] == other[shared])
            shared++;
        alone = shared > longest || (alone && shared < longest);
        *clock = shared > longest ? c : *clock;
        longest = LVDS_MAX(longest, shared);
    }
    return alone && lvds_is_named_clock(channels[plan->clocks[*clock].channel].name);
}

/* Whether each clock comes before, or else after, equally many of the traces, or at the same place
 * among them, as in the order of a connector. */
static bool clocks_divide_traces(const lvds_plan *plan)
{
    size_t each = plan->info.count / plan->info.clock_count;
    size_t first = 0;
    for (size_t c = 0; c < plan->info.clock_count; c++) {
        size_t before = 0;
        for (size_t t = 0; t < plan->info.count; t++)
            before += plan->bits[t][0].channel < plan->clocks[c].channel;
        first = c ? first : before;
        if (before != first + c * each)
            return false;
    }
    return plan->info.count % plan->info.clock_count == 0;
}

void lvds_assign_clocks(lvds_plan *plan, bool clocks_given)
{
    lvds_trace_info *info = &plan->info;
    if (info->clock_count < 2)
        return;
    bool in_order = info->ordered ? clocks_given : clocks_divide_traces(plan);
    for (size_t t = 0; t < info->count; t++) {
        unsigned named = 0;
        bool told = !(info->ordered && clocks_given) && info->traces[t].name &&
                    clock_by_name(plan, t, &named);
        info->traces[t].clock = told ? named : (unsigned)(t * info->clock_count / info->count);
        plan->any_clock[t] = !told && !in_order;
    }
}
