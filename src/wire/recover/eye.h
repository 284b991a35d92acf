/* The eye of a lane, from the positions of its edges in bits: where it is, and whether it is open.
 * A position counts from where the eye is thought to begin, so the sampling points are the halves.
 */
#ifndef LVDS_WIRE_RECOVER_EYE_H
#define LVDS_WIRE_RECOVER_EYE_H

#include "wire/recover/recovered_clock.h"

enum { LVDS_ONE_BIT = 1 << LVDS_BIT_FRACTION, LVDS_CIRCLE_STEPS = 256 };

typedef struct lvds_phasor {
    float x;
    float y;
} lvds_phasor;

typedef struct lvds_circle {
    lvds_phasor at[LVDS_CIRCLE_STEPS];
} lvds_circle;

typedef struct lvds_positions {
    const int32_t *at;
    size_t count;
} lvds_positions;

typedef struct lvds_eye {
    double skew;   /* against its clock */
    double weight; /* the edges that this rests on */
    bool coherent; /* the latest edges kept to the clock */
    bool narrow;   /* an edge came near the sampling point, so that all are now looked at */
    unsigned close_calls;
} lvds_eye;

/* The first edge, if any, at which something is wrong; otherwise the count. */
typedef struct lvds_eye_faults {
    size_t closed;
    size_t glitch;
} lvds_eye_faults;

void lvds_circle_init(lvds_circle *circle);

/* The point for the part of a turn that `fraction` is of LVDS_ONE_BIT. */
static inline lvds_phasor lvds_circle_at(const lvds_circle *circle, int32_t fraction)
{
    enum { STEP = LVDS_ONE_BIT / LVDS_CIRCLE_STEPS };
    return circle->at[(uint32_t)(fraction + STEP / 2) / STEP % LVDS_CIRCLE_STEPS];
}

/* How far a position is from the nearest whole bit. */
static inline int32_t lvds_residue(int32_t position)
{
    return (int32_t)((uint32_t)(position + LVDS_ONE_BIT / 2) % LVDS_ONE_BIT) - LVDS_ONE_BIT / 2;
}

/* Whether so few edges were seen that the eye may yet be somewhere else. */
bool lvds_eye_is_young(const lvds_eye *eye);
/* Moves the eye to the mean of its edges so far, and returns by how many bits. */
double lvds_eye_learn(lvds_eye *eye, const lvds_circle *circle, lvds_positions edges, double bit);
lvds_eye_faults lvds_eye_inspect(lvds_eye *eye, lvds_positions edges);

/* What the lanes' edges say of the recovered clock, span by span. Near two samples a bit the
 * clock's own edges can all be rounded the same way for a long time, while those of the data are
 * not. */
typedef struct lvds_pulls {
    lvds_phasor span[LVDS_MOST_SPANS + 1];
} lvds_pulls;

/* `moved` is what lvds_eye_learn() returned for these edges. */
void lvds_pulls_add(lvds_pulls *pulls, const lvds_circle *circle, lvds_positions edges,
                    double moved);
void lvds_pulls_apply(const lvds_pulls *pulls, lvds_batch *batch);

/* Reads the first `clocks` symbols of a lane from its edges, given its level before them. */
void lvds_read_edges(const lvds_wire_kernels *kernels, lvds_positions edges, bool level,
                     size_t clocks, uint8_t *symbols);

#endif
