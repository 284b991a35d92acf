/* What the analyzer may know of a source beyond the public functions. */
#ifndef LVDS_PIPELINE_SOURCE_H
#define LVDS_PIPELINE_SOURCE_H

#include <lvds/source.h>

#include "analysis/detect/detect.h"
#include "wire/quality.h"

/* Traces that the library made itself, in place of a file's. */
typedef struct lvds_trace_feed {
    void *self;
    lvds_status (*read)(void *self, lvds_trace_block *block);
    void (*free)(void *self);
    const lvds_trace_info *info;
    const lvds_mode *stored; /* as lvds_source_stored() */
    size_t clocks;           /* how many the source yields; detection may read further */
} lvds_trace_feed;

/* The source takes over the feed, even on failure. */
lvds_status lvds_source_open_feed(lvds_context *context, const lvds_trace_feed *feed,
                                  const lvds_settings *settings, lvds_source **source);

const lvds_reading *lvds_source_detected(const lvds_source *source);
/* The mode that a stream carries, whatever the settings say. NULL for a capture. */
const lvds_mode *lvds_source_stored(const lvds_source *source);
const lvds_trace_info *lvds_source_traces(const lvds_source *source);
/* Whether it was opened with that setting. */
bool lvds_source_was_given(const lvds_source *source, const char *setting);

/* As lvds_receiver_measure_all() and lvds_receiver_quality(). NULL for a stream of symbols. */
void lvds_source_measure_all(lvds_source *source);
const lvds_quality *lvds_source_quality(lvds_source *source);

#endif
