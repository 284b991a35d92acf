/* How finely a serial link was sampled, and whether that will do. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "wire/classify/survey.h"
#include "wire/quality.h"
#include "wire/samples/grid.h"

enum { MOST_TIMED = 256 }; /* edges of each signal from which the sampling interval is found */

/* Samples a bit: what recovery is made for, and below which it is hopeless. */
static const double NEEDED_RATIO = 2.2;
static const double HOPELESS_RATIO = 1.9;

/* The instrument's sampling interval in ticks, as far as times that are written out betray it. */
static lvds_status find_sample_period(lvds_survey *survey, size_t reference, double *sample_period)
{
    lvds_plan *plan = survey->plan;
    *sample_period = lvds_stated_sample_period(plan->signals->info);
    if (*sample_period > 0 || survey->waves.wave[reference].analog)
        return LVDS_OK;
    int64_t *times =
        lvds_alloc(plan->context, lvds_plan_probe_count(plan) * MOST_TIMED, sizeof *times);
    if (!times)
        return LVDS_ERROR_MEMORY;
    size_t count = 0;
    for (size_t p = 0; p < lvds_plan_probe_count(plan); p++) {
        size_t index = lvds_survey_find(survey, lvds_plan_probe(plan, p));
        const lvds_wave *wave = &survey->waves.wave[index];
        /* The first changes may be a reset's, at any time. */
        for (size_t i = 2;
             index < survey->count && !wave->analog && i < LVDS_MIN(wave->count, MOST_TIMED); i++)
            times[count++] = wave->times[wave->count - i + 1] / survey->waves.scale;
    }
    qsort(times, count, sizeof *times, lvds_compare_times);
    size_t intervals = 0;
    for (size_t i = 1; i < count; i++)
        if (times[i] > times[i - 1])
            times[intervals++] = times[i] - times[i - 1];
    *sample_period = lvds_find_grid(times, intervals, 0);
    free(times);
    return LVDS_OK;
}

/* Whether every so many cycles take the same number of samples, as when the sampling is locked to
 * the clock. A few may not, since the clock may start or stop. */
static bool is_locked(const lvds_survey *survey, size_t reference, size_t cycles)
{
    const lvds_wave *clock = &survey->waves.wave[reference];
    double sample_period = survey->plan->sample_period * (double)survey->waves.scale;
    double length =
        round((double)cycles * survey->habits[reference].period / sample_period) * sample_period;
    size_t others = 0;
    for (size_t i = 2 * cycles; i < clock->count; i++)
        others += fabs((double)(clock->times[i] - clock->times[i - 2 * cycles]) - length) >
                  sample_period / 2;
    return others <= clock->count / 100;
}

lvds_status lvds_check_sample_rate(lvds_survey *survey, size_t reference, bool given)
{
    lvds_plan *plan = survey->plan;
    LVDS_TRY(find_sample_period(survey, reference, &plan->sample_period));
    if (plan->sample_period == 0)
        return LVDS_OK;
    double ratio = plan->period / LVDS_SLOTS / plan->sample_period;
    bool whole =
        ratio > 0.5 && fabs(ratio - round(ratio)) < 0.06 && is_locked(survey, reference, 1);
    /* A simulator's edges lie on the bit boundaries because they are exact. */
    if (whole && ratio < 1.5 && plan->signals->info->sample_rate == 0 && plan->sample_period > 1)
        plan->sample_period = 0;
    if (whole || ratio >= LVDS_DOUBTFUL_RATIO)
        return LVDS_OK;
    /* Any logic has counters that are high for 3 steps in 5, and strobes that come in bursts. */
    const lvds_habit *clock = &survey->habits[reference];
    if (!given &&
        (fabs(fabs(clock->high - 0.5) - 1.0 / 14) > 0.022 || (ratio < 1 && clock->covered < 0.5)))
        return lvds_survey_fail(survey, LVDS_NO_CLOCK);
    char needed[240] = "";
    if (plan->info.clock_hz > 0)
        (void)snprintf(needed, sizeof needed, ", which for the clock %.80s at %s is %s",
                       plan->info.clocks[plan->reference].name,
                       lvds_si(plan->info.clock_hz, "Hz").text,
                       lvds_si(plan->info.clock_hz * LVDS_SLOTS * NEEDED_RATIO, "S/s").text);
    lvds_number_text has = lvds_decimal(ratio, 3);
    if (ratio < HOPELESS_RATIO && !(ratio > 1.4 && is_locked(survey, reference, 2)))
        return lvds_fail(plan->context, LVDS_ERROR_INPUT,
                         "%s: the sample rate is too low to decode: it gives %s samples a bit and "
                         "at least 2.2 are needed%s; capture again at that rate or more%s",
                         plan->info.name, has.text, needed,
                         ratio < 1 ? ". So few samples may also make a faster clock look that slow"
                                   : "");
    lvds_warn(plan->context,
              "%s: the sample rate is too low to be sure of every bit: it gives %s samples a bit "
              "and at least 2.2 are needed%s",
              plan->info.name, has.text, needed);
    return LVDS_OK;
}
