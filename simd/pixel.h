/* Kernels between a row of pixels and the symbols of the links that take turns to carry it. */
#ifndef LVDS_SIMD_PIXEL_H
#define LVDS_SIMD_PIXEL_H

#include <stddef.h>
#include <stdint.h>

#include "simd/cpu.h"

enum {
    LVDS_MAP_BYTES = 6, /* most bytes in a pixel, or lanes in a link */
    LVDS_MAP_WAYS = 4,  /* most links that take turns */
    LVDS_MAP_TERMS = 8, /* most windows or matrices that an output needs: one for each bit */
    LVDS_CACHE_LINE = 64,
    LVDS_MAP_ZERO = 0xfe,
    LVDS_MAP_ONE = 0xff
};

/* Four neighbouring bits of an input byte, and the bits that they set in an output byte. */
typedef struct lvds_map_window {
    uint8_t table[16];
    uint32_t masks; /* those bits, in each of four bytes */
    uint32_t shift;
    uint8_t input;
} lvds_map_window;

/* The same for a whole input byte, as the bit matrix that GFNI takes. */
typedef struct lvds_map_matrix {
    uint64_t rows;
    uint8_t input;
} lvds_map_matrix;

typedef struct lvds_map_output {
    uint8_t ones;
    uint8_t window_count;
    uint8_t matrix_count;
    lvds_map_window windows[LVDS_MAP_TERMS];
    lvds_map_matrix matrices[LVDS_MAP_TERMS];
} lvds_map_output;

/* Where each bit of a few output bytes comes from. Mapping, mirroring, depth, byte order and
 * control bits are all in here, so no kernel knows of them. */
typedef struct lvds_bit_map {
    unsigned inputs;
    unsigned outputs;
    uint8_t source[LVDS_MAP_BYTES][8]; /* 8 * input + bit, LVDS_MAP_ZERO or LVDS_MAP_ONE */

    /* The same in the forms that kernels use, filled by lvds_bit_map_prepare(). */
    lvds_map_output output[LVDS_MAP_BYTES];
    uint64_t spread[LVDS_MAP_BYTES][256]; /* all output bytes, for each value of each input */
} lvds_bit_map;

void lvds_bit_map_prepare(lvds_bit_map *map);

/* `clocks * ways` pixels of 3, 4 or 6 bytes, of which link `way` has every `ways`th. */
typedef struct lvds_kernel_run {
    uint8_t *pixels;
    uint8_t *lane[LVDS_MAP_WAYS][LVDS_MAP_BYTES];
    unsigned ways; /* 1, 2 or 4 */
    size_t clocks;
    /* How far on the next run's pixels and symbols will probably be, for prefetching. */
    ptrdiff_t next_pixels;
    size_t next_symbols;
    /* Unless NULL, an encoder with a `fence` streams: it writes straight to memory, in whole cache
     * lines, from the one where this run starts up to the one where the next does. Then
     * `next_symbols` is exact, and this has each lane's symbols between two runs, with a cache line
     * of zeroes on both sides. The run and the blanking are each at least a cache line long. */
    uint8_t *const *blanking;
} lvds_kernel_run;

typedef void (*lvds_pixel_kernel)(const lvds_bit_map *map, const lvds_kernel_run *run);

typedef struct lvds_pixel_kernels {
    lvds_pixel_kernel encode; /* the map's inputs are a pixel's bytes and its outputs are lanes */
    lvds_pixel_kernel decode; /* the reverse */
    void (*fence)(void);      /* must follow runs that stream; NULL if the set cannot stream */
} lvds_pixel_kernels;

lvds_pixel_kernels lvds_pixel_kernels_for(lvds_cpu cpu);

/* The reference, to which the other sets also leave runs shorter than a cache line. */
void lvds_encode_run_c(const lvds_bit_map *map, const lvds_kernel_run *run);
void lvds_decode_run_c(const lvds_bit_map *map, const lvds_kernel_run *run);

void lvds_pixel_kernels_avx2(lvds_pixel_kernels *kernels);
void lvds_pixel_kernels_avx512(lvds_pixel_kernels *kernels);
void lvds_pixel_kernels_neon(lvds_pixel_kernels *kernels);

#endif
