/* Symbols to any file that the library writes. */
#ifndef LVDS_SINK_H
#define LVDS_SINK_H

#include <lvds/picture.h>
#include <lvds/settings.h>

typedef struct lvds_sink lvds_sink;

/* The format comes from the setting "format", else from the extension; "-" is standard output and
 * defaults to .lvds. `frames` is how many will be written, or 0 if unknown. The mode's timing may
 * be unknown when only symbols are written. */
LVDS_API lvds_status lvds_sink_open(lvds_context *context, const char *path, const lvds_mode *mode,
                                    uint64_t frames, const lvds_settings *settings,
                                    lvds_sink **sink);

/* These return LVDS_END when the sink wants no more, which is no error. */
LVDS_API lvds_status lvds_sink_write(lvds_sink *sink, const lvds_symbols *symbols);
/* Encodes and writes one frame. */
LVDS_API lvds_status lvds_sink_write_picture(lvds_sink *sink, const lvds_picture *picture);

/* Puts the output in place. Freeing without it leaves an earlier file as it was. */
LVDS_API lvds_status lvds_sink_finish(lvds_sink *sink);
LVDS_API void lvds_sink_free(lvds_sink *sink);

#endif
