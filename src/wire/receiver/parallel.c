/* Reading parallel bits once a clock, whether the clock was recorded or not. */
#include "wire/receiver/parallel.h"

#include <math.h>
#include <string.h>

enum {
    DENSEST_PERIOD = 64,
    LONGEST_REST = 1 << 19, /* clocks without a change; more than any frame's blanking */
    REST_A_CHANGE = 1 << 12 /* how much of that each change allows anew: a line or more */
};

void lvds_parallel_start(lvds_parallel *parallel)
{
    const lvds_plan *plan = parallel->plan;
    lvds_waves *waves = parallel->waves;
    parallel->period = plan->period * (double)waves->scale;
    waves->lag = waves->scale > 1 ? (int64_t)(parallel->period / 2) : 0;
    if (plan->period <= (plan->info.clock_count ? DENSEST_PERIOD : 1))
        lvds_waves_prefer_planes(waves, plan->reference);
}

static void warn_at(lvds_parallel *parallel, const char *what, int64_t time)
{
    const lvds_trace_info *info = &parallel->plan->info;
    lvds_warn_repeated(parallel->plan->context, &parallel->warnings, "%s: %s%s %s %s", info->name,
                       info->clock_count ? "the clock " : "the link",
                       info->clock_count ? info->clocks[parallel->plan->reference].name : "", what,
                       lvds_waves_when(parallel->waves, time).text);
}

/* Takes one edge of the clock, unless it is a glitch. The period follows a change of rate. */
static void take_edge(lvds_parallel *parallel, int64_t time)
{
    if (parallel->running) {
        double interval = (double)(time - parallel->resume + 1);
        bool glitch = (double)(time - parallel->latest) < 0.6 * parallel->period;
        parallel->period += (fmax(interval, parallel->period / 2) - parallel->period) / 16;
        if (glitch) {
            lvds_meter_glitch(parallel->meter, parallel->plan->reference, time);
            warn_at(parallel, "has a glitch, which was left out, at", time);
            parallel->resume = time + 1;
            return;
        }
    } else if (parallel->after_gap) {
        parallel->period = fmin(parallel->period * 1.1,
                                16 * parallel->plan->period * (double)parallel->waves->scale);
        lvds_meter_relock(parallel->meter, parallel->latest);
        warn_at(parallel, "stopped, and started again at", time);
    }
    parallel->running = true;
    parallel->times[parallel->count++] = parallel->latest = time;
    parallel->resume = time + 1;
}

/* Collects the times of a block from the clock's edges. It ends where the clock stops. */
static lvds_status collect_edges(lvds_parallel *parallel)
{
    lvds_waves *waves = parallel->waves;
    const lvds_wave *clock = &waves->wave[parallel->plan->reference];
    size_t at = lvds_wave_find(clock, parallel->resume);
    while (parallel->count < LVDS_PARALLEL_CLOCKS) {
        size_t next = at + (lvds_wave_level(clock, at) != parallel->plan->falling);
        bool known = next < clock->count && (clock->times[next] < waves->horizon || waves->ended);
        int64_t reached = known ? clock->times[next] : waves->horizon;
        if (parallel->running && (double)(reached - parallel->latest) > 1.75 * parallel->period) {
            parallel->running = false;
            if (parallel->count)
                break;
        }
        parallel->after_gap |= !parallel->running && parallel->blocks > 0;
        if (known) {
            take_edge(parallel, clock->times[next]);
            at = next + 1;
            continue;
        }
        if (waves->ended)
            break;
        if (parallel->count == 0)
            lvds_waves_drop(waves, waves->horizon - (int64_t)(2 * parallel->period));
        LVDS_TRY(lvds_waves_advance(waves));
        at = lvds_wave_find(clock, parallel->resume);
    }
    return LVDS_OK;
}

