/* The patterns that datasheets measure a panel with. */
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "pattern/patterns.h"

enum { GREY_LEVELS = 9, GREY_HOLD = 8 };

static lvds_status draw_field(const lvds_drawing *d)
{
    uint32_t code = d->canvas.full;
    LVDS_TRY(lvds_drawing_numbers(d, 1, 0, d->canvas.full, &code));
    lvds_canvas_clear(&d->canvas, lvds_hue(d->variant, code));
    return LVDS_OK;
}

static uint32_t middle_code(const lvds_canvas *canvas)
{
    return canvas->full / 2 + 1;
}

static lvds_status draw_grey(const lvds_drawing *d)
{
    uint32_t code = middle_code(&d->canvas);
    LVDS_TRY(lvds_drawing_numbers(d, 1, 0, d->canvas.full, &code));
    lvds_canvas_clear(&d->canvas, lvds_grey(code));
    return LVDS_OK;
}

static lvds_status draw_solid(const lvds_drawing *d)
{
    const char *hex = d->argument ? d->argument + (*d->argument == '#') : "";
    lvds_colour colour = {{0}};
    if (strchr(hex, ',')) {
        LVDS_TRY(lvds_drawing_numbers(d, 3, 0, d->canvas.full, colour.code));
    } else if (strlen(hex) == 6 && strspn(hex, "0123456789abcdefABCDEF") == 6) {
        uint32_t rgb = (uint32_t)strtoul(hex, NULL, 16);
        for (int i = 0; i < 3; i++)
            colour.code[i] = ((rgb >> (16 - 8 * i)) & 0xff) * 0x101 >> (16 - d->canvas.depth);
    } else {
        return lvds_fail(d->context, LVDS_ERROR_USAGE,
                         "give a colour, as in solid:ff8000 or solid:%u,%u,0", d->canvas.full,
                         middle_code(&d->canvas));
    }
    lvds_canvas_clear(&d->canvas, colour);
    return LVDS_OK;
}

/* Every code gets an equal share of the width. With too few columns, both ends are still there. */
static void put_ramp(const lvds_canvas *canvas, lvds_box box, unsigned hue)
{
    for (uint32_t x = 0; x < box.width && box.height > 0; x++) {
        uint32_t code = box.width > canvas->full ? x * (canvas->full + 1) / box.width
                                                 : x * canvas->full / LVDS_MAX(box.width - 1, 1U);
        lvds_canvas_put(canvas, x, box.y, lvds_hue(hue, code));
    }
    lvds_canvas_repeat(canvas, box, 1);
}

static void note_missing_codes(const lvds_drawing *d)
{
    if (d->canvas.width <= d->canvas.full && d->frame == 0)
        lvds_note(d->context, "a ramp %u pixels wide cannot show all %u codes", d->canvas.width,
                  d->canvas.full + 1);
}

static lvds_status draw_ramp(const lvds_drawing *d)
{
    note_missing_codes(d);
    put_ramp(&d->canvas, lvds_canvas_all(&d->canvas), d->variant);
    return LVDS_OK;
}

static lvds_status draw_ramps(const lvds_drawing *d)
{
    static const unsigned hues[] = {LVDS_HUE_WHITE, LVDS_HUE_RED, LVDS_HUE_GREEN, LVDS_HUE_BLUE};
    note_missing_codes(d);
    for (uint32_t i = 0; i < LVDS_COUNT(hues); i++)
        put_ramp(&d->canvas, lvds_box_band(lvds_canvas_all(&d->canvas), i, LVDS_COUNT(hues)),
                 hues[i]);
    return LVDS_OK;
}

