/* The wire kernels for AVX2. */
#include <immintrin.h>
#include <string.h>

#include "simd/pixel_steps.h"
#include "simd/wire_sets.h"

#define BOTH_HALVES(...) _mm256_broadcastsi128_si256(_mm_setr_epi8(__VA_ARGS__))

enum { WIDEST_ROW = 8, ROUND_ROWS = 256, FEW_PLANES = 3 };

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

/* One byte from each of 16 rows, and of the 16 that lie `apart` rows later. picks[i] takes those in
 * piece i of 16 rows. */
static inline __m256i load_column(const uint8_t *rows, size_t apart, size_t stride,
                                  const __m256i *picks)
{
    if (stride == 1)
        return apart == 16 ? load(rows) : load_halves(rows, rows + apart);
    __m256i column = _mm256_setzero_si256();
    for (size_t i = 0; i < stride; i++) {
        __m256i piece = load_halves(rows + 16 * i, rows + apart * stride + 16 * i);
        column = _mm256_or_si256(column, _mm256_shuffle_epi8(piece, picks[i]));
    }
    return column;
}

/* For a few planes: each is the mask of one bit of the bytes. */
LVDS_INLINE void split_by_masks(const uint8_t *rows, size_t stride, const __m256i *picks,
                                unsigned bits, uint8_t *planes, size_t pitch)
{
    __m256i v[8];
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++)
        v[i] = load_column(rows + 32 * i * stride, 16, stride, picks);
    for (unsigned b = 0; b < bits; b++, planes += pitch) {
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; i++) {
            int mask = _mm256_movemask_epi8(_mm256_sll_epi16(v[i], _mm_cvtsi32_si128(7 - (int)b)));
            memcpy(planes + sizeof mask * i, &mask, sizeof mask);
        }
    }
}

/* One stage of transposing the 8x8 bits that the vectors hold at each byte's place. */
LVDS_INLINE void swap_bits(__m256i *v, int distance, char low_bits)
{
#pragma GCC unroll 8
    for (int i = 0; i < 8; i++) {
        if (i & distance)
            continue;
        __m256i differ =
            _mm256_and_si256(_mm256_xor_si256(_mm256_srli_epi16(v[i], distance), v[i + distance]),
                             _mm256_set1_epi8(low_bits));
        v[i] = _mm256_xor_si256(v[i], _mm256_slli_epi16(differ, distance));
        v[i + distance] = _mm256_xor_si256(v[i + distance], differ);
    }
}

/* For many: four perfect shuffles leave every eighth row in one vector, and then bits change
 * places with vectors. */
LVDS_INLINE void split_by_transposing(const uint8_t *rows, size_t stride, const __m256i *picks,
                                      unsigned bits, uint8_t *planes, size_t pitch)
{
    __m256i v[8];
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++)
        v[i] = load_column(rows + 16 * i * stride, ROUND_ROWS / 2, stride, picks);
#pragma GCC unroll 4
    for (int shuffle = 0; shuffle < 4; shuffle++) {
        const __m256i old[8] = {v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]};
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++) {
            v[2 * i] = _mm256_unpacklo_epi8(old[i], old[i + 4]);
            v[2 * i + 1] = _mm256_unpackhi_epi8(old[i], old[i + 4]);
        }
    }
    swap_bits(v, 4, 0x0f);
    swap_bits(v, 2, 0x33);
    swap_bits(v, 1, 0x55);
#pragma GCC unroll 8
    for (unsigned b = 0; b < 8; b++)
        if (b < bits)
            _mm256_storeu_si256((void *)(planes + b * pitch), v[b]);
}

