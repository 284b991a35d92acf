#include "formats/picture/fit.h"

#include "base/context.h"

void lvds_picture_centre(const lvds_picture *from, const lvds_picture *to)
{
    int64_t left = ((int64_t)from->width - to->width) / 2;
    int64_t top = ((int64_t)from->height - to->height) / 2;
    for (uint32_t y = 0; y < to->height; y++) {
        for (uint32_t x = 0; x < to->width; x++) {
            uint16_t rgb[3] = {0};
            if (x + left >= 0 && x + left < from->width && y + top >= 0 && y + top < from->height)
                lvds_picture_get(from, (uint32_t)(x + left), (uint32_t)(y + top), rgb);
            lvds_picture_set(to, x, y, rgb);
        }
    }
}

/* On a line of from_size x to_size units, how much of old pixel `from` lies in new pixel `to`. */
static uint64_t overlap(uint32_t from, uint32_t from_size, uint32_t to, uint32_t to_size)
{
    return LVDS_MIN((from + 1) * to_size, (to + 1) * from_size) -
           LVDS_MAX(from * to_size, to * from_size);
}

static void scale_pixel(const lvds_picture *from, const lvds_picture *to, uint32_t x, uint32_t y)
{
    uint64_t sum[3] = {0};
    uint16_t rgb[3];
    for (uint32_t row = y * from->height / to->height; row * to->height < (y + 1) * from->height;
         row++) {
        uint64_t height = overlap(row, from->height, y, to->height);
        for (uint32_t column = x * from->width / to->width;
             column * to->width < (x + 1) * from->width; column++) {
            uint64_t area = height * overlap(column, from->width, x, to->width);
            lvds_picture_get(from, column, row, rgb);
            for (int c = 0; c < 3; c++)
                sum[c] += area * rgb[c];
        }
    }
    uint64_t whole = (uint64_t)from->width * from->height;
    for (int c = 0; c < 3; c++)
        rgb[c] = (uint16_t)((sum[c] + whole / 2) / whole);
    lvds_picture_set(to, x, y, rgb);
}

void lvds_picture_scale(const lvds_picture *from, const lvds_picture *to)
{
    if (from->width == 0 || from->height == 0)
        return;
    for (uint32_t y = 0; y < to->height; y++)
        for (uint32_t x = 0; x < to->width; x++)
            scale_pixel(from, to, x, y);
}
