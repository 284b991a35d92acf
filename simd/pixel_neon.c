/* The pixel kernels' steps in NEON. */
#include <arm_neon.h>

#include "simd/pixel_steps.h"

typedef uint8x16_t vector;

LVDS_INLINE vector vector_load(const uint8_t *at)
{
    return vld1q_u8(at);
}

LVDS_INLINE void vector_store(uint8_t *at, vector bytes)
{
    vst1q_u8(at, bytes);
}

/* Cortex cores notice long runs of stores by themselves. */
LVDS_INLINE void vector_stream(uint8_t *at, vector bytes)
{
    vector_store(at, bytes);
}

LVDS_INLINE vector vector_fill(uint8_t byte)
{
    return vdupq_n_u8(byte);
}

LVDS_INLINE vector vector_and(vector a, vector b)
{
    return vandq_u8(a, b);
}

LVDS_INLINE vector vector_or(vector a, vector b)
{
    return vorrq_u8(a, b);
}

LVDS_INLINE void load_records(const uint8_t *records, unsigned size, vector *held)
{
    LVDS_UNROLLED
    for (unsigned i = 0; i < size; i++) {
        if (size % 3) {
            held[i] = vector_load(records + i * sizeof(vector));
        } else if (i % 3 == 0) {
            const uint8x16x3_t hands = vld3q_u8(records + i * sizeof(vector));
            held[i] = hands.val[0];
            held[i + 1] = hands.val[1];
            held[i + 2] = hands.val[2];
        }
    }
}

LVDS_INLINE void store_records(uint8_t *records, unsigned size, const vector *held)
{
    LVDS_UNROLLED
    for (unsigned i = 0; i < size; i++) {
        if (size % 3) {
            vector_store(records + i * sizeof(vector), held[i]);
        } else if (i % 3 == 0) {
            const uint8x16x3_t hands = {{held[i], held[i + 1], held[i + 2]}};
            vst3q_u8(records + i * sizeof(vector), hands);
        }
    }
}

LVDS_INLINE void unzip(vector a, vector b, vector *even, vector *odd)
{
    *even = vuzp1q_u8(a, b);
    *odd = vuzp2q_u8(a, b);
}

LVDS_INLINE void zip(vector even, vector odd, vector *a, vector *b)
{
    *a = vzip1q_u8(even, odd);
    *b = vzip2q_u8(even, odd);
}

enum { TERMS_ARE_MATRICES = false };

typedef struct term {
    vector table;
    int8x16_t shift;
} term;

LVDS_INLINE term term_load(const lvds_map_output *output, unsigned n)
{
    const lvds_map_window *window = &output->windows[n];
    return (term){vector_load(window->table), vdupq_n_s8((int8_t)-window->shift)};
}

LVDS_INLINE vector term_apply(term window, vector bytes)
{
    return vqtbl1q_u8(window.table, vandq_u8(vshlq_u8(bytes, window.shift), vector_fill(15)));
}

#include "simd/pixel_decode.h"
#include "simd/pixel_encode.h"

void lvds_pixel_kernels_neon(lvds_pixel_kernels *kernels)
{
    kernels->encode = encode_run;
    kernels->decode = decode_run;
}
