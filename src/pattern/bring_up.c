/* The patterns that find faults in a transmitter or its wiring. */
#include <stdio.h>

#include "base/limits.h"
#include "pattern/ident.h"
#include "pattern/patterns.h"

static const unsigned marker_hues[] = {LVDS_HUE_RED, LVDS_HUE_GREEN, LVDS_HUE_BLUE,
                                       LVDS_HUE_YELLOW};

static lvds_status draw_ident(const lvds_drawing *d)
{
    lvds_ident_draw(d->mode, d->canvas.picture);
    return LVDS_OK;
}

static lvds_status draw_bars(const lvds_drawing *d)
{
    static const unsigned hues[] = {LVDS_HUE_WHITE, LVDS_HUE_YELLOW,  LVDS_HUE_CYAN,
                                    LVDS_HUE_GREEN, LVDS_HUE_MAGENTA, LVDS_HUE_RED,
                                    LVDS_HUE_BLUE,  LVDS_HUE_BLACK};
    const lvds_canvas *canvas = &d->canvas;
    uint32_t percent = 100;
    LVDS_TRY(lvds_drawing_numbers(d, 1, 1, 100, &percent));
    for (uint32_t i = 0; i < LVDS_COUNT(hues); i++)
        lvds_canvas_fill(canvas, lvds_box_column(lvds_canvas_all(canvas), i, LVDS_COUNT(hues)),
                         lvds_hue(hues[i], (canvas->full * percent + 50) / 100));
    return LVDS_OK;
}

static lvds_status draw_checkerboard(const lvds_drawing *d)
{
    const lvds_canvas *canvas = &d->canvas;
    uint32_t side = 16;
    LVDS_TRY(lvds_drawing_numbers(d, 1, 1, LVDS_MAX_SIDE, &side));
    for (uint32_t row = 0; row < 2; row++)
        for (uint32_t column = 0; column * side < canvas->width; column++)
            lvds_canvas_fill(canvas, (lvds_box){column * side, row * side, side, side},
                             lvds_grey((row + column) % 2 ? 0 : canvas->full));
    lvds_canvas_repeat(canvas, lvds_canvas_all(canvas), 2 * side);
    return LVDS_OK;
}

/* Triangles of four colours, so that a flip or a rotation shows. */
static void put_corner_marks(const lvds_canvas *canvas)
{
    uint32_t shorter = LVDS_MIN(canvas->width, canvas->height);
    uint32_t side = shorter < 8 ? 0 : LVDS_MAX(shorter / 12, 2U);
    for (uint32_t corner = 0; corner < LVDS_COUNT(marker_hues); corner++) {
        for (uint32_t row = 0; row < side; row++) {
            uint32_t length = side - row;
            lvds_box box = {corner % 2 ? canvas->width - 2 - length : 2,
                            corner / 2 ? canvas->height - 3 - row : 2 + row, length, 1};
            lvds_canvas_fill(canvas, box, lvds_hue(marker_hues[corner], canvas->full));
        }
    }
}

static lvds_status draw_crosshatch(const lvds_drawing *d)
{
    const lvds_canvas *canvas = &d->canvas;
    const uint32_t width = canvas->width;
    const uint32_t height = canvas->height;
    uint32_t pitch = 32;
    LVDS_TRY(lvds_drawing_numbers(d, 1, 2, LVDS_MAX_SIDE, &pitch));
    lvds_colour grid = lvds_grey(canvas->full / 2 + 1);
    lvds_canvas_clear(canvas, lvds_grey(0));
    for (uint32_t x = 0; x < width; x += pitch)
        lvds_canvas_fill(canvas, (lvds_box){x, 0, 1, height}, grid);
    for (uint32_t y = 0; y < height; y += pitch)
        lvds_canvas_fill(canvas, (lvds_box){0, y, width, 1}, grid);
    put_corner_marks(canvas);
    const lvds_box border[] = {
        {0, 0, width, 1}, {0, height - 1, width, 1}, {0, 0, 1, height}, {width - 1, 0, 1, height}};
    for (size_t i = 0; i < LVDS_COUNT(border); i++)
        lvds_canvas_fill(canvas, border[i], lvds_grey(canvas->full));
    return LVDS_OK;
}

