/* Finding a common step that need not be a whole number. */
#include "wire/receiver/grid.h"

#include <math.h>
#include <stdbool.h>

enum { MOST_PARTS = 8, LONGEST_MULTIPLE = 1024 };

int lvds_compare_times(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

static int64_t common_divisor(int64_t a, int64_t b)
{
    while (b) {
        int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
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

static bool explains(const int64_t *intervals, size_t count, double step, double slack)
{
    for (size_t i = 0; i < count; i++) {
        double multiple = floor((double)intervals[i] / step + 0.5);
        if (multiple < 64 && fabs((double)intervals[i] - multiple * step) > slack)
            return false;
    }
    return true;
}

double lvds_find_grid(const int64_t *intervals, size_t count, double play)
{
    int64_t divisor = 0;
    int64_t shortest = INT64_MAX;
    for (size_t i = 0; i < count; i++) {
        divisor = common_divisor(intervals[i], divisor);
        shortest = intervals[i] < shortest ? intervals[i] : shortest;
    }
    double rounding = divisor ? (double)divisor : 1;
    for (int parts = 1; count && parts <= MOST_PARTS; parts++) {
        /* A step of a few roundings would explain anything, unless no interval is shorter. */
        double step = (double)shortest / parts;
        if (step < (parts == 1 ? 2 : 8) * rounding)
            break;
        step = refine(intervals, count, step);
        if (explains(intervals, count, step, 1.05 * rounding + play * step / parts))
            return step;
    }
    return rounding;
}
