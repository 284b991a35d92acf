#include <math.h>
#include <string.h>

#include "link/mode.h"
#include "link/priors.h"
#include "raster/find_de.h"
#include "support/test.h"

#define CHECK_BITS(actual, expected) CHECK_NEAR(actual, expected, 1e-6)

enum { TRACES = 3, WIDTH = 160, PERIOD = 200, LINES = 8, FRAME = (LINES + 2) * PERIOD };
enum { FIRST = 100, CLOCKS = 2 * FRAME, DE = 0x40, VS = 0x20, LAST_SLOT = 0x01 };

static uint8_t traces[TRACES][CLOCKS];
static int delays[TRACES];
static const uint8_t *symbols[TRACES];
static const lvds_symbol_streams streams = {TRACES, CLOCKS, symbols, delays};
static lvds_de_rasters rasters;

static void clear(void)
{
    memset(traces, 0, sizeof traces);
    for (size_t trace = 0; trace < TRACES; trace++) {
        symbols[trace] = traces[trace];
        delays[trace] = 0;
    }
}

static void flip(size_t trace, uint8_t slots, size_t first, size_t clocks)
{
    for (size_t i = first; i < first + clocks; i++)
        traces[trace][i] ^= slots;
}

static void draw_lines(size_t trace, uint8_t slots, size_t first, size_t width, size_t lines)
{
    for (size_t line = 0; line < lines; line++)
        flip(trace, slots, first + line * PERIOD, width);
}

static void draw_frames(size_t trace, uint8_t slots, size_t first, size_t width)
{
    draw_lines(trace, slots, first, width, LINES);
    draw_lines(trace, slots, first + FRAME, width, LINES);
}

static void start(uint8_t slots, size_t width)
{
    clear();
    draw_frames(0, slots, FIRST, width);
}

static size_t count_rasters(void)
{
    CHECK_OK(lvds_find_de(test_context(), &streams, &rasters));
    return rasters.count;
}

/* The blanking read upside down is a raster too, so a test names the one that it means. */
static const lvds_de_raster *raster_of(uint32_t width)
{
    size_t count = count_rasters();
    size_t i = 0;
    while (i < count && rasters.raster[i].shape.width != width)
        i++;
    CHECK(i < count);
    return &rasters.raster[i];
}

static void regular_lines_in_the_first_slot_are_free(void)
{
    clear();
    draw_frames(1, DE, FIRST, WIDTH);
    const lvds_de_raster *raster = raster_of(WIDTH);
    CHECK(raster == rasters.raster);
    CHECK_BITS(raster->rank_bits, 0);
    CHECK_EQUAL(raster->shape.period, PERIOD);
    CHECK_EQUAL(raster->shape.votes, 2 * LINES);
    CHECK_EQUAL(raster->plane_count, 1);
    CHECK(raster->planes[0].trace == 1 && raster->planes[0].bit == 0);
    CHECK(!raster->planes[0].inverted);
}

static void idle_traces_noise_and_traces_passed_over_have_no_de(void)
{
    start(DE, WIDTH);
    symbols[0] = NULL;
    CHECK_EQUAL(count_rasters(), 0);
    for (size_t i = 0; i < CLOCKS; i++)
        traces[1][i] = (uint8_t)test_below(128);
    CHECK_EQUAL(count_rasters(), 0);
}

static void de_is_found_upside_down_at_the_price_of_a_reversed_pair(void)
{
    start(DE, WIDTH);
    flip(0, LVDS_SYMBOL_MASK, 0, CLOCKS);
    const lvds_de_raster *raster = raster_of(WIDTH);
    CHECK(raster == rasters.raster && raster->planes[0].inverted);
    CHECK_BITS(raster->bits, 0);
    CHECK_BITS(raster->rank_bits, LVDS_INVERSION_BITS);
}

static void de_in_another_slot_is_mirrored_or_out_of_phase(void)
{
    start(LAST_SLOT, WIDTH);
    CHECK_BITS(raster_of(WIDTH)->rank_bits, LVDS_MIRROR_BITS);
    start(DE >> 3, WIDTH);
    CHECK_BITS(raster_of(WIDTH)->rank_bits, LVDS_WORD_PHASE_BITS);
    CHECK_EQUAL(raster_of(WIDTH)->planes[0].bit, 3);
    delays[0] = 3;
    CHECK_BITS(raster_of(WIDTH)->rank_bits, 0);
}

static void ragged_pulses_pay_for_their_share_of_the_time(void)
{
    enum { SHORT = 100 };
    start(DE, WIDTH);
    for (unsigned cut = 1; cut <= 2; cut++) {
        flip(0, DE, FIRST + 2 * cut * PERIOD + SHORT, WIDTH - SHORT);
        double share = (double)cut * SHORT / (cut * SHORT + (2 * LINES - cut) * WIDTH);
        CHECK_BITS(raster_of(WIDTH)->bits, LVDS_RAGGED_DE_BITS + LVDS_STRAY_DE_BITS * share);
    }
}

static void a_line_that_the_capture_cuts_is_not_ragged(void)
{
    clear();
    flip(0, DE, 0, WIDTH - FIRST);
    draw_lines(0, DE, PERIOD - FIRST, WIDTH, CLOCKS / PERIOD - 1);
    flip(0, DE, CLOCKS - FIRST, FIRST);
    CHECK_BITS(raster_of(WIDTH)->bits, 0);
}

static double bits_at_duty(uint32_t percent)
{
    start(DE, PERIOD * percent / 100);
    return raster_of(PERIOD * percent / 100)->bits;
}

