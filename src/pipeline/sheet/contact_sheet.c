/* A contact sheet: pictures side by side, each under its title and above its caption. */
#include <lvds/contact_sheet.h>

#include <stdio.h>

#include "analysis/measure/lettering.h"
#include "base/context.h"
#include "base/limits.h"
#include "codec/picture.h"
#include "formats/picture/fit.h"
#include "pipeline/sheet/caption.h"
#include "pipeline/sheet/detail.h"

/* Lighter than black, so that a black picture shows its extent. */
enum { PAPER = 0x262b33, TITLE = 0xe6edf3, NOTE = 0x9aa5b1 };

/* In pixels. Three tiles across fit a screen of 1920. */
enum {
    TILE_WIDTH = 600,
    TALLEST_PICTURE = 450,
    LOWEST_PICTURE = 96, /* a capture of a few lines is stretched to this, or it is a hair */
    GUTTER = 24,
    TITLE_HEIGHT = 28,
    GAP = 8,
    DETAIL_ZOOM = 4, /* at which exchanged neighbours look jagged */
    DETAIL_HEIGHT = 96
};

typedef struct sheet_plan {
    size_t columns;
    uint32_t picture_height; /* of the tallest, as drawn */
    uint32_t caption_height;
    lvds_area detail; /* of the pictures; has no width if each is large enough already */
} sheet_plan;

/* Enlarging is by whole factors, which keeps every pixel the same size. */
static lvds_area drawn_size(const lvds_picture *picture)
{
    const uint32_t width = picture->width;
    const uint32_t height = picture->height;
    if (!picture->pixels)
        return (lvds_area){.height = LOWEST_PICTURE};
    double scale = LVDS_MIN((double)TILE_WIDTH / width, (double)TALLEST_PICTURE / height);
    scale = scale > 1 ? (uint32_t)scale : scale;
    const uint32_t lowest = height < LOWEST_PICTURE ? LOWEST_PICTURE / height * height : 0;
    return (lvds_area){.width = LVDS_MAX((uint32_t)(width * scale + 0.5), 1U),
                       .height = LVDS_MAX((uint32_t)(height * scale + 0.5), LVDS_MAX(lowest, 1U))};
}

static sheet_plan plan_sheet(const lvds_tile *tiles, size_t count)
{
    sheet_plan plan = {.columns = count == 4 ? 2 : LVDS_MIN(count, 3U)};
    bool too_fine = false;
    for (size_t i = 0; i < count; i++) {
        const lvds_area size = drawn_size(&tiles[i].picture);
        too_fine |= size.width && size.width < 2 * tiles[i].picture.width;
        plan.picture_height = LVDS_MAX(plan.picture_height, size.height);
        plan.caption_height =
            LVDS_MAX(plan.caption_height, lvds_caption_height(tiles[i].caption, TILE_WIDTH));
    }
    if (too_fine)
        plan.detail =
            lvds_find_detail(tiles, count, TILE_WIDTH / DETAIL_ZOOM, DETAIL_HEIGHT / DETAIL_ZOOM);
    return plan;
}

static uint32_t tile_height(const sheet_plan *plan)
{
    return TITLE_HEIGHT + plan->picture_height + GAP +
           (plan->detail.width ? DETAIL_HEIGHT + GAP : 0) + plan->caption_height;
}

static lvds_picture part_of(const lvds_picture *picture, lvds_area area)
{
    return (lvds_picture){area.width, area.height, picture->format, picture->stride,
                          picture->pixels + (ptrdiff_t)area.y * picture->stride +
                              area.x * lvds_pixel_size(picture->format)};
}

static void draw_detail(const lvds_picture *picture, lvds_area detail, const lvds_picture *cell,
                        uint32_t top)
{
    if (!picture->pixels || detail.x >= picture->width || detail.y >= picture->height)
        return;
    detail.width = LVDS_MIN(detail.width, picture->width - detail.x);
    detail.height = LVDS_MIN(detail.height, picture->height - detail.y);
    const lvds_picture from = part_of(picture, detail);
    const lvds_picture to =
        part_of(cell, (lvds_area){0, top, detail.width * DETAIL_ZOOM,
                                  DETAIL_HEIGHT / detail.height * detail.height});
    lvds_picture_scale(&from, &to);
}

