/* Lets all frames of one take vote. Only its first frames are held, until their length is known. */
#ifndef LVDS_PIPELINE_COMBINE_POLL_H
#define LVDS_PIPELINE_COMBINE_POLL_H

#include "pipeline/combine/voted_frame.h"
#include "pipeline/trace_reader.h"

typedef struct lvds_poll_result {
    lvds_frame_period period;
    double frames;  /* that voted */
    double clock_s; /* the mean period of the link clock; NaN if unknown */
    bool moves;
    lvds_voted_trace traces[LVDS_MAX_TRACES]; /* the caller releases these, even on failure */
} lvds_poll_result;

/* `height` is the picture's, where that is known from elsewhere, or 0. */
lvds_status lvds_poll_take(lvds_context *context, lvds_trace_reader *take, size_t height,
                           lvds_poll_result *result);

#endif
