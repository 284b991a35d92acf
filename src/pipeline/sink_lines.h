/* The setting "lines". Line 0 is the picture's top row, and the vertical blanking follows its last
 * row, as in a modeline. Each line comes with its horizontal blanking. */
#ifndef LVDS_PIPELINE_SINK_LINES_H
#define LVDS_PIPELINE_SINK_LINES_H

#include "pipeline/sink.h"

typedef struct lvds_line_picker lvds_line_picker;

/* `picker` is NULL without the setting. `mode` outlives it. */
lvds_status lvds_line_picker_create(lvds_context *context, const lvds_mode *mode,
                                    const lvds_settings *settings, lvds_line_picker **picker);
void lvds_line_picker_free(lvds_line_picker *picker);

/* How many lines of a frame are chosen. */
uint32_t lvds_line_picker_count(const lvds_line_picker *picker);
/* Whether a line is chosen, counted as the encoder does, from the vertical sync. */
bool lvds_line_picker_wants(const lvds_line_picker *picker, uint32_t raster_line);

/* For a stream that may start anywhere: finds the first frame from DE, and from there gives the
 * chosen lines to `handler`. */
lvds_status lvds_line_picker_feed(lvds_line_picker *picker, const lvds_symbols *symbols,
                                  lvds_symbols_handler handler, void *user);

#endif
