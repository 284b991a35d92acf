/* The pixel kernels' steps in AVX-512: VBMI moves bytes, and GFNI moves bits. */
#include <immintrin.h>

#include "simd/pixel_steps.h"

typedef __m512i vector;

LVDS_INLINE vector vector_load(const uint8_t *at)
{
    return _mm512_loadu_si512(at);
}

LVDS_INLINE void vector_store(uint8_t *at, vector bytes)
{
    _mm512_storeu_si512(at, bytes);
}

LVDS_INLINE void vector_stream(uint8_t *at, vector bytes)
{
    _mm512_stream_si512((vector *)at, bytes);
}

LVDS_INLINE vector vector_fill(uint8_t byte)
{
    return _mm512_set1_epi8((char)byte);
}

LVDS_INLINE vector vector_and(vector a, vector b)
{
    return _mm512_and_si512(a, b);
}

LVDS_INLINE vector vector_or(vector a, vector b)
{
    return _mm512_or_si512(a, b);
}

/* Each index picks one of the 192 bytes: its top bit is set for the third vector. */
LVDS_INLINE vector pick_of_three(const vector in[3], const uint8_t indices[64])
{
    const vector order = vector_load(indices);
    const vector of_two = _mm512_permutex2var_epi8(in[0], order, in[1]);
    return _mm512_mask_permutexvar_epi8(of_two, _mm512_movepi8_mask(order), order, in[2]);
}

#define DEALT(hand, i) (3 * (i) + (hand))
#define COLLECTED(part, i) ((64 * (part) + (i)) % 3 * 64 + (64 * (part) + (i)) / 3)
#define UNZIPPED(odd, i) (2 * (i) + (odd))
#define ZIPPED(part, i) ((i) % 2 * 64 + 32 * (part) + (i) / 2)

LVDS_INLINE void load_records(const uint8_t *records, unsigned size, vector *held)
{
    static const uint8_t order[3][64] = {
        {LVDS_LIST64(DEALT, 0)}, {LVDS_LIST64(DEALT, 1)}, {LVDS_LIST64(DEALT, 2)}};
    vector in[LVDS_MAP_BYTES * LVDS_MAP_WAYS];
    LVDS_UNROLLED
    for (unsigned i = 0; i < size; i++)
        in[i] = vector_load(records + i * sizeof(vector));
    LVDS_UNROLLED
    for (unsigned i = 0; i < size; i++)
        held[i] = size % 3 ? in[i] : pick_of_three(&in[i - i % 3], order[i % 3]);
}

LVDS_INLINE void store_records(uint8_t *records, unsigned size, const vector *held)
{
    static const uint8_t order[3][64] = {
        {LVDS_LIST64(COLLECTED, 0)}, {LVDS_LIST64(COLLECTED, 1)}, {LVDS_LIST64(COLLECTED, 2)}};
    LVDS_UNROLLED
    for (unsigned i = 0; i < size; i++)
        vector_store(records + i * sizeof(vector),
                     size % 3 ? held[i] : pick_of_three(&held[i - i % 3], order[i % 3]));
}

LVDS_INLINE void unzip(vector a, vector b, vector *even, vector *odd)
{
    static const uint8_t order[2][64] = {{LVDS_LIST64(UNZIPPED, 0)}, {LVDS_LIST64(UNZIPPED, 1)}};
    *even = _mm512_permutex2var_epi8(a, vector_load(order[0]), b);
    *odd = _mm512_permutex2var_epi8(a, vector_load(order[1]), b);
}

LVDS_INLINE void zip(vector even, vector odd, vector *a, vector *b)
{
    static const uint8_t order[2][64] = {{LVDS_LIST64(ZIPPED, 0)}, {LVDS_LIST64(ZIPPED, 1)}};
    *a = _mm512_permutex2var_epi8(even, vector_load(order[0]), odd);
    *b = _mm512_permutex2var_epi8(even, vector_load(order[1]), odd);
}

enum { TERMS_ARE_MATRICES = true };

typedef vector term;

LVDS_INLINE term term_load(const lvds_map_output *output, unsigned n)
{
    return _mm512_set1_epi64((long long)output->matrices[n].rows);
}

LVDS_INLINE vector term_apply(term matrix, vector bytes)
{
    return _mm512_gf2p8affine_epi64_epi8(bytes, matrix, 0);
}

#include "simd/pixel_decode.h"
#include "simd/pixel_encode.h"

void lvds_pixel_kernels_avx512(lvds_pixel_kernels *kernels)
{
    kernels->encode = encode_run;
    kernels->decode = decode_run;
}
