/* The bit clock as the clock lane gives it, a batch at a time. */
#ifndef LVDS_WIRE_RECOVER_RECOVERED_CLOCK_H
#define LVDS_WIRE_RECOVER_RECOVERED_CLOCK_H

#include "wire/recover/batch.h"
#include "wire/recover/cdr_loop.h"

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

#endif
