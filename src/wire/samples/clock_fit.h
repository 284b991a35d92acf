/* Whether a few edges are a steady clock, and which. */
#ifndef LVDS_WIRE_SAMPLES_CLOCK_FIT_H
#define LVDS_WIRE_SAMPLES_CLOCK_FIT_H

#include "wire/samples/waves.h"

enum { LVDS_FIT_EDGES = 25 };

typedef struct lvds_clock_fit {
    double period;
    double low;    /* from a fall to the next rise */
    size_t first;  /* the edge that is the first fall */
    double middle; /* of the first low time, counted from that edge */
} lvds_clock_fit;

/* Fits up to LVDS_FIT_EDGES edges, glitches aside. They may be off by `sample_period` through
 * sampling. */
bool lvds_fit_clock(lvds_edges edges, double sample_period, lvds_clock_fit *fit);

#endif
