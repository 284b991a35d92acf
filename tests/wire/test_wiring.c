#include <string.h>

#include "support/test.h"
#include "wire/wiring.h"

enum { CLOCKS = 300, LANES = 3 };

static void a_late_word_is_put_together_from_two(void)
{
    /* 1100011 1010101 0000000, read from two bits in. */
    const uint8_t trace[] = {0x63, 0x55, 0x00};
    lvds_wiring wiring = {{{{0, false, 2}, {0, true, 0}, {LVDS_NO_TRACE}, {0, false, 0, 0x0f}}}};
    lvds_rewirer *rewirer = NULL;
    lvds_symbols out;
    CHECK_OK(lvds_rewirer_create(test_context(), &wiring, 1, 4, &rewirer));
    CHECK_OK(lvds_rewirer_apply(rewirer, &(lvds_trace_block){.clocks = 3, .trace = {trace}}, &out));
    CHECK_EQUAL(out.clocks, 2);
    CHECK(memcmp(out.lane[0][0], "\x0e\x54", 2) == 0);
    CHECK(memcmp(out.lane[0][1], "\x1c\x2a", 2) == 0);
    CHECK(memcmp(out.lane[0][2], "\x00\x00", 2) == 0);
    CHECK(memcmp(out.lane[0][3], "\x60\x50", 2) == 0);
    lvds_rewirer_free(rewirer);
}

static unsigned symbol_at_bit(const uint8_t *trace, int first)
{
    unsigned symbol = 0;
    for (int bit = first; bit < first + LVDS_SLOTS; bit++)
        symbol = symbol << 1 | (trace[bit / LVDS_SLOTS] >> (6 - bit % LVDS_SLOTS) & 1U);
    return symbol;
}

static void check_random_wiring(const uint8_t *trace, const int8_t *margins)
{
    lvds_wiring wiring = {0};
    int clock = 0; /* the first for which every lane has bits */
    int latest = -100;
    for (int lane = 0; lane < LANES; lane++) {
        int delay = (int)lvds_random_below(test_random(), 61) - 30;
        wiring.lane[0][lane].delay = delay;
        clock = LVDS_MAX(clock, (6 - delay) / LVDS_SLOTS);
        latest = LVDS_MAX(latest, delay);
    }
    lvds_rewirer *rewirer = NULL;
    CHECK_OK(lvds_rewirer_create(test_context(), &wiring, 1, LANES, &rewirer));
    for (size_t at = 0; at < CLOCKS;) {
        size_t clocks = 1 + lvds_random_below(test_random(), 12);
        lvds_trace_block block = {.clocks = LVDS_MIN(clocks, CLOCKS - at),
                                  .trace = {trace + at},
                                  .margins = {margins + at * LVDS_SLOTS}};
        lvds_symbols out;
        CHECK_OK(lvds_rewirer_apply(rewirer, &block, &out));
        for (size_t i = 0; i < out.clocks; i++, clock++) {
            for (unsigned lane = 0; lane < LANES; lane++) {
                int first = clock * LVDS_SLOTS + wiring.lane[0][lane].delay;
                CHECK_EQUAL(out.lane[0][lane][i], symbol_at_bit(trace, first));
                CHECK(memcmp(lvds_rewirer_margins(rewirer, 0, lane) + i * LVDS_SLOTS,
                             margins + first, LVDS_SLOTS) == 0);
            }
        }
        at += block.clocks;
    }
    CHECK_EQUAL(clock, (CLOCKS * LVDS_SLOTS - latest) / LVDS_SLOTS);
    lvds_rewirer_free(rewirer);
}

static void any_delays_survive_any_chunking(void)
{
    uint8_t trace[CLOCKS];
    for (size_t i = 0; i < CLOCKS; i++)
        trace[i] = (uint8_t)lvds_random_below(test_random(), 128);
    int8_t margins[CLOCKS * LVDS_SLOTS];
    test_fill_random(margins, sizeof margins);
    for (int round = 0; round < 100; round++)
        check_random_wiring(trace, margins);
}

static void nothing_is_carried_over_a_gap(void)
{
    const uint8_t trace[] = {0x7f, 0x00, 0x00};
    lvds_wiring wiring = {{{{0, false, 3}}}};
    lvds_rewirer *rewirer = NULL;
    lvds_symbols out;
    CHECK_OK(lvds_rewirer_create(test_context(), &wiring, 1, 1, &rewirer));
    lvds_trace_block block = {.clocks = 1, .trace = {trace}};
    CHECK_OK(lvds_rewirer_apply(rewirer, &block, &out));
    block = (lvds_trace_block){.clocks = 1, .trace = {trace + 1}, .after_gap = true};
    CHECK_OK(lvds_rewirer_apply(rewirer, &block, &out));
    CHECK_EQUAL(out.clocks, 0);
    block.after_gap = false;
    CHECK_OK(lvds_rewirer_apply(rewirer, &block, &out));
    CHECK(out.clocks == 1 && out.after_gap && out.lane[0][0][0] == 0);
    lvds_rewirer_free(rewirer);
}

static void only_bits_that_are_read_can_be_doubtful(void)
{
    const uint8_t trace[] = {0x7f};
    const int8_t margins[] = {1, 2, 3, 4, 5, 6, 7};
    lvds_wiring wiring = {{{{0, true}, {LVDS_NO_TRACE}, {0, false, 0, 0x0f}, {1}}}};
    lvds_rewirer *rewirer = NULL;
    lvds_symbols out;
    CHECK_OK(lvds_rewirer_create(test_context(), &wiring, 1, 4, &rewirer));
    lvds_trace_block block = {.clocks = 1, .trace = {trace, trace}, .margins = {margins}};
    CHECK_OK(lvds_rewirer_apply(rewirer, &block, &out));
    CHECK(memcmp(lvds_rewirer_margins(rewirer, 0, 0), margins, LVDS_SLOTS) == 0);
    CHECK(memcmp(lvds_rewirer_margins(rewirer, 0, 2), "\1\2\3\x7f\x7f\x7f\x7f", LVDS_SLOTS) == 0);
    CHECK(!lvds_rewirer_margins(rewirer, 0, 1) && !lvds_rewirer_margins(rewirer, 0, 3));
    CHECK(!lvds_rewirer_margins(rewirer, 1, 0) && !lvds_rewirer_margins(rewirer, 0, 4));
    lvds_rewirer_free(rewirer);
}

TEST_MAIN(TEST(only_bits_that_are_read_can_be_doubtful), TEST(a_late_word_is_put_together_from_two),
          TEST(any_delays_survive_any_chunking), TEST(nothing_is_carried_over_a_gap))
