/* The depth and rate of a sweep of the clock's frequency. */
#include "wire/receiver/sweep.h"

#include <math.h>

enum { FEWEST_WINDOWS = 8, LASTING_WINDOWS = 256 };

static const double WINDOW_SECONDS = 0.4e-6; /* short beside a sweep at 200 kHz */
static const double SLOWEST_SWEEP = 10e3; /* hertz; of a slower one, a capture may show nothing */

void lvds_sweep_add(lvds_sweep *sweep, const lvds_batch *batch, double unit)
{
    sweep->closed |= batch->first && sweep->count >= LASTING_WINDOWS;
    if (sweep->closed)
        return;
    if (batch->first) {
        double spans = isnan(unit) ? 8 : WINDOW_SECONDS / (batch->bit * unit * LVDS_SPAN_BITS);
        sweep->count = 0;
        sweep->shortest = INFINITY;
        sweep->longest = 0;
        for (sweep->window = 2; (double)sweep->window < spans / 1.4 && sweep->window < 32;)
            sweep->window *= 2;
    }
    /* The time base is less sure at the ends of a lock. */
    size_t window = sweep->window;
    size_t end = batch->clocks / LVDS_SPAN_CLOCKS;
    size_t rim = (LVDS_WIDEST_FIT + window - 1) / window * window;
    for (size_t s = batch->first ? rim : 0; s + window + (batch->last ? rim : 0) <= end;
         s += window) {
        double bit =
            (batch->start[s + window] - batch->start[s]) / (double)(window * LVDS_SPAN_BITS);
        sweep->shortest = LVDS_MIN(sweep->shortest, bit);
        sweep->longest = LVDS_MAX(sweep->longest, bit);
        if (sweep->count < LVDS_SWEEP_WINDOWS)
            sweep->bits[sweep->count++] = bit;
    }
}

/* The windows in one sweep up and down, or 0 if there is not a whole one. */
static double sweep_length(const lvds_sweep *sweep, size_t *sweeps)
{
    double middle = (sweep->shortest + sweep->longest) / 2;
    double band = (sweep->longest - sweep->shortest) / 4;
    size_t first[2] = {0};
    size_t last[2] = {0};
    size_t turns[2] = {0};
    int side = -1;
    for (size_t i = 0; i < sweep->count; i++) {
        int now = fabs(sweep->bits[i] - middle) < band ? side : sweep->bits[i] > middle;
        if (side >= 0 && now != side) {
            first[now] = turns[now]++ ? first[now] : i;
            last[now] = i;
        }
        side = now;
    }
    int most = turns[1] > turns[0];
    *sweeps = turns[most] ? turns[most] - 1 : 0;
    return *sweeps ? (double)(last[most] - first[most]) / (double)*sweeps : 0;
}

void lvds_sweep_measure(const lvds_sweep *sweep, double wander, double unit,
                        lvds_clock_quality *quality)
{
    if (sweep->count < FEWEST_WINDOWS)
        return;
    double bit = (sweep->shortest + sweep->longest) / 2;
    double window = bit * (double)(sweep->window * LVDS_SPAN_BITS);
    double depth = (sweep->longest - sweep->shortest) / 2 / bit;
    double noise = wander / window;
    if (depth <= noise) {
        double seen = (double)sweep->count * window * unit * SLOWEST_SWEEP;
        quality->spread_depth = (lvds_measure){0, (depth + noise) * (seen < 0.5 ? 0.5 / seen : 1)};
        return;
    }
    size_t sweeps = 0;
    double length = sweep_length(sweep, &sweeps);
    if (length == 0)
        return;
    /* A window's mean rounds off the peaks of a triangle, and the smoothing does too. */
    double rounding = depth * 1.3 / length;
    quality->spread_depth = (lvds_measure){depth + rounding, noise + 1.5 * rounding};
    double rate = 1 / (length * window * unit);
    double doubt = (1.5 / length + noise / depth / 2) / (double)sweeps + depth / 4;
    if (depth > 2 * noise)
        quality->spread_rate = (lvds_measure){rate, rate * doubt};
}
