/* A capture's rows, copied to disk on their way to the receiver, and read back around a time. */
#ifndef LVDS_PIPELINE_HISTORY_SAMPLE_LOG_H
#define LVDS_PIPELINE_HISTORY_SAMPLE_LOG_H

#include "io/record_log.h"
#include "wire/samples/slicer.h"
#include "wire/signal.h"

/* Start from {0}, and open `records`. */
typedef struct lvds_sample_log {
    lvds_context *context;
    const lvds_signals *capture;
    lvds_signals tap;
    lvds_record_log records; /* one for each block of rows, by its first tick */
    bool settled;            /* the survey is over, and the rows will not be read again */
    bool has_logic;
    uint32_t *places;  /* of each of the capture's channels; for a voltage, which of `columns` */
    uint32_t *columns; /* the places of the voltages in the rows */
    size_t column_count;
    lvds_record_piece *pieces;
} lvds_sample_log;

/* Makes `tap`, which stands in for the capture's signals. */
lvds_status lvds_sample_log_tap(lvds_context *context, const lvds_signals *capture,
                                lvds_sample_log *log);
void lvds_sample_log_release(lvds_sample_log *log);

/* `value` is volts, or 0 or 1, or NaN. Returns whether to go on. */
typedef bool (*lvds_sample_handler)(void *user, int64_t tick, float value);

/* Gives a probe's rows in turn, from the last one at or before tick `from` to the first one after
 * `to`, as far as the log holds them. For any thread. */
lvds_status lvds_sample_log_replay(lvds_context *context, const lvds_sample_log *log,
                                   const lvds_probe *probe, int64_t from, int64_t to,
                                   lvds_sample_handler handler, void *user);

#endif
