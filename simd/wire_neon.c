/* The wire kernels for NEON. */
#include <arm_acle.h>
#include <arm_neon.h>
#include <string.h>

#include "simd/wire_sets.h"

/* Each byte is the tail of the byte at `from`, moved up, and the head of the next, moved down. */
static uint8x16_t straddle(uint8x16_t bytes, uint8x16_t from, int8x16_t up, int8x16_t down)
{
    uint8x16_t next = vqtbl1q_u8(bytes, vaddq_u8(from, vdupq_n_u8(1)));
    return vorrq_u8(vshlq_u8(vqtbl1q_u8(bytes, from), up), vshlq_u8(next, down));
}

static void pack_bits(const uint8_t *symbols, size_t count, uint8_t *bits)
{
    const uint8x16_t from = {0, 1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12, 13, 14, 0, 0};
    const int8x16_t up = {1, 2, 3, 4, 5, 6, 7, 1, 2, 3, 4, 5, 6, 7, 0, 0};
    const int8x16_t down = vsubq_s8(up, vdupq_n_s8(7));
    /* Each round writes two bytes too many, which the next three symbols make good. */
    for (; count >= 16 + 3; count -= 16, symbols += 16, bits += 14)
        vst1q_u8(bits, straddle(vandq_u8(vld1q_u8(symbols), vdupq_n_u8(0x7f)), from, up, down));
    lvds_wire_reference.pack_bits(symbols, count, bits);
}

static void unpack_bits(const uint8_t *bits, size_t count, uint8_t *symbols)
{
    const uint8x16_t from = {255, 0, 1, 2, 3, 4, 5, 6, 6, 7, 8, 9, 10, 11, 12, 13};
    const int8x16_t up = {7, 6, 5, 4, 3, 2, 1, 0, 7, 6, 5, 4, 3, 2, 1, 0};
    const int8x16_t down = vsubq_s8(up, vdupq_n_s8(8));
    for (; count >= 16 + 3; count -= 16, symbols += 16, bits += 14)
        vst1q_u8(symbols, vandq_u8(straddle(vld1q_u8(bits), from, up, down), vdupq_n_u8(0x7f)));
    lvds_wire_reference.unpack_bits(bits, count, symbols);
}

/* One byte from each of 16 rows of up to four bytes. */
static inline uint8x16_t load_column(const uint8_t *rows, size_t stride, uint8x16_t picks)
{
    if (stride == 1)
        return vld1q_u8(rows);
    if (stride == 2)
        return vqtbl2q_u8(vld1q_u8_x2(rows), picks);
    if (stride == 3)
        return vqtbl3q_u8(vld1q_u8_x3(rows), picks);
    return vqtbl4q_u8(vld1q_u8_x4(rows), picks);
}

static void split_planes(const uint8_t *rows, size_t stride, size_t column, size_t bytes,
                         unsigned bits, uint8_t *planes, size_t pitch)
{
    const uint8x16_t numbers = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const uint8x16_t weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201U));
    uint8x16_t picks = vmlaq_u8(vdupq_n_u8((uint8_t)column), numbers, vdupq_n_u8((uint8_t)stride));
    for (; stride <= 4 && bytes >= 8; bytes -= 8, rows += 64 * stride, planes += 8) {
        uint8x16_t quarters[4];
        for (size_t q = 0; q < 4; q++)
            quarters[q] = load_column(rows + 16 * q * stride, stride, picks);
        for (unsigned b = 0; b < bits; b++) {
            uint8x16_t set[4];
            for (size_t q = 0; q < 4; q++)
                set[q] = vandq_u8(vtstq_u8(quarters[q], vdupq_n_u8((uint8_t)(1U << b))), weights);
            uint8x16_t sums = vpaddq_u8(vpaddq_u8(set[0], set[1]), vpaddq_u8(set[2], set[3]));
            vst1_u8(planes + b * pitch, vget_low_u8(vpaddq_u8(sums, sums)));
        }
    }
    lvds_wire_reference.split_planes(rows, stride, column, bytes, bits, planes, pitch);
}

