#include "pattern/canvas.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/context.h"

enum { GLYPH_WIDTH = 3, GLYPH_HEIGHT = 5 };

lvds_canvas lvds_canvas_of(const lvds_picture *picture, unsigned depth)
{
    uint64_t widener = 0;
    for (unsigned used = depth; used <= 64; used += depth)
        widener |= UINT64_C(1) << (64 - used);
    return (lvds_canvas){.picture = picture,
                         .layout = *lvds_pixel_layout_of(picture->format),
                         .width = picture->width,
                         .height = picture->height,
                         .depth = depth,
                         .full = (1U << depth) - 1,
                         .widener = widener};
}

static lvds_box clip(const lvds_canvas *canvas, lvds_box box)
{
    if (box.x >= canvas->width || box.y >= canvas->height)
        return (lvds_box){0};
    box.width = LVDS_MIN(box.width, canvas->width - box.x);
    box.height = LVDS_MIN(box.height, canvas->height - box.y);
    return box;
}

void lvds_canvas_repeat(const lvds_canvas *canvas, lvds_box box, uint32_t period)
{
    box = clip(canvas, box);
    size_t size = canvas->layout.size;
    for (uint32_t y = box.y + period; y < box.y + box.height; y++)
        memcpy(lvds_picture_row(canvas->picture, y) + box.x * size,
               lvds_picture_row(canvas->picture, y - period) + box.x * size, box.width * size);
}

void lvds_canvas_fill(const lvds_canvas *canvas, lvds_box box, lvds_colour colour)
{
    box = clip(canvas, box);
    for (uint32_t x = 0; x < box.width && box.height > 0; x++)
        lvds_canvas_put(canvas, box.x + x, box.y, colour);
    lvds_canvas_repeat(canvas, box, 1);
}

void lvds_canvas_clear(const lvds_canvas *canvas, lvds_colour colour)
{
    lvds_canvas_fill(canvas, lvds_canvas_all(canvas), colour);
}

void lvds_canvas_number(const lvds_canvas *canvas, lvds_box box, uint64_t number, int digits,
                        lvds_colour colour)
{
    /* In octal, so that each digit is a row of three dots. */
    static const uint16_t glyphs[] = {075557, 026227, 071747, 071717, 055711,
                                      074717, 074757, 071111, 075757, 075717};
    char text[24];
    uint32_t length = (uint32_t)snprintf(text, sizeof text, "%0*" PRIu64, digits, number);
    uint32_t dots = length * (GLYPH_WIDTH + 1) - 1;
    uint32_t dot = LVDS_MIN(box.width / (dots + 2), box.height / (GLYPH_HEIGHT + 2));
    uint32_t left = box.x + (box.width - dots * dot) / 2;
    uint32_t top = box.y + (box.height - GLYPH_HEIGHT * dot) / 2;
    for (uint32_t i = 0; i < length; i++, left += (GLYPH_WIDTH + 1) * dot)
        for (uint32_t n = 0; n < GLYPH_WIDTH * GLYPH_HEIGHT; n++)
            if ((glyphs[text[i] - '0'] << n) & 040000)
                lvds_canvas_fill(
                    canvas,
                    (lvds_box){left + n % GLYPH_WIDTH * dot, top + n / GLYPH_WIDTH * dot, dot, dot},
                    colour);
}

static void divide(uint32_t *start, uint32_t *length, uint32_t index, uint32_t count)
{
    uint32_t from = (*length * index + count - 1) / count;
    uint32_t to = (*length * (index + 1) + count - 1) / count;
    *start += from;
    *length = to - from;
}

lvds_box lvds_box_column(lvds_box box, uint32_t index, uint32_t count)
{
    divide(&box.x, &box.width, index, count);
    return box;
}

lvds_box lvds_box_band(lvds_box box, uint32_t index, uint32_t count)
{
    divide(&box.y, &box.height, index, count);
    return box;
}
