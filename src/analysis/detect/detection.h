/* The steps that turn what was given and what the solver found into a reading. */
#ifndef LVDS_ANALYSIS_DETECT_DETECTION_H
#define LVDS_ANALYSIS_DETECT_DETECTION_H

#include "analysis/detect/given.h"

/* Fills in the sizes, totals, syncs and rate that are 0 in a reading, from link 0's control lane.
 */
lvds_status lvds_detect_timing(lvds_context *context, const lvds_trace_sample *sample,
                               lvds_reading *reading);

/* Gives each link of a reading its clock. Adds to what is ambiguous. */
void lvds_match_clocks(const lvds_trace_sample *sample, lvds_reading *reading);

/* Says what the user should know of a reading made of `given` and `solution`. */
void lvds_tell_verdict(lvds_context *context, const lvds_trace_sample *sample,
                       const lvds_given *given, const lvds_solution *solution,
                       const lvds_reading *reading);

#endif
