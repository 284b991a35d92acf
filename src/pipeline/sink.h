/* The inside of a sink: its settings, and how it picks a format. */
#ifndef LVDS_PIPELINE_SINK_H
#define LVDS_PIPELINE_SINK_H

#include "formats/writer.h"

extern const lvds_setting_spec lvds_output_settings[];

/* The next stage of a sink. */
typedef lvds_status (*lvds_symbols_handler)(void *user, const lvds_symbols *symbols);

/* The formats in turn, then NULL. */
const lvds_writer_format *lvds_writer_format_at(size_t index);
/* By the setting "format", else by the extension. */
lvds_status lvds_writer_format_choose(lvds_context *context, const char *path,
                                      const lvds_settings *settings,
                                      const lvds_writer_format **format);

/* Whether the path is standard output, a pipe or a device. */
bool lvds_is_stream_path(const char *path);

#endif
