#include "pipeline/history/points.h"

#include <math.h>

enum {
    MOST_ROWS = 1 << 20, /* looked at for one waveform, so that it takes milliseconds at most */
    OUTER_SAMPLES = 4    /* that the rounding of the bounds, and the rows past them, may add */
};

/* Times are in ticks until the points are complete. */
typedef struct gatherer {
    lvds_point *points;
    size_t count;
    bool analog;
    bool changes_only;
    double spacing_ticks; /* the least from one voltage to the next */
    int64_t from;
    int64_t to;
    int64_t latest_tick;
    size_t rows;
} gatherer;

static bool is_repeat(const gatherer *found, int64_t tick, float value)
{
    const lvds_point *last = &found->points[found->count - 1];
    if (found->analog)
        return (double)tick - last->time_s < found->spacing_ticks;
    return found->changes_only && (value == last->value || (isnan(value) && isnan(last->value)));
}

static bool take_row(void *user, int64_t tick, float value)
{
    gatherer *found = user;
    found->latest_tick = tick;
    /* Of rows with one time, which are a simulator's delta cycles, the last stands. */
    bool has_value = !found->analog || !isnan(value);
    if (has_value && found->count && found->points[found->count - 1].time_s == (double)tick)
        found->count--;
    if (has_value && (!found->count || tick > found->to || !is_repeat(found, tick, value)))
        found->points[found->count++] = (lvds_point){(double)tick, value};
    return found->count < LVDS_MOST_POINTS && ++found->rows < MOST_ROWS;
}

/* A file that lists only changes leaves out the samples between them. */
static void restore_samples(gatherer *found, double period_ticks)
{
    lvds_point changes[LVDS_MOST_POINTS];
    size_t count = found->count;
    for (size_t i = 0; i < count; i++)
        changes[i] = found->points[i];
    /* One sample past the end, even if the file rounded its time. */
    double last_tick = (double)found->to + 1.5 * period_ticks;
    found->count = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        double start = changes[i].time_s;
        double end = fmin(changes[i + 1].time_s - period_ticks / 2, last_tick);
        double early = fmax(floor(((double)found->from - start) / period_ticks), 0);
        for (size_t k = 0; found->count < LVDS_MOST_POINTS; k++) {
            double tick = start + (early + (double)k) * period_ticks;
            if (tick >= end)
                break;
            found->points[found->count++] = (lvds_point){tick, changes[i].value};
        }
    }
    if (count && found->count < LVDS_MOST_POINTS && changes[count - 1].time_s < last_tick)
        found->points[found->count++] = changes[count - 1];
}

lvds_status lvds_gather_points(lvds_context *context, const lvds_sample_log *log,
                               const lvds_probe *probe, double sample_period_ticks,
                               lvds_waveform *waveform, lvds_point room[LVDS_MOST_POINTS])
{
    const lvds_signal_info *info = log->tap.info;
    double from_s = NAN;
    double to_s = NAN;
    for (size_t i = 0; i < LVDS_COUNT(waveform->bounds_s); i++) {
        from_s = fmin(from_s, waveform->bounds_s[i]);
        to_s = fmax(to_s, waveform->bounds_s[i]);
    }
    waveform->points = room;
    if (isnan(from_s) || !(info->tick > 0))
        return LVDS_OK;
    gatherer found = {room, .analog = waveform->analog,
                      .from = (int64_t)floor((from_s - info->origin) / info->tick),
                      .to = (int64_t)floor((to_s - info->origin) / info->tick)};
    found.spacing_ticks = (double)(found.to - found.from) / (LVDS_MOST_POINTS - OUTER_SAMPLES);
    waveform->sampled =
        sample_period_ticks > 0 && (found.analog || sample_period_ticks >= found.spacing_ticks);
    found.changes_only = info->timed || !waveform->sampled;
    LVDS_TRY(lvds_sample_log_replay(context, log, probe, found.from, found.to, take_row, &found));
    if (found.latest_tick < found.from)
        return LVDS_OK; /* the log was full by then */
    if (waveform->sampled && info->timed && !found.analog)
        restore_samples(&found, sample_period_ticks);
    for (size_t i = 0; i < found.count; i++)
        room[i].time_s = info->origin + room[i].time_s * info->tick;
    waveform->point_count = found.count;
    return LVDS_OK;
}
