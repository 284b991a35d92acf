/* Finding a common step that need not be a whole number. */
#include "wire/samples/grid.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"

enum { MOST_PARTS = 8, LONGEST_MULTIPLE = 1024 };

int lvds_compare_times(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

int64_t lvds_median_time(int64_t *times, size_t count)
{
    qsort(times, count, sizeof *times, lvds_compare_times);
    return times[(count - 1) / 2];
}

/* Each round trusts the step with intervals twice as long, which then make it more precise. */
static double refine(const int64_t *intervals, size_t count, double step)
{
    for (int most = 1; most <= LONGEST_MULTIPLE; most *= 2) {
        double time = 0;
        double steps = 0;
        for (size_t i = 0; i < count; i++) {
            double multiple = floor((double)intervals[i] / step + 0.5);
            if (multiple >= 1 && multiple <= most) {
                time += (double)intervals[i];
                steps += multiple;
            }
        }
        step = steps > 0 ? time / steps : step;
    }
    return step;
}

/* A step of a few roundings would explain anything, unless many intervals are that one step. */
static bool explains(const int64_t *intervals, size_t count, double step, double rounding,
                     double play)
{
    size_t checked = 0;
    size_t single = 0;
    for (; checked < count && (double)intervals[checked] < 128 * step; checked++) {
        double multiple = floor((double)intervals[checked] / step + 0.5);
        single += multiple == 1;
        if (multiple < 1 ||
            fabs((double)intervals[checked] - multiple * step) > 1.05 * rounding + play * step)
            return false;
    }
    return step > 8 * rounding ? 8 * checked > count : step >= 2 * rounding && 20 * single > count;
}

double lvds_find_grid(int64_t *intervals, size_t count, double play)
{
    if (count == 0)
        return 1;
    qsort(intervals, count, sizeof *intervals, lvds_compare_times);
    int64_t divisor = intervals[0];
    for (size_t i = 1; i < count; i++)
        divisor = (int64_t)lvds_common_divisor((uint64_t)intervals[i], (uint64_t)divisor);
    /* The step is a part of the shortest interval, or else the least by which two differ. */
    int64_t closest = intervals[0];
    for (size_t i = 1; i < count; i++)
        if ((intervals[i] - intervals[i - 1]) / divisor > 2 &&
            intervals[i] - intervals[i - 1] < closest)
            closest = intervals[i] - intervals[i - 1];
    for (int parts = 1; parts <= MOST_PARTS + 1; parts++) {
        double guess = parts > MOST_PARTS ? (double)closest : (double)intervals[0] / parts;
        double step = refine(intervals, count, guess);
        if (explains(intervals, count, step, (double)divisor, play / parts))
            return step;
    }
    return (double)divisor;
}

static bool has_two_digits(double value)
{
    double digits = value / pow(10, floor(log10(value)) - 1);
    return fabs(remainder(digits, 1)) < 2e-4 * digits;
}

bool lvds_is_round_step(double seconds)
{
    return has_two_digits(seconds) || has_two_digits(1 / seconds);
}
