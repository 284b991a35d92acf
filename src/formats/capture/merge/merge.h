/* Several files as one set of signals, for instruments that write a file for each channel. */
#ifndef LVDS_FORMATS_CAPTURE_MERGE_MERGE_H
#define LVDS_FORMATS_CAPTURE_MERGE_MERGE_H

#include "formats/capture/capture_file.h"

typedef struct lvds_merge lvds_merge;

/* `name` and the files outlive the merge. */
lvds_status lvds_merge_create(lvds_context *context, const char *name,
                              lvds_capture_file *const *files, size_t count, lvds_merge **merge);
void lvds_merge_free(lvds_merge *merge);

/* As in lvds_signals. */
const lvds_signal_info *lvds_merge_info(const lvds_merge *merge);
lvds_status lvds_merge_start(lvds_merge *merge, const uint32_t *channels, size_t count,
                             uint32_t *places);
lvds_status lvds_merge_read(lvds_merge *merge, lvds_rows *rows);

#endif