static void draw_heading(const lvds_tile *tile, lvds_area detail, const lvds_picture *cell)
{
    const lvds_picture *picture = &tile->picture;
    char note[80] = "no picture";
    if (picture->pixels && detail.width)
        snprintf(note, sizeof note, "%ux%u, detail at %u,%u", picture->width, picture->height,
                 detail.x, detail.y);
    else if (picture->pixels)
        snprintf(note, sizeof note, "%ux%u", picture->width, picture->height);
    lvds_letter(&(lvds_pen){cell, 14, TITLE}, 1, TITLE_HEIGHT - 10, tile->title ? tile->title : "");
    lvds_letter(&(lvds_pen){cell, 10, NOTE, 1}, TILE_WIDTH, TITLE_HEIGHT - 10, note);
}

static void draw_tile(const sheet_plan *plan, const lvds_tile *tile, const lvds_tile *first,
                      const lvds_picture *cell)
{
    draw_heading(tile, plan->detail, cell);
    lvds_area place = drawn_size(&tile->picture);
    place.y = TITLE_HEIGHT;
    const lvds_picture to = part_of(cell, place);
    if (tile->picture.pixels)
        lvds_picture_scale(&tile->picture, &to);
    if (plan->detail.width)
        draw_detail(&tile->picture, plan->detail, cell, TITLE_HEIGHT + plan->picture_height + GAP);
    const lvds_picture below = part_of(cell, (lvds_area){0, cell->height - plan->caption_height,
                                                         TILE_WIDTH, plan->caption_height});
    lvds_draw_caption(&below, tile->caption, first->caption);
}

static lvds_status check_tiles(lvds_context *context, const lvds_tile *tiles, size_t count)
{
    if (count == 0 || count > LVDS_MAX_TILES)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "a contact sheet holds 1 to %d pictures, not %zu", LVDS_MAX_TILES, count);
    for (size_t i = 0; i < count; i++) {
        const lvds_picture *picture = &tiles[i].picture;
        if (!picture->pixels)
            continue;
        LVDS_TRY(lvds_pixel_format_check(context, picture->format));
        if (!picture->width || !picture->height ||
            LVDS_MAX(picture->width, picture->height) > LVDS_MAX_SIDE)
            return lvds_fail(context, LVDS_ERROR_USAGE,
                             "tile %zu is %ux%u; give a picture with sides from 1 to %d", i,
                             picture->width, picture->height, LVDS_MAX_SIDE);
    }
    return LVDS_OK;
}

lvds_status lvds_draw_contact_sheet(lvds_context *context, const lvds_tile *tiles, size_t count,
                                    lvds_picture *sheet)
{
    *sheet = (lvds_picture){0};
    LVDS_TRY(check_tiles(context, tiles, count));
    const sheet_plan plan = plan_sheet(tiles, count);
    const uint32_t across = TILE_WIDTH + GUTTER;
    const uint32_t down = tile_height(&plan) + GUTTER;
    const size_t rows = (count + plan.columns - 1) / plan.columns;
    LVDS_TRY(lvds_picture_alloc(context, GUTTER + across * (uint32_t)plan.columns,
                                GUTTER + down * (uint32_t)rows, LVDS_RGB24, sheet));
    for (uint32_t y = 0; y < sheet->height; y++)
        for (uint32_t x = 0; x < sheet->width; x++)
            lvds_blend(sheet, (int)x, (int)y, PAPER, 1);
    for (size_t i = 0; i < count; i++) {
        const lvds_picture cell =
            part_of(sheet, (lvds_area){GUTTER + across * (uint32_t)(i % plan.columns),
                                       GUTTER + down * (uint32_t)(i / plan.columns), TILE_WIDTH,
                                       down - GUTTER});
        draw_tile(&plan, &tiles[i], tiles, &cell);
    }
    return LVDS_OK;
}
