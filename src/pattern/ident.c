/* Draws the `ident` pattern. */
#include "pattern/ident.h"

#include <math.h>

#include "base/context.h"
#include "base/random.h"

/* With this seed no colour bit of any link repeats or mirrors another's code; a test proves it. */
enum { CODE_SEED = 852 };

enum { BANDS = 4, GLYPH_WIDTH = 5, GLYPH_HEIGHT = 7 };

bool lvds_ident_code(uint32_t x, uint32_t width, uint16_t rgb[3])
{
    bool left = x < width / 2;
    uint32_t from_edge = left ? x : width - 1 - x;
    if (from_edge >= LVDS_IDENT_STRIP)
        return false;
    uint64_t state = CODE_SEED * 2 * LVDS_IDENT_STRIP + 2 * from_edge + left;
    uint64_t code = lvds_random(&state);
    for (unsigned colour = 0; colour < 3; colour++)
        rgb[colour] = (uint16_t)(code >> (16 * colour));
    return true;
}

/* The part between the strips. */
typedef struct ident_field {
    uint32_t width;
    uint32_t height;
} ident_field;

/* Each band is named at its dark end: R, G, B, and W for white. */
static bool on_letter(const ident_field *area, unsigned band, uint32_t x, uint32_t y)
{
    static const uint8_t glyphs[BANDS][GLYPH_HEIGHT] = {
        {0x1e, 0x11, 0x11, 0x1e, 0x14, 0x12, 0x11},
        {0x0e, 0x11, 0x10, 0x17, 0x11, 0x11, 0x0e},
        {0x1e, 0x11, 0x11, 0x1e, 0x11, 0x11, 0x1e},
        {0x11, 0x11, 0x11, 0x15, 0x15, 0x1b, 0x11},
    };
    uint32_t band_height = area->height / BANDS;
    uint32_t dot = LVDS_MAX(LVDS_MIN(band_height / 16, area->width / 48), 1);
    if (band_height < GLYPH_HEIGHT + 2 || area->width < 4 * GLYPH_WIDTH)
        return false;
    /* Left of or above the letter these wrap round to large numbers. */
    uint32_t column = x / dot - 2;
    uint32_t row = (y - (band * band_height + (band_height - GLYPH_HEIGHT * dot) / 2)) / dot;
    return column < GLYPH_WIDTH && row < GLYPH_HEIGHT && (glyphs[band][row] << column & 0x10);
}

/* A thin ring turns ragged when interleaved links are out of order, and breaks in two when the
 * layout or the order of the halves is wrong. Its dark border keeps it visible on any ramp. */
static double distance_from_ring(const ident_field *area, uint32_t x, uint32_t y)
{
    double across = x - (area->width - 1) / 2.0;
    double down = y - (area->height - 1) / 2.0;
    return fabs(sqrt(across * across + down * down) - 0.4 * LVDS_MIN(area->width, area->height));
}

static void field_colour(const ident_field *area, uint32_t x, uint32_t y, uint16_t rgb[3])
{
    unsigned band = y * BANDS / area->height;
    double ring = distance_from_ring(area, x, y);
    bool white = ring < 0.6 || on_letter(area, band, x, y);
    uint16_t ramp = (uint16_t)((uint64_t)x * UINT16_MAX / LVDS_MAX(area->width - 1, 1));
    for (unsigned colour = 0; colour < 3; colour++) {
        bool lit = ring >= 2 && (band == colour || band == BANDS - 1);
        rgb[colour] = white ? UINT16_MAX : lit ? ramp : 0;
    }
}

void lvds_ident_draw(const lvds_mode *mode, const lvds_picture *picture)
{
    uint32_t width = mode->h.active;
    ident_field area = {width - LVDS_MIN(width, 2 * LVDS_IDENT_STRIP), mode->v.active};
    for (uint32_t y = 0; y < area.height; y++) {
        for (uint32_t x = 0; x < width; x++) {
            uint16_t rgb[3];
            if (!lvds_ident_code(x, width, rgb))
                field_colour(&area, x - LVDS_IDENT_STRIP, y, rgb);
            lvds_picture_set(picture, x, y, rgb);
        }
    }
}
