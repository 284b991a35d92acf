/* Whittaker's smoother with a penalty on third differences. It is the Kalman smoother of a phase
 * whose acceleration drifts, so it follows spread spectrum without lag, weighs each value by its
 * precision, and needs no time to settle at either end. */
#ifndef LVDS_WIRE_RECOVER_SMOOTHER_H
#define LVDS_WIRE_RECOVER_SMOOTHER_H

#include <stdbool.h>
#include <stddef.h>

enum { LVDS_MOST_SMOOTHED = 448 };

typedef struct lvds_series {
    size_t count;
    double value[LVDS_MOST_SMOOTHED];
    double precision[LVDS_MOST_SMOOTHED]; /* one over the variance; positive */
    bool breaks[LVDS_MOST_SMOOTHED];      /* nothing ties this value to those before it */
} lvds_series;

/* Minimises the weighted squares of the errors plus `stiffness` times those of the differences. */
void lvds_smooth(const lvds_series *series, double stiffness, double *smoothed);

#endif