static int64_t lowest_bit(uint64_t word)
{
    return (int64_t)__clzll(__rbitll(word));
}

static size_t list_edges(const uint64_t *plane, size_t words, int64_t first, int64_t *edges)
{
    return lvds_list_edges_in_bursts(plane, words, first, edges, lowest_bit);
}

static bool has_spike(const uint64_t *plane, size_t words)
{
    uint64x2_t spikes = vdupq_n_u64(0);
    for (; words >= 2; words -= 2, plane += 2) {
        uint64x2_t v = vld1q_u64(plane + 1);
        uint64x2_t before = vsriq_n_u64(vshlq_n_u64(v, 1), vld1q_u64(plane), 63);
        uint64x2_t after = vsliq_n_u64(vshrq_n_u64(v, 1), vld1q_u64(plane + 2), 63);
        spikes = vorrq_u64(spikes, vandq_u64(veorq_u64(v, before), veorq_u64(v, after)));
    }
    return vmaxvq_u32(vreinterpretq_u32_u64(spikes)) || lvds_wire_reference.has_spike(plane, words);
}

/* Two clocks out of 16 bytes of the plane: eight bytes to a clock, whose sum is its symbol. */
static uint8x16_t sample_pair(const uint8_t *plane, uint32_t start, uint16_t step)
{
    enum { BYTE = LVDS_SPAN_FRACTION + 3 };
    const uint16x8_t slots = {0, 1, 2, 3, 4, 5, 6, 6};
    const uint8x16_t weights = vreinterpretq_u8_u64(vdupq_n_u64(0x0001020408102040U));
    uint16x8_t first = vmlaq_n_u16(vdupq_n_u16(start & ((1 << BYTE) - 1)), slots, step);
    uint16x8_t second = vmlaq_n_u16(first, vdupq_n_u16(7), step);
    uint8x16_t tops = vuzp2q_u8(vreinterpretq_u8_u16(first), vreinterpretq_u8_u16(second));
    uint8x16_t bytes = vqtbl1q_u8(vld1q_u8(plane + (start >> BYTE)), vshrq_n_u8(tops, BYTE - 8));
    uint8x16_t bit = vandq_u8(vshrq_n_u8(tops, LVDS_SPAN_FRACTION - 8), vdupq_n_u8(7));
    return vandq_u8(vtstq_u8(bytes, vshlq_u8(vdupq_n_u8(1), vreinterpretq_s8_u8(bit))), weights);
}

static void sample_spans(const lvds_sample_span *spans, size_t first, size_t end,
                         const lvds_sample_lane *lanes, size_t lane_count)
{
    for (; first < end && spans[first].step <= LVDS_WIDEST_VECTOR_STEP; first++) {
        uint16_t step = (uint16_t)spans[first].step;
        for (const lvds_sample_lane *lane = lanes; lane < lanes + lane_count; lane++) {
            uint32_t start = (uint32_t)(spans[first].start + lane->offset);
            uint8x16_t sums = vpaddq_u8(sample_pair(lane->plane, start, step),
                                        sample_pair(lane->plane, start + 14U * step, step));
            sums = vpaddq_u8(sums, sums);
            uint32_t four = vgetq_lane_u32(vreinterpretq_u32_u8(vpaddq_u8(sums, sums)), 0);
            memcpy(lane->symbols + LVDS_SPAN_CLOCKS * first, &four, sizeof four);
        }
    }
    lvds_wire_reference.sample_spans(spans, first, end, lanes, lane_count);
}

void lvds_wire_use_neon(lvds_wire_kernels *kernels)
{
    *kernels =
        (lvds_wire_kernels){pack_bits,          unpack_bits, split_planes, list_edges,
                            lvds_count_changes, has_spike,   sample_spans, lvds_smooth_values};
}
