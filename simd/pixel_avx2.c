/* The pixel kernels' steps in AVX2. Its shuffles stay within 16-byte halves, so each half works on
 * 16 records of its own. */
#include <immintrin.h>

#include "simd/pixel_steps.h"

typedef __m256i vector;

LVDS_INLINE vector vector_load(const uint8_t *at)
{
    return _mm256_loadu_si256((const vector *)at);
}

LVDS_INLINE void vector_store(uint8_t *at, vector bytes)
{
    _mm256_storeu_si256((vector *)at, bytes);
}

LVDS_INLINE void vector_stream(uint8_t *at, vector bytes)
{
    _mm256_stream_si256((vector *)at, bytes);
}

LVDS_INLINE vector vector_fill(uint8_t byte)
{
    return _mm256_set1_epi8((char)byte);
}

LVDS_INLINE vector vector_and(vector a, vector b)
{
    return _mm256_and_si256(a, b);
}

LVDS_INLINE vector vector_or(vector a, vector b)
{
    return _mm256_or_si256(a, b);
}

LVDS_INLINE vector in_both_halves(const uint8_t bytes[16])
{
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)bytes));
}

/* Byte i of the result comes from in[(turn - i) mod 3]. As 16 is 1 mod 3, that gathers every third
 * byte of 48, each still in its column. Doing it again undoes it. */
LVDS_INLINE vector take_in_turn(const vector in[3], unsigned turn)
{
    static const uint8_t thirds[18] = {255, 0, 0, 255, 0, 0, 255, 0, 0, 255, 0, 0, 255, 0, 0, 255};
    const vector two = _mm256_blendv_epi8(in[turn], in[(turn + 2) % 3], in_both_halves(thirds + 2));
    return _mm256_blendv_epi8(two, in[(turn + 1) % 3], in_both_halves(thirds + 1));
}

#define COLUMN(hand, i) ((3 * (i) + (hand)) % 16)
#define PLACE(hand, column) (11 * ((column) + 16 - (hand)) % 16) /* 3 * 11 is 1 mod 16 */

LVDS_INLINE void deal(vector held[3])
{
    static const uint8_t order[3][16] = {
        {LVDS_LIST16(COLUMN, 0, 0)}, {LVDS_LIST16(COLUMN, 1, 0)}, {LVDS_LIST16(COLUMN, 2, 0)}};
    const vector in[3] = {held[0], held[1], held[2]};
    LVDS_UNROLLED
    for (unsigned i = 0; i < 3; i++)
        held[i] = _mm256_shuffle_epi8(take_in_turn(in, i), in_both_halves(order[i]));
}

LVDS_INLINE void collect(vector held[3])
{
    static const uint8_t order[3][16] = {
        {LVDS_LIST16(PLACE, 0, 0)}, {LVDS_LIST16(PLACE, 1, 0)}, {LVDS_LIST16(PLACE, 2, 0)}};
    vector placed[3];
    LVDS_UNROLLED
    for (unsigned i = 0; i < 3; i++)
        placed[(3 - i) % 3] = _mm256_shuffle_epi8(held[i], in_both_halves(order[i]));
    LVDS_UNROLLED
    for (unsigned i = 0; i < 3; i++)
        held[i] = take_in_turn(placed, (3 - i) % 3);
}

LVDS_INLINE void load_records(const uint8_t *records, unsigned size, vector *held)
{
    const __m128i *halves = (const __m128i *)records;
    LVDS_UNROLLED
    for (unsigned i = 0; i < size; i++) {
        held[i] = _mm256_loadu2_m128i(halves + size + i, halves + i);
        if (size % 3 == 0 && i % 3 == 2)
            deal(&held[i - 2]);
    }
}

/* Pairing the halves up takes half as many stores. */
LVDS_INLINE void store_records(uint8_t *records, unsigned size, vector *held)
{
    LVDS_UNROLLED
    for (unsigned i = 0; i < size; i += 3)
        if (size % 3 == 0)
            collect(&held[i]);
    LVDS_UNROLLED
    for (unsigned half = 0; half < 2 * size; half += 2) {
        const vector a = held[half % size];
        const vector b = held[(half + 1) % size];
        vector_store(records + 16 * half, half + 1 < size ? _mm256_permute2x128_si256(a, b, 0x20)
                                          : half < size   ? _mm256_blend_epi32(a, b, 0xf0)
                                                          : _mm256_permute2x128_si256(a, b, 0x31));
    }
}

LVDS_INLINE void unzip(vector a, vector b, vector *even, vector *odd)
{
    static const uint8_t order[16] = {0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15};
    a = _mm256_shuffle_epi8(a, in_both_halves(order));
    b = _mm256_shuffle_epi8(b, in_both_halves(order));
    *even = _mm256_unpacklo_epi64(a, b);
    *odd = _mm256_unpackhi_epi64(a, b);
}

LVDS_INLINE void zip(vector even, vector odd, vector *a, vector *b)
{
    *a = _mm256_unpacklo_epi8(even, odd);
    *b = _mm256_unpackhi_epi8(even, odd);
}

enum { TERMS_ARE_MATRICES = false };

typedef struct term {
    vector mask;
    vector shift;
    vector table;
} term;

LVDS_INLINE term term_load(const lvds_map_output *output, unsigned n)
{
    const lvds_map_window *window = &output->windows[n];
    return (term){_mm256_set1_epi32((int)window->masks), _mm256_set1_epi32((int)window->shift),
                  in_both_halves(window->table)};
}

/* Masking comes first, as that instruction can also do the load. */
LVDS_INLINE vector term_apply(term window, vector bytes)
{
    return _mm256_shuffle_epi8(window.table,
                               _mm256_srlv_epi32(vector_and(bytes, window.mask), window.shift));
}

#include "simd/pixel_decode.h"
#include "simd/pixel_encode.h"

static void fence(void)
{
    _mm_sfence();
}

void lvds_pixel_kernels_avx2(lvds_pixel_kernels *kernels)
{
    kernels->encode = encode_run;
    kernels->decode = decode_run;
    kernels->fence = fence;
}