/* Without a clock, words are read a period apart, and half a period after each change. */
static lvds_status collect_steps(lvds_parallel *parallel)
{
    lvds_waves *waves = parallel->waves;
    double period = parallel->period;
    LVDS_TRY(lvds_waves_reach(waves, parallel->running ? parallel->latest : -1));
    if (!waves->begun)
        return LVDS_OK;
    if (!parallel->running) {
        parallel->resume = LVDS_MAX(parallel->resume, waves->start);
        parallel->latest = parallel->resume - (int64_t)ceil(period / 2);
        parallel->fraction = ceil(period / 2) - period / 2;
        parallel->after_gap = parallel->blocks > 0;
        parallel->running = true;
    }
    LVDS_TRY(lvds_waves_reach(waves, parallel->latest +
                                         (int64_t)((LVDS_PARALLEL_CLOCKS + 1) * 1.5 * period)));
    int64_t change = lvds_waves_next_edge(waves, parallel->latest);
    while (parallel->count < LVDS_PARALLEL_CLOCKS) {
        double step = parallel->fraction + period;
        bool changes = change <= parallel->latest + (int64_t)step;
        step = changes ? (double)(change - parallel->latest) + period / 2 : step;
        int64_t time = parallel->latest + (int64_t)step;
        /* The last row of a timed capture is a word too, if it changes anything. */
        if (waves->ended && time >= waves->end && !changes)
            break;
        parallel->times[parallel->count++] = parallel->latest = time;
        parallel->fraction = step - floor(step);
        parallel->rested = changes ? parallel->rested - LVDS_MIN(parallel->rested, REST_A_CHANGE)
                                   : parallel->rested + 1;
        change = changes ? lvds_waves_next_edge(waves, time) : change;
    }
    if (waves->signals->info->timed && parallel->rested > LONGEST_REST) {
        parallel->rested = LONGEST_REST - REST_A_CHANGE;
        while (!waves->ended && lvds_waves_next_edge(waves, parallel->latest) >= waves->horizon)
            LVDS_TRY(lvds_waves_advance(waves));
        parallel->resume = LVDS_MIN(lvds_waves_next_edge(waves, parallel->latest), waves->end);
        parallel->running = false;
        warn_at(parallel, "is idle for longer than a frame could be, which is skipped, from",
                parallel->latest);
    }
    return LVDS_OK;
}

/* Shifts one more bit into each symbol. */
static void shift_in(const lvds_parallel *parallel, const lvds_wave *wave, int64_t delay,
                     uint8_t *restrict symbols)
{
    const int64_t *times = parallel->times;
    size_t at = 0;
    for (size_t i = 0; i < parallel->count; i++) {
        unsigned bit = 0;
        if (wave->wanted && wave->listed) {
            while (at < wave->count && wave->times[at] <= times[i] + delay)
                at++;
            bit = lvds_wave_level(wave, at);
        } else if (wave->wanted) {
            bit = lvds_wave_sample(parallel->waves, wave, times[i] + delay);
        }
        symbols[i] = (uint8_t)((unsigned)symbols[i] << 1 | bit);
    }
}

static lvds_status collect(lvds_parallel *parallel)
{
    lvds_waves *waves = parallel->waves;
    parallel->count = 0;
    parallel->after_gap = false;
    lvds_waves_drop(waves, parallel->latest - (int64_t)(2 * parallel->period));
    for (;;) {
        LVDS_TRY(parallel->plan->info.clock_count ? collect_edges(parallel)
                                                  : collect_steps(parallel));
        if (parallel->count)
            return lvds_waves_reach(waves, parallel->latest + (int64_t)(2 * parallel->period));
        if (waves->finished)
            return LVDS_END;
        if (!parallel->plan->info.clock_count)
            warn_at(parallel, "was not recorded for a while after", parallel->latest);
        lvds_waves_next_segment(waves);
        parallel->running = false;
        parallel->resume = 0;
    }
}

lvds_status lvds_parallel_read(lvds_parallel *parallel, lvds_trace_block *block)
{
    const lvds_plan *plan = parallel->plan;
    const lvds_waves *waves = parallel->waves;
    LVDS_TRY(collect(parallel));
    size_t count = parallel->count;
    double length = (double)(parallel->times[count - 1] - parallel->times[0]);
    double period = count > 1 ? length / (double)(count - 1) : parallel->period;
    lvds_meter_cycles(parallel->meter, count - 1, length, parallel->after_gap);
    *block = (lvds_trace_block){
        .clocks = count,
        .start = lvds_waves_seconds(waves, (double)parallel->times[0] - floor(period / 2)),
        .period = period * lvds_waves_unit(waves),
        .after_gap = parallel->after_gap};
    for (size_t t = 0; t < plan->info.count; t++) {
        const lvds_wave *bits = &waves->wave[lvds_plan_wave(plan, t)];
        memset(parallel->symbols[t], 0, count);
        for (size_t slot = 0; slot < LVDS_SLOTS; slot++) {
            shift_in(parallel, &bits[slot], lvds_plan_delay(plan, t, waves->scale),
                     parallel->symbols[t]);
            block->trace[t] = bits[slot].wanted ? parallel->symbols[t] : block->trace[t];
        }
    }
    parallel->blocks++;
    return LVDS_OK;
}
