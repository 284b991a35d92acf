/* The wire kernels that gain from AVX-512: those that pass over every sample. */
#include <immintrin.h>
#include <string.h>

#include "simd/pixel_steps.h"
#include "simd/wire_sets.h"

enum {
    BYTE_PLACES = LVDS_SPAN_FRACTION + 3,
    IN_BYTE = (1 << BYTE_PLACES) - 1,
    WIDEST_STEP = 8 << LVDS_SPAN_FRACTION /* that keeps a clock within 64 samples */
};

static __m512i load(const void *at)
{
    return _mm512_loadu_si512(at);
}

#define EVERY_OTHER(first, i) (2 * (i) + (first))

static const uint8_t every_other[2][64] = {{LVDS_LIST64(EVERY_OTHER, 0)},
                                           {LVDS_LIST64(EVERY_OTHER, 1)}};

/* Each plane is the mask of one bit of the bytes. */
LVDS_INLINE void split_words(size_t stride, const uint8_t *rows, size_t column, size_t words,
                             unsigned bits, uint8_t *planes, size_t pitch)
{
    const __m512i pick = load(every_other[column]);
    for (size_t w = 0; w < words; w++, rows += 64 * stride, planes += sizeof(uint64_t)) {
        const __m512i v =
            stride == 1 ? load(rows) : _mm512_permutex2var_epi8(load(rows), pick, load(rows + 64));
        LVDS_UNROLLED
        for (unsigned b = 0; b < 8; b++) {
            if (b == bits)
                break;
            const uint64_t word = _mm512_test_epi8_mask(v, _mm512_set1_epi8((char)(1 << b)));
            memcpy(planes + b * pitch, &word, sizeof word);
        }
    }
}

static void split_planes(const uint8_t *rows, size_t stride, size_t column, size_t bytes,
                         unsigned bits, uint8_t *planes, size_t pitch)
{
    const size_t words = stride <= 2 ? bytes / 8 : 0;
    switch (stride) {
        LVDS_WITH_CONSTANT(1, split_words, rows, column, words, bits, planes, pitch);
        LVDS_WITH_CONSTANT(2, split_words, rows, column, words, bits, planes, pitch);
    }
    lvds_wire_avx2.split_planes(rows + 64 * words * stride, stride, column, bytes - 8 * words, bits,
                                planes + 8 * words, pitch);
}

static bool has_spike(const uint64_t *plane, size_t words)
{
    __m512i spikes = _mm512_setzero_si512();
    for (; words >= 8; words -= 8, plane += 8) {
        const __m512i v = load(plane + 1);
        const __m512i before =
            _mm512_or_si512(_mm512_slli_epi64(v, 1), _mm512_srli_epi64(load(plane), 63));
        const __m512i after =
            _mm512_or_si512(_mm512_srli_epi64(v, 1), _mm512_slli_epi64(load(plane + 2), 63));
        spikes = _mm512_or_si512(
            spikes, _mm512_and_si512(_mm512_xor_si512(v, before), _mm512_xor_si512(v, after)));
    }
    return _mm512_test_epi8_mask(spikes, spikes) || lvds_wire_reference.has_spike(plane, words);
}

/* Two spans are eight clocks, each read from eight bytes of a plane. Slots are laid out last first,
 * eight to a clock, so that the mask of the vector's bytes is eight finished symbols. */
typedef struct span_pair {
    __m512i gather;       /* each clock's bytes, out of 32 from the start of each span */
    __m512i positions[2]; /* of the slots in them, halved, so that a high byte counts samples */
} span_pair;

#define CLOCK_BYTE(unused, i) ((i) / 32 * 32 + (i) % 8)
#define FIRST_OF_EIGHT(unused, i) ((i) / 8 * 8)
#define LOW_WORD_OF_CLOCK(span, i) (32 * (span) + (i) / 16 * 8 + (i) % 2)
#define SLOT_AS_WORD(unused, i)                                                                    \
    ((1 - (i) % 2) * ((13 - (i) % 16 / 2) % 7)) /* 6 to 0, and a spare */

