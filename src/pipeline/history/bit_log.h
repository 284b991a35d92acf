/* The times and margins of a source's bits, kept on disk block by block, and found again by the
 * clock in which the source gave them. */
#ifndef LVDS_PIPELINE_HISTORY_BIT_LOG_H
#define LVDS_PIPELINE_HISTORY_BIT_LOG_H

#include <lvds/margins.h>

#include "io/record_log.h"
#include "pipeline/packed_margins.h"

/* Start from {0}, and open `records`. */
typedef struct lvds_bit_log {
    lvds_record_log records; /* one for each block, by the clocks that were given before it */
    uint64_t clocks_given;
    lvds_packed_margins packed;
} lvds_bit_log;

/* The rewirer made a run of `run_clocks` from the block, beginning with `held_clocks` of those
 * before it. */
lvds_status lvds_bit_log_add(lvds_context *context, lvds_bit_log *log,
                             const lvds_trace_block *block, size_t held_clocks, size_t run_clocks);
void lvds_bit_log_release(lvds_bit_log *log);

/* Fills in a waveform's bounds and margins, for a lane that the rewirer takes `delay_bits` late
 * from `trace`. LVDS_END if the log does not hold the clock. For any thread. */
lvds_status lvds_bit_log_recall(lvds_context *context, const lvds_bit_log *log, size_t trace,
                                unsigned delay_bits, uint64_t clock, lvds_waveform *waveform);

#endif
