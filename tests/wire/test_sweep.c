/* Captures of modelled instruments, drawn at random, are exact or else warned of. */
#include <stdio.h>

#include "support/bench_sweep.h"
#include "support/test.h"

/* Of each region. An emulator takes thirty times as long. */
#ifdef LVDS_EMULATED
enum { CAPTURES = 1 };
#else
enum { CAPTURES = 6 };
#endif

/* Returns how many were exact. */
static size_t check_region(const sweep_region *region)
{
    size_t exact_count = 0;
    for (size_t i = 0; i < CAPTURES; i++) {
        bench_setup setup = sweep_draw(region, test_random());
        bench_outcome outcome = bench_run(setup, test_random());
        bool exact = !outcome.refused && outcome.wrong_bits == 0;
        bool kept =
            region->promise == EXACT_AND_QUIET ? exact && !outcome.warned : exact || outcome.warned;
        if (!kept)
            printf("  %zu bits wrong: %s\n", outcome.wrong_bits, bench_describe(setup));
        CHECK(kept);
        exact_count += exact;
    }
    return exact_count;
}

/* Returns the part that was exact. */
static double check_regions(sweep_promise promise)
{
    size_t exact = 0;
    size_t all = 0;
    for (const sweep_region *r = sweep_regions; r < sweep_regions + sweep_region_count; r++) {
        if (r->promise != promise)
            continue;
        size_t own = check_region(r);
        CHECK(promise == EXACT_OR_WARNED || own + (CAPTURES + 2) / 3 >= CAPTURES);
        exact += own;
        all += CAPTURES;
    }
    return (double)exact / (double)all;
}

static void comfortable_captures_are_exact_and_get_no_warning(void)
{
    CHECK_NEAR(check_regions(EXACT_AND_QUIET), 1, 0);
}

static void captures_within_the_limits_are_nearly_all_exact_and_the_rest_warned(void)
{
    CHECK(check_regions(MOSTLY_EXACT) > 0.9);
}

/* Were they all exact, nothing would show that the warning works. */
static void captures_beyond_the_limits_are_exact_or_warned(void)
{
    double exact = 1;
    for (int round = 0; round < 3 && exact > 0.8; round++)
        exact = check_regions(EXACT_OR_WARNED);
    CHECK(exact <= 0.8);
}

static void the_estimate_of_wrong_bits_is_within_a_factor_of_three(void)
{
    const bench_setup setups[] = {
        {.samples_per_bit = 2.35, .bandwidth = 0.38, .volts = true, .noise = 0.33},
        {.samples_per_bit = 1.88, .bandwidth = 0.22, .volts = true, .noise = 0.19},
        {.samples_per_bit = 1.88, .jitter = 0.1},
        {.samples_per_bit = 3.76, .jitter = 0.14}};
    for (size_t i = 0; i < LVDS_COUNT(setups); i++) {
        bench_outcome outcome = bench_run(setups[i], test_random());
        printf("  %zu wrong, %.0f expected\n", outcome.wrong_bits, outcome.expected_wrong_bits);
        CHECK(!outcome.refused && outcome.wrong_bits >= 10);
        CHECK(outcome.expected_wrong_bits > (double)outcome.wrong_bits / 3);
        CHECK(outcome.expected_wrong_bits < (double)outcome.wrong_bits * 3);
    }
}

/* Edges then fall on five phases, and only the pulses show which of them are early. Without those,
 * a phase goes to the wrong side with its hundreds of edges. A phase with a few may still. */
static void exactly_five_samples_in_four_bits_are_read_by_their_pulses(void)
{
    for (size_t i = 0; i < 2 * (size_t)CAPTURES; i++) {
        bench_outcome outcome =
            bench_run((bench_setup){.samples_per_bit = 1.25, .bandwidth = 1.5}, test_random());
        CHECK(!outcome.refused && outcome.wrong_bits < 10);
    }
}

static void a_lone_de_without_a_clock_is_not_taken_for_two_bits_in_silence(void)
{
    for (int filter = 0; filter < FILTER_SHAPES; filter++) {
        bench_setup setup = {.samples_per_bit = 2.7,
                             .bandwidth = 0.25,
                             .filter = (filter_shape)filter,
                             .volts = true,
                             .no_clock = true,
                             .content = VIDEO_BLACK};
        bench_outcome outcome = bench_run(setup, test_random());
        CHECK(outcome.warned || outcome.wrong_bits == 0);
    }
}

TEST_MAIN(TEST(comfortable_captures_are_exact_and_get_no_warning),
          TEST(captures_within_the_limits_are_nearly_all_exact_and_the_rest_warned),
          TEST(captures_beyond_the_limits_are_exact_or_warned),
          TEST(the_estimate_of_wrong_bits_is_within_a_factor_of_three),
          TEST(exactly_five_samples_in_four_bits_are_read_by_their_pulses),
          TEST(a_lone_de_without_a_clock_is_not_taken_for_two_bits_in_silence))
