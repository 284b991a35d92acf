/* A capture: one or more files of any format, found by content, as one set of signals. */
#ifndef LVDS_FORMATS_CAPTURE_CAPTURE_H
#define LVDS_FORMATS_CAPTURE_CAPTURE_H

#include "formats/capture/capture_file.h"

typedef struct lvds_capture lvds_capture;

extern const lvds_setting_spec lvds_capture_settings[];

/* `paths` are files, or one folder. If the caller has already opened paths[0] to look at it, it
 * passes that rewindable input as `first`, which the capture takes over even on failure. */
lvds_status lvds_capture_open(lvds_context *context, const char *const *paths, size_t count,
                              lvds_input *first, const lvds_settings *settings,
                              lvds_capture **capture);
void lvds_capture_free(lvds_capture *capture);

const lvds_signals *lvds_capture_signals(const lvds_capture *capture);
/* Its files in turn, then NULL. The capture's channels are theirs, in this order. */
lvds_capture_file *lvds_capture_file_at(const lvds_capture *capture, size_t index);

#endif
