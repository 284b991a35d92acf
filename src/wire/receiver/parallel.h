/* Words and pins to symbols. */
#ifndef LVDS_WIRE_RECEIVER_PARALLEL_H
#define LVDS_WIRE_RECEIVER_PARALLEL_H

#include "wire/measure/meter.h"

enum { LVDS_PARALLEL_CLOCKS = 1024 };

typedef struct lvds_parallel {
    const lvds_plan *plan;
    lvds_waves *waves;
    lvds_signal_meter *meter;
    double period;
    bool running; /* `latest` is the clock before the next */
    bool after_gap;
    int64_t latest;  /* when a word was last read */
    int64_t resume;  /* clock edges before this time are used up */
    double fraction; /* of a unit of time, that `latest` lacks where there is no clock */
    size_t rested;   /* clocks without a change, less what later changes made up for */
    uint64_t blocks;
    uint64_t warnings;
    size_t count;
    int64_t times[LVDS_PARALLEL_CLOCKS];
    uint8_t symbols[LVDS_MAX_TRACES][LVDS_PARALLEL_CLOCKS];
} lvds_parallel;

/* `parallel` is zeroed but for its first three fields. */
void lvds_parallel_start(lvds_parallel *parallel);
lvds_status lvds_parallel_read(lvds_parallel *parallel, lvds_trace_block *block);

#endif