static __m512i for_each_span(int32_t first, int32_t second)
{
    return _mm512_inserti64x4(_mm512_set1_epi64(first), _mm256_set1_epi64x(second), 1);
}

LVDS_INLINE span_pair spread_pair(const lvds_sample_span *spans)
{
    static const uint8_t clock_bytes[] = {LVDS_LIST64(CLOCK_BYTE, 0)};
    static const uint8_t first_of_eight[] = {LVDS_LIST64(FIRST_OF_EIGHT, 0)};
    static const uint8_t low_words[2][64] = {{LVDS_LIST64(LOW_WORD_OF_CLOCK, 0)},
                                             {LVDS_LIST64(LOW_WORD_OF_CLOCK, 1)}};
    static const uint8_t slots[] = {LVDS_LIST64(SLOT_AS_WORD, 0)};
    const __m512i starts =
        _mm512_add_epi64(for_each_span(spans[0].start & IN_BYTE, spans[1].start & IN_BYTE),
                         _mm512_mul_epu32(for_each_span(spans[0].step, spans[1].step),
                                          _mm512_setr_epi64(0, 7, 14, 21, 0, 7, 14, 21)));
    const __m512i in_byte = _mm512_and_si512(starts, _mm512_set1_epi64(IN_BYTE));
    span_pair pair = {_mm512_add_epi8(
        _mm512_permutexvar_epi8(load(first_of_eight), _mm512_srli_epi64(starts, BYTE_PLACES)),
        load(clock_bytes))};
    for (size_t i = 0; i < 2; i++) {
        const __m512i onward =
            _mm512_mullo_epi16(_mm512_set1_epi16((short)spans[i].step), load(slots));
        pair.positions[i] = _mm512_srli_epi16(
            _mm512_add_epi16(_mm512_permutexvar_epi8(load(low_words[i]), in_byte), onward), 1);
    }
    return pair;
}

LVDS_INLINE uint64_t sample_pair(const span_pair *pair, const lvds_sample_span *spans,
                                 const lvds_sample_lane *lane)
{
    const uint8_t *plane = lane->plane + (lane->offset >> BYTE_PLACES);
    const __m256i first =
        _mm256_loadu_si256((const void *)(plane + (spans[0].start >> BYTE_PLACES)));
    const __m256i second =
        _mm256_loadu_si256((const void *)(plane + (spans[1].start >> BYTE_PLACES)));
    const __m512i clocks = _mm512_permutexvar_epi8(
        pair->gather, _mm512_inserti64x4(_mm512_castsi256_si512(first), second, 1));
    const __m512i offset = _mm512_set1_epi16((short)((lane->offset & IN_BYTE) / 2));
    const __m512i samples =
        _mm512_permutex2var_epi8(_mm512_add_epi16(pair->positions[0], offset), load(every_other[1]),
                                 _mm512_add_epi16(pair->positions[1], offset));
    return _mm512_test_epi8_mask(_mm512_multishift_epi64_epi8(samples, clocks),
                                 _mm512_set1_epi64(0x01010101010101));
}

static void sample_spans(const lvds_sample_span *spans, size_t first, size_t end,
                         const lvds_sample_lane *lanes, size_t lane_count)
{
    for (; first + 2 <= end; first += 2) {
        const lvds_sample_span two[] = {spans[first], spans[first + 1]};
        if (two[0].step > WIDEST_STEP || two[1].step > WIDEST_STEP)
            break;
        const span_pair pair = spread_pair(two);
        for (size_t i = 0; i < lane_count; i++) {
            const uint64_t symbols = sample_pair(&pair, two, &lanes[i]);
            memcpy(lanes[i].symbols + LVDS_SPAN_CLOCKS * first, &symbols, sizeof symbols);
        }
    }
    lvds_wire_avx2.sample_spans(spans, first, end, lanes, lane_count);
}

void lvds_wire_use_avx512(lvds_wire_kernels *kernels)
{
    kernels->split_planes = split_planes;
    kernels->has_spike = has_spike;
    kernels->sample_spans = sample_spans;
}
