/* The recovered bit clock, a batch at a time. */
#ifndef LVDS_WIRE_RECOVER_RECOVERED_CLOCK_H
#define LVDS_WIRE_RECOVER_RECOVERED_CLOCK_H

#include "wire/recover/cdr_loop.h"

enum {
    LVDS_BATCH_SPANS = 256,
    LVDS_SPANS_AHEAD = 8, /* known after a batch, for lanes that wake at its end */
    LVDS_MOST_SPANS = LVDS_BATCH_SPANS + LVDS_SPANS_AHEAD + LVDS_WIDEST_FIT + 3,
    LVDS_MOST_CLOCKS = LVDS_MOST_SPANS * LVDS_SPAN_CLOCKS,
    LVDS_BIT_FRACTION = 16 /* binary places in a position among bits */
};

/* Span s starts at origin + start[s], and its bits last step[s] each. */
typedef struct lvds_batch {
    int64_t origin;
    size_t clocks;
    size_t spans; /* that are known, which may cover more than `clocks` */
    bool first;   /* of a lock */
    bool last;
    double bit; /* the mean step */
    bool noisy; /* the clock's own edges scatter too widely to keep good time */
    double start[LVDS_MOST_SPANS + 1];
    double step[LVDS_MOST_SPANS + 1];
} lvds_batch;

typedef struct lvds_recovered_clock {
    lvds_cdr cdr;
    double fall_slot; /* where in a symbol the clock's edges lie: 2 and 5 if it is not distorted */
    double rise_slot;
    size_t reach;                                                     /* spans either way */
    double padded_middles[4 * LVDS_WIDEST_FIT + 1 + LVDS_MOST_SPANS]; /* as measured */
    size_t count;
    size_t used; /* of those, the ones that earlier batches covered */
    uint64_t locks;
    int64_t reached; /* the end of the latest batch, */
    double period;   /* and its clock period */
    uint64_t warnings;
} lvds_recovered_clock;

void lvds_recovered_clock_init(lvds_recovered_clock *recovered, lvds_waves *waves,
                               const lvds_clock_model *model);
/* The next batch, with the waves holding all of it, or LVDS_END. Says where the clock was lost. */
lvds_status lvds_recovered_clock_next(lvds_recovered_clock *recovered, lvds_batch *batch);

/* When `clock` starts, from the batch's origin. It may be one past the last. */
double lvds_batch_time(const lvds_batch *batch, size_t clock);
/* The first whole time at or after the start of `clock`, for a signal that is `offset` late. */
int64_t lvds_batch_tick(const lvds_batch *batch, size_t clock, double offset);
/* Gives each time within the known spans, less `offset`, in bits from the start of the batch. */
void lvds_batch_place(const lvds_batch *batch, lvds_edges edges, double offset, int32_t *positions);

#endif