/* The steps run through the middle of a field of the extreme code, which the variant gives. */
static lvds_status draw_near_extreme(const lvds_drawing *d)
{
    const lvds_canvas *canvas = &d->canvas;
    const lvds_box all = lvds_canvas_all(canvas);
    bool white = d->variant == LVDS_HUE_WHITE;
    uint32_t steps = LVDS_MIN(16U, canvas->full + 1);
    LVDS_TRY(lvds_drawing_numbers(d, 1, 2, canvas->full + 1, &steps));
    int digits = snprintf(NULL, 0, "%u", white ? canvas->full : steps - 1);
    lvds_canvas_clear(canvas, lvds_hue(d->variant, canvas->full));
    for (uint32_t i = 0; i < steps; i++) {
        uint32_t code = white ? canvas->full + 1 - steps + i : i;
        lvds_box bar = lvds_box_column(all, i, steps);
        lvds_box label = lvds_box_band(bar, 7, 8);
        label.width = all.width / steps; /* the same for all, as the digits' size follows it */
        lvds_canvas_number(canvas, label, code, digits, lvds_grey(canvas->full / 2));
        bar.y = all.height / 8;
        bar.height -= 2 * bar.y;
        lvds_canvas_fill(canvas, bar, lvds_grey(code));
    }
    return LVDS_OK;
}

/* It walks by link clocks, so that every link gets every bit. The variant is the background. */
static lvds_status draw_walking_bit(const lvds_drawing *d)
{
    const lvds_canvas *canvas = &d->canvas;
    uint32_t bits = 3 * canvas->depth;
    uint32_t hold = LVDS_MAX(canvas->width / d->mode->links / bits, 1U);
    LVDS_TRY(lvds_drawing_numbers(d, 1, 1, LVDS_MAX_SIDE, &hold));
    for (uint32_t x = 0; x < canvas->width; x++) {
        uint32_t clock = 0;
        lvds_mode_locate(d->mode, x, &clock);
        uint32_t bit = clock / hold % bits;
        lvds_colour colour = lvds_hue(d->variant, canvas->full);
        colour.code[bit / canvas->depth] ^= 1U << bit % canvas->depth;
        lvds_canvas_put(canvas, x, 0, colour);
    }
    lvds_canvas_repeat(canvas, lvds_canvas_all(canvas), 1);
    return LVDS_OK;
}

/* A band for each link in which only that link is lit, then diagonals, which break up when links
 * are exchanged. */
static lvds_status draw_links(const lvds_drawing *d)
{
    enum { PITCH = 16 };
    const lvds_canvas *canvas = &d->canvas;
    const lvds_box all = lvds_canvas_all(canvas);
    const uint32_t links = d->mode->links;
    lvds_canvas_clear(canvas, lvds_grey(0));
    for (uint32_t link = 0; link < links; link++) {
        lvds_box band = lvds_box_band(all, link, links + 1);
        uint32_t clock = 0;
        for (uint32_t x = 0; x < all.width && band.height > 0; x++)
            if (lvds_mode_locate(d->mode, x, &clock) == link)
                lvds_canvas_put(canvas, x, band.y, lvds_hue(marker_hues[link], canvas->full));
        lvds_canvas_repeat(canvas, band, 1);
        for (uint32_t half = 0; half < 2; half++)
            lvds_canvas_number(canvas, lvds_box_column(band, half, 2), link, 1, lvds_grey(0));
    }
    for (uint32_t y = lvds_box_band(all, links, links + 1).y; y < all.height; y++)
        for (uint32_t x = y % PITCH; x < all.width; x += PITCH)
            lvds_canvas_put(canvas, x, y, lvds_grey(canvas->full));
    return LVDS_OK;
}

/* Bit n is bit n - order xor bit n - tap, after a start of all ones. It fills red, green and blue
 * of each pixel in reading order, top bit first. */
