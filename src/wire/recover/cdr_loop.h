/* The tracking loop: it follows a clock lane cycle by cycle, through glitches, until it is lost. */
#ifndef LVDS_WIRE_RECOVER_CDR_LOOP_H
#define LVDS_WIRE_RECOVER_CDR_LOOP_H

#include "wire/samples/clock_fit.h"

/* What the survey learnt of a clock. */
typedef struct lvds_clock_model {
    size_t wave;
    const char *name;
    bool inverted;
    double period;
    double low; /* the part of a period, once the inversion is undone */
    double low_error;
    double sample_period; /* the sampling interval, or 0 for exact times */
    bool undersampled;
    bool expects_noise; /* a glitch that is bridged needs no warning */
} lvds_clock_model;

/* A cycle is a fall and the rise after it, which both lie within one symbol. */
typedef struct lvds_cdr {
    lvds_waves *waves;
    lvds_clock_model model;
    bool locked;
    int64_t origin; /* of the times below, for this lock */
    int64_t resume; /* edges before this time are used up */
    double middle;  /* expected of the next span: the mean time of its edges */
    double period;
    unsigned tail; /* whole cycles after the last span, once the lock is lost */
    uint64_t glitches;
    int64_t latest_glitch;
    uint64_t warnings;
} lvds_cdr;

/* Finds the next steady stretch of the clock. `locked` stays false if the segment has none. */
lvds_status lvds_cdr_acquire(lvds_cdr *cdr);
/* Adds the measured middle of each span to `middles` until there are `most` or the lock is lost. */
lvds_status lvds_cdr_follow(lvds_cdr *cdr, double *middles, size_t *count, size_t most);

#endif
