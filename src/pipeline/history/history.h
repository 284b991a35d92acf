/* A source's history: the samples and the bits that it has read, from which any thread can have
 * the waveform of a lane around a clock. */
#ifndef LVDS_PIPELINE_HISTORY_HISTORY_H
#define LVDS_PIPELINE_HISTORY_HISTORY_H

#include "analysis/detect/detect.h"
#include "pipeline/history/bit_log.h"
#include "pipeline/history/sample_log.h"
#include "wire/classify/plan.h"

/* Where a lane or a clock comes from. */
typedef struct lvds_lane_origin {
    bool probed;
    bool inverted;
    lvds_probe probe;
    size_t trace; /* whose bits give the bounds */
    unsigned delay_bits;
} lvds_lane_origin;

typedef struct lvds_source_history {
    lvds_sample_log samples;
    lvds_bit_log bits;
    double sample_period_ticks; /* 0 where times are exact */
    double
        edge_delay_s; /* a logic edge shows only at the next sample, which is so late on average */
    lvds_lane_origin lanes[LVDS_MAX_LINKS][LVDS_MAX_LANES];
    lvds_lane_origin clocks[LVDS_MAX_LINKS];
} lvds_source_history;

/* The receiver is to read `samples.tap` in place of `capture`. */
lvds_status lvds_source_history_create(lvds_context *context, const lvds_signals *capture,
                                       const lvds_source_options *options,
                                       lvds_source_history **history);
void lvds_source_history_free(lvds_source_history *history);

/* Notes the wiring, once it is known. */
void lvds_source_history_wire(lvds_source_history *history, const lvds_plan *plan,
                              const lvds_reading *reading, const lvds_rewirer *rewirer);
/* As lvds_source_waveform(), of a lane that exists. */
lvds_status lvds_source_history_recall(lvds_context *context, const lvds_source_history *history,
                                       unsigned link, int lane, uint64_t clock,
                                       lvds_waveform **waveform);

#endif