/* The variant is the hue of the first stripe; the second has the other primaries. */
static lvds_status draw_vertical_stripes(const lvds_drawing *d)
{
    const lvds_canvas *canvas = &d->canvas;
    uint32_t width = 1;
    LVDS_TRY(lvds_drawing_numbers(d, 1, 1, LVDS_MAX_SIDE, &width));
    for (uint32_t x = 0; x < canvas->width; x++) {
        unsigned hue = x / width % 2 ? d->variant ^ LVDS_HUE_WHITE : d->variant;
        lvds_canvas_put(canvas, x, 0, lvds_hue(hue, canvas->full));
    }
    lvds_canvas_repeat(canvas, lvds_canvas_all(canvas), 1);
    return LVDS_OK;
}

static lvds_status draw_horizontal_stripes(const lvds_drawing *d)
{
    const lvds_canvas *canvas = &d->canvas;
    uint32_t height = 1;
    LVDS_TRY(lvds_drawing_numbers(d, 1, 1, LVDS_MAX_SIDE, &height));
    lvds_canvas_fill(canvas, (lvds_box){0, 0, canvas->width, height}, lvds_grey(canvas->full));
    lvds_canvas_fill(canvas, (lvds_box){0, height, canvas->width, height}, lvds_grey(0));
    lvds_canvas_repeat(canvas, lvds_canvas_all(canvas), 2 * height);
    return LVDS_OK;
}

/* 0, 31, 63 ... 255 at 8 bits. */
static uint32_t grey_level(const lvds_canvas *canvas, uint32_t level)
{
    return LVDS_MAX((canvas->full + 1) * level / (GREY_LEVELS - 1), 1U) - 1;
}

static lvds_status draw_grey_steps(const lvds_drawing *d)
{
    for (uint32_t i = 0; i < GREY_LEVELS; i++)
        lvds_canvas_fill(&d->canvas, lvds_box_column(lvds_canvas_all(&d->canvas), i, GREY_LEVELS),
                         lvds_grey(grey_level(&d->canvas, i)));
    return LVDS_OK;
}

/* 0 1 0 2 ... 0 8, 1 2 1 3 ... 1 8, ... 7 8, and round again: every ordered pair comes once. */
static uint32_t level_in_tour(uint64_t step)
{
    uint32_t place = (uint32_t)(step % (GREY_LEVELS * (GREY_LEVELS - 1)));
    uint32_t low = 0;
    for (; place >= 2 * (GREY_LEVELS - 1 - low); low++)
        place -= 2 * (GREY_LEVELS - 1 - low);
    return place % 2 ? low + 1 + place / 2 : low;
}

static lvds_status draw_grey_to_grey(const lvds_drawing *d)
{
    uint32_t hold = GREY_HOLD;
    LVDS_TRY(lvds_drawing_numbers(d, 1, 1, UINT16_MAX, &hold));
    lvds_canvas_clear(&d->canvas,
                      lvds_grey(grey_level(&d->canvas, level_in_tour(d->frame / hold))));
    return LVDS_OK;
}

static lvds_status draw_grey_pair(const lvds_drawing *d)
{
    uint32_t codes[2] = {0, d->canvas.full};
    LVDS_TRY(lvds_drawing_numbers(d, 2, 0, d->canvas.full, codes));
    lvds_canvas_clear(&d->canvas, lvds_grey(codes[d->frame / GREY_HOLD % 2]));
    return LVDS_OK;
}

static lvds_status draw_crosstalk(const lvds_drawing *d)
{
    const lvds_canvas *canvas = &d->canvas;
    uint32_t code = canvas->full;
    LVDS_TRY(lvds_drawing_numbers(d, 1, 0, canvas->full, &code));
    uint32_t x = canvas->width / 4;
    uint32_t y = canvas->height / 4;
    lvds_canvas_clear(canvas, lvds_grey(middle_code(canvas)));
    lvds_canvas_fill(canvas, (lvds_box){x, y, canvas->width - 2 * x, canvas->height - 2 * y},
                     lvds_grey(code));
    return LVDS_OK;
}

