/* Symbols regrouped as rows of bits, a row for each bit time or for each link clock. */
#ifndef LVDS_WIRE_SERIALISER_ROWS_H
#define LVDS_WIRE_SERIALISER_ROWS_H

#include <lvds/mode.h>

enum {
    LVDS_MAX_TAPS = 64,
    LVDS_TAP_CLOCK = LVDS_MAX_LANES, /* as a tap's lane: the clock lane */
    LVDS_TAP_UNUSED,                 /* as a tap's lane: always 0 */
    LVDS_PIN_LANES = 4,              /* lanes of a 28-bit transmitter */
    LVDS_ROW_SLACK = 64              /* bytes past the last row that may be read or written */
};

/* Where one output channel takes its bits from. */
typedef struct lvds_tap {
    unsigned link;
    unsigned lane;
    bool inverted;
} lvds_tap;

/* A row is a little-endian number in as few bytes as hold it. */
typedef enum lvds_row_kind {
    LVDS_ROWS_SYMBOLS, /* a row a clock: tap n is bits 7n + 6 (slot 0) down to 7n */
    LVDS_ROWS_PINS,    /* a row a clock: each four taps are the pins of a 28-bit transmitter */
    LVDS_ROWS_SERIAL   /* a row a slot: tap n is bit n */
} lvds_row_kind;

typedef struct lvds_row_layout {
    lvds_row_kind kind;
    unsigned count;
    lvds_tap taps[LVDS_MAX_TAPS];
} lvds_row_layout;

unsigned lvds_row_bits(const lvds_row_layout *layout);
size_t lvds_row_size(const lvds_row_layout *layout);
unsigned lvds_rows_per_clock(const lvds_row_layout *layout);

/* A bit set for each tap. */
static inline uint64_t lvds_all_taps(const lvds_row_layout *layout)
{
    return UINT64_MAX >> (LVDS_MAX_TAPS - layout->count);
}

static inline unsigned lvds_row_bit(const uint8_t *row, unsigned bit)
{
    return (row[bit / 8] >> bit % 8) & 1U;
}

typedef struct lvds_row_packer lvds_row_packer;

/* The packer is for free(). */
lvds_status lvds_row_packer_create(lvds_context *context, const lvds_row_layout *layout,
                                   lvds_row_packer **packer);
/* `rows` has LVDS_ROW_SLACK bytes to spare. */
void lvds_row_packer_run(const lvds_row_packer *packer, const lvds_symbols *symbols, uint8_t *rows);

#endif