LVDS_INLINE void split_rounds(const uint8_t *rows, size_t stride, size_t column, size_t rounds,
                              unsigned bits, uint8_t *planes, size_t pitch)
{
    __m256i picks[WIDEST_ROW];
    __m256i at =
        _mm256_mullo_epi16(BOTH_HALVES(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
                           _mm256_set1_epi16((short)stride));
    for (size_t i = 0; i < stride; i++) {
        /* Adding 0x70 sets the top bit of an index that is not in this piece. */
        __m256i index = _mm256_add_epi8(at, _mm256_set1_epi8((char)(column - 16 * i)));
        picks[i] = _mm256_adds_epu8(index, _mm256_set1_epi8(0x70));
    }
    for (size_t r = 0; r < rounds; r++, rows += ROUND_ROWS * stride, planes += ROUND_ROWS / 8) {
        if (bits <= FEW_PLANES)
            split_by_masks(rows, stride, picks, bits, planes, pitch);
        else
            split_by_transposing(rows, stride, picks, bits, planes, pitch);
    }
}

static void split_planes(const uint8_t *rows, size_t stride, size_t column, size_t bytes,
                         unsigned bits, uint8_t *planes, size_t pitch)
{
    size_t rounds = stride <= WIDEST_ROW ? 8 * bytes / ROUND_ROWS : 0;
    /* The usual strides get loops of their own. */
    if (stride == 1)
        split_rounds(rows, 1, column, rounds, bits, planes, pitch);
    else if (stride == 2)
        split_rounds(rows, 2, column, rounds, bits, planes, pitch);
    else if (rounds)
        split_rounds(rows, stride, column, rounds, bits, planes, pitch);
    size_t done = rounds * ROUND_ROWS / 8;
    lvds_wire_reference.split_planes(rows + 8 * done * stride, stride, column, bytes - done, bits,
                                     planes + done, pitch);
}

/* Four words of a plane, each sample replaced by whether it differs from the one before. */
static __m256i changes_of(const uint64_t *words)
{
    __m256i v = load(words);
    return _mm256_xor_si256(
        v, _mm256_or_si256(_mm256_slli_epi64(v, 1), _mm256_srli_epi64(load(words - 1), 63)));
}

/* Lists 256 samples' changes, of which no byte has two, as is so for a clock. */
static int64_t *list_sparse_edges(__m256i changes, int64_t first, int64_t *edges)
{
    /* The set bits of each number. */
    static const uint64_t kept[16][4] = {
        {0}, {0},    {1},    {0, 1},    {2},    {0, 2},    {1, 2},    {0, 1, 2},
        {3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
    const __m256i low_bit = BOTH_HALVES(0, 0, 1, 0, 2, 0, 0, 0, 3, 0, 0, 0, 0, 0, 0, 0);
    const __m256i high_bit = BOTH_HALVES(0, 4, 5, 0, 6, 0, 0, 0, 7, 0, 0, 0, 0, 0, 0, 0);
    const __m256i byte_starts = _mm256_add_epi8(
        BOTH_HALVES(0, 8, 16, 24, 32, 40, 48, 56, 64, 72, 80, 88, 96, 104, 112, 120),
        _mm256_setr_m128i(_mm_setzero_si128(), _mm_set1_epi8(-128)));
    __m256i high = _mm256_and_si256(_mm256_srli_epi16(changes, 4), _mm256_set1_epi8(0x0f));
    __m256i bit =
        _mm256_or_si256(_mm256_shuffle_epi8(low_bit, changes), _mm256_shuffle_epi8(high_bit, high));
    int32_t samples[8];
    _mm256_storeu_si256((void *)samples, _mm256_or_si256(byte_starts, bit));
    unsigned full =
        ~(unsigned)_mm256_movemask_epi8(_mm256_cmpeq_epi8(changes, _mm256_setzero_si256()));
    for (size_t i = 0; i < 8; i++, full >>= 4) {
        __m256i four = _mm256_shuffle_epi8(_mm256_set1_epi32(samples[i]), load(kept[full & 15]));
        four = _mm256_and_si256(four, _mm256_set1_epi64x(0xff));
        _mm256_storeu_si256((void *)edges, _mm256_add_epi64(four, _mm256_set1_epi64x(first)));
        edges += __builtin_popcount(full & 15);
    }
    return edges;
}

static int64_t lowest_bit(uint64_t word)
{
    return (int64_t)_tzcnt_u64(word);
}

static size_t list_edges(const uint64_t *plane, size_t words, int64_t first, int64_t *edges)
{
    int64_t *next = edges;
    for (; words >= 4; words -= 4, plane += 4, first += 256) {
        __m256i changes = changes_of(plane + 1);
        if (_mm256_testz_si256(changes, changes))
            continue;
        if (_mm256_testz_si256(changes, _mm256_sub_epi8(changes, _mm256_set1_epi8(1))))
            next = list_sparse_edges(changes, first, next);
        else
            next += lvds_list_edges_in_bursts(plane, 4, first, next, lowest_bit);
    }
    return (size_t)(next - edges) +
           lvds_list_edges_in_bursts(plane, words, first, next, lowest_bit);
}

static bool has_spike(const uint64_t *plane, size_t words)
{
    __m256i spikes = _mm256_setzero_si256();
    for (; words >= 4; words -= 4, plane += 4) {
        __m256i v = load(plane + 1);
        __m256i after =
            _mm256_or_si256(_mm256_srli_epi64(v, 1), _mm256_slli_epi64(load(plane + 2), 63));
        spikes = _mm256_or_si256(
            spikes, _mm256_and_si256(changes_of(plane + 1), _mm256_xor_si256(v, after)));
    }
    return !_mm256_testz_si256(spikes, spikes) || lvds_wire_reference.has_spike(plane, words);
}

/* Each half of a vector reads two clocks out of 16 bytes of a plane. Slots are laid out last first,
 * eight to a clock, so that the mask of the vector's bytes is four finished symbols. */
typedef struct span_vectors {
    __m256i samples;   /* counted from the half's first byte */
    __m256i fractions; /* less 128 */
    size_t bytes[2];
} span_vectors;

enum { BYTE_PLACES = LVDS_SPAN_FRACTION + 3, SPANS_AT_ONCE = 64 };

static span_vectors spread_span(lvds_sample_span span)
{
    const __m256i slots = _mm256_broadcastsi128_si256(_mm_setr_epi16(6, 5, 4, 3, 2, 1, 0, 0));
    const __m256i next_slots = _mm256_add_epi16(slots, _mm256_set1_epi16(7));
    const __m256i half_starts = _mm256_setr_m128i(_mm_setzero_si128(), _mm_set1_epi16(14));
    const __m256i low_byte = _mm256_set1_epi16(0xff);
    __m256i steps = _mm256_set1_epi16((short)span.step);
    __m256i base = _mm256_add_epi16(_mm256_set1_epi16((short)span.start),
                                    _mm256_mullo_epi16(steps, half_starts));
    base = _mm256_and_si256(base, _mm256_set1_epi16((1 << BYTE_PLACES) - 1));
    __m256i first = _mm256_srli_epi16(_mm256_add_epi16(base, _mm256_mullo_epi16(steps, slots)),
                                      LVDS_SPAN_FRACTION - 8);
    __m256i second = _mm256_srli_epi16(
        _mm256_add_epi16(base, _mm256_mullo_epi16(steps, next_slots)), LVDS_SPAN_FRACTION - 8);
    __m256i fractions =
        _mm256_packus_epi16(_mm256_and_si256(first, low_byte), _mm256_and_si256(second, low_byte));
    return (span_vectors){
        _mm256_packus_epi16(_mm256_srli_epi16(first, 8), _mm256_srli_epi16(second, 8)),
        _mm256_xor_si256(fractions, _mm256_set1_epi8(-128)),
        {(size_t)span.start >> BYTE_PLACES, (size_t)(span.start + 14 * span.step) >> BYTE_PLACES}};
}

/* A lane's offset is whole bytes, whole samples, and a fraction that may carry. */
static void sample_lane(const span_vectors *spans, size_t count, lvds_sample_lane lane,
                        uint8_t *symbols)
{
    const __m256i bit_masks = _mm256_set1_epi64x((long long)0x8040201008040201U);
    const __m256i whole = _mm256_set1_epi8((char)(lane.offset >> LVDS_SPAN_FRACTION & 7));
    const __m256i no_carry =
        _mm256_set1_epi8((char)(127 - (lane.offset >> (LVDS_SPAN_FRACTION - 8) & 0xff)));
    const uint8_t *plane = lane.plane + (lane.offset >> BYTE_PLACES);
#pragma GCC unroll 2
    for (size_t s = 0; s < count; s++) {
        __m256i samples = _mm256_sub_epi8(_mm256_add_epi8(spans[s].samples, whole),
                                          _mm256_cmpgt_epi8(spans[s].fractions, no_carry));
        __m256i bytes = _mm256_shuffle_epi8(
            load_halves(plane + spans[s].bytes[0], plane + spans[s].bytes[1]),
            _mm256_and_si256(_mm256_srli_epi16(samples, 3), _mm256_set1_epi8(0x0f)));
        __m256i masks = _mm256_shuffle_epi8(bit_masks, samples);
        int four = _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(bytes, masks), masks)) &
                   0x7f7f7f7f;
        memcpy(symbols + LVDS_SPAN_CLOCKS * s, &four, sizeof four);
    }
}

static void sample_spans(const lvds_sample_span *spans, size_t first, size_t end,
                         const lvds_sample_lane *lanes, size_t lane_count)
{
    for (size_t count = SPANS_AT_ONCE; count == SPANS_AT_ONCE; first += count) {
        span_vectors vectors[SPANS_AT_ONCE];
        for (count = 0; count < SPANS_AT_ONCE && first + count < end &&
                        spans[first + count].step <= LVDS_WIDEST_VECTOR_STEP;
             count++)
            vectors[count] = spread_span(spans[first + count]);
        for (size_t i = 0; count && i < lane_count; i++)
            sample_lane(vectors, count, lanes[i], lanes[i].symbols + LVDS_SPAN_CLOCKS * first);
    }
    lvds_wire_reference.sample_spans(spans, first, end, lanes, lane_count);
}

const lvds_wire_kernels lvds_wire_avx2 = {pack_bits,    unpack_bits,        split_planes,
                                          list_edges,   lvds_count_changes, has_spike,
                                          sample_spans, lvds_smooth_values};