/* A thin ring, so that the point itself stays white for the meter. */
static void put_ring(const lvds_canvas *canvas, uint32_t x, uint32_t y, int radius)
{
    int outer = radius + 1 + radius / 24;
    for (int down = -outer; down <= outer; down++) {
        for (int across = -outer; across <= outer; across++) {
            int square = across * across + down * down;
            if (square >= radius * radius && square < outer * outer)
                lvds_canvas_put(canvas, x + (uint32_t)across, y + (uint32_t)down, lvds_grey(0));
        }
    }
}

static lvds_status draw_luminance(const lvds_drawing *d)
{
    static const uint32_t quarters[][2] = {{1, 1}, {3, 1}, {1, 3}, {3, 3}, {2, 2}};
    const lvds_canvas *canvas = &d->canvas;
    int radius = (int)LVDS_MIN(canvas->width, canvas->height) / 12;
    lvds_canvas_clear(canvas, lvds_grey(canvas->full));
    for (size_t i = 0; i < LVDS_COUNT(quarters) && radius > 0; i++)
        put_ring(canvas, canvas->width * quarters[i][0] / 4, canvas->height * quarters[i][1] / 4,
                 radius);
    return LVDS_OK;
}

const lvds_pattern lvds_optical_patterns[] = {
    {{"white", NULL, "Supply current, brightness, dead pixels"}, draw_field, LVDS_HUE_WHITE},
    {{"black", NULL, "Contrast, light leaks, bits stuck at 1"}, draw_field, LVDS_HUE_BLACK},
    {{"red", "CODE", "Colour point, exchanged colours"}, draw_field, LVDS_HUE_RED},
    {{"green", "CODE", "Colour point, exchanged colours"}, draw_field, LVDS_HUE_GREEN},
    {{"blue", "CODE", "Colour point, exchanged colours"}, draw_field, LVDS_HUE_BLUE},
    {{"grey", "CODE", "Uniformity, flicker; mid grey shows a wrong mapping"}, draw_grey, 0, "gray"},
    {{"solid", "RRGGBB|R,G,B", "Any one colour, in hex or as the link's codes"}, draw_solid},
    {{"ramp", NULL, "Every grey code: wrong mapping or depth, stuck bits"},
     draw_ramp,
     LVDS_HUE_WHITE,
     "grey-ramp|gray-ramp"},
    {{"ramp-red", NULL, "Every code of red"}, draw_ramp, LVDS_HUE_RED, "red-ramp"},
    {{"ramp-green", NULL, "Every code of green"}, draw_ramp, LVDS_HUE_GREEN, "green-ramp"},
    {{"ramp-blue", NULL, "Every code of blue"}, draw_ramp, LVDS_HUE_BLUE, "blue-ramp"},
    {{"ramps", NULL, "All four ramps: which colour has the bad bit"}, draw_ramps},
    {{"vertical-stripes", "WIDTH", "Supply current; a dead or exchanged link"},
     draw_vertical_stripes,
     LVDS_HUE_WHITE,
     "vertical-stripe|vstripes"},
    {{"subpixel-stripes", NULL, "Supply current with every other subpixel lit"},
     draw_vertical_stripes,
     LVDS_HUE_MAGENTA},
    {{"horizontal-stripes", "HEIGHT", "Supply current; lost or doubled lines"},
     draw_horizontal_stripes,
     0,
     "horizontal-stripe|hstripes"},
    {{"grey-steps", NULL, "Gamma at the nine greys 0, 31, 63 ... 255"},
     draw_grey_steps,
     0,
     "gray-steps"},
    {{"grey-to-grey", "FRAMES", "Response time, for each step among those greys", true},
     draw_grey_to_grey,
     0,
     "gray-to-gray"},
    {{"grey-pair", "FROM,TO", "Response time between two codes", true},
     draw_grey_pair,
     0,
     "gray-pair"},
    {{"crosstalk", "CODE", "Shadows beside a window on grey"},
     draw_crosstalk,
     0,
     "cross-talk|window"},
    {{"luminance", NULL, "The five points where uniformity is measured"},
     draw_luminance,
     0,
     "luminance-points"},
    {{0}},
};
