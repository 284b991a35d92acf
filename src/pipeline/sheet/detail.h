/* Which part of some pictures tells them apart best. */
#ifndef LVDS_PIPELINE_SHEET_DETAIL_H
#define LVDS_PIPELINE_SHEET_DETAIL_H

#include <lvds/contact_sheet.h>

typedef struct lvds_area {
    uint32_t x;
    uint32_t y;
    uint32_t width;
    uint32_t height;
} lvds_area;

/* The area of at most that size in which the other pictures differ most from the first. It has no
 * width if they differ nowhere. */
lvds_area lvds_find_detail(const lvds_tile *tiles, size_t count, uint32_t width, uint32_t height);

#endif
