/* How finely a serial link was sampled, and whether that will do. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "wire/classify/survey.h"
#include "wire/samples/grid.h"

enum { MOST_TIMED = 256 }; /* edges of each signal from which the sampling interval is found */

/* Samples a bit. From the first, every bit holds a sample despite spreading and a little jitter,
 * and the recovery's margins say how well it was read. Below the second, the clock lane's low time
 * of three bits may hold a single sample or none. */
static const double LEAST_FOR_ONE_FRAME = 1.1;
static const double LEAST_FOR_VOTES = 0.5;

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

/* Whether each cycle takes the same number of samples, as when the sampling is locked to the clock.
 * A few may not, since the clock may start or stop. */
static bool is_locked(const lvds_survey *survey, size_t reference)
{
    const lvds_wave *clock = &survey->waves.wave[reference];
    double sample_period = survey->plan->sample_period * (double)survey->waves.scale;
    double length = round(survey->stats[reference].period / sample_period) * sample_period;
    size_t others = 0;
    for (size_t i = 2; i < clock->count; i++)
        others +=
            fabs((double)(clock->times[i] - clock->times[i - 2]) - length) > sample_period / 2;
    return others <= clock->count / 100;
}

static lvds_status refuse_rate(const lvds_plan *plan, double ratio)
{
    const lvds_trace_info *info = &plan->info;
    bool votes = plan->purpose == LVDS_FOR_VOTES && !info->clockless;
    double needed = lvds_needed_ratio(info->kind == LVDS_SIGNAL_ANALOG);
    needed = votes ? 1.1 * LEAST_FOR_VOTES : needed;
    char rate[240] = "";
    if (info->clock_hz > 0)
        (void)snprintf(rate, sizeof rate, ", which for the %s%.80s at %s is %s",
                       info->clock_count ? "clock " : "link",
                       info->clock_count ? info->clocks[plan->reference].name : "",
                       lvds_si(info->clock_hz, "Hz").text,
                       lvds_si(info->clock_hz * LVDS_SLOTS * needed, "S/s").text);
    return lvds_fail(plan->context, LVDS_ERROR_INPUT,
                     "%s: the sample rate is too low to decode: it gives %s samples a bit and at "
                     "least %s are needed%s; capture again at that rate or more. %s",
                     info->name, lvds_decimal(ratio, 3).text, lvds_decimal(needed, 3).text, rate,
                     info->clockless
                         ? "With the clock lane and a still picture, `lvds combine` needs only 0.55"
                     : ratio < LEAST_FOR_VOTES
                         ? "So few samples may also make a faster clock look that slow"
                         : "If the picture is still, `lvds combine` can make one frame from many "
                           "frames at this rate");
}

lvds_status lvds_check_sample_rate(lvds_survey *survey, size_t reference, bool given)
{
    lvds_plan *plan = survey->plan;
    LVDS_TRY(find_sample_period(survey, reference, &plan->sample_period));
    if (plan->sample_period == 0)
        return LVDS_OK;
    double ratio = plan->period / LVDS_SLOTS / plan->sample_period;
    /* Without a clock lane, only the ratio itself can show that. */
    bool locked =
        plan->info.clock_count ? is_locked(survey, reference) : fabs(ratio - round(ratio)) < 1e-3;
    bool whole = locked && ratio > 0.5 && fabs(ratio - round(ratio)) < 0.06;
    /* A simulator's edges lie on the bit boundaries because they are exact. */
    if (whole && ratio < 1.5 && plan->signals->info->sample_rate == 0 && plan->sample_period > 1)
        plan->sample_period = 0;
    plan->synchronous = whole && ratio < 1.5;
    if (whole || ratio >= LEAST_FOR_ONE_FRAME)
        return LVDS_OK;
    /* Any logic has counters that are high for 3 steps in 5, and strobes that come in bursts. */
    const lvds_channel_stats *clock = &survey->stats[reference];
    if (!given && (clock->covered < 0.5 || (locked && plan->purpose != LVDS_FOR_VOTES &&
                                            fabs(fabs(clock->high - 0.5) - 1.0 / 14) > 0.022)))
        return lvds_survey_fail(survey, LVDS_NO_CLOCK);
    plan->info.undersampled = true;
    return plan->purpose == LVDS_FOR_VOTES && ratio >= LEAST_FOR_VOTES && !plan->info.clockless
               ? LVDS_OK
               : refuse_rate(plan, ratio);
}
