/* Margins and times that the test makes up, through the look-ahead, the rewirer and the bit log. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/history/bit_log.h"
#include "pipeline/lookahead.h"
#include "support/test.h"
#include "wire/wiring.h"

enum { TRACES = 3, FULL_TRACE = 1, LONGEST_BLOCK = 4000 };

static const double lateness[TRACES] = {0.25, 0, -0.125};

/* Each clock is longer than the one before, so no straight line fits them. */
static double time_of(size_t clock)
{
    return 7 * ((double)clock + (double)(clock * clock) / 1024);
}

static int8_t margin_of(size_t trace, size_t bit)
{
    return (int8_t)(trace == FULL_TRACE ? LVDS_FULL_MARGIN : (bit * 5 + trace) % 101);
}

/* Valid until the next call. */
static lvds_trace_block make_block(size_t first, size_t clocks, bool after_gap)
{
    static const uint8_t symbols[LONGEST_BLOCK];
    static int8_t margins[TRACES][LONGEST_BLOCK * LVDS_SLOTS];
    static double times[LONGEST_BLOCK + 1];
    lvds_trace_block block = {
        .clocks = clocks, .after_gap = after_gap, .times = times, .lateness = lateness};
    for (size_t i = 0; i <= clocks; i++)
        times[i] = time_of(first + i);
    for (size_t t = 0; t < TRACES; t++) {
        for (size_t bit = 0; bit < clocks * LVDS_SLOTS; bit++)
            margins[t][bit] = margin_of(t, first * LVDS_SLOTS + bit);
        block.trace[t] = symbols;
        block.margins[t] = margins[t];
    }
    return block;
}

static void the_lookahead_plays_margins_back_from_disk(void)
{
    enum { CLOCKS = 220000 };
    lvds_lookahead lookahead = {0};
    while (lookahead.clocks < CLOCKS) {
        size_t clocks = 1 + lvds_random_below(test_random(), LONGEST_BLOCK);
        lvds_trace_block block = make_block(lookahead.clocks, clocks, clocks % 2);
        CHECK_OK(lvds_lookahead_add(test_context(), &lookahead, &block));
    }
    CHECK(lookahead.margins.in_file);
    /* The times and two traces; the one with full margins takes no room. */
    CHECK_NEAR((double)lookahead.margins.size / (double)lookahead.clocks, 8 + 2 * LVDS_SLOTS, 1);
    size_t added = lookahead.clocks;
    size_t played = 0;
    for (lvds_trace_block block; lvds_lookahead_play(test_context(), &lookahead, &block) == LVDS_OK;
         played += block.clocks) {
        lvds_trace_block wanted = make_block(played, block.clocks, block.clocks % 2);
        CHECK(block.after_gap == wanted.after_gap && !block.margins[TRACES]);
        CHECK_NEAR(block.times[block.clocks], wanted.times[block.clocks], 0);
        for (size_t t = 0; t < TRACES; t++) {
            CHECK(memcmp(block.margins[t], wanted.margins[t], block.clocks * LVDS_SLOTS) == 0);
            CHECK_NEAR(block.lateness[t], lateness[t], 0);
        }
    }
    CHECK_EQUAL(played, added);
}

enum { SEGMENTS = 3, MOST_CLOCKS = 60 * SEGMENTS };

/* Where a clock that the rewirer gave starts in the traces, and the stretch between gaps. */
typedef struct clock_origin {
    size_t clock;
    size_t from;
    size_t to;
} clock_origin;

static size_t log_segments(lvds_rewirer *rewirer, lvds_bit_log *log, clock_origin *origins)
{
    size_t given = 0;
    size_t at = 0;
    for (int segment = 0; segment < SEGMENTS; segment++) {
        clock_origin next = {at + lvds_rewirer_skipped(rewirer), at,
                             at + 1 + lvds_random_below(test_random(), MOST_CLOCKS / SEGMENTS)};
        while (at < next.to) {
            size_t clocks = 1 + lvds_random_below(test_random(), 9);
            lvds_trace_block block =
                make_block(at, LVDS_MIN(clocks, next.to - at), at > 0 && at == next.from);
            size_t held = block.after_gap ? 0 : lvds_rewirer_held(rewirer);
            lvds_symbols run;
            CHECK_OK(lvds_rewirer_apply(rewirer, &block, &run));
            CHECK_OK(lvds_bit_log_add(test_context(), log, &block, held, run.clocks));
            for (size_t i = 0; i < run.clocks; i++, next.clock++)
                origins[given++] = next;
            at += block.clocks;
        }
    }
    return given;
}

static void check_bits(const lvds_waveform *wave, size_t trace, int delay, clock_origin origin)
{
    for (int i = 0; i < LVDS_WAVEFORM_BITS; i++) {
        int bit = ((int)origin.clock - 1) * LVDS_SLOTS + delay + i;
        if (bit < (int)origin.from * LVDS_SLOTS || bit >= (int)origin.to * LVDS_SLOTS) {
            CHECK_EQUAL(wave->margins[i], LVDS_NO_MARGIN);
            CHECK(isnan(wave->bounds_s[i < LVDS_SLOTS ? i : i + 1]));
            continue;
        }
        size_t clock = (size_t)bit / LVDS_SLOTS;
        double length = (time_of(clock + 1) - time_of(clock)) / LVDS_SLOTS;
        double start = time_of(clock) + bit % LVDS_SLOTS * length + lateness[trace];
        CHECK_EQUAL(wave->margins[i], margin_of(trace, (size_t)bit));
        CHECK_NEAR(wave->bounds_s[i], start, 1e-9);
        CHECK_NEAR(wave->bounds_s[i + 1], start + length, 1e-9);
    }
}

static size_t check_random_log(void)
{
    lvds_wiring wiring = {0};
    for (int t = 0; t < TRACES; t++)
        wiring.lane[0][t] =
            (lvds_lane_wiring){t, .delay = (int)lvds_random_below(test_random(), 41) - 20};
    lvds_rewirer *rewirer = NULL;
    lvds_bit_log log = {0};
    clock_origin origins[MOST_CLOCKS];
    CHECK_OK(lvds_rewirer_create(test_context(), &wiring, 1, TRACES, &rewirer));
    CHECK_OK(lvds_record_log_open(test_context(), NULL, 1 << 20, false, &log.records));
    size_t given = log_segments(rewirer, &log, origins);
    for (size_t clock = 0; clock <= given; clock++) {
        size_t trace = lvds_random_below(test_random(), TRACES);
        int delay = wiring.lane[0][trace].delay;
        unsigned late = (unsigned)(delay + (int)lvds_rewirer_skipped(rewirer) * LVDS_SLOTS);
        lvds_waveform wave;
        CHECK_STATUS(lvds_bit_log_recall(test_context(), &log, trace, late, clock, &wave),
                     clock < given ? LVDS_OK : LVDS_END);
        if (clock < given)
            check_bits(&wave, trace, delay, origins[clock]);
    }
    lvds_bit_log_release(&log);
    lvds_rewirer_free(rewirer);
    return given;
}

static void a_bit_is_found_again_through_delays_and_gaps(void)
{
    size_t checked = 0;
    for (int round = 0; round < 20; round++)
        checked += check_random_log();
    CHECK(checked > 500);
}

TEST_MAIN(TEST(the_lookahead_plays_margins_back_from_disk),
          TEST(a_bit_is_found_again_through_delays_and_gaps))
