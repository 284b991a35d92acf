/* Regions of instruments and links, from which setups are drawn at random. The tests hold each to
 * its promise, and recovery_limits counts the outcomes for the manual. */
#ifndef LVDS_TESTS_BENCH_SWEEP_H
#define LVDS_TESTS_BENCH_SWEEP_H

#include "support/bench_setup.h"

/* Each includes those before it. */
typedef enum sweep_promise { EXACT_OR_WARNED, MOSTLY_EXACT, EXACT_AND_QUIET } sweep_promise;

typedef struct sweep_range {
    double least;
    double most;
} sweep_range;

/* A range that is left out takes a usual bench's value. */
typedef struct sweep_region {
    const char *name;
    sweep_promise promise;
    bool volts;
    bool no_clock;
    sweep_range samples_per_bit;
    sweep_range bandwidth;
    sweep_range noise;
    sweep_range jitter;
    double offset;
    double spread;     /* at 30 to 200 kHz */
    double near_whole; /* the samples in a clock are this near to a whole number */
    bool simple_ratio; /* the samples in 4 bits are a whole number */
    unsigned filters;  /* a bit for each shape; 0 for all */
} sweep_region;

extern const sweep_region sweep_regions[];
extern const size_t sweep_region_count;

bench_setup sweep_draw(const sweep_region *region, uint64_t *random);

#endif
