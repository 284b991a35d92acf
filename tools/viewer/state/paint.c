/* The images of a frame. */
#include "state/paint.h"

#include <stdlib.h>
#include <string.h>

typedef struct painter {
    const frame *shown;
    palette link[LVDS_MAX_LINKS];
    /* In the active area a link's pixels start at its column and are `step` apart. */
    int column[LVDS_MAX_LINKS];
    int step;
} painter;

static void set_up(painter *brush, const frame *shown, const reading *current, palette_kind kind,
                   isolation only)
{
    bool halves = current->mode.layout == LVDS_SPLIT && shown->links > 1;
    brush->shown = shown;
    brush->step = halves ? shown->links / 2 : shown->links;
    for (int link = 0; link < shown->links; link++) {
        palette_make(&brush->link[link], kind, current, only, &shown->clocks.symbols,
                     (unsigned)link);
        brush->column[link] = link / brush->step * (int)shown->entry.width / 2 + link % brush->step;
    }
}

static void paint_link(const frame *shown, const palette *table, int y, span clocks,
                       uint32_t *pixels, int step)
{
    int64_t first = frame_row_clock(shown, y) + clocks.from - (int64_t)shown->clocks.first;
    if (clocks.to > clocks.from)
        palette_paint(table, (size_t)first, (size_t)(clocks.to - clocks.from), pixels, step);
}

/* `row` points at column 0. The clocks are all active ones, or else all of the blanking. */
static void paint_span(const painter *brush, int y, span clocks, bool active, uint32_t *row)
{
    int step = active ? brush->step : brush->shown->links;
    for (int link = 0; link < brush->shown->links; link++) {
        int column = (active ? brush->column[link] : link) + clocks.from * step;
        paint_link(brush->shown, &brush->link[link], y, clocks, row + column, step);
    }
}

bool paint_picture(const frame *shown, const reading *current, palette_kind kind, isolation only,
                   image *out)
{
    if (!image_resize(out, frame_active_area(shown)))
        return false;
    painter brush;
    set_up(&brush, shown, current, kind, only);
    int active = out->area.width / shown->links;
    for (int y = 0; y < out->area.height; y++) {
        uint32_t *row = out->pixels + (ptrdiff_t)y * out->area.width;
        const lvds_line *line = &shown->lines[y];
        span clocks = {0, (int)MIN(line->skipped + line->clocks, (uint32_t)active)};
        clocks = frame_captured(shown, y, clocks);
        if (clocks.to - clocks.from < active)
            memset(row, 0, (size_t)out->area.width * sizeof *row);
        paint_span(&brush, y, clocks, true, row);
    }
    return true;
}

/* A sync is marked where it differs from its level in the picture, whichever its polarity. */
static uint32_t idle_controls(const frame *shown, const reading *current)
{
    for (int y = 0; y < (int)shown->entry.height; y++) {
        if (shown->lines[y].state != LVDS_LINE_GOOD)
            continue;
        pixel_facts middle = frame_inspect(shown, current, (int)shown->entry.width / 2, y);
        return (middle.hs ? CONTROL_HS : 0U) | (middle.vs ? CONTROL_VS : 0U);
    }
    return 0;
}

/* Covers the pixels of a clock that is not an ordinary active one. */
static void mark_clock(const painter *brush, int y, int clock, uint32_t controls, uint32_t *row)
{
    static const uint32_t blanking[] = {RASTER_BLANK, RASTER_HS, RASTER_VS, RASTER_HS_AND_VS};
    const frame *shown = brush->shown;
    bool across = clock >= 0 && clock * shown->links < (int)shown->entry.width;
    bool due = across && y >= 0 && y < (int)shown->entry.height;
    bool de = controls & CONTROL_DE;
    if (de && (due || shown->entry.height == 0))
        return;
    uint32_t colour = de != due ? RASTER_WRONG_DE : blanking[controls / CONTROL_HS];
    for (int link = 0; link < shown->links; link++)
        row[across ? brush->column[link] + clock * brush->step : clock * shown->links + link] =
            colour;
}

bool paint_raster(const frame *shown, const reading *current, isolation only, image *out)
{
    uint32_t *controls = calloc((size_t)shown->line_clocks, sizeof *controls);
    if (!controls || !image_resize(out, shown->raster)) {
        free(controls);
        return false;
    }
    painter brush;
    palette control;
    set_up(&brush, shown, current, PALETTE_SCREEN, only);
    palette_make(&control, PALETTE_CONTROL, current, NO_ISOLATION, &shown->clocks.symbols, 0);
    uint32_t idle = idle_controls(shown, current);
    box area = out->area;
    span line = {area.x / shown->links, area.x / shown->links + shown->line_clocks};
    span active = shown->entry.height ? (span){0, (int)shown->entry.width / shown->links} : line;
    for (int y = area.y; y < area.y + area.height; y++) {
        uint32_t *row = out->pixels + (ptrdiff_t)(y - area.y) * area.width - area.x;
        span clocks = frame_captured(shown, y, line);
        for (int x = 0; clocks.to - clocks.from < shown->line_clocks && x < area.width; x++)
            row[area.x + x] = RASTER_NOT_CAPTURED;
        paint_span(&brush, y, frame_captured(shown, y, active), shown->entry.height > 0, row);
        paint_link(shown, &control, y, clocks, controls, 1);
        for (int clock = clocks.from; clock < clocks.to; clock++)
            mark_clock(&brush, y, clock, controls[clock - clocks.from] ^ idle, row);
    }
    free(controls);
    return true;
}

static uint32_t difference_pixel(uint32_t codes, uint32_t wrong_bits, unsigned depth)
{
    static const uint32_t lit[COLOURS] = {DIFFERENT_RED, DIFFERENT_GREEN, DIFFERENT_BLUE};
    uint32_t pixel = 0;
    unsigned sum = 0;
    for (unsigned colour = 0; colour < COLOURS; colour++) {
        pixel |= unpack_code(wrong_bits, colour) ? lit[colour] : 0;
        sum += unpack_code(codes, colour);
    }
    return wrong_bits ? pixel : ((sum * 24 >> depth) + 16) * 0x010101;
}

bool paint_difference(const frame *shown, const reading *current, isolation only,
                      const image *expected, image *out, difference *found)
{
    if (!paint_picture(shown, current, PALETTE_CODES, NO_ISOLATION, out))
        return false;
    unsigned depth = current->mode.mapping.depth;
    uint32_t compared = isolated_bits(&current->mode.mapping, only);
    found->pixels = 0;
    for (int y = 0; y < out->area.height; y++) {
        uint32_t *row = out->pixels + (ptrdiff_t)y * out->area.width;
        unsigned differing = 0;
        bool uncaptured = shown->lines[y].state == LVDS_LINE_CUT;
        for (int x = 0; x < out->area.width; x++) {
            uint32_t wrong = compared;
            int clock = 0;
            if (box_holds(expected->area, x, y))
                wrong &= row[x] ^ expected->pixels[(ptrdiff_t)y * expected->area.width + x];
            if (uncaptured || (wrong && only.link != EVERY &&
                               (int)frame_locate(shown, current, x, &clock) != only.link))
                wrong = 0;
            differing += wrong != 0;
            row[x] = uncaptured ? RASTER_NOT_CAPTURED : difference_pixel(row[x], wrong, depth);
        }
        found->pixels += differing;
        found->in_row[y % TALLEST_PICTURE] = differing > 0;
    }
    return true;
}
