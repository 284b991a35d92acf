/* The voted frames of all takes, laid over each other from their first pixels on. */
#ifndef LVDS_PIPELINE_COMBINE_MERGED_LINK_H
#define LVDS_PIPELINE_COMBINE_MERGED_LINK_H

#include "pipeline/combine/poll.h"
#include "pipeline/combine/take_names.h"

enum { LVDS_MOST_MERGED = 4 * LVDS_MAX_TRACES };

/* A trace of one take. */
typedef struct lvds_merged_channel {
    lvds_trace trace; /* it owns its name */
    size_t take;
    size_t original; /* the first channel that shows the same lane, which has the votes of all */
    bool opposite;   /* to that one's polarity */
    bool holds_de;
    lvds_voted_trace voted;
} lvds_merged_channel;

/* Start from {0}. */
typedef struct lvds_merged_link {
    lvds_frame_clocks shape; /* the first take's */
    bool *active;            /* for each clock, whether DE is */
    size_t active_clocks;
    size_t height;
    size_t count;
    lvds_merged_channel channels[LVDS_MOST_MERGED];
} lvds_merged_link;

/* Takes the poll's traces over, as far as it gets. */
lvds_status lvds_merge_take(lvds_context *context, lvds_merged_link *link,
                            const lvds_take_names *names, size_t take, const lvds_trace_info *info,
                            lvds_poll_result *poll);
void lvds_merged_link_release(lvds_merged_link *link);

#endif
