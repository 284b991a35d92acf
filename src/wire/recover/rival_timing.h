/* How sure the recovered clock is that it gave each edge to the right boundary.
 *
 * While the samples stay at the same places in the word, a lane that repeats its word fits two
 * timings, with some edge a bit earlier in one than in the other. Each edge alone then looks well
 * placed. Only the stretches around tell the two apart, and under spread spectrum they tell little.
 */
#ifndef LVDS_WIRE_RECOVER_RIVAL_TIMING_H
#define LVDS_WIRE_RECOVER_RIVAL_TIMING_H

#include "wire/recover/confidence.h"
#include "wire/recover/phase_correction.h"

/* For each span, the best timing that would move an edge to another boundary. */
typedef struct lvds_rival_timings {
    bool any;                    /* comes within a full margin */
    float nats[LVDS_MOST_SPANS]; /* by which it is less likely */
    float shift_bits[LVDS_MOST_SPANS];
} lvds_rival_timings;

/* After a correction by all edges. */
void lvds_find_rival_timings(const lvds_phase_correction *correction, const lvds_batch *batch,
                             lvds_rival_timings *rivals);
/* Doubts the bits that a rival would turn over. The edges' offsets have been taken out. */
void lvds_doubt_by_rivals(const lvds_rival_timings *rivals, lvds_positions edges,
                          lvds_lane_bits *bits);

#endif
