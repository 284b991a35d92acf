/* Tries the areas of a grid, and keeps the one with the most difference. */
#include "pipeline/sheet/detail.h"

#include <math.h>
#include <stdlib.h>

#include "base/context.h"

/* The sum of absolute differences, over what both pictures have of the area. */
static double difference_in(const lvds_picture *a, const lvds_picture *b, lvds_area area)
{
    const uint32_t right = LVDS_MIN(area.x + area.width, b->width);
    const uint32_t bottom = LVDS_MIN(area.y + area.height, b->height);
    double sum = 0;
    for (uint32_t y = area.y; b->pixels && y < bottom; y++) {
        for (uint32_t x = area.x; x < right; x++) {
            uint16_t one[3];
            uint16_t other[3];
            lvds_picture_get(a, x, y, one);
            lvds_picture_get(b, x, y, other);
            sum += abs(one[0] - other[0]) + abs(one[1] - other[1]) + abs(one[2] - other[2]);
        }
    }
    return sum;
}

/* With logarithms, showing a difference of every picture counts for more than showing a gross one,
 * which is plain in the whole picture anyway. */
static double interest_of(const lvds_tile *tiles, size_t count, lvds_area area)
{
    double interest = 0;
    for (size_t i = 1; i < count; i++)
        interest += log1p(difference_in(&tiles[0].picture, &tiles[i].picture, area));
    return interest;
}

lvds_area lvds_find_detail(const lvds_tile *tiles, size_t count, uint32_t width, uint32_t height)
{
    const lvds_picture *first = &tiles[0].picture;
    lvds_area best = {0};
    double most = 0;
    width = LVDS_MIN(width, first->width);
    height = LVDS_MIN(height, first->height);
    for (uint32_t y = 0; first->pixels && y < first->height; y += height) {
        for (uint32_t x = 0; x < first->width; x += width) {
            const lvds_area area = {LVDS_MIN(x, first->width - width),
                                    LVDS_MIN(y, first->height - height), width, height};
            const double interest = interest_of(tiles, count, area);
            if (interest > most) {
                most = interest;
                best = area;
            }
        }
    }
    return best;
}
