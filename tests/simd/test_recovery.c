/* Each set of recovery kernels against worked values, and against the C reference bit for bit. */
#include <string.h>

#include "simd/recovery.h"
#include "support/guard.h"
#include "support/kernel_sets.h"

enum { TRIALS = 200, ROWS = 1 << LVDS_SINC_PHASE_BITS };

static const lvds_recovery_kernels *const reference = &lvds_recovery_reference;

/* Elements lie at their own alignment, which is all that the kernels may ask for. */
static guarded guarded_elements(size_t count, size_t size)
{
    for (;;) {
        guarded buffer = guarded_alloc(count * size);
        if ((uintptr_t)buffer.bytes % size == 0)
            return buffer;
        guarded_release(&buffer);
    }
}

static float *floats_of(guarded buffer)
{
    return (float *)(void *)buffer.bytes;
}

static uint16_t *words_of(guarded buffer)
{
    return (uint16_t *)(void *)buffer.bytes;
}

static guarded random_floats(size_t count)
{
    guarded buffer = guarded_elements(count, sizeof(float));
    for (size_t i = 0; i < count; i++)
        floats_of(buffer)[i] = (float)(2 * lvds_random_unit(test_random()) - 1);
    return buffer;
}

static guarded copy_of(guarded buffer, size_t element_size)
{
    guarded copy = guarded_elements(buffer.size / element_size, element_size);
    memcpy(copy.bytes, buffer.bytes, buffer.size);
    return copy;
}

static bool same_bytes(const void *a, const void *b, size_t size)
{
    return memcmp(a, b, size) == 0;
}

static void check_same_and_release(guarded *got, guarded *wanted)
{
    CHECK(same_bytes(got->bytes, wanted->bytes, got->size));
    guarded_release(got);
    guarded_release(wanted);
}

static size_t check_worked_values(lvds_cpu cpu)
{
    const lvds_recovery_kernels *kernels = lvds_recovery_kernels_for(cpu);
    const float ramp[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9};
    float sums[] = {100, 100, 100};
    kernels->filter(ramp, 3, (const float[]){2, -1}, 2, sums);
    CHECK(sums[0] == 99 && sums[1] == 100 && sums[2] == 101);
    kernels->correlate(ramp, ramp, 8, 3, sums);
    CHECK(sums[0] == 140 && sums[1] == 168 && sums[2] == 196);

    float taps[ROWS][LVDS_DOT_LANES] = {[16] = {0.75F, 0.25F}};
    const uint32_t place = 2 * ROWS + 16;
    kernels->resample(ramp, &place, 1, (lvds_sinc_bank){taps[0], LVDS_DOT_LANES}, sums);
    CHECK_NEAR(sums[0], 2.25, 0);

    const uint16_t table[LVDS_COST_BINS + 1] = {40000, 30000, [LVDS_COST_BINS] = 7};
    lvds_costs costs[2] = {0};
    kernels->add_costs(table, (const uint16_t[]){0, 1}, (const uint16_t[]){1, 1}, 2, costs);
    CHECK(costs[0].at[0] == 0 && costs[1].at[0] == UINT16_MAX && costs[1].at[1] == 30000);
    CHECK_EQUAL(costs[1].at[LVDS_COST_BINS - 1], 7);
    return 4;
}

static size_t check_worked_trellis(lvds_cpu cpu)
{
    lvds_trellis_scores before = {.at[3][1 + 5] = 10};
    lvds_trellis_step step = {.real[6] = 2, .cosines[1] = 0.5F, .penalty = 4, .shift = 2};
    lvds_trellis_scores after = {0};
    lvds_trellis_turns turns;
    lvds_recovery_kernels_for(cpu)->advance_trellis(&before, &step, &after, &turns);
    CHECK(after.at[3][1 + 5] == 10 && after.at[1][1 + 6] == 7 && after.at[5][1 + 4] == 6);
    CHECK(turns.from_below[1] == 1 << 6 && turns.from_above[5] == 1 << 4);
    CHECK(turns.from_below[3] == 0 && turns.from_above[3] == 0);
    return 1;
}

static size_t check_costs(lvds_cpu cpu)
{
    enum { TABLE_ROWS = 256, GROUPS = 5 };
    for (size_t count = 0; count < TRIALS; count++) {
        guarded table = guarded_elements(TABLE_ROWS + LVDS_COST_BINS, sizeof(uint16_t));
        guarded rows = guarded_elements(count, sizeof(uint16_t));
        guarded groups = guarded_elements(count, sizeof(uint16_t));
        guarded sums = guarded_elements((size_t)GROUPS * LVDS_COST_BINS, sizeof(uint16_t));
        guarded wanted = copy_of(sums, sizeof(uint16_t));
        for (size_t i = 0; i < TABLE_ROWS + LVDS_COST_BINS; i++)
            words_of(table)[i] %= 1000;
        for (size_t i = 0; i < count; i++) {
            words_of(rows)[i] = (uint16_t)test_below(TABLE_ROWS + 1);
            words_of(groups)[i] =
                i && test_below(4) ? words_of(groups)[i - 1] : (uint16_t)test_below(GROUPS);
        }
        lvds_recovery_kernels_for(cpu)->add_costs(words_of(table), words_of(rows), words_of(groups),
                                                  count, (void *)sums.bytes);
        reference->add_costs(words_of(table), words_of(rows), words_of(groups), count,
                             (void *)wanted.bytes);
        check_same_and_release(&sums, &wanted);
        guarded_release(&table);
        guarded_release(&rows);
        guarded_release(&groups);
    }
    return TRIALS;
}

