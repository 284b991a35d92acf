/* The pixel kernels, written once for every vector set.
 *
 * A run goes in blocks that stay in the first-level cache, and in two passes. One transposes
 * between pixels and planes, which each hold one byte of one link's pixels. The other makes each
 * output from the few planes or lanes that it takes bits from, so a mapping costs in proportion to
 * how far it scatters its bits, and needs no code of its own.
 *
 * The file that includes this one defines:
 *   vector, vector_load(), vector_store(), vector_fill(), vector_or()
 *   load_one(), store_one()      the nth vector of a block of records
 *   load_three(), store_three()  the nth three of them, with their bytes dealt out in turn
 *   unzip(), zip()               two vectors to their even and odd bytes, and back
 *   term, term_count(), term_input(), term_load(), term_apply()   what an input adds to an output */
#ifndef LVDS_SIMD_PIXEL_VECTOR_H
#define LVDS_SIMD_PIXEL_VECTOR_H

enum {
    VECTOR = sizeof(vector),
    CACHE_LINE = 64,
    MOST_PLANES = LVDS_MAP_BYTES * LVDS_MAP_WAYS,
    MOST_TERMS = 8,
    BLOCK_BYTES = 12 << 10
};

/* A record is one clock's pixels. Its size is 1 or 3 times a power of two, so it comes apart by
 * dealing in three, and then halving. */
LVDS_INLINE void split_records(const uint8_t *records, unsigned size, vector *planes)
{
    const unsigned hands = size % 3 ? 1 : 3;
    const unsigned parts = size / hands;
    LVDS_UNROLLED
    for (unsigned i = 0; i < parts; i++) {
        if (hands == 3)
            load_three(records, size, i, &planes[3 * i]);
        else
            planes[i] = load_one(records, size, i);
    }
    LVDS_UNROLLED
    for (unsigned round = 1; round < parts; round *= 2) {
        vector in[MOST_PLANES];
        LVDS_UNROLLED
        for (unsigned i = 0; i < size; i++)
            in[i] = planes[i];
        LVDS_UNROLLED
        for (unsigned i = 0; i < size / 2; i++) {
            const unsigned first = i + i / hands * hands;
            unzip(in[first], in[first + hands], &planes[i], &planes[i + size / 2]);
        }
    }
}

LVDS_INLINE void merge_records(uint8_t *records, unsigned size, vector *planes)
{
    const unsigned hands = size % 3 ? 1 : 3;
    const unsigned parts = size / hands;
    LVDS_UNROLLED
    for (unsigned round = 1; round < parts; round *= 2) {
        vector in[MOST_PLANES];
        LVDS_UNROLLED
        for (unsigned i = 0; i < size; i++)
            in[i] = planes[i];
        LVDS_UNROLLED
        for (unsigned i = 0; i < size / 2; i++) {
            const unsigned first = i + i / hands * hands;
            zip(in[i], in[i + size / 2], &planes[first], &planes[first + hands]);
        }
    }
    LVDS_UNROLLED
    for (unsigned i = 0; i < parts; i++) {
        if (hands == 3)
            store_three(records, size, i, &planes[3 * i]);
        else
            store_one(records, size, i, planes[i]);
    }
}

/* Planes lie a little more than a block apart, to keep them out of each other's cache sets. */
LVDS_INLINE size_t block_clocks(unsigned size)
{
    return BLOCK_BYTES / size;
}

LVDS_INLINE size_t plane_at(unsigned size, unsigned plane)
{
    return plane * (block_clocks(size) + CACHE_LINE);
}

#ifndef PF
#define PF 15
#endif
LVDS_INLINE void prefetch(const uint8_t *at, ptrdiff_t ahead)
{
    __builtin_prefetch((const void *)((uintptr_t)at + (uintptr_t)ahead), 0, 2);
}

LVDS_INLINE void transpose_as(unsigned size, bool merge, uint8_t *pixels, uint8_t *planes,
                              size_t clocks, ptrdiff_t ahead)
{
    for (size_t next = 0; next < clocks; next += VECTOR) {
        /* The last vector overlaps the one before it. */
        const size_t at = next + VECTOR <= clocks ? next : clocks - VECTOR;
        vector held[MOST_PLANES];
        LVDS_UNROLLED
        for (unsigned i = 0; i < size * VECTOR; i += CACHE_LINE)
            if (PF & (merge ? 2 : 1)) prefetch(pixels + at * size + i, ahead);
        if (!merge)
            split_records(pixels + at * size, size, held);
        LVDS_UNROLLED
        for (unsigned i = 0; i < size; i++) {
            if (merge)
                held[i] = vector_load(planes + plane_at(size, i) + at);
            else
                vector_store(planes + plane_at(size, i) + at, held[i]);
        }
        if (merge)
            merge_records(pixels + at * size, size, held);
    }
}

#define FOR_CONSTANT(value, function, ...)                                                         \
    case value:                                                                                    \
        function(value, __VA_ARGS__);                                                              \
        break

