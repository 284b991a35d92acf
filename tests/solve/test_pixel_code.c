/* Neighbours are noise unless a test says otherwise, so that only one guess can help. */
#include <math.h>

#include "link/priors.h"
#include "solve/pixel_code.h"
#include "support/test.h"

enum { COUNT = 256, DEPTH = 8, SHIFT = LVDS_MAX_DEPTH - DEPTH, RAW_BITS = 3 * DEPTH };

/* The most that a pixel pays for red and blue not following green, as in noise they may not. */
static const double OWN_CHANNELS = 4.0 * LVDS_OWN_CHANNEL_BITS / COUNT;

static lvds_colour_prior prior;
static lvds_pixel_context pixels[COUNT];
static lvds_pixel_run run;

static uint32_t colour_of(unsigned red, unsigned green, unsigned blue)
{
    return lvds_pack_colour(red % 256 << SHIFT, green % 256 << SHIFT, blue % 256 << SHIFT);
}

static uint32_t any_colour(void)
{
    uint32_t levels = test_below(1U << RAW_BITS);
    return colour_of(levels >> 16, levels >> 8, levels);
}

static void start_with_noise(void)
{
    lvds_colour_prior_init(&prior);
    run = (lvds_pixel_run){
        .pixels = pixels, .count = COUNT, .depth = DEPTH, .shift = {SHIFT, SHIFT, SHIFT}};
    for (size_t i = 0; i < COUNT; i++) {
        pixels[i].on_later_link = false;
        for (int at = 0; at < LVDS_NEIGHBOURS; at++)
            pixels[i].colour[at] = any_colour();
    }
}

static double bits_a_pixel(void)
{
    return lvds_code_pixels(&prior, &run).bits / COUNT;
}

static void noise_costs_its_raw_bits_and_no_less(void)
{
    for (int i = 0; i < 20; i++) {
        start_with_noise();
        run.wraps = i % 2;
        CHECK_NEAR(bits_a_pixel(), RAW_BITS, 1e-9);
    }
}

static void a_pixel_that_repeats_either_neighbour_is_nearly_free(void)
{
    for (int at = LVDS_LEFT; at <= LVDS_ABOVE; at++) {
        start_with_noise();
        for (size_t i = 0; i < COUNT; i++)
            pixels[i].colour[LVDS_HERE] = pixels[i].colour[at];
        CHECK(bits_a_pixel() < 0.5 + OWN_CHANNELS);
    }
}

static void a_palette_of_four_costs_little_more_than_two_bits(void)
{
    uint32_t palette[4];
    start_with_noise();
    for (size_t i = 0; i < LVDS_COUNT(palette); i++)
        palette[i] = any_colour();
    for (size_t i = 0; i < COUNT; i++)
        pixels[i].colour[LVDS_HERE] = palette[test_below(LVDS_COUNT(palette))];
    CHECK(bits_a_pixel() > 2 && bits_a_pixel() < 4 + OWN_CHANNELS);
}

/* Makes each pixel its neighbour plus 1 to 4 times `steps`, which takes two bits to say. */
static void step_from(int at, const unsigned steps[3])
{
    start_with_noise();
    for (size_t i = 0; i < COUNT; i++) {
        unsigned times = 1 + test_below(4);
        unsigned levels[3];
        for (int c = 0; c < 3; c++)
            levels[c] =
                ((unsigned)lvds_level_of(pixels[i].colour[at], c) >> SHIFT) + times * steps[c];
        pixels[i].colour[LVDS_HERE] = colour_of(levels[0], levels[1], levels[2]);
    }
}

static void a_pixel_near_either_neighbour_costs_under_half(void)
{
    for (int at = LVDS_LEFT; at <= LVDS_ABOVE; at++) {
        step_from(at, (const unsigned[]){1, 1, 1});
        CHECK(bits_a_pixel() < RAW_BITS / 2.0);
    }
}

static void channels_that_step_together_are_cheaper_than_opposed_ones(void)
{
    step_from(LVDS_LEFT, (const unsigned[]){2, 2, 2});
    double together = bits_a_pixel();
    step_from(LVDS_LEFT, (const unsigned[]){256 - 2, 2, 256 - 2});
    CHECK(bits_a_pixel() > together + 3);
}

static void red_and_blue_need_not_follow_a_green_ramp(void)
{
    step_from(LVDS_LEFT, (const unsigned[]){0, 4, 0});
    CHECK(bits_a_pixel() < RAW_BITS / 2.0 + OWN_CHANNELS);
}

static void a_step_through_zero_is_small_only_if_levels_wrap(void)
{
    start_with_noise();
    for (unsigned i = 0; i < COUNT; i++) {
        /* Red is all different, so that no colour is seen twice. */
        pixels[i].colour[LVDS_LEFT] = colour_of(i, 255, 255 - i);
        pixels[i].colour[LVDS_HERE] = colour_of(i + 1, 0, 256 - i);
    }
    double clipped = bits_a_pixel();
    run.wraps = true;
    CHECK(bits_a_pixel() < clipped - DEPTH / 2.0);
}

