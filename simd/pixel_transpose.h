/* Between records, which are one clock's pixels, and a plane for each byte of a record.
 *
 * A record's size is 1 or 3 times a power of two, so it comes apart by dealing its bytes into three
 * hands, if it is a multiple of 3, and then halving. The including file defines:
 *   vector, vector_load(), vector_store()
 *   load_records(), store_records()   a vector's worth of records, each three vectors dealt
 *   unzip(), zip()                    two vectors to their even and odd bytes, and back */
#ifndef LVDS_SIMD_PIXEL_TRANSPOSE_H
#define LVDS_SIMD_PIXEL_TRANSPOSE_H

#include "simd/pixel_steps.h"

enum {
    MOST_PLANES = LVDS_MAP_BYTES * LVDS_MAP_WAYS,
    BLOCK_BYTES = 12 << 10,
    PLANE_BYTES = BLOCK_BYTES + MOST_PLANES * CACHE_LINE
};

LVDS_INLINE size_t block_clocks(unsigned size)
{
    return BLOCK_BYTES / size;
}

/* A little more than a block, to keep the planes out of each other's cache sets. */
LVDS_INLINE size_t plane_step(unsigned size)
{
    return block_clocks(size) + CACHE_LINE;
}

/* Halves the bytes of `size` vectors until each holds one plane, or does the reverse. */
LVDS_INLINE void shuffle_planes(unsigned size, bool merge, vector *held)
{
    const unsigned hands = size % 3 ? 1 : 3;
    LVDS_UNROLLED
    for (int round = 0; round < __builtin_ctz(size); round++) {
        vector in[MOST_PLANES];
        LVDS_UNROLLED
        for (unsigned i = 0; i < size; i++)
            in[i] = held[i];
        LVDS_UNROLLED
        for (unsigned i = 0; i < size / 2; i++) {
            const unsigned pair = i + i / hands * hands;
            if (merge)
                zip(in[i], in[i + size / 2], &held[pair], &held[pair + hands]);
            else
                unzip(in[pair], in[pair + hands], &held[i], &held[i + size / 2]);
        }
    }
}

LVDS_INLINE void split_vector(unsigned size, const uint8_t *records, uint8_t *planes)
{
    vector held[MOST_PLANES];
    load_records(records, size, held);
    shuffle_planes(size, false, held);
    LVDS_UNROLLED
    for (unsigned i = 0; i < size; i++)
        vector_store(planes + i * plane_step(size), held[i]);
}

LVDS_INLINE void merge_vector(unsigned size, uint8_t *records, const uint8_t *planes)
{
    vector held[MOST_PLANES];
    LVDS_UNROLLED
    for (unsigned i = 0; i < size; i++)
        held[i] = vector_load(planes + i * plane_step(size));
    shuffle_planes(size, true, held);
    store_records(records, size, held);
}

/* The last vector overlaps the one before it. */
LVDS_INLINE void transpose_as(unsigned size, bool merge, uint8_t *records, uint8_t *planes,
                              size_t clocks)
{
    const size_t last = clocks - sizeof(vector);
    for (size_t next = 0; next < clocks; next += sizeof(vector)) {
        const size_t at = next < last ? next : last;
        if (merge)
            merge_vector(size, records + at * size, planes + at);
        else
            split_vector(size, records + at * size, planes + at);
    }
}

LVDS_INLINE void transpose(unsigned size, bool merge, uint8_t *records, uint8_t *planes,
                           size_t clocks)
{
    switch (size) {
        LVDS_WITH_CONSTANT(3, transpose_as, merge, records, planes, clocks);
        LVDS_WITH_CONSTANT(4, transpose_as, merge, records, planes, clocks);
        LVDS_WITH_CONSTANT(6, transpose_as, merge, records, planes, clocks);
        LVDS_WITH_CONSTANT(8, transpose_as, merge, records, planes, clocks);
        LVDS_WITH_CONSTANT(12, transpose_as, merge, records, planes, clocks);
        LVDS_WITH_CONSTANT(16, transpose_as, merge, records, planes, clocks);
        LVDS_WITH_CONSTANT(24, transpose_as, merge, records, planes, clocks);
    }
}

#endif
