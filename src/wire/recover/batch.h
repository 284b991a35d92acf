/* A batch: a stretch of the recovered clock, in spans of a few clocks, and places within it. */
#ifndef LVDS_WIRE_RECOVER_BATCH_H
#define LVDS_WIRE_RECOVER_BATCH_H

#include <lvds/mode.h>

#include "link/mode.h"
#include "wire/samples/waves.h"

enum {
    LVDS_BATCH_SPANS = 256,
    LVDS_SPANS_AHEAD = 32, /* known after a batch, so that its end is smoothed from both sides */
    LVDS_MOST_SPANS = LVDS_BATCH_SPANS + LVDS_SPANS_AHEAD + LVDS_WIDEST_FIT + 3,
    LVDS_MOST_CLOCKS = LVDS_MOST_SPANS * LVDS_SPAN_CLOCKS,
    LVDS_CONTEXT_CLOCKS = 12, /* that the waves hold on either side, for filters */
    LVDS_BIT_FRACTION = 16,   /* binary places in a position among bits */
    LVDS_ONE_BIT = 1 << LVDS_BIT_FRACTION
};

/* Span s starts at origin + start[s], and its bits last step[s] each. */
typedef struct lvds_batch {
    int64_t origin;
    size_t clocks;
    size_t spans; /* that are known, which may cover more than `clocks` */
    bool first;   /* of a lock */
    bool last;
    double bit; /* the mean step */
    double start[LVDS_MOST_SPANS + 1];
    double step[LVDS_MOST_SPANS + 1];
} lvds_batch;

/* Edges by their positions, which are bits from the start of a batch. */
typedef struct lvds_positions {
    int32_t *at;
    size_t count;
    bool level; /* before the first */
} lvds_positions;

/* When `clock` starts, from the batch's origin. It may be one past the last. */
double lvds_batch_time(const lvds_batch *batch, size_t clock);
/* The first whole time at or after the start of `clock`, for a signal that is `offset` late. */
int64_t lvds_batch_tick(const lvds_batch *batch, size_t clock, double offset);
/* Gives each time within the known spans, less `offset`, in bits from the start of the batch. */
void lvds_batch_place(const lvds_batch *batch, lvds_edges edges, double offset, int32_t *positions);
/* The reverse, near enough for a message. */
int64_t lvds_batch_when(const lvds_batch *batch, int32_t position);

static inline bool lvds_edge_rises(lvds_positions edges, size_t index)
{
    return edges.level == (index % 2 == 1);
}

/* The first bit whose centre a position comes before. */
static inline int32_t lvds_boundary_of(int32_t position)
{
    return (position + LVDS_ONE_BIT / 2) >> LVDS_BIT_FRACTION;
}

/* How far a position is from the nearest whole bit. */
static inline int32_t lvds_residue(int32_t position)
{
    return (int32_t)((uint32_t)(position + LVDS_ONE_BIT / 2) % LVDS_ONE_BIT) - LVDS_ONE_BIT / 2;
}

/* Room for positions, which grows as needed. Start from {0}, and free `edges.at`. */
typedef struct lvds_placed {
    lvds_positions edges;
    size_t room;
    const int64_t *times; /* of the same edges, valid until the waves are next used */
} lvds_placed;

/* Which edges of a wave to place. */
typedef struct lvds_edge_range {
    size_t wave;
    double offset; /* by which it is late */
    double lead;   /* edges are taken from this long before the batch, */
    double trail;  /* and until this long after */
    size_t clocks; /* so many clocks, */
    size_t most;   /* but no more than these */
} lvds_edge_range;

lvds_status lvds_place_edges(lvds_waves *waves, const lvds_batch *batch, lvds_edge_range range,
                             lvds_placed *placed);

#endif
