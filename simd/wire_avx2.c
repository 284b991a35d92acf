/* The wire kernels for AVX2. */
#include <immintrin.h>
#include <string.h>

#include "simd/wire_sets.h"

#define BOTH_HALVES(...) _mm256_broadcastsi128_si256(_mm_setr_epi8(__VA_ARGS__))

enum { WIDEST_ROW = 8, PREFETCH_BYTES = 2048 };

static __m256i load(const void *at)
{
    return _mm256_loadu_si256(at);
}

static __m256i load_halves(const void *low, const void *high)
{
    return _mm256_loadu2_m128i(high, low);
}

static void pack_bits(const uint8_t *symbols, size_t count, uint8_t *bits)
{
    const __m256i first_bit_first =
        BOTH_HALVES(6, 5, 4, 3, 2, 1, 0, 14, 13, 12, 11, 10, 9, 8, -1, -1);
    /* Each round writes two bytes too many, which the next three symbols make good. */
    for (; count >= 32 + 3; count -= 32, symbols += 32, bits += 28) {
        __m256i v = _mm256_and_si256(load(symbols), _mm256_set1_epi8(0x7f));
        v = _mm256_maddubs_epi16(_mm256_set1_epi16(1 << 8 | 1 << 7), v);
        v = _mm256_madd_epi16(v, _mm256_set1_epi32(1 << 16 | 1 << 14));
        v = _mm256_or_si256(_mm256_slli_epi64(v, 28), _mm256_srli_epi64(v, 32));
        v = _mm256_shuffle_epi8(v, first_bit_first);
        _mm_storeu_si128((void *)bits, _mm256_castsi256_si128(v));
        _mm_storeu_si128((void *)(bits + 14), _mm256_extracti128_si256(v, 1));
    }
    lvds_wire_reference.pack_bits(symbols, count, bits);
}

/* Eight symbols, a word each, from the pairs of bytes that they straddle. */
static __m256i cut_symbols(__m256i bits, __m256i pairs)
{
    const __m256i to_top = _mm256_broadcastsi128_si256(_mm_setr_epi16(1, 128, 64, 32, 16, 8, 4, 2));
    return _mm256_srli_epi16(_mm256_mullo_epi16(_mm256_shuffle_epi8(bits, pairs), to_top), 9);
}

static void unpack_bits(const uint8_t *bits, size_t count, uint8_t *symbols)
{
    const __m256i first = BOTH_HALVES(1, 0, 1, 0, 2, 1, 3, 2, 4, 3, 5, 4, 6, 5, 7, 6);
    const __m256i second = _mm256_add_epi8(first, _mm256_set1_epi8(7));
    for (; count >= 32 + 3; count -= 32, symbols += 32, bits += 28) {
        __m256i v = load_halves(bits, bits + 14);
        _mm256_storeu_si256((void *)symbols,
                            _mm256_packus_epi16(cut_symbols(v, first), cut_symbols(v, second)));
    }
    lvds_wire_reference.unpack_bits(bits, count, symbols);
}

/* One byte from each of 32 rows. picks[i] takes those that lie in piece i of 16 rows. */
static inline __m256i load_column(const uint8_t *rows, size_t stride, const __m256i *picks)
{
    if (stride == 1)
        return load(rows);
    __m256i column = _mm256_setzero_si256();
    for (size_t i = 0; i < stride; i++) {
        __m256i piece = load_halves(rows + 16 * i, rows + 16 * (stride + i));
        column = _mm256_or_si256(column, _mm256_shuffle_epi8(piece, picks[i]));
    }
    return column;
}

static inline __attribute__((always_inline)) void split_rounds(const uint8_t *rows, size_t stride,
                                                               const __m256i *picks, size_t rounds,
                                                               unsigned bits, uint8_t *planes,
                                                               size_t pitch)
{
    const __m256i to_top = _mm256_set1_epi32((int)(8 - bits));
    for (size_t r = 0; r < rounds; r++, rows += 64 * stride) {
        for (size_t line = 0; line < stride; line++)
            __builtin_prefetch(rows + PREFETCH_BYTES + 64 * line);
        __m256i low = _mm256_sllv_epi32(load_column(rows, stride, picks), to_top);
        __m256i high = _mm256_sllv_epi32(load_column(rows + 32 * stride, stride, picks), to_top);
        for (unsigned b = bits; b-- > 0;) {
            int first = _mm256_movemask_epi8(low);
            int second = _mm256_movemask_epi8(high);
            memcpy(planes + b * pitch + 8 * r, &first, 4);
            memcpy(planes + b * pitch + 8 * r + 4, &second, 4);
            low = _mm256_add_epi8(low, low);
            high = _mm256_add_epi8(high, high);
        }
    }
}

