/* Pictures in memory. Fewer bits keep the top bits; more bits repeat them. */
#ifndef LVDS_PICTURE_H
#define LVDS_PICTURE_H

#include <lvds/context.h>

/* FFmpeg's names. Alpha is ignored when read and written as opaque. */
typedef enum lvds_pixel_format {
    LVDS_RGB24 = 0,
    LVDS_BGR24 = 1,
    LVDS_RGBA = 2,
    LVDS_BGRA = 3,
    LVDS_RGB48LE = 4
} lvds_pixel_format;

typedef struct lvds_picture {
    uint32_t width;
    uint32_t height;
    lvds_pixel_format format;
    ptrdiff_t stride; /* bytes from a row to the next; negative for bottom-up */
    uint8_t *pixels;  /* the top left pixel, at any alignment */
    uint64_t spare[2];
} lvds_picture;

/* Bytes in one pixel, or 0 if `format` is not a format. */
LVDS_API size_t lvds_pixel_size(lvds_pixel_format format);

/* A black picture, to be given to lvds_picture_release(). */
LVDS_API lvds_status lvds_picture_alloc(lvds_context *context, uint32_t width, uint32_t height,
                                        lvds_pixel_format format, lvds_picture *picture);
LVDS_API void lvds_picture_release(lvds_picture *picture);

/* One pixel inside the picture as 16-bit red, green and blue, whatever the format. */
LVDS_API void lvds_picture_get(const lvds_picture *picture, uint32_t x, uint32_t y,
                               uint16_t rgb[3]);
LVDS_API void lvds_picture_set(const lvds_picture *picture, uint32_t x, uint32_t y,
                               const uint16_t rgb[3]);

#endif
