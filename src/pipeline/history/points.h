/* The logged rows between a waveform's bounds, as a bounded number of points. */
#ifndef LVDS_PIPELINE_HISTORY_POINTS_H
#define LVDS_PIPELINE_HISTORY_POINTS_H

#include <lvds/margins.h>

#include "pipeline/history/sample_log.h"

/* About 50 a bit, which is as many as a screen has pixels for. */
enum { LVDS_MOST_POINTS = 1024 };

/* Given the waveform's bounds and `analog`, fills in its points, which it puts in `room`, and
 * `sampled`. `sample_period_ticks` is 0 where times are exact. */
lvds_status lvds_gather_points(lvds_context *context, const lvds_sample_log *log,
                               const lvds_probe *probe, double sample_period_ticks,
                               lvds_waveform *waveform, lvds_point room[LVDS_MOST_POINTS]);

#endif
