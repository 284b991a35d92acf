/* The recovery kernels for AVX2. */
#include <immintrin.h>
#include <stdint.h>

typedef __m256 floats;
typedef __m256i words;
enum { WORD_LANES = 16 };

static inline words load_words(const uint16_t *at)
{
    return _mm256_loadu_si256((const void *)at);
}

static inline void store_words(uint16_t *at, words v)
{
    _mm256_storeu_si256((void *)at, v);
}

static inline words add_words(words a, words b)
{
    return _mm256_adds_epu16(a, b);
}

static inline floats load(const float *at)
{
    return _mm256_loadu_ps(at);
}

static inline void store(float *at, floats v)
{
    _mm256_storeu_ps(at, v);
}

static inline floats splat(float value)
{
    return _mm256_set1_ps(value);
}

static inline floats add(floats a, floats b)
{
    return _mm256_add_ps(a, b);
}

static inline floats multiply(floats a, floats b)
{
    return _mm256_mul_ps(a, b);
}

static inline floats larger(floats a, floats b)
{
    return _mm256_max_ps(a, b);
}

static inline uint32_t greater_mask(floats a, floats b)
{
    return (uint32_t)_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_GT_OQ));
}

/* The totals of four vectors. Transposing their folded halves makes each addition serve all. */
static inline void store_totals(float *totals, const floats *v)
{
    __m128 s[4];
    for (int i = 0; i < 4; i++)
        s[i] = _mm_add_ps(_mm256_castps256_ps128(v[i]), _mm256_extractf128_ps(v[i], 1));
    _MM_TRANSPOSE4_PS(s[0], s[1], s[2], s[3]);
    _mm_storeu_ps(totals, _mm_add_ps(_mm_add_ps(s[0], s[2]), _mm_add_ps(s[1], s[3])));
}

#include "simd/recovery_vectors.h"

const lvds_recovery_kernels lvds_recovery_avx2 = LVDS_RECOVERY_VECTOR_KERNELS;
