/* Makes one output of a bit map, as the OR of a few terms that each take bits from one input.
 *
 * The including file defines:
 *   vector, vector_load(), vector_store(), vector_stream(), vector_fill(), vector_or()
 *   term, term_load(), term_apply()
 *   TERMS_ARE_MATRICES   whether terms are matrices, or windows, which hold the constant bits */
#ifndef LVDS_SIMD_PIXEL_MIX_H
#define LVDS_SIMD_PIXEL_MIX_H

#include <string.h>

#include "simd/pixel_steps.h"

typedef struct mix_job {
    const lvds_map_output *output;
    uint8_t *const *inputs;
    uint8_t *to;
    size_t clocks; /* at least a cache line */
    bool stream;
    uintptr_t soon[2]; /* where to fetch as many bytes meanwhile */
} mix_job;

/* What the inner loop keeps in registers. */
typedef struct mixer {
    vector ones;
    term terms[LVDS_MAP_TERMS];
    const uint8_t *from[LVDS_MAP_TERMS];
    uintptr_t soon[2];
} mixer;

LVDS_INLINE vector mix_vector(unsigned count, const mixer *with, size_t at)
{
    vector sum = with->ones;
    LVDS_UNROLLED
    for (unsigned i = 0; i < count; i++) {
        const vector bits = term_apply(with->terms[i], vector_load(with->from[i] + at));
        sum = i == 0 && !TERMS_ARE_MATRICES ? bits : vector_or(sum, bits);
    }
    return sum;
}

LVDS_INLINE void mix_line(unsigned count, const mixer *with, size_t at, uint8_t *to, bool stream)
{
    prefetch(with->soon[0] + at);
    prefetch(with->soon[1] + at);
    LVDS_UNROLLED
    for (size_t i = 0; i < CACHE_LINE; i += sizeof(vector)) {
        const vector bytes = mix_vector(count, with, at + i);
        if (stream)
            vector_stream(to + i, bytes);
        else
            vector_store(to + i, bytes);
    }
}

/* Only whole cache lines are streamed, and no ordinary store may touch them. */
LVDS_INLINE void mix_streaming(unsigned count, const mixer *with, uint8_t *to, size_t clocks)
{
    uint8_t ends[2 * CACHE_LINE];
    const size_t head = -(uintptr_t)to % CACHE_LINE;
    const size_t tail = (clocks - head) % CACHE_LINE;
    mix_line(count, with, 0, ends, false);
    mix_line(count, with, clocks - CACHE_LINE, ends + CACHE_LINE, false);
    for (size_t at = head; at < clocks - tail; at += CACHE_LINE)
        mix_line(count, with, at, to + at, true);
    memcpy(to, ends, head);
    memcpy(to + clocks - tail, ends + sizeof ends - tail, tail);
}

LVDS_INLINE void mix_as(unsigned count, const mix_job *job)
{
    const lvds_map_output *output = job->output;
    uint8_t *const to = job->to;
    const size_t last = job->clocks - CACHE_LINE;
    mixer with;
    with.ones = vector_fill(output->ones);
    with.soon[0] = job->soon[0];
    with.soon[1] = job->soon[1];
    LVDS_UNROLLED
    for (unsigned i = 0; i < count; i++) {
        with.terms[i] = term_load(output, i);
        with.from[i] =
            job->inputs[TERMS_ARE_MATRICES ? output->matrices[i].input : output->windows[i].input];
    }
    if (job->stream) {
        mix_streaming(count, &with, to, job->clocks);
        return;
    }
    for (size_t at = 0; at < last; at += CACHE_LINE)
        mix_line(count, &with, at, to + at, false);
    mix_line(count, &with, last, to + last, false);
}

static void mix(const mix_job *job)
{
    switch (TERMS_ARE_MATRICES ? job->output->matrix_count : job->output->window_count) {
        LVDS_WITH_CONSTANT(0, mix_as, job);
        LVDS_WITH_CONSTANT(1, mix_as, job);
        LVDS_WITH_CONSTANT(2, mix_as, job);
        LVDS_WITH_CONSTANT(3, mix_as, job);
        LVDS_WITH_CONSTANT(4, mix_as, job);
        LVDS_WITH_CONSTANT(5, mix_as, job);
        LVDS_WITH_CONSTANT(6, mix_as, job);
        LVDS_WITH_CONSTANT(7, mix_as, job);
        LVDS_WITH_CONSTANT(8, mix_as, job);
    }
}

#endif
