/* What each symbol of each lane adds to a pixel. Mapping, mirroring, polarity and isolation all
 * become a table, so that one loop paints every reading. */
#ifndef VIEW_PALETTE_H
#define VIEW_PALETTE_H

#include "state/image.h"
#include "state/reading.h"

enum { EVERY = -1 };
enum { CONTROL_DE = 1, CONTROL_HS = 2, CONTROL_VS = 4 };

/* Each is EVERY, or the only one that is shown. */
typedef struct isolation {
    int colour;
    int link;
    int lane;
    int bit;
} isolation;

#define NO_ISOLATION ((isolation){EVERY, EVERY, EVERY, EVERY})

/* The bits of a pixel's codes that isolation leaves, whatever its link. */
uint32_t isolated_bits(const lvds_mapping *mapping, isolation only);

typedef enum palette_kind {
    PALETTE_SCREEN, /* 0x00RRGGBB; the bits left by isolation are stretched to the full range */
    PALETTE_CODES,  /* as an image of codes holds them */
    PALETTE_CONTROL /* CONTROL_ bits */
} palette_kind;

/* For one link of a reading. */
typedef struct palette {
    const uint8_t *lane[LVDS_MAX_LANES];
    bool five_lanes;
    uint32_t adds[LVDS_MAX_LANES][UINT8_MAX + 1];
} palette;

void palette_make(palette *table, palette_kind kind, const reading *current, isolation only,
                  const lvds_symbols *source, unsigned link);
/* Paints `count` of the source's clocks from `first` on, `step` pixels apart. */
void palette_paint(const palette *table, size_t first, size_t count, uint32_t *pixels, int step);

#endif
