/* The wire kernels in plain C, and the choice among the sets. */
#include "simd/wire_sets.h"

static void pack_bits(const uint8_t *symbols, size_t count, uint8_t *bits)
{
    unsigned held = 0;
    unsigned length = 0;
    for (size_t i = 0; i < count; i++) {
        held = held << 7 | (symbols[i] & 0x7fU);
        length += 7;
        if (length >= 8) {
            length -= 8;
            *bits++ = (uint8_t)(held >> length);
        }
    }
    if (length)
        *bits = (uint8_t)(held << (8 - length));
}

static void unpack_bits(const uint8_t *bits, size_t count, uint8_t *symbols)
{
    unsigned held = 0;
    unsigned length = 0;
    for (size_t i = 0; i < count; i++) {
        if (length < 7) {
            held = held << 8 | *bits++;
            length += 8;
        }
        length -= 7;
        symbols[i] = held >> length & 0x7f;
    }
}

static void split_planes(const uint8_t *rows, size_t stride, size_t column, size_t bytes,
                         unsigned bits, uint8_t *planes, size_t pitch)
{
    for (size_t i = 0; i < bytes; i++) {
        uint64_t eight = 0;
        for (size_t row = 0; row < 8; row++)
            eight |= (uint64_t)rows[(8 * i + row) * stride + column] << 8 * row;
        /* The product gathers bit 0 of each byte in the top byte. */
        for (unsigned b = 0; b < bits; b++)
            planes[b * pitch + i] =
                (uint8_t)((eight >> b & 0x0101010101010101U) * 0x0102040810204080U >> 56);
    }
}

static size_t list_edges(const uint64_t *plane, size_t words, int64_t first, int64_t *edges)
{
    size_t count = 0;
    for (size_t w = 1; w <= words; w++, first += 64)
        for (uint64_t changes = lvds_word_changes(plane + w); changes; changes &= changes - 1)
            edges[count++] = first + __builtin_ctzll(changes);
    return count;
}

static bool has_spike(const uint64_t *plane, size_t words)
{
    uint64_t spikes = 0;
    for (size_t w = 1; w <= words; w++)
        spikes |= lvds_word_changes(plane + w) & (plane[w] ^ (plane[w] >> 1 | plane[w + 1] << 63));
    return spikes != 0;
}

static void sample_span(lvds_sample_span span, const lvds_sample_lane *lane, uint8_t *symbols)
{
    uint32_t position = (uint32_t)(span.start + lane->offset);
    for (int clock = 0; clock < LVDS_SPAN_CLOCKS; clock++) {
        unsigned symbol = 0;
        for (int slot = 0; slot < 7; slot++, position += (uint32_t)span.step) {
            uint32_t sample = position >> LVDS_SPAN_FRACTION;
            symbol = symbol << 1 | (lane->plane[sample / 8] >> sample % 8 & 1);
        }
        symbols[clock] = (uint8_t)symbol;
    }
}

static void sample_spans(const lvds_sample_span *spans, size_t first, size_t end,
                         const lvds_sample_lane *lanes, size_t lane_count)
{
    for (const lvds_sample_lane *lane = lanes; lane < lanes + lane_count; lane++)
        for (size_t s = first; s < end; s++)
            sample_span(spans[s], lane, lane->symbols + LVDS_SPAN_CLOCKS * s);
}

const lvds_wire_kernels lvds_wire_reference = {pack_bits,    unpack_bits,        split_planes,
                                               list_edges,   lvds_count_changes, has_spike,
                                               sample_spans, lvds_smooth_values};

lvds_wire_kernels lvds_wire_kernels_for(lvds_cpu cpu)
{
    lvds_wire_kernels kernels = lvds_wire_reference;
#if defined(__x86_64__)
    if (cpu == LVDS_CPU_AVX2 || cpu == LVDS_CPU_AVX512)
        kernels = lvds_wire_avx2;
    if (cpu == LVDS_CPU_AVX512)
        lvds_wire_use_avx512(&kernels);
#elif defined(__aarch64__)
    if (cpu == LVDS_CPU_NEON)
        lvds_wire_use_neon(&kernels);
#else
    (void)cpu;
#endif
    return kernels;
}
