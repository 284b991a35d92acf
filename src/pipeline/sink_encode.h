/* Encodes frames in strips of a few lines, which stay in the cache until they are written. */
#ifndef LVDS_PIPELINE_SINK_ENCODE_H
#define LVDS_PIPELINE_SINK_ENCODE_H

#include <lvds/picture.h>

#include "pipeline/sink_lines.h"

typedef struct lvds_strip_encoder lvds_strip_encoder;

/* With a `picker`, which outlives it, only its lines are encoded. */
lvds_status lvds_strip_encoder_create(lvds_context *context, const lvds_mode *mode,
                                      const lvds_line_picker *picker, lvds_strip_encoder **encoder);
void lvds_strip_encoder_free(lvds_strip_encoder *encoder);

lvds_status lvds_strip_encoder_run(lvds_strip_encoder *encoder, const lvds_picture *picture,
                                   lvds_symbols_handler handler, void *user);

#endif
