/* PNG through libpng. */
#ifndef LVDS_FORMATS_PICTURE_PNG_FILE_H
#define LVDS_FORMATS_PICTURE_PNG_FILE_H

#include <lvds/picture.h>

#include "io/input.h"

enum { LVDS_PNG_FAST = 1 }; /* the zlib level used unless the user asks for another */

/* Reads one PNG from where the input stands. `had_alpha` says if any pixel was not opaque. */
lvds_status lvds_png_read(lvds_context *context, lvds_input *input, lvds_picture *picture,
                          bool *had_alpha);
lvds_status lvds_png_write(lvds_context *context, const char *path, const lvds_picture *picture,
                           int level);

void lvds_warn_of_alpha(lvds_context *context, const char *name);

#endif
