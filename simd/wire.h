/* Kernels between symbols, serial bits and logic samples. None needs alignment, and none touches a
 * byte beyond those that its contract names. */
#ifndef LVDS_SIMD_WIRE_H
#define LVDS_SIMD_WIRE_H

#include <stddef.h>
#include <stdint.h>

#include "simd/cpu.h"

enum {
    LVDS_SPAN_CLOCKS = 4,
    LVDS_SPAN_BITS = 7 * LVDS_SPAN_CLOCKS,
    LVDS_SPAN_FRACTION = 9, /* binary places in a position among samples */
    LVDS_PLANE_SLACK = 32,  /* bytes that may be read on either side of a wanted sample */
    LVDS_EDGE_SLACK = 6,    /* entries that may be written after the last edge */
    LVDS_WIDEST_FIT = 8,    /* spans either way over which the clock is smoothed */
};

/* Where a few clocks lie in a plane, which holds sample n of a channel in bit n % 8 of byte n / 8:
 * bit k of the span is at start + k * step. */
typedef struct lvds_sample_span {
    int32_t start;
    int32_t step;
} lvds_sample_span;

typedef struct lvds_sample_lane {
    const uint8_t *plane;
    int32_t offset; /* even; a position is 0 or more both with and without it */
    uint8_t *symbols;
} lvds_sample_lane;

/* Bit n is set if sample n of `word` differs from the one before. */
static inline uint64_t lvds_word_changes(const uint64_t *word)
{
    return word[0] ^ (word[0] << 1 | word[-1] >> 63);
}

typedef struct lvds_wire_kernels {
    /* `count` symbols to (7 * count + 7) / 8 bytes in the order of the wire, the first bit in bit 7
     * of the first byte. Bits left over in the last byte are 0. */
    void (*pack_bits)(const uint8_t *symbols, size_t count, uint8_t *bits);
    /* The reverse. */
    void (*unpack_bits)(const uint8_t *bits, size_t count, uint8_t *symbols);
    /* Splits byte `column` of 8 * `bytes` rows: its bit b, for b below `bits`, fills `bytes` bytes
     * of the plane at planes + b * pitch. */
    void (*split_planes)(const uint8_t *rows, size_t stride, size_t column, size_t bytes,
                         unsigned bits, uint8_t *planes, size_t pitch);
    /* Lists, as first + n, each sample n of words 1 to `words` that differs from the one before.
     * Sample 0 is the first of word 1. Returns how many. */
    size_t (*list_edges)(const uint64_t *plane, size_t words, int64_t first, int64_t *edges);
    /* How many list_edges() would list. */
    size_t (*count_edges)(const uint64_t *plane, size_t words);
    /* Whether any sample of words 1 to `words` differs from both of its neighbours, which may lie
     * in word 0 or word `words` + 1. */
    bool (*has_spike)(const uint64_t *plane, size_t words);
    /* Reads LVDS_SPAN_CLOCKS symbols of each lane for each of the spans from `first` up to `end`,
     * which go to the lane's symbols from first * LVDS_SPAN_CLOCKS on. */
    void (*sample_spans)(const lvds_sample_span *spans, size_t first, size_t end,
                         const lvds_sample_lane *lanes, size_t lane_count);
    /* Gives each of `count` values the sum of those up to LVDS_WIDEST_FIT either side of it, each
     * times the weight for its distance. Every set rounds alike. */
    void (*smooth_values)(const double *values, size_t count, const double *weights, double *sums);
} lvds_wire_kernels;

/* The best kernels of a set that this processor runs. */
lvds_wire_kernels lvds_wire_kernels_for(lvds_cpu cpu);

#endif
