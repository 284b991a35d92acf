/* Faults of timing, which only a serial waveform can carry. All zero is a perfect link. */
#ifndef LVDS_WIRE_IMPAIRMENTS_H
#define LVDS_WIRE_IMPAIRMENTS_H

#include <lvds/mode.h>

typedef struct lvds_impairments {
    bool any;
    double jitter;       /* seconds: each edge moves by up to this, either way */
    double spread_depth; /* a fraction either way from the centre, swept as a triangle */
    double spread_rate;  /* hertz */
    double skew[LVDS_MAX_LINKS][LVDS_MAX_LANES]; /* seconds later than the clock */
    uint64_t seed;
} lvds_impairments;

#endif
