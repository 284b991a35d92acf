/* The images of a frame: its picture, its raster, and its difference from what was sent. Each
 * function is false when out of memory. */
#ifndef VIEW_PAINT_H
#define VIEW_PAINT_H

#include "state/frame.h"
#include "state/palette.h"

enum {
    RASTER_BLANK = 0x2a303a,
    RASTER_HS = 0x2f6f9f,
    RASTER_VS = 0x8f6f2f,
    RASTER_HS_AND_VS = 0x7f9f8f,
    RASTER_WRONG_DE = 0xf0484f, /* low inside the picture, or high outside it */
    RASTER_NOT_CAPTURED = 0x16121c,
    DIFFERENT_RED = 0xff4040,
    DIFFERENT_GREEN = 0x40ff40,
    DIFFERENT_BLUE = 0x4060ff
};

enum { TALLEST_PICTURE = 16384 }; /* the library's limit */

/* The same pixels as the library's decoder gives, if `kind` is PALETTE_SCREEN or PALETTE_CODES. */
bool paint_picture(const frame *shown, const reading *current, palette_kind kind, isolation only,
                   image *out);
bool paint_raster(const frame *shown, const reading *current, isolation only, image *out);
typedef struct difference {
    uint64_t pixels;
    bool in_row[TALLEST_PICTURE];
} difference;

/* `expected` holds codes. Pixels that agree are dim grey, and others light up in the colours that
 * differ. */
bool paint_difference(const frame *shown, const reading *current, isolation only,
                      const image *expected, image *out, difference *found);

#endif
