/* Symbols and pictures as planes of one bit a link clock, so that 64 clocks compare at once. */
#ifndef LVDS_ANALYSIS_PLANES_H
#define LVDS_ANALYSIS_PLANES_H

#include <lvds/picture.h>

#include "analysis/fault.h"

enum { LVDS_WORD = 64, LVDS_COLOUR_BITS = 3 * LVDS_MAX_DEPTH };

/* The received clocks that are being looked at. */
typedef struct lvds_received {
    lvds_mode mode;
    size_t wire_count;
    uint8_t wires[LVDS_MAX_WIRES];    /* those that were probed, lane by lane */
    uint64_t *planes[LVDS_MAX_WIRES]; /* NULL for the others */
    bool ignored[LVDS_MAX_WIRES];     /* by a decoder: syncs, reserved bits, DE beyond link 0 */
    unsigned de_wire;
    int64_t clocks;
    int64_t room;
} lvds_received;

/* The picture that was sent, dealt out to the links. */
typedef struct lvds_expected {
    lvds_mode mode; /* with the picture's size, whose width divides over the links */
    const lvds_picture *picture;
    int64_t clocks; /* active ones in a line */
    int rows;
    size_t row_words;
    uint64_t *bits;
} lvds_expected;

/* Inline, because the portable build has no instruction for it. Shifts vectorise; a product
 * would not. */
static inline unsigned lvds_ones(uint64_t bits)
{
    bits -= bits >> 1 & 0x5555555555555555U;
    bits = (bits & 0x3333333333333333U) + (bits >> 2 & 0x3333333333333333U);
    bits = (bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0fU;
    bits += bits >> 8;
    bits += bits >> 16;
    return (unsigned)(bits + (bits >> 32)) & 0x7f;
}

/* Of the 64 clocks from `at` on, those before `end`. */
static inline uint64_t lvds_before(int64_t at, int64_t end)
{
    return end <= at ? 0 : end - at >= LVDS_WORD ? UINT64_MAX : (UINT64_C(1) << (end - at)) - 1;
}

static inline uint64_t lvds_between(int64_t at, int64_t first, int64_t end)
{
    return lvds_before(at, end) & ~lvds_before(at, first);
}

/* 64 clocks of a plane of `length`, which has a spare word after it. Those outside it are 0. */
static inline uint64_t lvds_plane_bits(const uint64_t *plane, int64_t length, int64_t at)
{
    if (at <= -LVDS_WORD || at >= length)
        return 0;
    if (at < 0)
        return plane[0] << -at;
    const uint64_t *word = plane + at / LVDS_WORD;
    return word[0] >> at % LVDS_WORD | word[1] << 1 << (LVDS_WORD - 1 - at % LVDS_WORD);
}

/* How many of the clocks from `first` to `end` are 1. */
int64_t lvds_plane_ones(const uint64_t *plane, int64_t length, int64_t first, int64_t end);

static inline uint64_t lvds_received_bits(const lvds_received *received, unsigned wire, int64_t at)
{
    return lvds_plane_bits(received->planes[wire], received->clocks, at);
}

/* Of the 64 clocks from `at` on, those at which a wire differs from the clock before. */
static inline uint64_t lvds_received_edges(const lvds_received *received, unsigned wire, int64_t at)
{
    return (lvds_received_bits(received, wire, at) ^ lvds_received_bits(received, wire, at - 1)) &
           lvds_between(at, 1, received->clocks);
}

int64_t lvds_count_edges(const lvds_received *received, unsigned wire);

/* Colour bits counted from 0 to 29, and back as routes name them. */
static inline unsigned lvds_colour_index(unsigned bit)
{
    return (bit >> 4) * LVDS_MAX_DEPTH + (bit & 0x0f);
}

static inline uint8_t lvds_indexed_colour(unsigned index)
{
    return (uint8_t)(index / LVDS_MAX_DEPTH << 4 | index % LVDS_MAX_DEPTH);
}

static inline uint64_t *lvds_expected_row(const lvds_expected *expected, unsigned link,
                                          unsigned index, int row)
{
    size_t planes = ((size_t)row * expected->mode.links + link) * LVDS_COLOUR_BITS;
    return expected->bits + (planes + index) * expected->row_words;
}

/* Bit `link * LVDS_MAX_LANES + lane` of `unprobed` leaves that lane out. */
lvds_status lvds_received_init(lvds_context *context, const lvds_mode *mode, uint32_t unprobed,
                               int64_t room, lvds_received *received);
void lvds_received_release(lvds_received *received);
/* Takes what fits of the clocks from `first` on, and returns how many. */
size_t lvds_received_append(lvds_received *received, const lvds_symbols *symbols, size_t first);
/* Forgets up to `clocks` of the oldest: all of them, or else a multiple of 64. */
void lvds_received_drop(lvds_received *received, int64_t clocks);

/* Fills in the rest from the mode and the picture, unless that is done. free() the bits later. */
lvds_status lvds_expected_deal(lvds_context *context, lvds_expected *expected);

#endif