static void a_duty_cycle_that_no_mode_has_is_paid_for(void)
{
    CHECK_BITS(bits_at_duty(63), 0);
    CHECK_BITS(bits_at_duty(96), 0);
    CHECK_BITS(bits_at_duty(99), LVDS_HIGH_DUTY_BITS);
    CHECK_BITS(bits_at_duty(28) - bits_at_duty(56), LVDS_LOW_DUTY_BITS);
    CHECK_BITS(bits_at_duty(2), LVDS_LOWEST_DUTY_BITS);
}

static void fewer_than_three_lines_may_be_chance(void)
{
    for (unsigned lines = 1; lines <= 4; lines++) {
        clear();
        draw_lines(0, DE, FIRST, WIDTH, lines);
        CHECK_BITS(raster_of(WIDTH)->bits, LVDS_UNREPEATED_BITS * fmax(3.0 - lines, 0));
    }
}

static void losing_the_beat_between_frames_is_a_fault(void)
{
    clear();
    draw_lines(0, DE, FIRST, WIDTH, LINES);
    draw_lines(0, DE, FIRST + FRAME + PERIOD / 3, WIDTH, LINES);
    CHECK_BITS(raster_of(WIDTH)->bits, LVDS_FAULT_BITS);
}

static void syncs_may_pulse_in_the_blanking_but_not_within_lines(void)
{
    start(DE, WIDTH);
    draw_frames(0, VS, FIRST - 20, 8);
    CHECK_BITS(raster_of(WIDTH)->rank_bits, 0);
    /* The last slot is a colour, or would be a sync if the slots were mirrored. */
    draw_frames(0, LAST_SLOT, FIRST + 20, 8);
    CHECK_BITS(raster_of(WIDTH)->rank_bits, 0);
    draw_frames(0, VS, FIRST + 20, 8);
    CHECK_BITS(raster_of(WIDTH)->rank_bits, LVDS_FAULT_BITS);
}

static void other_lanes_are_still_or_garbage_in_the_blanking(void)
{
    start(DE, WIDTH);
    for (size_t i = 0; i < CLOCKS; i++)
        traces[1][i] = (uint8_t)test_below(128);
    CHECK_BITS(raster_of(WIDTH)->bits, 0);
    draw_frames(2, LAST_SLOT << 1, FIRST - 20, 8);
    CHECK_BITS(raster_of(WIDTH)->bits, LVDS_FAULT_BITS);
}

static void a_signal_that_is_not_serialised_is_neither_de_nor_against_it(void)
{
    start(LVDS_SYMBOL_MASK, WIDTH);
    CHECK_EQUAL(count_rasters(), 0);
    start(DE, WIDTH);
    draw_frames(1, LVDS_SYMBOL_MASK, FIRST - 20, 8);
    CHECK_BITS(raster_of(WIDTH)->bits, 0);
}

static void a_later_link_draws_the_same_raster(void)
{
    static const int offsets[] = {-5, 0, 1, LVDS_MAX_LINK_OFFSET};
    for (size_t i = 0; i < LVDS_COUNT(offsets); i++) {
        int first = FIRST + offsets[i];
        start(DE, WIDTH);
        draw_frames(2, DE, (size_t)first, WIDTH);
        const lvds_de_raster *raster = raster_of(WIDTH);
        CHECK_BITS(raster->bits, 0);
        CHECK_EQUAL(raster->plane_count, 2);
        CHECK_EQUAL(raster->planes[1].bit, offsets[i] * LVDS_SLOTS);
        CHECK_EQUAL(lvds_clocks_late(&streams, &raster->planes[1], 1), offsets[i]);
    }
}

static void lines_too_far_apart_are_two_rasters(void)
{
    start(DE, WIDTH);
    draw_frames(2, DE, FIRST + LVDS_MAX_LINK_OFFSET + 1, WIDTH);
    CHECK_EQUAL(raster_of(WIDTH)->plane_count, 1);
    CHECK_EQUAL(rasters.raster[1].shape.width, WIDTH);
}

static void a_colour_bit_that_fills_some_lines_does_not_lead(void)
{
    clear();
    draw_lines(0, DE, FIRST, WIDTH, LINES / 2);
    draw_frames(1, DE, FIRST, WIDTH);
    CHECK_EQUAL(raster_of(WIDTH)->planes[0].trace, 1);
    CHECK_EQUAL(raster_of(WIDTH)->shape.votes, 2 * LINES);
}

TEST_MAIN(TEST(regular_lines_in_the_first_slot_are_free),
          TEST(idle_traces_noise_and_traces_passed_over_have_no_de),
          TEST(de_is_found_upside_down_at_the_price_of_a_reversed_pair),
          TEST(de_in_another_slot_is_mirrored_or_out_of_phase),
          TEST(ragged_pulses_pay_for_their_share_of_the_time),
          TEST(a_line_that_the_capture_cuts_is_not_ragged),
          TEST(a_duty_cycle_that_no_mode_has_is_paid_for),
          TEST(fewer_than_three_lines_may_be_chance),
          TEST(losing_the_beat_between_frames_is_a_fault),
          TEST(syncs_may_pulse_in_the_blanking_but_not_within_lines),
          TEST(other_lanes_are_still_or_garbage_in_the_blanking),
          TEST(a_signal_that_is_not_serialised_is_neither_de_nor_against_it),
          TEST(a_later_link_draws_the_same_raster), TEST(lines_too_far_apart_are_two_rasters),
          TEST(a_colour_bit_that_fills_some_lines_does_not_lead))
