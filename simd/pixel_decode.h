/* The decoding kernel, written once for every vector set.
 *
 * It takes a cache line of each lane at a time, makes a plane of each byte of the pixels, and
 * merges the planes. In one pass, reading and writing go on at an even pace, which hides the
 * memory's delay. A mapping costs in proportion to how far it scatters its bits.
 *
 * The file that includes this one defines what pixel_terms.h and pixel_transpose.h list. */
#ifndef LVDS_SIMD_PIXEL_DECODE_H
#define LVDS_SIMD_PIXEL_DECODE_H

#include "simd/pixel_terms.h"
#include "simd/pixel_transpose.h"

enum { LINE_VECTORS = CACHE_LINE / VECTOR };

typedef vector byte_plane[LVDS_MAP_WAYS][LINE_VECTORS];

/* The links share the term, which is loaded once. */
LVDS_INLINE void add_term(unsigned ways, bool first, const lvds_map_output *output, unsigned n,
                          const lvds_kernel_run *run, size_t at, byte_plane sums)
{
    const term from_lane = term_load(output, n);
    const unsigned lane = term_input(output, n);
    LVDS_UNROLLED
    for (unsigned i = 0; i < ways * LINE_VECTORS; i++) {
        const unsigned way = i / LINE_VECTORS;
        const size_t part = i % LINE_VECTORS;
        const vector bits =
            term_apply(from_lane, vector_load(run->lane[way][lane] + at + part * VECTOR));
        sums[way][part] = first ? bits : vector_or(sums[way][part], bits);
    }
}

/* One byte of every link's pixels. */
LVDS_INLINE void mix_byte(unsigned ways, const lvds_map_output *output, const lvds_kernel_run *run,
                          size_t at, byte_plane sums)
{
    unsigned n = 0;
    if (!TERMS_ARE_MATRICES && term_count(output) > 0) {
        add_term(ways, true, output, n++, run, at, sums);
    } else {
        LVDS_UNROLLED
        for (unsigned i = 0; i < ways * LINE_VECTORS; i++)
            sums[i / LINE_VECTORS][i % LINE_VECTORS] = vector_fill(output->ones);
    }
    for (; n < term_count(output); n++)
        add_term(ways, false, output, n, run, at, sums);
}

LVDS_INLINE void prefetch_next_run(unsigned ways, unsigned size, unsigned lanes,
                                   const lvds_kernel_run *run, size_t at)
{
    for (unsigned lane = 0; lane < lanes; lane++) {
        LVDS_UNROLLED
        for (unsigned way = 0; way < ways; way++)
            prefetch((uintptr_t)run->lane[way][lane] + at + run->next_symbols);
    }
    LVDS_UNROLLED
    for (unsigned i = 0; i < size; i++)
        prefetch((uintptr_t)run->pixels + (uintptr_t)run->next_pixels + at * size + i * CACHE_LINE);
}

LVDS_INLINE void decode_line(unsigned ways, unsigned bytes, const lvds_bit_map *map,
                             const lvds_kernel_run *run, size_t at)
{
    const unsigned size = ways * bytes;
    vector planes[LINE_VECTORS][MOST_PLANES];
    prefetch_next_run(ways, size, map->inputs, run, at);
    LVDS_UNROLLED
    for (unsigned byte = 0; byte < bytes; byte++) {
        byte_plane sums;
        mix_byte(ways, &map->output[byte], run, at, sums);
        LVDS_UNROLLED
        for (unsigned i = 0; i < ways * LINE_VECTORS; i++)
            planes[i % LINE_VECTORS][i / LINE_VECTORS * bytes + byte] =
                sums[i / LINE_VECTORS][i % LINE_VECTORS];
    }
    for (size_t part = 0; part < LINE_VECTORS; part++) {
        vector held[MOST_PLANES];
        LVDS_UNROLLED
        for (unsigned i = 0; i < size; i++)
            held[i] = planes[part][i];
        shuffle_planes(size, true, held);
        store_records(run->pixels + (at + part * VECTOR) * size, size, held);
    }
}

/* The last cache line overlaps the one before it. */
LVDS_INLINE void decode_as(unsigned ways, unsigned bytes, const lvds_bit_map *map,
                           const lvds_kernel_run *run)
{
    const size_t last = run->clocks - CACHE_LINE;
    for (size_t next = 0; next < run->clocks; next += CACHE_LINE)
        decode_line(ways, bytes, map, run, next < last ? next : last);
}

LVDS_INLINE void decode_bytes(unsigned bytes, const lvds_bit_map *map, const lvds_kernel_run *run)
{
    switch (run->ways) {
        LVDS_WITH_CONSTANT(1, decode_as, bytes, map, run);
        LVDS_WITH_CONSTANT(2, decode_as, bytes, map, run);
        LVDS_WITH_CONSTANT(4, decode_as, bytes, map, run);
    }
}

static void decode_run(const lvds_bit_map *map, const lvds_kernel_run *run)
{
    if (run->clocks < CACHE_LINE) {
        lvds_decode_run_c(map, run);
        return;
    }
    switch (map->outputs) {
        LVDS_WITH_CONSTANT(3, decode_bytes, map, run);
        LVDS_WITH_CONSTANT(4, decode_bytes, map, run);
        LVDS_WITH_CONSTANT(6, decode_bytes, map, run);
    }
}

#endif
