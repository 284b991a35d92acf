/* Reading a stretch of every signal, and telling clocks from data. */
#include "wire/classify/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "wire/classify/leg_pairs.h"
#include "wire/samples/clock_fit.h"
#include "wire/samples/grid.h"

enum {
    FEW_CHANNELS = 64,       /* all are surveyed, so that a message can say what they are */
    MOST_CHANNELS = 1 << 14, /* of more, wide buses and then the last are left out */
    FIRST_LOOK = 1 << 13,    /* edges */
    MOST_EDGES = 1 << 21,
    MOST_FITS = 1 << 10, /* spread over a signal's edges */
    ENOUGH_FITS = 64,    /* to be a clock, however much noise there is besides */
    MOST_PULSES = 256,
    MOST_ANALOG = 64
};

bool lvds_name_holds(const char *name, const char *word)
{
    for (; *name; name++)
        if (lvds_starts_with(name, word))
            return true;
    return false;
}

bool lvds_is_named_clock(const char *name)
{
    const char *leaf = lvds_name_leaf(name);
    return lvds_name_holds(leaf, "clk") || lvds_name_holds(leaf, "clock");
}

bool lvds_is_four_three(const lvds_channel_stats *clock)
{
    return clock->period > 0 &&
           fabs(fabs(clock->high - 0.5) - 1.0 / 14) < 0.055 + clock->high_error;
}

bool lvds_has_lines(const lvds_channel_stats *signal)
{
    /* A true clock may falter as its PLL starts, and at a change of mode. */
    return signal->breaks > 4;
}

bool lvds_runs_freely(const lvds_channel_stats *signal)
{
    return signal->covered > 0.9 && !lvds_has_lines(signal);
}

const lvds_channel *lvds_survey_channel(const lvds_survey *survey, size_t index)
{
    return &survey->plan->signals->info->channels[survey->waves.wave[index].probe.channel];
}

double lvds_survey_length(const lvds_survey *survey)
{
    return (double)(survey->waves.end - survey->waves.start + 1);
}

static bool same_probe(const lvds_probe *a, const lvds_probe *b)
{
    return a->channel == b->channel && a->negative == b->negative;
}

size_t lvds_survey_find(const lvds_survey *survey, const lvds_probe *probe)
{
    size_t index = 0;
    while (index < survey->count && !same_probe(&survey->waves.wave[index].probe, probe))
        index++;
    return index;
}

static size_t list_probes(lvds_plan *plan, lvds_probe *probes)
{
    const lvds_signal_info *info = plan->signals->info;
    size_t count = 0;
    bool all = !plan->info.count || !plan->info.clock_count || info->channel_count <= FEW_CHANNELS;
    /* Voltages cost a pass of their own, so they are left out where the clock is known as logic. */
    size_t analog =
        plan->info.clock_count && !lvds_probe_is_analog(&plan->clocks[0], info) ? 0 : MOST_ANALOG;
    for (uint32_t i = 0; all && i < info->channel_count && count < MOST_CHANNELS; i++) {
        const lvds_channel *channel = &info->channels[i];
        if ((channel->analog && analog == 0) ||
            (info->channel_count > MOST_CHANNELS && channel->bus_width >= 32))
            continue;
        analog -= channel->analog;
        probes[count++] = lvds_probe_of(i);
    }
    count = lvds_pair_named_legs(info, probes, count);
    for (size_t wave = 0; wave < lvds_plan_probe_count(plan); wave++) {
        const lvds_probe *probe = lvds_plan_probe(plan, wave);
        size_t i = 0;
        while (i < count && !same_probe(&probes[i], probe))
            i++;
        if (i == count && probe->channel != LVDS_NO_CHANNEL)
            probes[count++] = *probe;
    }
    return count;
}

