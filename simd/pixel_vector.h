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
    size_t step; /* from one plane to the next */
} block;

/* Mixes one link's outputs. That leaves the memory idle, so the next run's inputs are fetched
 * meanwhile, two to each output, and so is the row that a decoder will write. */
LVDS_INLINE void mix_link(const block *in, unsigned way, bool decode)
{
    const lvds_bit_map *map = in->map;
    const lvds_pixel_run *run = in->run;
    const unsigned bytes = decode ? map->outputs : map->inputs;
    const uintptr_t next_pixels =
        (uintptr_t)run->pixels + (uintptr_t)run->next_pixels + in->first * in->size;
    uint8_t *const planes = in->planes + way * bytes * in->step;
    uint8_t *inputs[LVDS_MAP_BYTES];
    uintptr_t soon[2 * LVDS_MAP_BYTES];
    for (unsigned i = 0; i < 2 * LVDS_MAP_BYTES; i++)
        soon[i] = (uintptr_t)planes;
    for (unsigned i = 0; i < map->inputs; i++) {
        inputs[i] = decode ? run->lane[way][i] + in->first : planes + i * in->step;
        soon[i] = decode ? (uintptr_t)inputs[i] + run->next_symbols
                         : next_pixels + (way * bytes + i) * in->clocks;
    }
    mix_job job = {.inputs = inputs,
                   .clocks = (ptrdiff_t)in->clocks,
                   .blank_clocks = (ptrdiff_t)(run->next_symbols - run->clocks),
                   .starts_line = in->first == 0,
                   .ends_line = in->first + in->clocks == run->clocks};
    for (unsigned i = 0; i < map->outputs; i++) {
        job.output = &map->output[i];
        job.to = decode ? planes + i * in->step : run->lane[way][i] + in->first;
        job.blanking = decode || !run->blanking ? NULL : run->blanking[i];
        job.soon[0] = soon[i];
        job.soon[1] = soon[i + map->outputs];
        job.soon[2] = decode ? next_pixels + (way * bytes + i) * in->clocks : (uintptr_t)planes;
        mix(&job);
    }
}

/* Blocks overlap, so that each is a cache line long and every cache line lies within one. */
LVDS_INLINE void code_run(const lvds_bit_map *map, const lvds_pixel_run *run, bool decode)
{
    _Alignas(CACHE_LINE) uint8_t room[CACHE_LINE + PLANE_BYTES];
    const unsigned size = (decode ? map->outputs : map->inputs) * run->ways;
    const size_t most = block_clocks(size);
    block part = {map, run, .size = size, .planes = room + CACHE_LINE, .step = plane_step(size)};
    for (; part.first + CACHE_LINE <= run->clocks; part.first += part.clocks - (CACHE_LINE - 1)) {
        uint8_t *records = run->pixels + part.first * size;
        part.clocks = run->clocks - part.first < most ? run->clocks - part.first : most;
        if (!decode)
            transpose(size, false, records, part.planes, part.clocks);
        for (unsigned way = 0; way < run->ways; way++)
            mix_link(&part, way, decode);
        if (decode)
            transpose(size, true, records, part.planes, part.clocks);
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
