/* The `ident` pattern: a code strip down each edge for the detector, and ramps between them for
 * the eye. docs/detection.md shows it. */
#ifndef LVDS_PATTERN_IDENT_H
#define LVDS_PATTERN_IDENT_H

#include <lvds/mode.h>
#include <lvds/picture.h>

/* Columns in each strip. In a narrower picture the two strips share the width. */
enum { LVDS_IDENT_STRIP = 32 };

/* Whether column `x` lies in a strip, and then the colour that it has on every line. A link
 * carries the top bits, so the code is the same at any depth and for any number of links. */
bool lvds_ident_code(uint32_t x, uint32_t width, uint16_t rgb[3]);

/* Fills a picture of the mode's active size. */
void lvds_ident_draw(const lvds_mode *mode, const lvds_picture *picture);

#endif
