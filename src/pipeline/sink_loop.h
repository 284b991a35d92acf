/* The settings "memory-depth" and "granularity": fits a stream to a generator that loops. */
#ifndef LVDS_PIPELINE_SINK_LOOP_H
#define LVDS_PIPELINE_SINK_LOOP_H

#include "formats/output/plan.h"

typedef struct lvds_loop {
    uint64_t clocks;
    uint64_t repeats; /* of those clocks */
    uint64_t rows;    /* samples or words in all */
} lvds_loop;

bool lvds_loop_is_wanted(const lvds_settings *settings);

/* How many of a stream's `clocks` make whole frames or, failing that, whole lines, and so join up
 * wherever they start. `frame_clocks` is how many are written of a frame, or 0 if unknown. */
uint64_t lvds_loop_whole_part(lvds_context *context, const lvds_mode *mode, uint64_t clocks,
                              uint64_t frame_clocks);
/* Finds the shortest loop that holds `clocks` clocks, or fails saying what would fit. */
lvds_status lvds_loop_fit(lvds_context *context, const lvds_writer_job *job, uint64_t clocks,
                          uint64_t frame_clocks, lvds_loop *loop);
/* Trims the plan's rates so that the loop ends exactly where it began, and says what it did. */
void lvds_loop_apply(lvds_context *context, const lvds_loop *loop, lvds_output_plan *plan);

#endif