LVDS_INLINE void transpose(unsigned size, bool merge, uint8_t *pixels, uint8_t *planes,
                           size_t clocks, ptrdiff_t ahead)
{
    switch (size) {
        FOR_CONSTANT(3, transpose_as, merge, pixels, planes, clocks, ahead);
        FOR_CONSTANT(4, transpose_as, merge, pixels, planes, clocks, ahead);
        FOR_CONSTANT(6, transpose_as, merge, pixels, planes, clocks, ahead);
        FOR_CONSTANT(8, transpose_as, merge, pixels, planes, clocks, ahead);
        FOR_CONSTANT(12, transpose_as, merge, pixels, planes, clocks, ahead);
        FOR_CONSTANT(16, transpose_as, merge, pixels, planes, clocks, ahead);
        FOR_CONSTANT(24, transpose_as, merge, pixels, planes, clocks, ahead);
    }
}

LVDS_INLINE void mix_vector(unsigned count, const term *terms, const uint8_t *const *from,
                            vector ones, uint8_t *to, size_t at)
{
    vector sum = count ? term_apply(terms[0], vector_load(from[0] + at)) : ones;
    LVDS_UNROLLED
    for (unsigned i = 1; i < count; i++)
        sum = vector_or(sum, term_apply(terms[i], vector_load(from[i] + at)));
    vector_store(to + at, sum);
}

LVDS_INLINE void mix_as(unsigned count, const lvds_map_output *output, uint8_t *const *inputs,
                        uint8_t *to, size_t clocks, const uint8_t *soon)
{
    const vector ones = vector_fill(output->ones);
    term terms[MOST_TERMS];
    const uint8_t *from[MOST_TERMS];
    LVDS_UNROLLED
    for (unsigned i = 0; i < count; i++) {
        terms[i] = term_load(output, i);
        from[i] = inputs[term_input(output, i)];
    }
    size_t at = 0;
    for (; at + CACHE_LINE <= clocks; at += CACHE_LINE) {
        if (PF & 4) prefetch(soon, (ptrdiff_t)at);
        LVDS_UNROLLED
        for (unsigned i = 0; i < CACHE_LINE; i += VECTOR)
            mix_vector(count, terms, from, ones, to, at + i);
    }
    for (; at < clocks; at += VECTOR)
        mix_vector(count, terms, from, ones, to, at + VECTOR <= clocks ? at : clocks - VECTOR);
}

static void mix(const lvds_map_output *output, uint8_t *const *inputs, uint8_t *to, size_t clocks,
                const uint8_t *soon)
{
    switch (term_count(output)) {
        FOR_CONSTANT(0, mix_as, output, inputs, to, clocks, soon);
        FOR_CONSTANT(1, mix_as, output, inputs, to, clocks, soon);
        FOR_CONSTANT(2, mix_as, output, inputs, to, clocks, soon);
        FOR_CONSTANT(3, mix_as, output, inputs, to, clocks, soon);
        FOR_CONSTANT(4, mix_as, output, inputs, to, clocks, soon);
        FOR_CONSTANT(5, mix_as, output, inputs, to, clocks, soon);
        FOR_CONSTANT(6, mix_as, output, inputs, to, clocks, soon);
        FOR_CONSTANT(7, mix_as, output, inputs, to, clocks, soon);
        FOR_CONSTANT(8, mix_as, output, inputs, to, clocks, soon);
    }
}

LVDS_INLINE void code_run(const lvds_bit_map *map, const lvds_pixel_run *run, bool decode)
{
    _Alignas(CACHE_LINE) uint8_t planes[BLOCK_BYTES + MOST_PLANES * CACHE_LINE];
    const unsigned bytes = decode ? map->outputs : map->inputs;
    const unsigned lanes = decode ? map->inputs : map->outputs;
    const unsigned size = bytes * run->ways;
    const size_t most = block_clocks(size);
    for (size_t next = 0; next < run->clocks; next += most) {
        const size_t first = next + VECTOR <= run->clocks ? next : run->clocks - VECTOR;
        const size_t clocks = run->clocks - first < most ? run->clocks - first : most;
        if (!decode)
            transpose(size, false, run->pixels + first * size, planes, clocks, run->next_pixels);
        for (unsigned way = 0; way < run->ways; way++) {
            uint8_t *plane[LVDS_MAP_BYTES];
            uint8_t *lane[LVDS_MAP_BYTES];
            for (unsigned i = 0; i < bytes; i++)
                plane[i] = planes + plane_at(size, way * bytes + i);
            for (unsigned i = 0; i < lanes; i++)
                lane[i] = run->lane[way][i] + first;
            for (unsigned i = 0; i < map->outputs; i++)
                mix(&map->output[i], decode ? lane : plane, decode ? plane[i] : lane[i], clocks,
                    lane[i % lanes] + run->next_symbols);
        }
        if (decode)
            transpose(size, true, run->pixels + first * size, planes, clocks, run->next_pixels);
    }
}

static void encode_run(const lvds_bit_map *map, const lvds_pixel_run *run)
{
    if (run->clocks < VECTOR)
        lvds_encode_run_c(map, run);
    else
        code_run(map, run, false);
}

static void decode_run(const lvds_bit_map *map, const lvds_pixel_run *run)
{
    if (run->clocks < VECTOR)
        lvds_decode_run_c(map, run);
    else
        code_run(map, run, true);
}

#endif
