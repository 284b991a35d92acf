/* What the sets of wire kernels share. Vector kernels leave their tails to the references. */
#ifndef LVDS_SIMD_WIRE_SETS_H
#define LVDS_SIMD_WIRE_SETS_H

#include "simd/wire.h"

/* Vector kernels read two clocks from 128 samples, of which up to 16 come before the first bit. */
enum { LVDS_WIDEST_VECTOR_STEP = ((128 - 17) << LVDS_SPAN_FRACTION) / 13 };

extern const lvds_wire_kernels lvds_wire_reference;
extern const lvds_wire_kernels lvds_wire_avx2;

void lvds_wire_use_avx512(lvds_wire_kernels *kernels);
void lvds_wire_use_neon(lvds_wire_kernels *kernels);

/* Each set compiles this with its own instruction for counting bits. */
static inline size_t lvds_count_changes(const uint64_t *plane, size_t words)
{
    size_t count = 0;
    for (size_t w = 1; w <= words; w++)
        count += (size_t)__builtin_popcountll(lvds_word_changes(plane + w));
    return count;
}

/* Each set compiles this with its own width of vectors. */
static inline void lvds_smooth_values(const double *values, size_t count, const double *weights,
                                      double *restrict sums)
{
    for (size_t i = 0; i < count; i++, values++) {
        double sum = weights[0] * values[0];
#pragma GCC unroll 8
        for (ptrdiff_t k = 1; k <= LVDS_WIDEST_FIT; k++)
            sum += weights[k] * (values[-k] + values[k]);
        sums[i] = sum;
    }
}

/* list_edges() in bursts of a fixed length, so that a clock lane's words all take one path through
 * the branches. `lowest` counts trailing zeros and must accept 0. */
static inline size_t lvds_list_edges_in_bursts(const uint64_t *plane, size_t words, int64_t first,
                                               int64_t *edges, int64_t (*lowest)(uint64_t))
{
    size_t count = 0;
    for (size_t w = 1; w <= words; w++, first += 64) {
        uint64_t changes = lvds_word_changes(plane + w);
        int64_t *burst = edges + count;
        count += (size_t)__builtin_popcountll(changes);
        for (; changes; burst += LVDS_EDGE_SLACK) {
#pragma GCC unroll 6
            for (int i = 0; i < LVDS_EDGE_SLACK; i++, changes &= changes - 1)
                burst[i] = first + lowest(changes);
        }
    }
    return count;
}

#endif
