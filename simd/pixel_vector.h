/* The pixel kernels, written once for every vector set.
 *
 * A run goes in blocks that stay in the first-level cache, and in two passes. One transposes
 * between pixels and planes, which each hold one byte of one link's pixels. The other mixes each
 * output from the few planes or lanes that it takes bits from, so a mapping needs no code of its
 * own and costs in proportion to how far it scatters its bits.
 *
 * The file that includes this one defines what pixel_mix.h and pixel_transpose.h list. */
#ifndef LVDS_SIMD_PIXEL_VECTOR_H
#define LVDS_SIMD_PIXEL_VECTOR_H

#include "simd/pixel_mix.h"
#include "simd/pixel_transpose.h"

/* Part of a run, at least a cache line long. */
typedef struct block {
    const lvds_bit_map *map;
    const lvds_pixel_run *run;
    size_t first;
    size_t clocks;
    unsigned size; /* of a record */
    uint8_t *planes;
} block;

/* Mixes one link's outputs. That leaves the memory idle, so the next run's inputs are fetched
 * meanwhile, two to each output. */
LVDS_INLINE void mix_link(const block *in, unsigned way, bool decode)
{
    const lvds_bit_map *map = in->map;
    const lvds_pixel_run *run = in->run;
    const unsigned bytes = decode ? map->outputs : map->inputs;
    const uintptr_t next_pixels =
        (uintptr_t)run->pixels + (uintptr_t)run->next_pixels + in->first * in->size;
    uint8_t *inputs[LVDS_MAP_BYTES];
    uintptr_t soon[2 * LVDS_MAP_BYTES];
    for (unsigned i = 0; i < 2 * LVDS_MAP_BYTES; i++)
        soon[i] = (uintptr_t)in->planes;
    for (unsigned i = 0; i < map->inputs; i++) {
        const unsigned plane = way * bytes + i;
        inputs[i] =
            decode ? run->lane[way][i] + in->first : in->planes + plane * plane_step(in->size);
        soon[i] =
            decode ? (uintptr_t)inputs[i] + run->next_symbols : next_pixels + plane * in->clocks;
    }
    for (unsigned i = 0; i < map->outputs; i++) {
        const mix_job job = {.output = &map->output[i],
                             .inputs = inputs,
                             .to = decode ? in->planes + (way * bytes + i) * plane_step(in->size)
                                          : run->lane[way][i] + in->first,
                             .clocks = in->clocks,
                             .stream = !decode && run->stream,
                             .soon = {soon[i], soon[i + map->outputs]}};
        /* What streaming leaves to ordinary stores: the ends, and the blanking between them. */
        for (size_t at = job.clocks - 1; job.stream && at < run->next_symbols + CACHE_LINE;
             at += CACHE_LINE)
            prefetch((uintptr_t)job.to + run->next_symbols +
                     (at < run->next_symbols ? at : run->next_symbols));
        mix(&job);
    }
}

LVDS_INLINE void code_run(const lvds_bit_map *map, const lvds_pixel_run *run, bool decode)
{
    _Alignas(CACHE_LINE) uint8_t planes[PLANE_BYTES];
    const unsigned size = (decode ? map->outputs : map->inputs) * run->ways;
    const size_t most = block_clocks(size);
    for (size_t next = 0; next < run->clocks; next += most) {
        const size_t first = next + CACHE_LINE <= run->clocks ? next : run->clocks - CACHE_LINE;
        const size_t clocks = run->clocks - first < most ? run->clocks - first : most;
        const block part = {map, run, first, clocks, size, planes};
        if (!decode)
            transpose(size, false, run->pixels + first * size, planes, clocks, run->next_pixels);
        for (unsigned way = 0; way < run->ways; way++)
            mix_link(&part, way, decode);
        if (decode)
            transpose(size, true, run->pixels + first * size, planes, clocks, run->next_pixels);
    }
}

static void encode_run(const lvds_bit_map *map, const lvds_pixel_run *run)
{
    if (run->clocks < CACHE_LINE)
        lvds_encode_run_c(map, run);
    else
        code_run(map, run, false);
}

static void decode_run(const lvds_bit_map *map, const lvds_pixel_run *run)
{
    if (run->clocks < CACHE_LINE)
        lvds_decode_run_c(map, run);
    else
        code_run(map, run, true);
}

#endif
