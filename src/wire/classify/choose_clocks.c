/* Planning serial links: their clocks, and how those are turned. */
#include <math.h>

#include "wire/classify/coherence.h"

/* The clock of another link, which may be dead or run at twice or half the rate. */
static bool is_secondary_clock(const lvds_survey *survey, size_t index, size_t reference)
{
    const lvds_channel_stats *stats = &survey->stats[index];
    const char *name = lvds_survey_channel(survey, index)->name;
    const char *reference_name = lvds_survey_channel(survey, reference)->name;
    bool alike = lvds_same_but_for_digits(name, reference_name);
    if (stats->taken || stats->alias ||
        lvds_is_named_clock(name) != lvds_is_named_clock(reference_name))
        return false;
    if (survey->waves.wave[index].count < 8)
        return alike && lvds_is_named_clock(name);
    double octaves = log2(stats->period / survey->stats[reference].period);
    return lvds_may_be_clock(survey, index) && (alike || survey->count <= 48) &&
           lvds_name_depth(name) == lvds_name_depth(reference_name) &&
           lvds_is_four_three(stats) == lvds_is_four_three(&survey->stats[reference]) &&
           fabs(octaves - round(octaves)) < 0.01 && fabs(octaves) < 1.5 &&
           (stats->covered > 0.97 * survey->stats[reference].covered ||
            (alike && lvds_is_named_clock(name)));
}

/* A clock's inverse may be its other leg or another link's clock: it is a leg if there is no room
 * for two links, or if the lanes come in pairs too. */
static bool are_both_legs_probed(const lvds_survey *survey, size_t reference)
{
    enum { TWO_LINKS = 8, MOST_TRIED = 8 };
    size_t tried = 0;
    size_t paired = 0;
    lvds_link_clock clock = {true, reference, survey->stats[reference].period};
    for (size_t i = 0; i < survey->count && tried < MOST_TRIED; i++) {
        if (!lvds_may_be_lane_of(survey, i, clock))
            continue;
        tried++;
        paired += lvds_find_other_leg(survey, i, true) < survey->count;
    }
    return survey->count < TWO_LINKS || 4 * paired > 3 * tried;
}

/* Takes a clock and its other leg. */
static lvds_probe take_clock(lvds_survey *survey, size_t index, bool unnamed_leg)
{
    lvds_probe probe = survey->waves.wave[index].probe;
    survey->stats[index].taken = true;
    size_t leg = lvds_find_other_leg(survey, index, unnamed_leg);
    if (leg < survey->count) {
        survey->stats[leg].taken = true;
        probe.negative = survey->waves.wave[leg].analog ? survey->waves.wave[leg].probe.channel
                                                        : LVDS_NO_CHANNEL;
    }
    return probe;
}

static lvds_status add_clocks(lvds_survey *survey, size_t *reference)
{
    lvds_plan *plan = survey->plan;
    size_t leg = lvds_find_other_leg(survey, *reference, false);
    if (leg < survey->count && survey->stats[leg].period > 0 &&
        lvds_are_leg_names(lvds_survey_channel(survey, leg)->name,
                           lvds_survey_channel(survey, *reference)->name))
        *reference = leg;
    bool both = are_both_legs_probed(survey, *reference);
    size_t found[LVDS_MAX_LINKS + 1] = {*reference};
    lvds_probe probes[LVDS_MAX_LINKS + 1] = {take_clock(survey, *reference, both)};
    size_t count = 1;
    for (size_t i = 0; i < survey->count && count < LVDS_COUNT(found); i++) {
        if (is_secondary_clock(survey, i, *reference)) {
            found[count] = i;
            probes[count++] = take_clock(survey, i, both);
        }
    }
    /* A lane that repeats one symbol can look like a clock, but then too few lanes are left. */
    size_t lanes = plan->info.count ? plan->info.count : survey->count - count;
    if (count == 3 || count > LVDS_MAX_LINKS || lanes < 3 * count)
        for (; count > 1; count--)
            survey->stats[found[count - 1]].taken = false;
    for (size_t i = 0; i < survey->count; i++) {
        for (size_t c = 0; c < count; c++) {
            if (found[c] != i)
                continue;
            plan->reference = c == 0 ? plan->info.clock_count : plan->reference;
            LVDS_TRY(lvds_plan_add_clock(plan, probes[c]));
        }
    }
    return LVDS_OK;
}

