/* Every pixel kernel against the reference, over random bit maps, sizes and alignments. */
#include <string.h>

#include "simd/pixel.h"
#include "support/guard.h"
#include "support/kernel_sets.h"

enum { ROUNDS = 24, LINE = LVDS_CACHE_LINE, MOST_BUFFERS = 1 + LVDS_MAP_WAYS * LVDS_MAP_BYTES };

/* Each output has its own share of constant bits, so that every count of terms comes up. */
static void make_map(lvds_bit_map *map, unsigned inputs, unsigned outputs)
{
    *map = (lvds_bit_map){.inputs = inputs, .outputs = outputs};
    for (unsigned output = 0; output < outputs; output++) {
        const uint32_t busy = test_below(12);
        for (unsigned bit = 0; bit < 8; bit++)
            map->source[output][bit] =
                (uint8_t)(test_below(8) < busy ? test_below(8 * inputs)
                                               : LVDS_MAP_ZERO + test_below(2));
    }
    lvds_bit_map_prepare(map);
}

/* Around a cache line, a usual line, or across blocks. */
static size_t random_clocks(unsigned round, unsigned record_size)
{
    const uint32_t block = (12 << 10) / record_size;
    const uint32_t choices[] = {test_below(200), 64 + test_below(400), block - 2 + test_below(70),
                                block + test_below(2 * block)};
    return choices[round % LVDS_COUNT(choices)];
}

typedef struct buffers {
    guarded all[MOST_BUFFERS]; /* the pixels, then the lanes */
    size_t count;
    lvds_kernel_run run;
} buffers;

static void make_buffers(buffers *made, const lvds_kernel_run *shape, unsigned size, unsigned lanes,
                         size_t margin)
{
    made->run = *shape;
    made->all[0] = guarded_alloc(shape->clocks * shape->ways * size);
    made->run.pixels = made->all[0].bytes;
    made->count = 1 + shape->ways * lanes;
    for (size_t i = 1; i < made->count; i++) {
        made->all[i] = guarded_alloc(shape->clocks + 2 * margin);
        made->run.lane[(i - 1) / lanes][(i - 1) % lanes] = made->all[i].bytes + margin;
    }
}

static void compare_and_release(buffers *tested, buffers *reference)
{
    for (size_t i = 0; i < tested->count; i++) {
        CHECK(memcmp(tested->all[i].bytes, reference->all[i].bytes, tested->all[i].size) == 0);
        guarded_release(&tested->all[i]);
        guarded_release(&reference->all[i]);
    }
}

static void compare(lvds_pixel_kernel kernel, bool decode, const lvds_kernel_run *shape,
                    unsigned size, unsigned lanes)
{
    static lvds_bit_map map;
    buffers tested;
    buffers reference;
    make_map(&map, decode ? lanes : size, decode ? size : lanes);
    make_buffers(&tested, shape, size, lanes, 0);
    make_buffers(&reference, shape, size, lanes, 0);
    for (size_t i = 0; i < tested.count; i++)
        if (decode == (i > 0))
            memcpy(reference.all[i].bytes, tested.all[i].bytes, tested.all[i].size);
    kernel(&map, &tested.run);
    (decode ? lvds_decode_run_c : lvds_encode_run_c)(&map, &reference.run);
    compare_and_release(&tested, &reference);
}

/* Streaming must write what the reference does, and the blanking, from the cache line where the run
 * starts to the one where the next would. */
static void compare_streaming(lvds_pixel_kernel encode, lvds_kernel_run run, unsigned size,
                              unsigned lanes)
{
    static lvds_bit_map map;
    const size_t blank = LINE + test_below(200);
    const size_t clocks = run.clocks = LVDS_MAX(run.clocks, LINE);
    guarded between = guarded_alloc(blank + 2 * LINE);
    uint8_t *blanking[LVDS_MAP_BYTES];
    buffers tested;
    buffers reference;
    make_map(&map, size, lanes);
    memset(between.bytes, 0, LINE);
    memset(between.bytes + LINE + blank, 0, LINE);
    make_buffers(&tested, &run, size, lanes, blank);
    make_buffers(&reference, &run, size, lanes, blank);
    for (size_t i = 0; i < tested.count; i++)
        memcpy(reference.all[i].bytes, tested.all[i].bytes, tested.all[i].size);
    for (size_t i = 0; i < run.ways * lanes; i++) {
        const uintptr_t start = (uintptr_t)tested.run.lane[i / lanes][i % lanes];
        uint8_t *lane = reference.run.lane[i / lanes][i % lanes];
        blanking[i % lanes] = between.bytes + LINE;
        memcpy(lane - start % LINE, between.bytes + LINE + blank - start % LINE, start % LINE);
        memcpy(lane + clocks, between.bytes + LINE, blank - (start + clocks + blank) % LINE);
    }
    tested.run.blanking = blanking;
    tested.run.next_symbols = clocks + blank;
    encode(&map, &tested.run);
    lvds_encode_run_c(&map, &reference.run);
    compare_and_release(&tested, &reference);
    guarded_release(&between);
}

static size_t compare_kernels(lvds_pixel_kernels kernels)
{
    static const unsigned sizes[] = {3, 4, 6};
    size_t compared = 0;
    CHECK(kernels.encode != lvds_encode_run_c && kernels.decode != lvds_decode_run_c);
    for (unsigned shape = 0; shape < 9; shape++) {
        for (unsigned round = 0; round < ROUNDS; round++, compared += 3) {
            const unsigned size = sizes[shape % 3];
            const unsigned lanes = 3 + test_below(3);
            lvds_kernel_run run = {.ways = 1U << shape / 3};
            run.clocks = random_clocks(round, size * run.ways);
            run.next_pixels = (ptrdiff_t)test_below(20000) - 10000;
            run.next_symbols = test_below(10000);
            compare(kernels.encode, false, &run, size, lanes);
            compare(kernels.decode, true, &run, size, lanes);
            compare_streaming(kernels.encode, run, size, lanes);
        }
    }
    return compared;
}

static size_t compare_set(lvds_cpu cpu)
{
    return compare_kernels(lvds_pixel_kernels_for(cpu));
}

static void kernels_agree_with_the_reference(void)
{
    for_each_kernel_set(LVDS_CPU_AVX2, compare_set);
}

TEST_MAIN(TEST(kernels_agree_with_the_reference))