/* Of the names of one signal, the one nearest the top of the hierarchy stands for it. */
static lvds_status mark_aliases(lvds_survey *survey)
{
    const lvds_wave *waves = survey->waves.wave;
    size_t *owners =
        lvds_alloc(survey->plan->context, 8 * survey->waves.column_count + 1, sizeof *owners);
    if (!owners)
        return LVDS_ERROR_MEMORY;
    for (size_t i = 0; i < survey->count; i++) {
        if (waves[i].analog)
            continue;
        size_t *owner = &owners[waves[i].plane];
        bool better = !*owner || lvds_name_depth(lvds_survey_channel(survey, i)->name) <
                                     lvds_name_depth(lvds_survey_channel(survey, *owner - 1)->name);
        if (*owner)
            survey->stats[better ? *owner - 1 : i].alias = true;
        *owner = better ? i + 1 : *owner;
    }
    free(owners);
    return LVDS_OK;
}

/* Legs that the user named are taken as they are. */
static lvds_status find_swings(lvds_survey *survey, bool reversed, lvds_probe *probes,
                               size_t *count)
{
    const lvds_plan *plan = survey->plan;
    size_t before = *count;
    LVDS_TRY(lvds_find_swings(plan->context, plan->signals, probes, *count));
    if (!plan->info.count && !plan->info.clock_count && isnan(plan->threshold))
        LVDS_TRY(lvds_pair_wandering_legs(plan->context, plan->signals, reversed, probes, count));
    survey->guessed_legs = *count < before;
    return survey->guessed_legs ? lvds_find_swings(plan->context, plan->signals, probes, *count)
                                : LVDS_OK;
}

lvds_status lvds_survey_open(lvds_plan *plan, bool reversed, lvds_survey *survey)
{
    lvds_context *context = plan->context;
    size_t room =
        LVDS_MIN(plan->signals->info->channel_count, MOST_CHANNELS) + lvds_plan_probe_count(plan);
    *survey =
        (lvds_survey){.plan = plan, .stats = lvds_alloc(context, room, sizeof(lvds_channel_stats))};
    lvds_probe *probes = lvds_alloc(context, room, sizeof *probes);
    lvds_status status = probes && survey->stats ? LVDS_OK : LVDS_ERROR_MEMORY;
    size_t count = status == LVDS_OK ? list_probes(plan, probes) : 0;
    if (status == LVDS_OK)
        status = find_swings(survey, reversed, probes, &count);
    if (status == LVDS_OK)
        status =
            lvds_waves_open(context, plan->signals, probes, count, plan->threshold, &survey->waves);
    free(probes);
    LVDS_TRY(status);
    survey->count = count;
    for (lvds_wave *wave = survey->waves.wave; wave < survey->waves.wave + count; wave++)
        if (!wave->probe.swing.clear && isnan(plan->threshold))
            wave->slicer.hysteresis = fmaxf(6 * wave->probe.swing.noise, 0.02F);
    return mark_aliases(survey);
}

void lvds_survey_release(lvds_survey *survey)
{
    lvds_waves_release(&survey->waves);
    free(survey->stats);
}

static double shortest_pulse(const lvds_wave *wave)
{
    int64_t widths[MOST_PULSES];
    if (wave->count < 2)
        return INFINITY;
    size_t count = LVDS_MIN(wave->count - 1, MOST_PULSES);
    for (size_t i = 0; i < count; i++) {
        /* In runs of 8, so that no pattern in the data can fall in step with the choice. */
        size_t at = i / 8 * 8 * (wave->count - 1) / count + i % 8;
        widths[i] = wave->times[at + 1] - wave->times[at];
    }
    qsort(widths, count, sizeof *widths, lvds_compare_times);
    int64_t short_one = widths[count / 10];
    double sum = 0;
    size_t taken = 0;
    for (; taken < count && (double)widths[taken] <= 1.5 * (double)short_one; taken++)
        sum += (double)widths[taken];
    return sum / (double)taken;
}

static int compare_periods(const void *a, const void *b)
{
    double difference = ((const lvds_clock_fit *)a)->period - ((const lvds_clock_fit *)b)->period;
    return (difference > 0) - (difference < 0);
}

