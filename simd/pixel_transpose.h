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

enum { MOST_PLANES = LVDS_MAP_BYTES * LVDS_MAP_WAYS };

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

#endif