static void split_planes(const uint8_t *rows, size_t stride, size_t column, size_t bytes,
                         unsigned bits, uint8_t *planes, size_t pitch)
{
    size_t rounds = stride <= WIDEST_ROW ? bytes / 8 : 0;
    __m256i picks[WIDEST_ROW] = {0};
    for (size_t i = 0; rounds && i < stride; i++) {
        uint8_t pick[16];
        for (size_t row = 0, at = column; row < 16; row++, at += stride)
            pick[row] = at / 16 == i ? at % 16 : 0x80;
        picks[i] = load_halves(pick, pick);
    }
    /* The usual strides get loops of their own. */
    if (stride == 1)
        split_rounds(rows, 1, picks, rounds, bits, planes, pitch);
    else if (stride == 2)
        split_rounds(rows, 2, picks, rounds, bits, planes, pitch);
    else
        split_rounds(rows, stride, picks, rounds, bits, planes, pitch);
    lvds_wire_reference.split_planes(rows + 64 * rounds * stride, stride, column,
                                     bytes - 8 * rounds, bits, planes + 8 * rounds, pitch);
}

static int64_t lowest_bit(uint64_t word)
{
    return (int64_t)_tzcnt_u64(word);
}

static size_t list_edges(const uint64_t *plane, size_t words, int64_t first, int64_t *edges)
{
    return lvds_list_edges_in_bursts(plane, words, first, edges, lowest_bit);
}

static bool has_spike(const uint64_t *plane, size_t words)
{
    __m256i spikes = _mm256_setzero_si256();
    for (; words >= 4; words -= 4, plane += 4) {
        __m256i v = load(plane + 1);
        __m256i before =
            _mm256_or_si256(_mm256_slli_epi64(v, 1), _mm256_srli_epi64(load(plane), 63));
        __m256i after =
            _mm256_or_si256(_mm256_srli_epi64(v, 1), _mm256_slli_epi64(load(plane + 2), 63));
        spikes = _mm256_or_si256(
            spikes, _mm256_and_si256(_mm256_xor_si256(v, before), _mm256_xor_si256(v, after)));
    }
    return !_mm256_testz_si256(spikes, spikes) || lvds_wire_reference.has_spike(plane, words);
}

/* Each half of a vector reads two clocks out of 16 bytes of the plane. Slots are laid out last
 * first, eight to a clock, so that the mask of the vector's bytes is four finished symbols. */
static uint32_t sample_span(const uint8_t *plane, uint32_t start, uint32_t step)
{
    enum { BYTE = LVDS_SPAN_FRACTION + 3 };
    const __m256i slots = _mm256_broadcastsi128_si256(_mm_setr_epi16(6, 5, 4, 3, 2, 1, 0, 0));
    const __m256i next_slots = _mm256_add_epi16(slots, _mm256_set1_epi16(7));
    const __m256i half_starts = _mm256_setr_m128i(_mm_setzero_si128(), _mm_set1_epi16(14));
    const __m256i bit_masks = _mm256_set1_epi64x((long long)0x8040201008040201U);

    __m256i steps = _mm256_set1_epi16((short)step);
    __m256i base =
        _mm256_add_epi16(_mm256_set1_epi16((short)start), _mm256_mullo_epi16(steps, half_starts));
    base = _mm256_and_si256(base, _mm256_set1_epi16((1 << BYTE) - 1));
    __m256i first = _mm256_add_epi16(base, _mm256_mullo_epi16(steps, slots));
    __m256i second = _mm256_add_epi16(base, _mm256_mullo_epi16(steps, next_slots));
    __m256i samples = _mm256_packus_epi16(_mm256_srli_epi16(first, LVDS_SPAN_FRACTION),
                                          _mm256_srli_epi16(second, LVDS_SPAN_FRACTION));

    __m256i window = load_halves(plane + (start >> BYTE), plane + ((start + 14 * step) >> BYTE));
    __m256i bytes = _mm256_shuffle_epi8(
        window, _mm256_and_si256(_mm256_srli_epi16(samples, 3), _mm256_set1_epi8(0x0f)));
    __m256i masks = _mm256_shuffle_epi8(bit_masks, samples);
    __m256i set = _mm256_cmpeq_epi8(_mm256_and_si256(bytes, masks), masks);
    return (uint32_t)_mm256_movemask_epi8(set) & 0x7f7f7f7fU;
}

static void sample_spans(const uint8_t *plane, const lvds_sample_span *spans, size_t count,
                         int32_t offset, uint8_t *symbols)
{
    size_t s = 0;
    for (; s < count && spans[s].step <= LVDS_WIDEST_VECTOR_STEP; s++) {
        uint32_t four =
            sample_span(plane, (uint32_t)(spans[s].start + offset), (uint32_t)spans[s].step);
        memcpy(symbols + LVDS_SPAN_CLOCKS * s, &four, sizeof four);
    }
    lvds_wire_reference.sample_spans(plane, spans + s, count - s, offset,
                                     symbols + LVDS_SPAN_CLOCKS * s);
}

void lvds_wire_use_avx2(lvds_wire_kernels *kernels)
{
    *kernels = (lvds_wire_kernels){pack_bits,  unpack_bits, split_planes,
                                   list_edges, has_spike,   sample_spans};
}
