/* Measuring spread spectrum from the recovered clock. */
#ifndef LVDS_WIRE_RECEIVER_SWEEP_H
#define LVDS_WIRE_RECEIVER_SWEEP_H

#include "wire/quality.h"
#include "wire/receiver/timebase.h"

enum { LVDS_SWEEP_WINDOWS = 8192 };

/* The mean bit time in consecutive windows of the first lock that lasts. */
typedef struct lvds_sweep {
    size_t window; /* spans */
    bool closed;
    size_t count;
    double bits[LVDS_SWEEP_WINDOWS];
    double shortest; /* also of the windows for which there was no room */
    double longest;
} lvds_sweep;

/* `unit` is the length of the batch's unit of time in seconds, or NaN. */
void lvds_sweep_add(lvds_sweep *sweep, const lvds_batch *batch, double unit);
/* `wander` is how far sampling and jitter alone can move the time base within a window. */
void lvds_sweep_measure(const lvds_sweep *sweep, double wander, double unit,
                        lvds_clock_quality *quality);

#endif
