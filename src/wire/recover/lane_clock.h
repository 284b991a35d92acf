/* The bit clock as the lanes' own edges give it, where no clock was probed.
 *
 * A loop would need time to lock after each blanking, and would lose the start of the line. So the
 * likeliest course of phase and rate through a whole batch is found at once, by the Viterbi
 * algorithm. Across a stretch without edges it may miscount the bits, which gap_mender.h mends. */
#ifndef LVDS_WIRE_RECOVER_LANE_CLOCK_H
#define LVDS_WIRE_RECOVER_LANE_CLOCK_H

#include "simd/recovery.h"
#include "wire/recover/batch.h"

enum {
    LVDS_SEARCHED_BEFORE = 2, /* spans; the waves hold no more */
    /* A batch at the slowest rate, and enough beyond it for the best path to have settled. */
    LVDS_SEARCHED_SPANS = LVDS_SEARCHED_BEFORE + LVDS_MOST_SPANS + 32,
    LVDS_TURN_STEPS = 256,
    LVDS_TWIDDLE_CLOCKS = LVDS_TRELLIS_PHASES * LVDS_SPAN_CLOCKS
};

/* A lane's say. Each edge counts `weight` times the cosine of its phase, in nats. */
typedef struct lvds_lane_vote {
    size_t wave;
    double weight;
    double offset_bits[2]; /* of its falls and its rises */
} lvds_lane_vote;

typedef struct lvds_phasor {
    float real;
    float imaginary;
} lvds_phasor;

/* What the edges of one span say, against a clock at the nominal rate. */
typedef struct lvds_span_evidence {
    lvds_phasor clocks[LVDS_SPAN_CLOCKS];
    float edges;
    float repeats;     /* edges that came again a word later, */
    float repeat_bits; /* and by how much that took longer than 7 bits, in all */
} lvds_span_evidence;

typedef struct lvds_lane_clock {
    lvds_waves *waves;
    const lvds_recovery_kernels *kernels;
    double bit;         /* nominal, in the waves' time */
    double sample_bits; /* the sampling interval, or 0 */
    bool running;
    int64_t origin;
    double reached; /* the end of the latest batch, from the origin */
    size_t rested;  /* clocks without an edge, less what later edges made up for */
    bool skips;     /* the next lock starts at the next edge */
    uint64_t warnings;
    /* Of the rates that the best paths took. */
    double rate_spans;
    double rate_sum;
    double rate_squares;
    lvds_phasor turn[LVDS_TURN_STEPS];
    float twiddles[LVDS_TWIDDLE_CLOCKS][2][LVDS_TRELLIS_RATES];
    lvds_span_evidence evidence[LVDS_SEARCHED_SPANS];
    lvds_trellis_turns turns[LVDS_SEARCHED_SPANS];
} lvds_lane_clock;

void lvds_lane_clock_init(lvds_lane_clock *clock, lvds_waves *waves, double bit,
                          double sample_bits);
/* Moves the waves on to hold the next batch, and sets its `first` and `origin`. Or LVDS_END. */
lvds_status lvds_lane_clock_advance(lvds_lane_clock *clock, lvds_batch *batch);
/* Fills in the rest of the batch. It may be called again with better votes. */
lvds_status lvds_lane_clock_track(lvds_lane_clock *clock, const lvds_lane_vote *votes, size_t count,
                                  lvds_batch *batch);
/* Takes the batch as it was finally read. */
void lvds_lane_clock_finish(lvds_lane_clock *clock, const lvds_batch *batch);

#endif
