/* The recovery kernels for NEON. */
#include <arm_neon.h>

typedef struct floats {
    float32x4_t low;
    float32x4_t high;
} floats;
typedef uint16x8_t words;
enum { WORD_LANES = 8 };

static inline words load_words(const uint16_t *at)
{
    return vld1q_u16(at);
}

static inline void store_words(uint16_t *at, words v)
{
    vst1q_u16(at, v);
}

static inline words add_words(words a, words b)
{
    return vqaddq_u16(a, b);
}

static inline floats load(const float *at)
{
    return (floats){vld1q_f32(at), vld1q_f32(at + 4)};
}

static inline void store(float *at, floats v)
{
    vst1q_f32(at, v.low);
    vst1q_f32(at + 4, v.high);
}

static inline floats splat(float value)
{
    return (floats){vdupq_n_f32(value), vdupq_n_f32(value)};
}

static inline floats add(floats a, floats b)
{
    return (floats){vaddq_f32(a.low, b.low), vaddq_f32(a.high, b.high)};
}

static inline floats multiply(floats a, floats b)
{
    return (floats){vmulq_f32(a.low, b.low), vmulq_f32(a.high, b.high)};
}

static inline floats larger(floats a, floats b)
{
    return (floats){vmaxq_f32(a.low, b.low), vmaxq_f32(a.high, b.high)};
}

static inline uint32_t greater_mask(floats a, floats b)
{
    const uint16x8_t bits = {1, 2, 4, 8, 16, 32, 64, 128};
    uint16x8_t greater = vuzp1q_u16(vreinterpretq_u16_u32(vcgtq_f32(a.low, b.low)),
                                    vreinterpretq_u16_u32(vcgtq_f32(a.high, b.high)));
    return vaddvq_u16(vandq_u16(greater, bits));
}

/* The totals of four vectors. */
static inline void store_totals(float *totals, const floats *v)
{
    float32x2_t pairs[4];
    for (int i = 0; i < 4; i++) {
        float32x4_t folded = vaddq_f32(v[i].low, v[i].high);
        pairs[i] = vadd_f32(vget_low_f32(folded), vget_high_f32(folded));
    }
    vst1q_f32(totals,
              vpaddq_f32(vcombine_f32(pairs[0], pairs[1]), vcombine_f32(pairs[2], pairs[3])));
}

#include "simd/recovery_vectors.h"

const lvds_recovery_kernels lvds_recovery_neon = LVDS_RECOVERY_VECTOR_KERNELS;
