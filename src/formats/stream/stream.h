/* Stored symbols, a .lvds stream or a lane folder, read as traces named link0_lane0 and so on. */
#ifndef LVDS_FORMATS_STREAM_STREAM_H
#define LVDS_FORMATS_STREAM_STREAM_H

#include "io/input.h"
#include "link/settings.h"
#include "wire/traces.h"

typedef struct lvds_stream lvds_stream;

/* Returns LVDS_END if `path` is something else. Then `opened` gets the rewindable input through
 * which a file was looked at, as a pipe cannot be opened twice. */
lvds_status lvds_stream_open(lvds_context *context, const char *path, const lvds_settings *settings,
                             lvds_stream **stream, lvds_input **opened);
void lvds_stream_free(lvds_stream *stream);

const lvds_trace_info *lvds_stream_info(const lvds_stream *stream);
/* NULL for a lane folder without its sidecar. */
const lvds_mode *lvds_stream_mode(const lvds_stream *stream);
/* The next block, of at least one clock and valid until the next call, or LVDS_END. */
lvds_status lvds_stream_read(lvds_stream *stream, lvds_trace_block *block);

#endif
