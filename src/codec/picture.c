/* Pictures in memory: their formats, allocation and single pixels. */
#include "codec/picture.h"

#include <stdlib.h>
#include <string.h>

#include "base/context.h"
#include "base/limits.h"

static const lvds_pixel_layout layouts[] = {
    [LVDS_RGB24] = {.size = 3, .high = {0, 1, 2}, .low = {0, 1, 2}},
    [LVDS_BGR24] = {.size = 3, .high = {2, 1, 0}, .low = {2, 1, 0}},
    [LVDS_RGBA] = {.size = 4, .high = {0, 1, 2}, .low = {0, 1, 2}, .alpha = 3},
    [LVDS_BGRA] = {.size = 4, .high = {2, 1, 0}, .low = {2, 1, 0}, .alpha = 3},
    [LVDS_RGB48LE] = {.size = 6, .high = {1, 3, 5}, .low = {0, 2, 4}},
};

const lvds_pixel_layout *lvds_pixel_layout_of(lvds_pixel_format format)
{
    return (size_t)format < LVDS_COUNT(layouts) ? &layouts[format] : NULL;
}

size_t lvds_pixel_size(lvds_pixel_format format)
{
    const lvds_pixel_layout *layout = lvds_pixel_layout_of(format);
    return layout ? layout->size : 0;
}

lvds_status lvds_pixel_format_check(lvds_context *context, lvds_pixel_format format)
{
    if (lvds_pixel_layout_of(format))
        return LVDS_OK;
    return lvds_fail(context, LVDS_ERROR_USAGE,
                     "%d is not a pixel format; use one from lvds/picture.h", (int)format);
}

void lvds_pixels_clear(uint8_t *pixels, size_t count, lvds_pixel_format format)
{
    const lvds_pixel_layout *layout = &layouts[format];
    memset(pixels, 0, count * layout->size);
    for (size_t i = 0; layout->alpha && i < count; i++)
        pixels[i * layout->size + layout->alpha] = UINT8_MAX;
}

lvds_status lvds_picture_alloc(lvds_context *context, uint32_t width, uint32_t height,
                               lvds_pixel_format format, lvds_picture *picture)
{
    *picture = (lvds_picture){0};
    LVDS_TRY(lvds_pixel_format_check(context, format));
    size_t count = (size_t)width * height;
    if (count == 0)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "a picture of %ux%u has no pixels; both sides must be at least 1", width,
                         height);
    if (width > LVDS_MAX_SIDE || height > LVDS_MAX_SIDE || count > LVDS_MAX_PIXELS)
        return lvds_fail(context, LVDS_ERROR_LIMIT,
                         "a picture of %ux%u is past the limit of %d pixels a side and %d in all",
                         width, height, LVDS_MAX_SIDE, LVDS_MAX_PIXELS);
    uint8_t *pixels = lvds_alloc(context, count, layouts[format].size);
    if (!pixels)
        return LVDS_ERROR_MEMORY;
    if (layouts[format].alpha)
        lvds_pixels_clear(pixels, count, format);
    *picture = (lvds_picture){.width = width,
                              .height = height,
                              .format = format,
                              .stride = (ptrdiff_t)width * layouts[format].size,
                              .pixels = pixels};
    return LVDS_OK;
}

void lvds_picture_release(lvds_picture *picture)
{
    if (!picture)
        return;
    free(picture->pixels);
    *picture = (lvds_picture){0};
}

void lvds_picture_get(const lvds_picture *picture, uint32_t x, uint32_t y, uint16_t rgb[3])
{
    const lvds_pixel_layout *layout = &layouts[picture->format];
    const uint8_t *pixel = lvds_picture_row(picture, y) + (size_t)x * layout->size;
    for (int colour = 0; colour < 3; colour++)
        rgb[colour] = (uint16_t)(pixel[layout->high[colour]] << 8 | pixel[layout->low[colour]]);
}

void lvds_picture_set(const lvds_picture *picture, uint32_t x, uint32_t y, const uint16_t rgb[3])
{
    const lvds_pixel_layout *layout = &layouts[picture->format];
    uint8_t *pixel = lvds_picture_row(picture, y) + (size_t)x * layout->size;
    for (int colour = 0; colour < 3; colour++) {
        pixel[layout->low[colour]] = (uint8_t)rgb[colour];
        pixel[layout->high[colour]] = (uint8_t)(rgb[colour] >> 8);
    }
    if (layout->alpha)
        pixel[layout->alpha] = UINT8_MAX;
}
