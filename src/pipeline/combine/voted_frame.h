/* A frame as the sum of the votes on each bit. It is a ring: its last clock is followed by its
 * first.
 */
#ifndef LVDS_PIPELINE_COMBINE_VOTED_FRAME_H
#define LVDS_PIPELINE_COMBINE_VOTED_FRAME_H

#include "pipeline/combine/frame_period.h"

/* In link clocks, from the first pixel on. */
typedef struct lvds_frame_clocks {
    size_t line;
    size_t frame;
} lvds_frame_clocks;

typedef struct lvds_voted_trace {
    int16_t *votes;   /* NULL for a trace that never changed */
    uint8_t *symbols; /* NULL for one that was not probed */
} lvds_voted_trace;

void lvds_voted_trace_release(lvds_voted_trace *trace);
/* Fills in the symbols. A bit with few votes follows the pixels around it, as far as the bits that
 * are sure do so. */
void lvds_decide_symbols(lvds_voted_trace *trace, lvds_frame_clocks shape);
/* Turns the ring so that clock `first` is clock 0, and gives it another shape. Lines are cut or
 * lengthened at their ends, and so is the frame. */
lvds_status lvds_reshape_trace(lvds_context *context, lvds_voted_trace *trace, size_t first,
                               lvds_frame_clocks from, lvds_frame_clocks to);

#endif
