/* The pixels of a frame that rest on a doubtful bit: finding them, and marking them on screen. */
#ifndef VIEW_DOUBTFUL_PIXELS_H
#define VIEW_DOUBTFUL_PIXELS_H

#include "state/frame.h"
#include "state/viewport.h"

enum { DOUBT_COLOUR = 0xff4fe0 };

/* Start from zeroes. */
typedef struct doubtful_pixels {
    uint64_t count;
    int width;
    int height;
    uint8_t *flags; /* 1 or 0 for each pixel of the picture as sent; NULL if there are none */
} doubtful_pixels;

/* Whether a wrong bit in this slot can change the picture. */
bool slot_matters(const lvds_mode *mode, unsigned link, unsigned lane, unsigned slot);

/* False when out of memory. */
bool doubtful_pixels_find(doubtful_pixels *pixels, const frame *shown, const reading *current);
void doubtful_pixels_release(doubtful_pixels *pixels);

/* Moves to the next one, row by row, or with a `step` of -1 to the one before. The start may lie
 * outside the picture. Returns which it is, counted from 1, or 0 if there is none. */
uint64_t doubtful_pixels_step(const doubtful_pixels *pixels, int step, int *x, int *y);

/* Dims what viewport_render() made, and marks each of them, at most `mark_size` pixels of the
 * screen wide unless it is enlarged beyond that. */
void doubtful_pixels_mark(const doubtful_pixels *pixels, const viewport *port, bool rotated,
                          int mark_size, const image *screen);

#endif