/* What --invert says stands, but the duty cycle may speak against it. */
static lvds_status find_polarities(lvds_survey *survey, size_t reference)
{
    lvds_plan *plan = survey->plan;
    LVDS_TRY(lvds_plan_take_inverted(plan));
    bool given = lvds_setting_given(plan->settings, "invert");
    for (size_t c = 0; c < plan->info.clock_count; c++) {
        lvds_trace_clock *clock = &plan->info.clocks[c];
        size_t index = lvds_survey_find(survey, &plan->clocks[c]);
        if (index == survey->count)
            index =
                lvds_survey_find(survey, &(lvds_probe){plan->clocks[c].channel, LVDS_NO_CHANNEL});
        const lvds_channel_stats *stats = &survey->stats[index];
        if (index == survey->count || stats->period == 0 || fabs(stats->high - 0.5) < 0.016)
            continue;
        clock->mostly_low = stats->high < 0.5;
        clock->contrary = clock->inverted != (stats->high < 0.5);
        if (!given)
            clock->inverted = stats->high < 0.5;
        else if (clock->inverted != (stats->high < 0.5))
            lvds_warn(plan->context,
                      "%s: the clock %s is high for %s bit times in 7, so it looks %sinverted; %s "
                      "--invert",
                      plan->info.name, clock->name, lvds_decimal(stats->high * LVDS_SLOTS, 2).text,
                      clock->inverted ? "not " : "",
                      clock->inverted ? "take it out of" : "add it to");
    }
    double high = survey->stats[reference].high;
    plan->low_error = survey->stats[reference].high_error;
    plan->low = plan->info.clocks[plan->reference].inverted ? high : 1 - high;
    return LVDS_OK;
}

static lvds_status fail_without_clock(const lvds_survey *survey)
{
    const lvds_plan *plan = survey->plan;
    if (plan->no_clock)
        return lvds_survey_fail(survey, "the channels' edges show no bit time");
    size_t other = lvds_find_serial_clock(survey, false).index;
    const char *name = other < survey->count ? lvds_survey_channel(survey, other)->name : NULL;
    lvds_string text = {0};
    if (plan->info.clock_count)
        lvds_string_add(&text, "%s does not run like a clock", plan->info.clocks[0].name);
    else
        lvds_string_add(&text, LVDS_NO_CLOCK);
    if (name)
        lvds_string_add(
            &text,
            plan->info.clock_count
                ? ", but %s does"
                : "; the likeliest, %s, has no lanes that keep to sevenths of its period",
            name);
    lvds_status status = lvds_survey_fail(survey, lvds_string_text(&text));
    lvds_string_release(&text);
    return status;
}

/* A clock that nobody named must run for a while, and be 4:3 or else fit the bits of a lane. */
static bool is_convincing(const lvds_survey *survey, lvds_clock_choice choice)
{
    enum { FEWEST_EDGES = 32 };
    return (survey->waves.wave[choice.index].count >= FEWEST_EDGES || survey->plan->info.count) &&
           (lvds_is_four_three(&survey->stats[choice.index]) || choice.coherent);
}

static void set_timing(lvds_survey *survey, lvds_link_clock timing)
{
    lvds_plan *plan = survey->plan;
    plan->info.kind =
        survey->waves.wave[timing.reference].analog ? LVDS_SIGNAL_ANALOG : LVDS_SIGNAL_SERIAL;
    plan->period = timing.period / (double)survey->waves.scale;
    double tick = plan->signals->info->tick;
    plan->info.clock_hz = tick > 0 ? 1 / (plan->period * tick) : 0;
}

static lvds_status choose_without_clock(lvds_survey *survey)
{
    lvds_link_clock timing;
    lvds_status status = lvds_time_without_clock(survey, &timing);
    if (status != LVDS_OK)
        return status;
    set_timing(survey, timing);
    survey->plan->info.clockless = true;
    if (!survey->plan->info.ordered)
        LVDS_TRY(lvds_choose_lanes(survey, timing));
    LVDS_TRY(lvds_check_sample_rate(survey, timing.reference, true));
    return lvds_plan_take_inverted(survey->plan);
}

static lvds_status choose_with_clock(lvds_survey *survey, size_t reference)
{
    lvds_plan *plan = survey->plan;
    bool given = plan->info.clock_count > 0;
    plan->reference = given ? lvds_given_clock(survey, reference) : 0;
    for (size_t i = 0; given && i < survey->count; i++)
        if (lvds_given_clock(survey, i) < plan->info.clock_count)
            take_clock(survey, i, are_both_legs_probed(survey, reference));
    if (!given)
        LVDS_TRY(add_clocks(survey, &reference));
    lvds_link_clock timing = {true, reference, survey->stats[reference].period};
    set_timing(survey, timing);
    if (!plan->info.ordered)
        LVDS_TRY(lvds_choose_lanes(survey, timing));
    lvds_assign_clocks(plan, given);
    LVDS_TRY(lvds_check_sample_rate(survey, reference, given));
    if (plan->info.count == 0)
        return lvds_survey_fail(survey,
                                "there is a clock, but no channel that could be an LVDS lane");
    return find_polarities(survey, reference);
}

lvds_status lvds_choose_serial(lvds_survey *survey)
{
    const lvds_plan *plan = survey->plan;
    bool given = plan->info.clock_count > 0;
    lvds_clock_choice choice = {.index = survey->count};
    if (!plan->no_clock)
        choice = lvds_find_serial_clock(survey, given);
    bool found = choice.index < survey->count && (given || is_convincing(survey, choice));
    if (!given && (!found || choice.blanks)) {
        lvds_status status = choose_without_clock(survey);
        if (status != LVDS_END)
            return status;
    }
    return found ? choose_with_clock(survey, choice.index) : fail_without_clock(survey);
}
