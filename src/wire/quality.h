/* Signal quality as the receiver measured it. Times are seconds; NaN is "not measured". */
#ifndef LVDS_WIRE_QUALITY_H
#define LVDS_WIRE_QUALITY_H

#include "wire/traces.h"

enum { LVDS_EYE_COLUMNS = 64, LVDS_EYE_ROWS = 64 };

/* The truth lies within `error` of `value`, given what the sample rate resolves. */
typedef struct lvds_measure {
    double value;
    double error;
} lvds_measure;

typedef struct lvds_levels {
    lvds_measure common_mode;  /* volts; unknown from a differential probe */
    lvds_measure differential; /* volts between the legs, which is one leg's whole swing */
} lvds_levels;

/* Samples a bit below which the sampling itself can break a lock. */
#define LVDS_DOUBTFUL_RATIO 2.1

typedef struct lvds_event_count {
    uint64_t count;
    double latest; /* when the last of them was */
} lvds_event_count;

typedef struct lvds_clock_quality {
    lvds_measure hz;           /* the mean while locked */
    lvds_measure jitter;       /* the largest change of period from one cycle to the next */
    lvds_measure jitter_rms;   /* of edges against the recovered clock */
    lvds_measure spread_depth; /* either way from the centre, as a fraction; 0 without any */
    lvds_measure spread_rate;  /* hertz */
    lvds_measure offset;       /* against the first clock */
    lvds_levels levels;
    uint64_t relocks;
    lvds_event_count losses; /* of lock; unlike `relocks`, without the gaps of the recording */
    lvds_event_count glitches;
    bool stopped; /* for good, before the capture ends */
} lvds_clock_quality;

/* What leaves bits in doubt. */
typedef enum lvds_cause { LVDS_CAUSE_RATE, LVDS_CAUSE_BANDWIDTH, LVDS_CAUSE_NOISE } lvds_cause;

/* An estimate of wrong bits from which on the user is told: one capture in a hundred like it has
 * one. */
#define LVDS_WRONG_BITS_TOLD 0.01

typedef struct lvds_confidence {
    double bits;       /* that were read; 0 for parallel signals */
    double wrong_bits; /* how many of them their margins expect to be wrong */
    lvds_cause cause;
} lvds_confidence;

typedef struct lvds_trace_quality {
    uint64_t edges;
    lvds_measure skew;      /* later than its clock is positive */
    lvds_measure eye_width; /* the part of a bit time that is free of edges */
    lvds_measure setup;     /* from the latest edge to the ideal sampling point */
    lvds_measure hold;      /* from that point to the earliest edge */
    lvds_levels levels;
    /* Both span one bit time, with the clock's own bit boundary at the start of column 0. */
    uint32_t crossings[LVDS_EYE_COLUMNS];
    uint32_t eye[LVDS_EYE_ROWS][LVDS_EYE_COLUMNS]; /* analog only; row 0 is eye_top */
    double eye_top;
    double eye_bottom;
} lvds_trace_quality;

typedef struct lvds_quality {
    double samples_per_bit; /* NaN where edges have exact times */
    /* Hertz, from the transmitter to the instrument's samples. NaN for logic, and where it is more
     * than half the bit rate, since bits show little of that. */
    double bandwidth_hz;
    lvds_confidence confidence;
    /* Without a clock lane and with spread spectrum, blanking is counted only roughly. This is the
     * part by which its length, and so the mean clock rate, may be off. Otherwise it is 0. */
    double rate_error;
    lvds_clock_quality clocks[LVDS_MAX_LINKS];
    lvds_trace_quality traces[LVDS_MAX_TRACES];
} lvds_quality;

/* Whether the instrument's rate or bandwidth is likely to have spoilt a bit. `quality` may be NULL.
 */
static inline bool lvds_instrument_spoils_bits(const lvds_quality *quality)
{
    return quality && quality->confidence.wrong_bits >= LVDS_WRONG_BITS_TOLD &&
           quality->confidence.cause != LVDS_CAUSE_NOISE;
}

#endif
