/* A least-squares fit of a period and a duty cycle. */
#include "wire/samples/clock_fit.h"

#include <math.h>

#include <lvds/mode.h>

enum { FEWEST_CYCLES = 4 };

static const double LONGEST_PERIOD = 0x1p40;

/* Lists the edges that do not belong to pulses far shorter than the others. */
static size_t drop_glitches(lvds_edges edges, size_t *kept)
{
    double squares = 0;
    for (size_t i = 1; i < edges.count; i++) {
        double width = (double)(edges.times[i] - edges.times[i - 1]);
        squares += width * width;
    }
    double shortest = squares / (double)(edges.times[edges.count - 1] - edges.times[0] + 1) / 4;
    size_t count = 0;
    for (size_t i = 0; i < edges.count; i++) {
        if (count && (double)(edges.times[i] - edges.times[kept[count - 1]]) < shortest)
            count--;
        else
            kept[count++] = i;
    }
    return count;
}

bool lvds_fit_clock(lvds_edges edges, double sample_period, lvds_clock_fit *fit)
{
    size_t kept[LVDS_FIT_EDGES];
    edges.count = LVDS_MIN(edges.count, LVDS_FIT_EDGES);
    if (edges.count < 2 * FEWEST_CYCLES)
        return false;
    size_t count = drop_glitches(edges, kept);
    size_t skipped = !edges.level;
    if (count < 2 * FEWEST_CYCLES + skipped)
        return false;
    size_t cycles = (count - skipped) / 2;
    double times[LVDS_FIT_EDGES] = {0};
    for (size_t i = 0; i < 2 * cycles; i++)
        times[i] = (double)(edges.times[kept[skipped + i]] - edges.times[kept[skipped]]);

    double n = (double)cycles;
    double mean = 0;
    *fit = (lvds_clock_fit){.first = kept[skipped]};
    for (size_t c = 0; c < cycles; c++) {
        double middle = (times[2 * c] + times[2 * c + 1]) / 2;
        mean += middle / n;
        fit->period += middle * ((double)c - (n - 1) / 2) * 12 / (n * (n * n - 1));
        fit->low += (times[2 * c + 1] - times[2 * c]) / n;
    }
    fit->middle = mean - fit->period * (n - 1) / 2;
    double tolerance =
        fmax(0.75 * fit->period / LVDS_SLOTS, fmin(0.8 * sample_period, fit->period / 4));
    for (size_t c = 0; c < cycles; c++) {
        double middle = fit->middle + (double)c * fit->period;
        if (fabs(times[2 * c] - middle + fit->low / 2) > tolerance ||
            fabs(times[2 * c + 1] - middle - fit->low / 2) > tolerance)
            return false;
    }
    return fit->period >= 1.9 && fit->period < LONGEST_PERIOD;
}
