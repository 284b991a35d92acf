#include "support/files/gallery.h"

#include <math.h>

#include "base/context.h"
#include "base/random.h"
#include "pattern/ident.h"

enum { WAVES = 3, SHAPES = 4, GLYPHS = 24, GLYPH_SIDE = 8 };

typedef struct shape {
    double x, y, size; /* as fractions of the picture */
    double rgb[3];
} shape;

typedef struct painter {
    gallery_kind kind;
    uint64_t *random;
    uint32_t width, height;
    double waves[3][WAVES][3]; /* cycles across, cycles down, phase */
    shape shapes[SHAPES];
    double noise, gain;
    uint32_t choice; /* among the variants of a kind */
    uint64_t glyphs[GLYPHS];
} painter;

const char *gallery_name(gallery_kind kind)
{
    static const char *const names[] = {"photo", "dark", "dithered", "grey",  "text",
                                        "ramp",  "bars", "flat",     "noise", "ident"};
    return names[kind];
}

static double between(uint64_t *random, double low, double high)
{
    return low + (high - low) * lvds_random_unit(random);
}

static void prepare(painter *p)
{
    for (unsigned i = 0; i < 3 * WAVES; i++) {
        double *wave = p->waves[i / WAVES][i % WAVES];
        wave[0] = between(p->random, -2.5, 2.5);
        wave[1] = between(p->random, -1.5, 1.5);
        wave[2] = between(p->random, 0, 1);
    }
    for (unsigned i = 0; i < SHAPES; i++) {
        p->shapes[i].x = between(p->random, 0, 1);
        p->shapes[i].y = between(p->random, 0, 1);
        p->shapes[i].size = between(p->random, 0.05, 0.2);
        for (unsigned c = 0; c < 3; c++)
            p->shapes[i].rgb[c] = between(p->random, 0, 1);
    }
    for (unsigned i = 0; i < GLYPHS; i++) {
        p->glyphs[i] = lvds_random(p->random) & 0x003e3e3e3e3e3e00U;
        p->glyphs[i] &= lvds_random(p->random);
    }
    p->noise = lvds_random_below(p->random, 5) / 255.0;
    p->gain = p->kind == GALLERY_DARK ? between(p->random, 0.05, 0.35) : 1;
    p->choice = lvds_random_below(p->random, 1000);
}

static double photo(const painter *p, uint32_t x, uint32_t y, unsigned c)
{
    double u = (double)x / p->width;
    double v = (double)y / p->height;
    double value = 0.5;
    for (unsigned i = 0; i < WAVES; i++) {
        const double *wave = p->waves[c][i];
        value += 0.25 * sin(2 * M_PI * (wave[0] * u + wave[1] * v + wave[2]));
    }
    for (const shape *disc = p->shapes; disc < p->shapes + SHAPES; disc++) {
        double across = (u - disc->x) * p->width / p->height;
        if (across * across + (v - disc->y) * (v - disc->y) < disc->size * disc->size)
            value = disc->rgb[c];
    }
    return fmin(fmax(value, 0), 1) * p->gain + between(p->random, -p->noise, p->noise);
}

static double dithered(const painter *p, uint32_t x, uint32_t y, unsigned c)
{
    static const uint8_t bayer[4][4] = {
        {0, 8, 2, 10}, {12, 4, 14, 6}, {3, 11, 1, 9}, {15, 7, 13, 5}};
    double steps = (2 << p->choice % 6) - 1;
    return floor(photo(p, x, y, c) * steps + (bayer[y % 4][x % 4] + 0.5) / 16) / steps;
}

static double ink(const painter *p, uint32_t x, uint32_t y)
{
    uint64_t cell = (x / GLYPH_SIDE) * 1000 + y / GLYPH_SIDE + p->choice;
    uint32_t glyph = lvds_random_below(&cell, GLYPHS + GLYPHS / 4);
    return glyph < GLYPHS && p->glyphs[glyph] >> (y % GLYPH_SIDE * GLYPH_SIDE + x % GLYPH_SIDE) & 1;
}

static double text(const painter *p, uint32_t x, uint32_t y, unsigned c)
{
    double paper = p->choice % 3 ? 1 : 0.12;
    for (const shape *window = p->shapes; window < p->shapes + SHAPES; window++)
        if (fabs((double)x / p->width - window->x) < window->size &&
            fabs((double)y / p->height - window->y) < window->size)
            paper = window->rgb[c];
    double cover = ink(p, x, y);
    if (p->choice % 2) {
        uint64_t word = x / GLYPH_SIDE;
        double offset = lvds_random_below(&word, 16) / 16.0;
        cover = (1 - offset) * cover + offset * ink(p, x + 1, y);
    }
    return paper + cover * ((p->choice % 3 ? 0 : 0.85) - paper);
}

static double ramp(const painter *p, uint32_t x, uint32_t y, unsigned c)
{
    if (p->choice % 6 < 3 && p->choice % 6 != c)
        return 0;
    return p->choice % 5 ? x / (p->width - 1.0) : y / (p->height - 1.0);
}

static double paint(const painter *p, uint32_t x, uint32_t y, unsigned c)
{
    static const unsigned bar_bit[] = {2, 4, 1};
    switch (p->kind) {
    case GALLERY_DITHERED:
        return dithered(p, x, y, c);
    case GALLERY_TEXT:
        return text(p, x, y, c);
    case GALLERY_RAMP:
        return ramp(p, x, y, c);
    case GALLERY_BARS:
        return !(x * 8 / p->width & bar_bit[c]);
    case GALLERY_FLAT:
        return p->choice % 4 < 2 ? p->choice % 2 : p->shapes[0].rgb[p->choice % 2 * c];
    case GALLERY_NOISE:
        return lvds_random_unit(p->random);
    default:
        return photo(p, x, y, c);
    }
}

void gallery_draw(gallery_kind kind, uint64_t *random, const lvds_picture *picture)
{
    painter p = {kind, random, picture->width, picture->height};
    prepare(&p);
    if (kind == GALLERY_IDENT) {
        lvds_ident_draw(&(lvds_mode){.h.active = p.width, .v.active = p.height}, picture);
        return;
    }
    for (uint32_t y = 0; y < p.height; y++) {
        for (uint32_t x = 0; x < p.width; x++) {
            uint16_t rgb[3];
            for (unsigned c = 0; c < 3; c++)
                rgb[c] = kind == GALLERY_GREY && c
                             ? rgb[0]
                             : (uint16_t)(UINT16_MAX * fmin(fmax(paint(&p, x, y, c), 0), 1));
            lvds_picture_set(picture, x, y, rgb);
        }
    }
}
