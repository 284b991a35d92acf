/* Drawing in colour codes of the link's own depth. Everything is clipped to the picture. */
#ifndef LVDS_PATTERN_CANVAS_H
#define LVDS_PATTERN_CANVAS_H

#include <lvds/mode.h>

#include "codec/picture.h"

typedef struct lvds_colour {
    uint32_t code[3]; /* red, green, blue */
} lvds_colour;

/* Which primaries are lit. */
enum {
    LVDS_HUE_BLACK = 0,
    LVDS_HUE_RED = 1,
    LVDS_HUE_GREEN = 2,
    LVDS_HUE_YELLOW = 3,
    LVDS_HUE_BLUE = 4,
    LVDS_HUE_MAGENTA = 5,
    LVDS_HUE_CYAN = 6,
    LVDS_HUE_WHITE = 7
};

static inline lvds_colour lvds_hue(unsigned hue, uint32_t code)
{
    return (lvds_colour){{hue & LVDS_HUE_RED ? code : 0, hue & LVDS_HUE_GREEN ? code : 0,
                          hue & LVDS_HUE_BLUE ? code : 0}};
}

static inline lvds_colour lvds_grey(uint32_t code)
{
    return lvds_hue(LVDS_HUE_WHITE, code);
}

typedef struct lvds_box {
    uint32_t x;
    uint32_t y;
    uint32_t width;
    uint32_t height;
} lvds_box;

typedef struct lvds_canvas {
    const lvds_picture *picture;
    lvds_pixel_layout layout;
    uint32_t width;
    uint32_t height;
    unsigned depth;
    uint32_t full;    /* the highest code */
    uint64_t widener; /* see lvds_canvas_put() */
} lvds_canvas;

lvds_canvas lvds_canvas_of(const lvds_picture *picture, unsigned depth);

static inline void lvds_canvas_put(const lvds_canvas *canvas, uint32_t x, uint32_t y,
                                   lvds_colour colour)
{
    if (x >= canvas->width || y >= canvas->height)
        return;
    const lvds_pixel_layout layout = canvas->layout;
    const uint64_t widener = canvas->widener;
    uint8_t *pixel = lvds_picture_row(canvas->picture, y) + (size_t)x * layout.size;
    for (int i = 0; i < 3; i++) {
        uint64_t repeated = colour.code[i] * widener; /* the code over and over, from bit 63 down */
        pixel[layout.low[i]] = (uint8_t)(repeated >> 48);
        pixel[layout.high[i]] = (uint8_t)(repeated >> 56);
    }
    if (layout.alpha)
        pixel[layout.alpha] = UINT8_MAX;
}

void lvds_canvas_fill(const lvds_canvas *canvas, lvds_box box, lvds_colour colour);
void lvds_canvas_clear(const lvds_canvas *canvas, lvds_colour colour);
/* Repeats the top `period` rows of the box down to its bottom. */
void lvds_canvas_repeat(const lvds_canvas *canvas, lvds_box box, uint32_t period);
/* Writes a number as large as fits, in the middle of the box, or not at all. */
void lvds_canvas_number(const lvds_canvas *canvas, lvds_box box, uint64_t number, int digits,
                        lvds_colour colour);

static inline lvds_box lvds_canvas_all(const lvds_canvas *canvas)
{
    return (lvds_box){0, 0, canvas->width, canvas->height};
}

/* Part `index` of `count` equal parts of a box, side by side or one above the other. */
lvds_box lvds_box_column(lvds_box box, uint32_t index, uint32_t count);
lvds_box lvds_box_band(lvds_box box, uint32_t index, uint32_t count);

#endif
