/* The eye of a channel, learnt from where its edges fall: how late it is, how unevenly it rises and
 * falls, and how widely it scatters. */
#ifndef LVDS_WIRE_RECOVER_EYE_H
#define LVDS_WIRE_RECOVER_EYE_H

#include "wire/recover/batch.h"
#include "wire/recover/edge_shapes.h"

/* Falling edges, then rising ones, by their phase in the shapes' period. */
typedef struct lvds_phase_counts {
    float at[2][LVDS_PHASE_BINS];
    float lone[2][LVDS_PHASE_BINS]; /* those that start a bit seen in one sample only */
    double total;
} lvds_phase_counts;

/* Start from {0}. */
typedef struct lvds_eye {
    lvds_phase_counts counts; /* old edges fade */
    double unfitted;          /* edges counted since the last fit */
    bool fitted;
    double skew_bits;
    /* Duty-cycle distortion: rises are this much later than the skew, and falls this much earlier.
     * A comparator whose threshold misses the common mode does that. */
    double distortion_bits;
    /* The part of the edges that belongs to other boundaries, as the offsets are not certain. */
    double misplaced_part;
    size_t shape;
    float margin_nats[LVDS_DISTANCES]; /* of an edge so many bins from its place */
} lvds_eye;

/* Whether so few edges were seen that the eye may yet be somewhere else. */
bool lvds_eye_is_young(const lvds_eye *eye);
/* Whether its edges keep to the boundaries of bits at all. */
bool lvds_eye_is_coherent(const lvds_eye *eye, const lvds_edge_shapes *shapes);

/* Counts a lane's edges. */
lvds_phase_counts lvds_count_phases(lvds_positions edges, const lvds_edge_shapes *shapes);
/* Takes in more edges. With `centred` the skew is 0 by definition, as a clock's is. */
void lvds_eye_learn(lvds_eye *eye, const lvds_edge_shapes *shapes, const lvds_phase_counts *counts,
                    bool centred);

/* How late an edge of that direction is, as a position. */
static inline int32_t lvds_eye_offset(const lvds_eye *eye, bool rises)
{
    return (int32_t)((eye->skew_bits + (rises ? 1 : -1) * eye->distortion_bits) * LVDS_ONE_BIT);
}

/* The bin that a position is nearest to. */
static inline unsigned lvds_phase_bin(int32_t position)
{
    enum { STEP = LVDS_ONE_BIT / LVDS_PHASE_BINS };
    return (uint32_t)(position + STEP / 2) / STEP % LVDS_PHASE_BINS;
}

#endif
