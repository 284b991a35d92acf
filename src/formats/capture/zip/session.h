/* What sigrok's and DSView's session files have in common: an archive whose INI member names the
 * probes and the sample rate, and streams of samples that are read side by side. */
#ifndef LVDS_FORMATS_CAPTURE_ZIP_SESSION_H
#define LVDS_FORMATS_CAPTURE_ZIP_SESSION_H

#include "formats/capture/channel_list.h"
#include "formats/capture/row_block.h"
#include "formats/capture/zip/stream.h"

typedef struct lvds_session_stream {
    lvds_zip_series series;
    size_t unit;
    lvds_zip_stream *stream;
    const uint8_t *bytes; /* on show */
    size_t have;
} lvds_session_stream;

/* Start from {0}. */
typedef struct lvds_session {
    lvds_context *context;
    lvds_zip zip;
    double sample_rate;
    char *names[LVDS_MAX_ZIP_STREAMS + 1]; /* by the N of "probeN" or "analogN" */
    lvds_channel_list channels;
    lvds_session_stream streams[LVDS_MAX_ZIP_STREAMS + 1];
    size_t stream_count;
    lvds_row_block block;
    int64_t tick;
} lvds_session;

lvds_status lvds_session_open(lvds_context *context, lvds_input *input, lvds_session *session);
void lvds_session_release(lvds_session *session);

/* These read one value of the INI member. */
lvds_status lvds_session_count(lvds_session *session, const char *key, const char *value,
                               uint64_t limit, uint64_t *count);
lvds_status lvds_session_take_rate(lvds_session *session, const char *value);
/* If `key` is `prefix` and a number, keeps the name and gives the number; otherwise gives -1. */
lvds_status lvds_session_take_name(lvds_session *session, const char *prefix, const char *key,
                                   const char *value, int *number);
/* Fills in the channels and the time base. */
lvds_status lvds_session_describe(lvds_session *session, lvds_signal_info *info);

/* The index of the stream of this series, which is added if it is new. */
size_t lvds_session_stream_of(lvds_session *session, lvds_zip_series series, size_t unit);
/* Puts `count` units of every stream on show, up to `most`. LVDS_END when one has ended. */
lvds_status lvds_session_peek(lvds_session *session, size_t most, size_t *count);
void lvds_session_consume(lvds_session *session, size_t count);

#endif