/* Fits short runs of edges, and takes those that agree with the median. */
static void find_period(const lvds_survey *survey, const lvds_wave *wave, lvds_channel_stats *stats)
{
    lvds_clock_fit fits[MOST_FITS];
    size_t runs = LVDS_MAX(wave->count / (LVDS_FIT_EDGES - 1), 1);
    size_t tried = LVDS_MIN(runs, MOST_FITS);
    size_t count = 0;
    for (size_t i = 0; wave->count && i < tried; i++) {
        size_t at = i * runs / tried * (LVDS_FIT_EDGES - 1);
        lvds_edges edges = {wave->times + at, wave->count - at, lvds_wave_level(wave, at)};
        count += lvds_fit_clock(edges, survey->sample_period, &fits[count]);
    }
    if (2 * count <= tried && count < ENOUGH_FITS)
        return;
    qsort(fits, count, sizeof *fits, compare_periods);
    double periods = 0;
    double lows = 0;
    double agreed = 0;
    for (size_t i = 0; i < count; i++) {
        if (fabs(fits[i].period / fits[count / 2].period - 1) < 0.08) {
            periods += fits[i].period;
            lows += fits[i].low;
            agreed++;
        }
    }
    stats->period = periods / agreed;
    stats->high = 1 - lows / periods;
    stats->steady = agreed / (double)tried;
    stats->covered =
        fmin(periods / (double)tried * (double)wave->count / 2 / lvds_survey_length(survey), 1);
}

/* The part of the time from `from` up to `to` for which a wave is high. `edge` moves on past it. */
static double duty_within(const lvds_wave *wave, int64_t from, int64_t to, size_t *edge)
{
    int64_t high = 0;
    int64_t time = from;
    for (; *edge < wave->count && wave->times[*edge] < to; time = wave->times[(*edge)++])
        high += lvds_wave_level(wave, *edge) ? wave->times[*edge] - time : 0;
    high += lvds_wave_level(wave, *edge) ? to - time : 0;
    return (double)high / (double)(to - from);
}

/* Counts how often the duty cycle over a few cycles leaves a steady value. A word with one bit more
 * or less does that; glitches, a missing pulse and the rounding of samples do not. */
static unsigned count_breaks(const lvds_survey *survey, const lvds_wave *wave, double period)
{
    enum { CYCLES = 8 };
    const double tolerance = fmax(0.75 / LVDS_SLOTS, 1.1 * survey->sample_period / period);
    const int64_t window = llround(CYCLES * period);
    unsigned breaks = 0;
    double steady = NAN;
    double before = NAN;
    int64_t from = wave->times[0];
    for (size_t edge = 0; from + window <= wave->times[wave->count - 1]; from += window) {
        double duty = duty_within(wave, from, from + window, &edge);
        if (isnan(steady) && fabs(duty - before) < tolerance / 2) {
            steady = duty;
        } else if (fabs(duty - steady) > tolerance) {
            steady = NAN;
            breaks++;
        }
        before = duty;
        from = LVDS_MAX(from, wave->times[edge] - 3 * window);
    }
    return breaks;
}

/* A file that lists only changes betrays its sample period by the times at which they come. */
static double find_sample_period(const lvds_survey *survey)
{
    enum { MOST_TIMES = 2048, TIMES_EACH = 128 };
    double stated = lvds_stated_sample_period(survey->plan->signals->info);
    if (stated > 0)
        return stated * (double)survey->waves.scale;
    int64_t intervals[MOST_TIMES];
    size_t count = 0;
    for (size_t i = 0; i < survey->count; i++) {
        const lvds_wave *wave = &survey->waves.wave[i];
        for (size_t e = wave->count - 1, n = 0;
             !wave->analog && wave->count > TIMES_EACH && n < TIMES_EACH && count < MOST_TIMES;
             e--, n++)
            intervals[count++] = wave->times[e] - wave->times[e - 1];
    }
    double grid = lvds_find_grid(intervals, count, 0);
    /* The first channels of a dump may all be words. */
    for (size_t i = 0; i < survey->count; i++)
        if (!survey->waves.wave[i].analog && survey->stats[i].shortest < grid / 2)
            grid = 0;
    return fmax(grid, (double)survey->waves.scale);
}

