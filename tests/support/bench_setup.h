/* A link on a bench: frames of video, an instrument, and whether the receiver got them right. */
#ifndef LVDS_TESTS_BENCH_SETUP_H
#define LVDS_TESTS_BENCH_SETUP_H

#include "support/reception.h"

typedef enum video_content {
    VIDEO_NOISE, /* every colour bit at random */
    VIDEO_BARS,  /* flat colours */
    VIDEO_BLACK,
    VIDEO_CONTENTS
} video_content;

typedef enum video_syncs { SYNCS_NONE, SYNCS_LOW, SYNCS_HIGH, SYNCS_KINDS } video_syncs;

/* Fields that are 0 take a usual bench's values, where those are given. */
typedef struct bench_setup {
    double samples_per_bit;
    double bandwidth; /* as a part of the bit rate; 1 */
    filter_shape filter;
    bool volts;
    bool no_clock;
    double noise;     /* of the amplitude, as one deviation; 0.03 */
    double jitter;    /* of a bit, likewise; 0.02 */
    double skew;      /* of a bit, up to this either way; 0.05 */
    double offset;    /* of a comparator, up to this part of the amplitude either way; 0.08 */
    double spread;    /* either way */
    double spread_hz; /* 200 kHz */
    double hz;        /* of the link clock; 76 MHz */
    size_t clocks;    /* 4000 */
    video_content content;
    video_syncs syncs;
    lvds_purpose purpose;
} bench_setup;

/* The four lanes of a 24-bit link, recorded from somewhere in a frame, and not yet received. */
trial *bench_record(bench_setup setup, uint64_t *random);

typedef struct bench_outcome {
    bool refused;
    bool warned;
    size_t wrong_bits; /* in the lines; a missing or misplaced line counts whole */
    double expected_wrong_bits;
} bench_outcome;

/* Records and receives, with no options. The context's messages are not passed on. */
bench_outcome bench_run(bench_setup setup, uint64_t *random);
/* For a failure's message. The text lasts until the next call. */
const char *bench_describe(bench_setup setup);

#endif
