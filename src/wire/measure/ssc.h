/* Measuring spread spectrum from the recovered clock. */
#ifndef LVDS_WIRE_MEASURE_SSC_H
#define LVDS_WIRE_MEASURE_SSC_H

#include "wire/quality.h"
#include "wire/recover/batch.h"

enum { LVDS_SSC_WINDOWS = 8192 };

/* The mean bit time in consecutive windows of the first lock that lasts. */
typedef struct lvds_ssc {
    size_t window; /* spans */
    bool closed;
    size_t count;
    double bits[LVDS_SSC_WINDOWS];
    double shortest; /* also of the windows for which there was no room */
    double longest;
} lvds_ssc;

/* `unit` is the length of the batch's unit of time in seconds, or NaN. */
void lvds_ssc_add(lvds_ssc *ssc, const lvds_batch *batch, double unit);
/* `wander` is how far sampling and jitter alone can move the recovered clock within a window. */
void lvds_ssc_measure(const lvds_ssc *ssc, double wander, double unit, lvds_clock_quality *quality);

#endif