static size_t check_resampling(lvds_cpu cpu)
{
    for (size_t count = 0; count < TRIALS; count++) {
        size_t length = (size_t)LVDS_DOT_LANES * (1 + test_below(5));
        size_t starts = 1 + test_below(50);
        guarded taps = random_floats(ROWS * length);
        guarded samples = random_floats(starts - 1 + length);
        guarded places = guarded_elements(count, sizeof(uint32_t));
        guarded values = random_floats(count);
        guarded wanted = random_floats(count);
        uint32_t *at = (void *)places.bytes;
        for (size_t i = 0; i < count; i++)
            at[i] = test_below(starts * ROWS);
        lvds_sinc_bank bank = {floats_of(taps), length};
        lvds_recovery_kernels_for(cpu)->resample(floats_of(samples), at, count, bank,
                                                 floats_of(values));
        reference->resample(floats_of(samples), at, count, bank, floats_of(wanted));
        check_same_and_release(&values, &wanted);
        guarded_release(&taps);
        guarded_release(&samples);
        guarded_release(&places);
    }
    return TRIALS;
}

static size_t check_filtering(lvds_cpu cpu)
{
    for (size_t count = 0; count < TRIALS; count++) {
        size_t tap_count = 1 + test_below(20);
        guarded taps = random_floats(tap_count);
        guarded values = random_floats(count + tap_count - 1);
        guarded sums = random_floats(count);
        guarded wanted = copy_of(sums, sizeof(float));
        lvds_recovery_kernels_for(cpu)->filter(floats_of(values), count, floats_of(taps), tap_count,
                                               floats_of(sums));
        reference->filter(floats_of(values), count, floats_of(taps), tap_count, floats_of(wanted));
        check_same_and_release(&sums, &wanted);
        guarded_release(&taps);
        guarded_release(&values);
    }
    return TRIALS;
}

static size_t check_correlation(lvds_cpu cpu)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        size_t count = (size_t)LVDS_DOT_LANES * test_below(20);
        size_t lags = 1 + test_below(20);
        guarded a = random_floats(count);
        guarded b = random_floats(count + lags - 1);
        guarded sums = random_floats(lags);
        guarded wanted = random_floats(lags);
        lvds_recovery_kernels_for(cpu)->correlate(floats_of(a), floats_of(b), count, lags,
                                                  floats_of(sums));
        reference->correlate(floats_of(a), floats_of(b), count, lags, floats_of(wanted));
        check_same_and_release(&sums, &wanted);
        guarded_release(&a);
        guarded_release(&b);
    }
    return TRIALS;
}

/* Every other trial has whole scores, so that paths tie. */
static size_t check_trellis(lvds_cpu cpu)
{
    enum { SCORES = sizeof(lvds_trellis_scores) / sizeof(float) };
    for (int trial = 0; trial < TRIALS; trial++) {
        guarded before = random_floats(SCORES);
        guarded step = random_floats(sizeof(lvds_trellis_step) / sizeof(float));
        guarded after = random_floats(SCORES);
        guarded wanted = copy_of(after, sizeof(float));
        lvds_trellis_step *given = (void *)step.bytes;
        given->shift = test_below(LVDS_TRELLIS_PHASES);
        given->penalty = trial % 2 ? 1 : 0.3F;
        for (size_t i = 0; trial % 2 && i < SCORES; i++)
            floats_of(before)[i] = (float)(1 + test_below(4));
        lvds_trellis_turns turns[2];
        test_fill_random(turns, sizeof turns);
        lvds_recovery_kernels_for(cpu)->advance_trellis((void *)before.bytes, given,
                                                        (void *)after.bytes, &turns[0]);
        reference->advance_trellis((void *)before.bytes, given, (void *)wanted.bytes, &turns[1]);
        CHECK(same_bytes(&turns[0], &turns[1], sizeof *turns));
        check_same_and_release(&after, &wanted);
        guarded_release(&before);
        guarded_release(&step);
    }
    return TRIALS;
}

static void every_set_gives_the_worked_values(void)
{
    for_each_kernel_set(LVDS_CPU_SCALAR, check_worked_values);
    for_each_kernel_set(LVDS_CPU_SCALAR, check_worked_trellis);
}

static void costs_add_up_as_in_the_reference(void)
{
    for_each_kernel_set(LVDS_CPU_AVX2, check_costs);
}

static void resampling_rounds_as_the_reference_does(void)
{
    for_each_kernel_set(LVDS_CPU_AVX2, check_resampling);
}

static void filtering_rounds_as_the_reference_does(void)
{
    for_each_kernel_set(LVDS_CPU_AVX2, check_filtering);
}

static void correlation_rounds_as_the_reference_does(void)
{
    for_each_kernel_set(LVDS_CPU_AVX2, check_correlation);
}

static void the_trellis_turns_as_in_the_reference(void)
{
    for_each_kernel_set(LVDS_CPU_AVX2, check_trellis);
}

TEST_MAIN(TEST(every_set_gives_the_worked_values), TEST(costs_add_up_as_in_the_reference),
          TEST(resampling_rounds_as_the_reference_does),
          TEST(filtering_rounds_as_the_reference_does),
          TEST(correlation_rounds_as_the_reference_does),
          TEST(the_trellis_turns_as_in_the_reference))
