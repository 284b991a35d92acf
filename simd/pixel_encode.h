/* The encoding kernel, written once for every vector set.
 *
 * A run goes in blocks that stay in the first-level cache, and in two passes. One splits the pixels
 * into planes, which each hold one byte of one link's pixels. The other mixes one lane after
 * another from the planes, so that each can be written in whole cache lines of its own.
 *
 * The file that includes this one defines what pixel_terms.h and pixel_transpose.h list. */
#ifndef LVDS_SIMD_PIXEL_ENCODE_H
#define LVDS_SIMD_PIXEL_ENCODE_H

#include "simd/pixel_mix.h"
#include "simd/pixel_transpose.h"

enum { BLOCK_BYTES = 12 << 10, PLANE_BYTES = BLOCK_BYTES + MOST_PLANES * CACHE_LINE };

LVDS_INLINE size_t block_clocks(unsigned size)
{
    return BLOCK_BYTES / size;
}

/* A little more than a block, to keep the planes out of each other's cache sets. */
LVDS_INLINE size_t plane_step(unsigned size)
{
    return block_clocks(size) + CACHE_LINE;
}

/* The last vector overlaps the one before it. */
LVDS_INLINE void split_as(unsigned size, const uint8_t *records, uint8_t *planes, size_t clocks)
{
    const size_t last = clocks - VECTOR;
    for (size_t next = 0; next < clocks; next += VECTOR) {
        const size_t at = next < last ? next : last;
        vector held[MOST_PLANES];
        load_records(records + at * size, size, held);
        shuffle_planes(size, false, held);
        LVDS_UNROLLED
        for (unsigned i = 0; i < size; i++)
            vector_store(planes + at + i * plane_step(size), held[i]);
    }
}

static void split(unsigned size, const uint8_t *records, uint8_t *planes, size_t clocks)
{
    switch (size) {
        LVDS_WITH_CONSTANT(3, split_as, records, planes, clocks);
        LVDS_WITH_CONSTANT(4, split_as, records, planes, clocks);
        LVDS_WITH_CONSTANT(6, split_as, records, planes, clocks);
        LVDS_WITH_CONSTANT(8, split_as, records, planes, clocks);
        LVDS_WITH_CONSTANT(12, split_as, records, planes, clocks);
        LVDS_WITH_CONSTANT(16, split_as, records, planes, clocks);
        LVDS_WITH_CONSTANT(24, split_as, records, planes, clocks);
    }
}

/* Part of a run, at least a cache line long. */
typedef struct block {
    const lvds_bit_map *map;
    const lvds_kernel_run *run;
    size_t first;
    size_t clocks;
    unsigned size; /* of a record */
    uint8_t *planes;
    size_t step; /* from one plane to the next */
} block;

/* Mixes one link's lanes. The next run's pixels are fetched meanwhile, a share to each lane. */
LVDS_INLINE void mix_link(const block *in, unsigned way)
{
    const lvds_bit_map *map = in->map;
    const lvds_kernel_run *run = in->run;
    const uintptr_t next_pixels =
        (uintptr_t)run->pixels + (uintptr_t)run->next_pixels + in->first * in->size;
    uint8_t *const planes = in->planes + way * map->inputs * in->step;
    uint8_t *inputs[LVDS_MAP_BYTES];
    uintptr_t soon[2 * LVDS_MAP_BYTES];
    for (unsigned i = 0; i < 2 * LVDS_MAP_BYTES; i++)
        soon[i] = (uintptr_t)planes;
    for (unsigned i = 0; i < map->inputs; i++) {
        inputs[i] = planes + i * in->step;
        soon[i] = next_pixels + (way * map->inputs + i) * in->clocks;
    }
    mix_job job = {.inputs = inputs,
                   .clocks = (ptrdiff_t)in->clocks,
                   .blank_clocks = (ptrdiff_t)(run->next_symbols - run->clocks),
                   .starts_line = in->first == 0,
                   .ends_line = in->first + in->clocks == run->clocks};
    for (unsigned i = 0; i < map->outputs; i++) {
        job.output = &map->output[i];
        job.to = run->lane[way][i] + in->first;
        job.blanking = run->blanking ? run->blanking[i] : NULL;
        job.soon[0] = soon[i];
        job.soon[1] = soon[i + map->outputs];
        mix(&job);
    }
}

/* Blocks overlap, so that each is a cache line long and every cache line lies within one. */
static void encode_run(const lvds_bit_map *map, const lvds_kernel_run *run)
{
    if (run->clocks < CACHE_LINE) {
        lvds_encode_run_c(map, run);
        return;
    }
    _Alignas(CACHE_LINE) uint8_t room[CACHE_LINE + PLANE_BYTES];
    const unsigned size = map->inputs * run->ways;
    const size_t most = block_clocks(size);
    block part = {map, run, .size = size, .planes = room + CACHE_LINE, .step = plane_step(size)};
    for (; part.first + CACHE_LINE <= run->clocks; part.first += part.clocks - (CACHE_LINE - 1)) {
        part.clocks = run->clocks - part.first < most ? run->clocks - part.first : most;
        split(size, run->pixels + part.first * size, part.planes, part.clocks);
        for (unsigned way = 0; way < run->ways; way++)
            mix_link(&part, way);
    }
}

#endif
