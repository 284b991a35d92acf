/* Data-aided phase correction: the recovered clock that makes all edges most likely.
 *
 * Under two samples a bit, the clock lane alone does not keep time well enough. With nearly a whole
 * number of samples in a clock its edges are all rounded the same way for a long time, and with
 * spread spectrum too few of them can be averaged. Every edge of every channel says that a boundary
 * lies within its interval between two samples, and together they say much more. */
#ifndef LVDS_WIRE_RECOVER_PHASE_CORRECTION_H
#define LVDS_WIRE_RECOVER_PHASE_CORRECTION_H

#include "simd/recovery.h"
#include "wire/recover/eye.h"
#include "wire/recover/smoother.h"

enum { LVDS_REMEMBERED_SPANS = 128, LVDS_COST_STEPS_A_NAT = 32 };

/* Whose edges a correction goes by. */
typedef enum lvds_timed_by {
    LVDS_BY_CLOCK,
    LVDS_BY_ALL,
    LVDS_BY_LANES /* where no edge came, bits may then have been miscounted */
} lvds_timed_by;

/* Start from {0}. */
typedef struct lvds_phase_correction {
    const lvds_recovery_kernels *kernels;
    /* For each span, the negative log-likelihood of moving it by -1/2 to 1/2 of a bit. */
    lvds_costs costs[LVDS_MOST_SPANS + 1];
    bool has_edges[LVDS_MOST_SPANS + 1];
    size_t stiffness[LVDS_BY_LANES + 1]; /* the latest choices */
    /* What the spans before this batch measured, oldest first. Times are from the lock's origin. */
    size_t remembered;
    double middles[LVDS_REMEMBERED_SPANS + LVDS_MOST_SPANS];
    double precisions[LVDS_REMEMBERED_SPANS + LVDS_MOST_SPANS];
    bool breaks[LVDS_REMEMBERED_SPANS + LVDS_MOST_SPANS];
    double shifts_bits[LVDS_MOST_SPANS + 1]; /* by which each span's start was last moved, */
    double moves_bits[LVDS_MOST_SPANS + 1];  /* and its middle */
    double latest_stiffness;
} lvds_phase_correction;

/* Forgets the edges that were added. */
void lvds_correction_clear(lvds_phase_correction *correction, const lvds_batch *batch);
void lvds_correction_add_lane(lvds_phase_correction *correction, const lvds_eye *eye,
                              const lvds_edge_shapes *shapes, lvds_positions edges);
/* `residues` says how far each edge is from its own place in the clock's word. */
void lvds_correction_add_clock(lvds_phase_correction *correction, const lvds_eye *eye,
                               const lvds_edge_shapes *shapes, lvds_positions edges,
                               const int32_t *residues);
/* Moves the batch's spans. */
void lvds_correction_apply(lvds_phase_correction *correction, lvds_batch *batch, lvds_timed_by by);
/* Moves positions as the batch was last moved. */
void lvds_correction_move(const lvds_phase_correction *correction, const lvds_batch *batch,
                          int32_t *positions, size_t count);
/* Call once after each batch. One that was not corrected leaves nothing to remember. */
void lvds_correction_advance(lvds_phase_correction *correction, const lvds_batch *batch,
                             bool corrected);

#endif
