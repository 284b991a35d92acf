/* The setting "realtime": holds frames to the mode's rate and counts the late ones. */
#ifndef LVDS_PIPELINE_SINK_PACE_H
#define LVDS_PIPELINE_SINK_PACE_H

#include "base/context.h"

/* Times are seconds on the monotonic clock. Start from zeroes, with the first two set. */
typedef struct lvds_pacer {
    double period;
    uint64_t limit; /* frames to send, or 0 for no limit */
    double due;     /* when the next frame may start, and the one before must have ended */
    uint64_t frames;
    uint64_t late;
} lvds_pacer;

/* Waits until the next frame is due. LVDS_END once the limit is reached. */
lvds_status lvds_pacer_wait(lvds_context *context, lvds_pacer *pacer);
/* Counts a frame whose last byte went out at `now`. */
void lvds_pacer_sent(lvds_pacer *pacer, double now);
double lvds_pacer_now(void);

void lvds_pacer_report(lvds_context *context, const lvds_pacer *pacer);

#endif
