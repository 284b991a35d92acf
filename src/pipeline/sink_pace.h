/* The setting "realtime": holds frames to the mode's rate and counts the late ones. */
#ifndef LVDS_PIPELINE_SINK_PACE_H
#define LVDS_PIPELINE_SINK_PACE_H

#include "pipeline/sink.h"

/* Times are seconds on the monotonic clock. */
typedef struct lvds_pacer {
    double period; /* 0 without the setting, and then nothing waits */
    size_t frame_clocks;
    size_t clocks;  /* fed of the current frame */
    uint64_t limit; /* frames to send, or 0 for no limit */
    double due;     /* when the next frame may start, and the one before must have ended */
    uint64_t frames;
    uint64_t late;
} lvds_pacer;

/* `deferred` says that the job's writer starts only at the end, which cannot be paced. */
lvds_status lvds_pacer_start(lvds_context *context, const lvds_writer_job *job, bool deferred,
                             lvds_pacer *pacer);

/* Waits until the next frame is due. LVDS_END once the limit is reached. */
lvds_status lvds_pacer_wait(lvds_context *context, lvds_pacer *pacer);
/* Counts a frame whose last byte went out at `now`. */
void lvds_pacer_sent(lvds_pacer *pacer, double now);
double lvds_pacer_now(void);
/* Does both for a stream of symbols, cutting it into frames' worth for `handler`. */
lvds_status lvds_pacer_feed(lvds_context *context, lvds_pacer *pacer, const lvds_symbols *symbols,
                            lvds_symbols_handler handler, void *user);

void lvds_pacer_report(lvds_context *context, const lvds_pacer *pacer);

#endif
