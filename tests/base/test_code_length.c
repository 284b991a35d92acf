#include <math.h>

#include "base/code_length.h"
#include "support/test.h"

/* The estimator gives the next flag the odds (seen + 1/2) / (count + 1). */
static void flags_cost_what_the_sequential_estimator_pays(void)
{
    CHECK_NEAR(lvds_flag_bits(0, 0), 0, 0);
    CHECK_NEAR(lvds_flag_bits(0, 1), 1, 1e-4);
    CHECK_NEAR(lvds_flag_bits(1, 2), 3, 1e-4);
    CHECK_NEAR(lvds_flag_bits(3, 3), -log2(1.0 / 2 * 3 / 4 * 5 / 6), 1e-4);
    CHECK_NEAR(lvds_flag_bits(5e5, 1e6), 1e6 + log2(1e6 * acos(0)) / 2, 1e-2);
}

static void numbers_cost_as_in_the_gamma_code(void)
{
    CHECK_NEAR(lvds_number_bits(0), 1, 1e-9);
    CHECK_NEAR(lvds_number_bits(7), 7, 1e-9);
}

static void two_ways_to_say_a_thing_make_it_cheaper(void)
{
    CHECK_NEAR(lvds_either_bits(5, 5), 4, 1e-9);
    CHECK_NEAR(lvds_either_bits(INFINITY, 3), 3, 1e-9);
    CHECK(isinf(lvds_either_bits(INFINITY, INFINITY)));
}

TEST_MAIN(TEST(flags_cost_what_the_sequential_estimator_pays),
          TEST(numbers_cost_as_in_the_gamma_code), TEST(two_ways_to_say_a_thing_make_it_cheaper))
