/* Finds good placements for one framing and number of links. */
#ifndef LVDS_ANALYSIS_DETECT_CLIMB_H
#define LVDS_ANALYSIS_DETECT_CLIMB_H

#include "analysis/detect/placement.h"

/* A change that costs so much fit is not worth a look at the pixels. */
#define LVDS_HOPELESS 19.0

/* Starts each link at its control lane, and adds the trace that continues it best, lane by lane.
 * `traces` are the ones that may be used, as bits. */
lvds_placement lvds_placement_build(lvds_judge *judge, const lvds_framing *framing, unsigned links,
                                    uint64_t traces);

/* The lanes of `from`, with any that another framing has beyond them filled in. */
lvds_placement lvds_placement_adapt(lvds_judge *judge, const lvds_framing *framing,
                                    const lvds_placement *from, uint64_t traces);

/* Exchanges, turns over and slips lanes for as long as that helps, and sets `doubts` from the
 * changes that lose less evidence than `margin`. */
void lvds_placement_climb(lvds_judge *judge, uint64_t traces, double margin,
                          lvds_placement *placement);

#endif