static lvds_status draw_prbs(const lvds_drawing *d)
{
    static const uint8_t taps[32] = {[7] = 6, [9] = 5, [11] = 9, [15] = 14, [23] = 18, [31] = 28};
    const lvds_canvas *canvas = &d->canvas;
    uint32_t order = 31;
    if (lvds_drawing_numbers(d, 1, 0, 31, &order) != LVDS_OK || taps[order] == 0)
        return lvds_fail(d->context, LVDS_ERROR_USAGE, "the order is 7, 9, 11, 15, 23 or 31");
    const uint32_t tap = taps[order];
    uint64_t history = UINT64_MAX;
    uint32_t unused = 0; /* of its lowest bits */
    for (uint32_t y = 0; y < canvas->height; y++) {
        for (uint32_t x = 0; x < canvas->width; x++) {
            lvds_colour colour;
            for (int i = 0; i < 3; i++) {
                for (; unused < canvas->depth; unused += tap)
                    history = history << tap |
                              (((history >> (order - tap)) ^ history) & ((1U << tap) - 1));
                unused -= canvas->depth;
                colour.code[i] = (uint32_t)(history >> unused) & canvas->full;
            }
            lvds_canvas_put(canvas, x, y, colour);
        }
    }
    return LVDS_OK;
}

static lvds_status draw_moving_bar(const lvds_drawing *d)
{
    const lvds_canvas *canvas = &d->canvas;
    const lvds_box all = lvds_canvas_all(canvas);
    const lvds_colour white = lvds_grey(canvas->full);
    uint32_t speed = LVDS_MAX(all.width / 240, 1U);
    LVDS_TRY(lvds_drawing_numbers(d, 1, 1, LVDS_MAX_SIDE, &speed));
    uint32_t left = (uint32_t)(d->frame % all.width * speed % all.width);
    lvds_canvas_clear(canvas, lvds_grey(0));
    for (uint32_t x = 0; x < LVDS_MAX(all.width / 32, 1U); x++)
        lvds_canvas_put(canvas, (left + x) % all.width, 0, white);
    lvds_canvas_repeat(canvas, all, 1);
    lvds_box counter = lvds_box_band(all, 3, 4);
    lvds_canvas_fill(canvas, counter, lvds_grey(canvas->full / 4));
    lvds_canvas_number(canvas, counter, d->frame, 4, white);
    return LVDS_OK;
}

const lvds_pattern lvds_bring_up_patterns[] = {
    {{"ident", NULL, "Mapping, lane order, polarity and link order, from a few lines"}, draw_ident},
    {{"bars", "PERCENT", "Exchanged colours; below 100, also a wrong mapping"},
     draw_bars,
     0,
     "colour-bars|color-bars|colourbars|colorbars"},
    {{"checkerboard", "SIZE", "Image sticking; at size 1, the most toggling"},
     draw_checkerboard,
     0,
     "checker"},
    {{"crosshatch", "PITCH", "A cropped, shifted, flipped or skewed picture"},
     draw_crosshatch,
     0,
     "grid"},
    {{"near-black", "STEPS", "The lowest codes: lost low bits, crushed blacks"},
     draw_near_extreme,
     LVDS_HUE_BLACK},
    {{"near-white", "STEPS", "The highest codes: lost low bits, clipping"},
     draw_near_extreme,
     LVDS_HUE_WHITE},
    {{"walking-one", "CLOCKS", "One colour bit set at a time: dead or misplaced bits"},
     draw_walking_bit,
     LVDS_HUE_BLACK},
    {{"walking-zero", "CLOCKS", "One colour bit clear at a time: stuck or shorted bits"},
     draw_walking_bit,
     LVDS_HUE_WHITE},
    {{"links", NULL, "Which link lights which columns; link order and layout"},
     draw_links,
     0,
     "link-id"},
    {{"prbs", "ORDER", "Bit errors and eye openings, with pseudo-random bits"}, draw_prbs},
    {{"moving-bar", "PIXELS", "Dropped, repeated and torn frames, with a counter", true},
     draw_moving_bar},
    {{0}},
};
