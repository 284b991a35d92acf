/* Boxes, text and images on an SDL renderer. Colours are 0xRRGGBB. */
#ifndef VIEW_CANVAS_H
#define VIEW_CANVAS_H

#include <SDL.h>

#include "state/words.h"

enum {
    COLOUR_STAGE = 0x0e1013,
    COLOUR_PANEL = 0x191c21,
    COLOUR_RAISED = 0x262b33,
    COLOUR_RULE = 0x2f353e,
    COLOUR_FAINT = 0x59626f,
    COLOUR_DIM = 0x939dab,
    COLOUR_TEXT = 0xdfe3e8,
    COLOUR_ACCENT = 0x62b0f0,
    COLOUR_GOOD = 0x6cc590,
    COLOUR_WARNING = 0xe6b455,
    COLOUR_BAD = 0xf2777a
};

typedef enum font { FONT_TEXT, FONT_BOLD, FONT_SMALL, FONT_HEADING, FONT_MONO, FONT_COUNT } font;
typedef enum alignment { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT } alignment;

typedef struct style {
    font face;
    uint32_t colour;
    alignment align;
} style;

/* A texture that takes the size of what it is given. */
typedef struct sheet {
    SDL_Texture *texture;
    int width;
    int height;
} sheet;

typedef struct typeface typeface;

typedef struct canvas {
    SDL_Renderer *renderer;
    double scale;
    typeface *type;
} canvas;

uint32_t colour_of_tone(tone colour);
/* Points as pixels, and at least one. */
int px(const canvas *pen, double points);

void fill(const canvas *pen, box area, uint32_t colour);
/* `opacity` is from 0 to 255. */
void tint(const canvas *pen, box area, uint32_t colour, int opacity);
/* Just outside the area. */
void outline(const canvas *pen, box area, int thickness, uint32_t colour);

/* The picture is LVDS_BGRA. */
void sheet_load(const canvas *pen, sheet *page, const lvds_picture *picture);
void sheet_draw(const canvas *pen, const sheet *page, box area);
void sheet_release(sheet *page);

/* Finds the fonts, or opens them again at a new scale. On failure SDL_GetError() says why. */
bool type_prepare(canvas *pen, double scale);
void type_release(canvas *pen);

int text_width(const canvas *pen, font face, const char *text);
/* One line in the middle of the area's height, ending in an ellipsis if it is too long. Returns
 * its width. */
int draw_text(const canvas *pen, box area, style look, const char *text);
/* Wraps the text from the top of the area down, drawing only the lines that lie wholly in `sight`.
 * Returns the height of all of them. */
int draw_paragraph(const canvas *pen, box area, box sight, style look, const char *text);

#endif