/* How long a voltage takes from one level to the other, at the slope with which it crosses. */
static double edge_time(const lvds_survey *survey, const lvds_wave *wave)
{
    const lvds_slicer *slicer = &wave->slicer;
    double swing = wave->probe.swing.high - wave->probe.swing.low;
    return slicer->steps > 0
               ? survey->sample_period * swing * (double)slicer->crossings / slicer->steps
               : 0;
}

/* A slow edge moves with the threshold, which a clock's rounded levels leave uncertain by a part
 * of the swing. Samples that keep their places in the cycle round each pulse the same way. */
static void find_errors(const lvds_survey *survey, const lvds_wave *wave, lvds_channel_stats *stats)
{
    const double threshold_error = 0.15;
    stats->blur = wave->analog ? edge_time(survey, wave) / 2 : survey->sample_period;
    if (stats->period == 0)
        return;
    double drift = remainder(stats->period / survey->sample_period, 1) * (double)wave->count / 2;
    if (wave->analog)
        stats->high_error = 2 * threshold_error * stats->blur / stats->period;
    else if (fabs(drift) < 2 && survey->plan->signals->info->sample_rate > 0)
        stats->high_error = fmin(stats->blur / stats->period, 1.0 / LVDS_SLOTS) / 2;
}

static void describe(lvds_survey *survey)
{
    for (size_t i = 0; i < survey->count; i++)
        survey->stats[i] = (lvds_channel_stats){.alias = survey->stats[i].alias,
                                                .shortest = shortest_pulse(&survey->waves.wave[i])};
    survey->sample_period = find_sample_period(survey);
    for (size_t i = 0; i < survey->count; i++) {
        lvds_channel_stats *stats = &survey->stats[i];
        find_period(survey, &survey->waves.wave[i], stats);
        find_errors(survey, &survey->waves.wave[i], stats);
        if (stats->period > 0)
            stats->breaks = count_breaks(survey, &survey->waves.wave[i], stats->period);
    }
}

static size_t count_data_edges(const lvds_survey *survey)
{
    size_t edges = 0;
    for (size_t wave = LVDS_MAX_LINKS; wave < lvds_plan_probe_count(survey->plan); wave++) {
        size_t index = lvds_survey_find(survey, lvds_plan_probe(survey->plan, wave));
        edges += index < survey->count ? survey->waves.wave[index].count : 0;
    }
    return edges;
}

/* Lanes can be told from other signals only once they move, and from clocks only by a line's end.
 */
static bool shows_enough(const lvds_survey *survey)
{
    const lvds_plan *plan = survey->plan;
    if (lvds_plan_is_parallel(plan))
        return count_data_edges(survey) >= MOST_EDGES / 32;
    if (plan->no_clock)
        return count_data_edges(survey) >= MOST_EDGES / 16;
    lvds_clock_choice choice = lvds_find_serial_clock(survey, plan->info.clock_count > 0);
    size_t clock = choice.index;
    if (clock == survey->count ||
        !(plan->info.clock_count || lvds_is_four_three(&survey->stats[clock])))
        return false;
    size_t cycles = survey->waves.wave[clock].count / 2;
    if (plan->info.count && plan->info.clock_count)
        return cycles >= 1 << 9;
    return cycles >= (choice.lanes >= 3 ? 1 << 13 : 1 << 17);
}

lvds_status lvds_survey_read(lvds_survey *survey)
{
    lvds_waves *waves = &survey->waves;
    if (waves->ended) {
        lvds_waves_next_segment(waves);
    } else if (waves->begun) {
        lvds_waves_drop(waves, waves->end);
        waves->start = waves->end;
    }
    for (size_t look = FIRST_LOOK;;) {
        LVDS_TRY(lvds_waves_advance(waves));
        if (!waves->on_beat && !waves->ended)
            continue;
        size_t edges = 0;
        for (size_t i = 0; i < survey->count; i++)
            edges += waves->wave[i].count;
        if (edges < look && !waves->ended)
            continue;
        describe(survey);
        if (waves->ended || edges >= MOST_EDGES || shows_enough(survey)) {
            survey->edges_seen += edges;
            return LVDS_OK;
        }
        look = LVDS_MIN(2 * edges, MOST_EDGES);
    }
}
