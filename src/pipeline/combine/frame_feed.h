/* The merged link's frame as traces for a source, over and over. */
#ifndef LVDS_PIPELINE_COMBINE_FRAME_FEED_H
#define LVDS_PIPELINE_COMBINE_FRAME_FEED_H

#include "pipeline/combine/merged_link.h"
#include "pipeline/source.h"

typedef struct lvds_frame_feed {
    lvds_trace_info info;
    lvds_mode stored;
    bool has_stored;
    double clock_s;
    size_t clocks;                                     /* of a frame */
    size_t given;                                      /* so far */
    size_t channels[LVDS_MAX_TRACES];                  /* of the merged link, that the traces are */
    uint8_t *symbols[LVDS_MAX_TRACES];                 /* NULL for a lane that was not probed */
    char *texts[LVDS_MAX_TRACES + LVDS_MAX_LINKS + 2]; /* that `info` points to */
    size_t text_count;
} lvds_frame_feed;

/* Starts a zeroed feed with what holds for all traces of a take. Each later take amends that. */
lvds_status lvds_frame_feed_describe(lvds_context *context, lvds_frame_feed *feed,
                                     const lvds_trace_reader *take, size_t index);
/* Takes the lanes that the settings list, or else each lane once. */
lvds_status lvds_frame_feed_fill(lvds_context *context, lvds_frame_feed *feed,
                                 const lvds_merged_link *link, const lvds_take_names *names,
                                 const lvds_settings *settings);
/* The result frees the feed. */
lvds_trace_feed lvds_frame_feed_traces(lvds_frame_feed *feed);
void lvds_frame_feed_free(void *self);

#endif
