#include <string.h>

#include "simd/wire.h"
#include "support/guard.h"
#include "support/kernel_sets.h"

enum { TRIALS = 300 };

static unsigned sample_of(const void *plane, size_t n)
{
    return ((const uint8_t *)plane)[n / 8] >> n % 8 & 1;
}

static void bits_are_packed_in_the_order_of_the_wire(void)
{
    const uint8_t symbols[] = {0x63, 0x63, 0x01};
    uint8_t bits[3];
    lvds_wire_kernels_for(LVDS_CPU_SCALAR).pack_bits(symbols, 3, bits);
    CHECK(memcmp(bits, "\xc7\x8c\x08", 3) == 0);
}

static size_t check_packing(lvds_cpu cpu)
{
    lvds_wire_kernels kernels = lvds_wire_kernels_for(cpu);
    for (size_t count = 0; count < TRIALS; count++) {
        guarded symbols = guarded_alloc(count);
        guarded bits = guarded_alloc((7 * count + 7) / 8);
        guarded back = guarded_alloc(count);
        kernels.pack_bits(symbols.bytes, count, bits.bytes);
        kernels.unpack_bits(bits.bytes, count, back.bytes);
        size_t wrong = 0;
        for (size_t n = 0; n < 8 * bits.size; n++)
            wrong += sample_of(bits.bytes, n ^ 7) !=
                     (n < 7 * count && symbols.bytes[n / 7] >> (6 - n % 7) & 1);
        for (size_t i = 0; i < count; i++)
            wrong += back.bytes[i] != (symbols.bytes[i] & 0x7f);
        CHECK_EQUAL(wrong, 0);
        guarded_release(&symbols);
        guarded_release(&bits);
        guarded_release(&back);
    }
    return TRIALS;
}

static size_t check_splitting(lvds_cpu cpu)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        size_t stride = 1 + test_below(trial % 2 ? 2 : 10);
        size_t column = test_below(stride);
        size_t bytes = test_below(100);
        unsigned bits = 1 + test_below(8);
        guarded rows = guarded_alloc(8 * bytes * stride);
        guarded planes = guarded_alloc(bits * bytes);
        lvds_wire_kernels_for(cpu).split_planes(rows.bytes, stride, column, bytes, bits,
                                                planes.bytes, bytes);
        size_t wrong = 0;
        for (unsigned b = 0; b < bits; b++)
            for (size_t n = 0; n < 8 * bytes; n++)
                wrong += sample_of(planes.bytes + b * bytes, n) !=
                         sample_of(rows.bytes + n * stride + column, b);
        CHECK_EQUAL(wrong, 0);
        guarded_release(&rows);
        guarded_release(&planes);
    }
    return TRIALS;
}

/* Runs of `spread` lengths from `shortest` on, and now and then one sample flipped. */
static void fill_with_runs(uint64_t *plane, size_t words, size_t shortest, size_t spread)
{
    uint64_t level = 0;
    for (size_t n = 0, left = 2; n < 64 * words; n++) {
        plane[n / 64] |= level << n % 64;
        if (--left == 0) {
            level ^= 1;
            left = shortest + test_below(spread);
        }
    }
    if (test_below(2))
        plane[test_below(words)] ^= (uint64_t)1
                                    << (test_below(2) ? test_below(64) : 63 * test_below(2));
}

static size_t check_edges_and_spikes(lvds_cpu cpu)
{
    enum { MOST = 20 };
    lvds_wire_kernels kernels = lvds_wire_kernels_for(cpu);
    for (int trial = 0; trial < TRIALS; trial++) {
        size_t words = test_below(MOST + 1);
        uint64_t plane[MOST + 2] = {0};
        int64_t edges[64 * MOST + LVDS_EDGE_SLACK + 1] = {0};
        fill_with_runs(plane, words + 2, trial % 2 ? 2 : 8,
                       1 + test_below(trial % 4 < 2 ? 100 : 9));
        size_t count = kernels.list_edges(plane, words, 1064, edges);
        size_t seen = 0;
        bool spike = false;
        for (size_t n = 64; n < 64 * (words + 1); n++) {
            if (sample_of(plane, n) == sample_of(plane, n - 1))
                continue;
            CHECK_EQUAL(edges[seen++], 1000 + n);
            spike |= sample_of(plane, n) != sample_of(plane, n + 1);
        }
        CHECK_EQUAL(count, seen);
        CHECK_EQUAL(kernels.count_edges(plane, words), seen);
        CHECK_EQUAL(edges[count + LVDS_EDGE_SLACK], 0);
        CHECK_EQUAL(kernels.has_spike(plane, words), spike);
    }
    return TRIALS;
}

