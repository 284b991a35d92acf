/* From the margins of bits to an estimate of how many are wrong, and a warning that says why. */
#ifndef LVDS_WIRE_RECOVER_CONFIDENCE_H
#define LVDS_WIRE_RECOVER_CONFIDENCE_H

#include "wire/quality.h"
#include "wire/recover/batch.h"

/* What is read of one lane in one batch. */
typedef struct lvds_lane_bits {
    size_t clocks;
    uint8_t *symbols;
    int8_t *margins;      /* NULL unless they are wanted; full until a reader lowers them */
    size_t recorded_from; /* the bits that the capture holds */
    size_t recorded_to;
    double wrong_bits;
    lvds_cause cause;
    size_t weakest_bit;
    double weakest_nats;
    size_t glitch_bit; /* the first that a glitch has turned over, or SIZE_MAX */
} lvds_lane_bits;

/* Gives a bit a margin below the full one. A bit outside the batch is left to its own. */
void lvds_doubt_bit(lvds_lane_bits *bits, int32_t bit, double margin_nats);

typedef struct lvds_trace_doubt {
    double bits;
    double wrong_bits;
    double by_cause[LVDS_CAUSE_NOISE + 1];
    int64_t first; /* when the doubt became worth telling */
} lvds_trace_doubt;

/* Start from {0}. */
typedef struct lvds_bit_doubts {
    lvds_trace_doubt trace[LVDS_MAX_TRACES];
    double told; /* the estimate in the latest warning */
} lvds_bit_doubts;

void lvds_doubts_add(lvds_trace_doubt *doubt, const lvds_lane_bits *bits, const lvds_batch *batch);
/* Of the traces whose bits are set in `lanes`. */
lvds_confidence lvds_doubts_sum(const lvds_bit_doubts *doubts, uint64_t lanes);

/* What a warning says of the instrument. */
typedef struct lvds_instrument {
    const lvds_trace_info *info;
    const lvds_waves *waves;
    double samples_per_bit; /* NaN where edges have exact times */
    double bandwidth_hz;    /* NaN if unknown */
} lvds_instrument;

/* A warning is due once any bit may be wrong, and again when the estimate has grown a hundredfold.
 */
bool lvds_doubts_are_due(const lvds_bit_doubts *doubts, uint64_t lanes);
void lvds_doubts_tell(lvds_bit_doubts *doubts, uint64_t lanes, const lvds_instrument *instrument);

#endif
