/* What the library knows of pictures beyond the public functions. */
#ifndef LVDS_CODEC_PICTURE_H
#define LVDS_CODEC_PICTURE_H

#include <lvds/picture.h>

/* Which bytes of a pixel hold red, green and blue. An 8-bit colour is its own low byte. */
typedef struct lvds_pixel_layout {
    uint8_t size;
    uint8_t high[3];
    uint8_t low[3];
    uint8_t alpha; /* 0 if there is none */
} lvds_pixel_layout;

/* NULL if `format` is not a format. */
const lvds_pixel_layout *lvds_pixel_layout_of(lvds_pixel_format format);
lvds_status lvds_pixel_format_check(lvds_context *context, lvds_pixel_format format);

/* Makes `count` pixels black and opaque. */
void lvds_pixels_clear(uint8_t *pixels, size_t count, lvds_pixel_format format);

static inline uint8_t *lvds_picture_row(const lvds_picture *picture, uint32_t y)
{
    return picture->pixels + (ptrdiff_t)y * picture->stride;
}

#endif