static size_t check_sampling(lvds_cpu cpu)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        lvds_sample_span spans[140];
        size_t count = test_below(trial % 10 ? 10 : LVDS_COUNT(spans));
        size_t first = test_below(count / 4 + 1);
        int32_t offset = 2 * (int32_t)test_below(6000) - 6000;
        int32_t last = 6000 + (8 * LVDS_PLANE_SLACK << LVDS_SPAN_FRACTION);
        size_t steps =
            trial % 20 < 10 ? 4010 : 3697; /* past the vector kernels' reach, or up to it */
        for (size_t s = 0; s < count; s++) {
            spans[s] = (lvds_sample_span){last + (int32_t)test_below(5000),
                                          400 + (int32_t)test_below(steps)};
            last = spans[s].start + (LVDS_SPAN_BITS - 1) * spans[s].step;
        }
        guarded plane =
            guarded_alloc((size_t)((last + offset) >> LVDS_SPAN_FRACTION) / 8 + LVDS_PLANE_SLACK);
        guarded symbols = guarded_alloc(LVDS_SPAN_CLOCKS * count);
        uint8_t other[LVDS_SPAN_CLOCKS * LVDS_COUNT(spans)];
        const lvds_sample_lane lanes[] = {{plane.bytes, offset - 512, other},
                                          {plane.bytes, offset, symbols.bytes}};
        lvds_wire_kernels_for(cpu).sample_spans(spans, first, count, lanes, LVDS_COUNT(lanes));
        for (size_t i = LVDS_SPAN_CLOCKS * first; i < symbols.size; i++) {
            lvds_sample_span span = spans[i / LVDS_SPAN_CLOCKS];
            int32_t at = span.start + offset + 7 * (int32_t)(i % LVDS_SPAN_CLOCKS) * span.step;
            unsigned expected = 0;
            for (int slot = 0; slot < 7; slot++, at += span.step)
                expected = 2 * expected + sample_of(plane.bytes, (size_t)at >> LVDS_SPAN_FRACTION);
            CHECK_EQUAL(symbols.bytes[i], expected);
        }
        guarded_release(&plane);
        guarded_release(&symbols);
    }
    return TRIALS;
}

static size_t check_smoothing(lvds_cpu cpu)
{
    enum { MOST = 20 };
    for (int trial = 0; trial < TRIALS; trial++) {
        double values[MOST + 2 * LVDS_WIDEST_FIT];
        double weights[LVDS_WIDEST_FIT + 1];
        double sums[MOST + 1] = {0};
        size_t count = test_below(MOST + 1);
        for (size_t i = 0; i < LVDS_COUNT(values); i++)
            values[i] = weights[i % LVDS_COUNT(weights)] = lvds_random_unit(test_random());
        lvds_wire_kernels_for(cpu).smooth_values(values + LVDS_WIDEST_FIT, count, weights, sums);
        for (size_t i = 0; i < count; i++) {
            size_t middle = i + LVDS_WIDEST_FIT;
            double expected = weights[0] * values[middle];
            for (size_t k = 1; k <= LVDS_WIDEST_FIT; k++)
                expected += weights[k] * (values[middle - k] + values[middle + k]);
            CHECK_NEAR(sums[i], expected, 0);
        }
        CHECK_NEAR(sums[count], 0, 0);
    }
    return TRIALS;
}

static void every_set_packs_and_unpacks(void)
{
    for_each_kernel_set(LVDS_CPU_SCALAR, check_packing);
}

static void every_set_splits_rows_into_planes(void)
{
    for_each_kernel_set(LVDS_CPU_SCALAR, check_splitting);
}

static void every_set_finds_edges_and_spikes(void)
{
    for_each_kernel_set(LVDS_CPU_SCALAR, check_edges_and_spikes);
}

static void every_set_samples_spans(void)
{
    for_each_kernel_set(LVDS_CPU_SCALAR, check_sampling);
}

static void every_set_smooths_alike(void)
{
    for_each_kernel_set(LVDS_CPU_SCALAR, check_smoothing);
}

TEST_MAIN(TEST(bits_are_packed_in_the_order_of_the_wire), TEST(every_set_packs_and_unpacks),
          TEST(every_set_splits_rows_into_planes), TEST(every_set_finds_edges_and_spikes),
          TEST(every_set_samples_spans), TEST(every_set_smooths_alike))
