/* The commonest and the extreme values of an endless series, in fixed room. */
#ifndef LVDS_ANALYSIS_SPREAD_H
#define LVDS_ANALYSIS_SPREAD_H

#include "analysis/measure/measurements.h"

enum { LVDS_SPREAD_VALUES = 8 };

/* Start from {0}. */
typedef struct lvds_spread {
    uint64_t count;
    uint64_t sum;
    uint64_t min;
    uint64_t max;
    uint64_t values[LVDS_SPREAD_VALUES];
    uint64_t votes[LVDS_SPREAD_VALUES];
} lvds_spread;

void lvds_spread_add(lvds_spread *spread, uint64_t value);
lvds_figure lvds_spread_figure(const lvds_spread *spread);

#endif