static void greys_are_cheap_even_if_each_is_new(void)
{
    start_with_noise();
    for (unsigned i = 0; i < COUNT; i++)
        pixels[i].colour[LVDS_HERE] = colour_of(i, i, i);
    CHECK(bits_a_pixel() < 2 * DEPTH);
}

static void later_links_learn_habits_of_their_own(void)
{
    start_with_noise();
    for (size_t i = 0; i < COUNT; i++)
        pixels[i].colour[LVDS_HERE] = pixels[i].colour[i % 2 ? LVDS_LEFT : LVDS_ABOVE];
    double as_one_link = bits_a_pixel();
    for (size_t i = 1; i < COUNT; i += 2)
        pixels[i].on_later_link = true;
    CHECK(bits_a_pixel() < as_one_link - 0.5);
}

static void only_pixels_that_repeat_no_neighbour_are_a_surprise(void)
{
    start_with_noise();
    for (size_t i = 0; i < COUNT; i += 4)
        pixels[i].colour[LVDS_HERE] = pixels[i].colour[LVDS_LEFT];
    double unsurprised = bits_a_pixel();
    run.surprise_bits = 4;
    CHECK_NEAR(bits_a_pixel() - unsurprised, 3, 0.05);
}

static double probability_of(unsigned red, unsigned green, unsigned blue, unsigned shift)
{
    const int rgb[3] = {(int)(red << shift), (int)(green << shift), (int)(blue << shift)};
    return lvds_colour_probability(&prior, rgb, (const unsigned[]){shift, shift, shift});
}

static void the_background_is_the_commonest_colour(void)
{
    start_with_noise();
    for (size_t i = COUNT / 4; i < COUNT / 2; i++)
        pixels[i].colour[LVDS_HERE] = colour_of(0x33, 0x66, 0x99);
    CHECK_NEAR(lvds_code_pixels(&prior, &run).background_bits,
               -log2(probability_of(0x33, 0x66, 0x99, SHIFT)), 1e-4);
}

static void the_levels_of_every_depth_sum_to_one(void)
{
    lvds_colour_prior_init(&prior);
    for (unsigned depth = 1; depth <= LVDS_MAX_DEPTH; depth++) {
        double sum = 0;
        for (unsigned level = 0; level < 1U << depth; level++)
            sum += prior.levels[(1U << depth) + level];
        CHECK_NEAR(sum, 1, 1e-5);
    }
}

/* Kraft's inequality. What is short of 1 went to differences from green that leave the range. */
static void the_colours_sum_to_no_more_than_one(void)
{
    lvds_colour_prior_init(&prior);
    for (unsigned depth = 4; depth <= 6; depth++) {
        unsigned levels = 1U << depth;
        double sum = 0;
        for (unsigned i = 0; i < levels * levels * levels; i++)
            sum += probability_of(i % levels, i / levels % levels, i / levels / levels,
                                  LVDS_MAX_DEPTH - depth);
        CHECK(sum > 0.5 && sum < 1 + 1e-5);
    }
}

static void colours_that_people_choose_are_likelier(void)
{
    lvds_colour_prior_init(&prior);
    double any_grey = probability_of(0x6b, 0x6b, 0x6b, SHIFT);
    CHECK(probability_of(0xff, 0xff, 0xff, SHIFT) > probability_of(0x80, 0x80, 0x80, SHIFT));
    CHECK(probability_of(0x80, 0x80, 0x80, SHIFT) > 2 * any_grey);
    CHECK(probability_of(0x33, 0x33, 0x33, SHIFT) > 2 * any_grey);
    CHECK(probability_of(0xfe, 0xfe, 0xfe, SHIFT) > 2 * any_grey);
    CHECK(any_grey > 4 * probability_of(0x6c, 0x6b, 0x6b, SHIFT));
    CHECK(probability_of(0x6d, 0x6b, 0x69, SHIFT) > 4 * probability_of(0xd3, 0x6b, 0x1d, SHIFT));
}

TEST_MAIN(TEST(noise_costs_its_raw_bits_and_no_less),
          TEST(a_pixel_that_repeats_either_neighbour_is_nearly_free),
          TEST(a_palette_of_four_costs_little_more_than_two_bits),
          TEST(a_pixel_near_either_neighbour_costs_under_half),
          TEST(channels_that_step_together_are_cheaper_than_opposed_ones),
          TEST(red_and_blue_need_not_follow_a_green_ramp),
          TEST(a_step_through_zero_is_small_only_if_levels_wrap),
          TEST(greys_are_cheap_even_if_each_is_new), TEST(later_links_learn_habits_of_their_own),
          TEST(only_pixels_that_repeat_no_neighbour_are_a_surprise),
          TEST(the_background_is_the_commonest_colour), TEST(the_levels_of_every_depth_sum_to_one),
          TEST(the_colours_sum_to_no_more_than_one), TEST(colours_that_people_choose_are_likelier))
