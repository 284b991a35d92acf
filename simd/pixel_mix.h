/* Makes a stretch of one lane from planes of pixel bytes, with its terms held in registers. */
#ifndef LVDS_SIMD_PIXEL_MIX_H
#define LVDS_SIMD_PIXEL_MIX_H

#include "simd/pixel_terms.h"

typedef struct mix_job {
    const lvds_map_output *output;
    uint8_t *const *inputs;
    uint8_t *to;
    ptrdiff_t clocks;  /* at least a cache line */
    uintptr_t soon[2]; /* where to fetch as many bytes meanwhile */
    /* For streaming, which reads inputs up to a cache line beyond their ends; else NULL. */
    const uint8_t *blanking;
    ptrdiff_t blank_clocks;
    bool starts_line;
    bool ends_line;
} mix_job;

/* What the inner loop keeps in registers. */
typedef struct mixer {
    vector ones;
    term terms[LVDS_MAP_TERMS];
    const uint8_t *from[LVDS_MAP_TERMS];
    uintptr_t soon[2];
} mixer;

LVDS_INLINE vector mix_vector(unsigned count, const mixer *with, ptrdiff_t at)
{
    vector sum = with->ones;
    LVDS_UNROLLED
    for (unsigned i = 0; i < count; i++) {
        const vector bits = term_apply(with->terms[i], vector_load(with->from[i] + at));
        sum = i == 0 && !TERMS_ARE_MATRICES ? bits : vector_or(sum, bits);
    }
    return sum;
}

LVDS_INLINE void prefetch_line(const mixer *with, ptrdiff_t at)
{
    prefetch(with->soon[0] + (uintptr_t)at);
    prefetch(with->soon[1] + (uintptr_t)at);
}

LVDS_INLINE void mix_line(unsigned count, const mixer *with, uint8_t *to, ptrdiff_t at, bool stream)
{
    prefetch_line(with, at);
    LVDS_UNROLLED
    for (ptrdiff_t i = 0; i < CACHE_LINE; i += VECTOR) {
        if (stream)
            vector_stream(to + at + i, mix_vector(count, with, at + i));
        else
            vector_store(to + at + i, mix_vector(count, with, at + i));
    }
}

/* Streams a cache line that is mixed where the mask is set, and blanking elsewhere. */
LVDS_INLINE void mix_edge(unsigned count, const mixer *with, uint8_t *to, ptrdiff_t at,
                          const uint8_t *mask, const uint8_t *blanking)
{
    LVDS_UNROLLED
    for (ptrdiff_t i = 0; i < CACHE_LINE; i += VECTOR)
        vector_stream(to + at + i,
                      vector_or(vector_and(mix_vector(count, with, at + i), vector_load(mask + i)),
                                vector_load(blanking + i)));
}

#define BYTE(value, i) (value)

/* Streaming pays only for whole cache lines, so those at the ends take in some blanking. */
LVDS_INLINE void mix_streaming(unsigned count, const mixer *with, const mix_job *job)
{
    static const uint8_t masks[3 * CACHE_LINE] = {LVDS_LIST64(BYTE, 0), LVDS_LIST64(BYTE, 255)};
    uint8_t *const to = job->to;
    const ptrdiff_t clocks = job->clocks;
    ptrdiff_t at = (ptrdiff_t)(-(uintptr_t)to % CACHE_LINE);
    if (job->starts_line && at)
        mix_edge(count, with, to, at - CACHE_LINE, masks + at,
                 job->blanking + job->blank_clocks - (CACHE_LINE - at));
    prefetch_line(with, 0);
    for (; at + CACHE_LINE <= clocks; at += CACHE_LINE)
        mix_line(count, with, to, at, true);
    prefetch_line(with, at);
    if (!job->ends_line)
        return;
    if (at < clocks) {
        mix_edge(count, with, to, at, masks + 2 * CACHE_LINE - (clocks - at),
                 job->blanking - (clocks - at));
        at += CACHE_LINE;
    }
    for (; at + CACHE_LINE <= clocks + job->blank_clocks; at += CACHE_LINE)
        for (ptrdiff_t i = 0; i < CACHE_LINE; i += VECTOR)
            vector_stream(to + at + i, vector_load(job->blanking + (at - clocks) + i));
}

LVDS_INLINE void mix_as(unsigned count, const mix_job *job)
{
    const lvds_map_output *output = job->output;
    uint8_t *const to = job->to;
    const ptrdiff_t last = job->clocks - CACHE_LINE;
    mixer with;
    with.ones = vector_fill(output->ones);
    with.soon[0] = job->soon[0];
    with.soon[1] = job->soon[1];
    LVDS_UNROLLED
    for (unsigned i = 0; i < count; i++) {
        with.terms[i] = term_load(output, i);
        with.from[i] = job->inputs[term_input(output, i)];
    }
    if (job->blanking) {
        mix_streaming(count, &with, job);
    } else {
        for (ptrdiff_t at = 0; at < last; at += CACHE_LINE)
            mix_line(count, &with, to, at, false);
        mix_line(count, &with, to, last, false);
    }
    prefetch_line(&with, last + CACHE_LINE - 1);
}

static void mix(const mix_job *job)
{
    switch (term_count(job->output)) {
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
