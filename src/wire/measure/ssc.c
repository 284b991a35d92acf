/* The depth and rate of a sweep of the clock's frequency. */
#include "wire/measure/ssc.h"

#include <math.h>

enum { FEWEST_WINDOWS = 8, LASTING_WINDOWS = 256 };

static const double WINDOW_SECONDS = 0.4e-6; /* short beside a sweep at 200 kHz */
static const double SLOWEST_SWEEP = 10e3; /* hertz; of a slower one, a capture may show nothing */

void lvds_ssc_add(lvds_ssc *ssc, const lvds_batch *batch, double unit)
{
    ssc->closed |= batch->first && ssc->count >= LASTING_WINDOWS;
    if (ssc->closed)
        return;
    if (batch->first) {
        double spans = isnan(unit) ? 8 : WINDOW_SECONDS / (batch->bit * unit * LVDS_SPAN_BITS);
        ssc->count = 0;
        ssc->shortest = INFINITY;
        ssc->longest = 0;
        for (ssc->window = 2; (double)ssc->window < spans / 1.4 && ssc->window < 32;)
            ssc->window *= 2;
    }
    /* The recovered clock is less sure at the ends of a lock. */
    size_t window = ssc->window;
    size_t end = batch->clocks / LVDS_SPAN_CLOCKS;
    size_t rim = (LVDS_WIDEST_FIT + window - 1) / window * window;
    for (size_t s = batch->first ? rim : 0; s + window + (batch->last ? rim : 0) <= end;
         s += window) {
        double bit =
            (batch->start[s + window] - batch->start[s]) / (double)(window * LVDS_SPAN_BITS);
        ssc->shortest = LVDS_MIN(ssc->shortest, bit);
        ssc->longest = LVDS_MAX(ssc->longest, bit);
        if (ssc->count < LVDS_SSC_WINDOWS)
            ssc->bits[ssc->count++] = bit;
    }
}

/* The windows in one sweep up and down, or 0 if there is not a whole one. */
static double sweep_length(const lvds_ssc *ssc, size_t *sweeps)
{
    double middle = (ssc->shortest + ssc->longest) / 2;
    double band = (ssc->longest - ssc->shortest) / 4;
    size_t first[2] = {0};
    size_t last[2] = {0};
    size_t turns[2] = {0};
    int side = -1;
    for (size_t i = 0; i < ssc->count; i++) {
        int now = fabs(ssc->bits[i] - middle) < band ? side : ssc->bits[i] > middle;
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

void lvds_ssc_measure(const lvds_ssc *ssc, double wander, double unit, lvds_clock_quality *quality)
{
    if (ssc->count < FEWEST_WINDOWS)
        return;
    double bit = (ssc->shortest + ssc->longest) / 2;
    double window = bit * (double)(ssc->window * LVDS_SPAN_BITS);
    double depth = (ssc->longest - ssc->shortest) / 2 / bit;
    double noise = wander / window;
    if (depth <= noise) {
        double seen = (double)ssc->count * window * unit * SLOWEST_SWEEP;
        quality->spread_depth = (lvds_measure){0, (depth + noise) * (seen < 0.5 ? 0.5 / seen : 1)};
        return;
    }
    size_t sweeps = 0;
    double length = sweep_length(ssc, &sweeps);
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
