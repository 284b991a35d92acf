/* How long a take's frame is, and where one starts. */
#ifndef LVDS_PIPELINE_COMBINE_FRAME_PERIOD_H
#define LVDS_PIPELINE_COMBINE_FRAME_PERIOD_H

#include "pipeline/combine/de_pulses.h"

/* In link clocks. */
typedef struct lvds_frame_period {
    lvds_plane de;
    size_t line;  /* 0 if DE shows no vertical blanking */
    size_t frame; /* 0 if the readings do not show it */
    size_t start; /* of a frame's first line; in an undersampled take it may be a few clocks late */
} lvds_frame_period;

/* The distance from one vertical blanking to the next. If the take has `ended` without that, the
 * frame has `height` lines, or as many as make the picture repeat if that is 0. */
lvds_status lvds_find_frame_period(lvds_context *context, const lvds_readings *readings,
                                   const lvds_trace_info *info, bool ended, size_t height,
                                   lvds_frame_period *period);

#endif
