/* Whether the links keep step. The receiver and detection make up for those that do not, so the
 * symbols cannot show it, but a panel makes up for nothing. */
#ifndef LVDS_ANALYSIS_STEP_H
#define LVDS_ANALYSIS_STEP_H

#include "analysis/detect/detect.h"
#include "wire/quality.h"

/* A few glitches, or clocks that start some cycles apart, change a mean rate by less. */
#define LVDS_RATE_TOLERANCE 0.002

/* Of one link. NaN is "not measured". */
typedef struct lvds_step {
    const char *clock; /* the name of its own; NULL if the capture has only one */
    double pace;       /* that clock's cycles for each of the clock that the data follows */
    /* Whole clocks behind link 0, towards zero: being out of phase does not count. NaN too if the
     * user gave the delays. */
    double late;
} lvds_step;

/* `quality` is NULL for a stream, of which nothing is measured. */
void lvds_measure_steps(const lvds_reading *reading, const lvds_trace_info *traces,
                        const lvds_quality *quality, lvds_step steps[LVDS_MAX_LINKS]);
/* The clock that the data follows. */
size_t lvds_leading_clock(const lvds_trace_info *traces, const lvds_quality *quality);

#endif
