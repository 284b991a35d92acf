#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "link/mode.h"
#include "support/test.h"
#include "wire/serialiser.h"

enum { CLOCKS = 2500, BITS = CLOCKS * LVDS_SLOTS, ROOM = 1 << 21 };

static uint8_t lanes[LVDS_MAX_LINKS][LVDS_MAX_LANES][CLOCKS];

static struct {
    uint8_t rows[ROOM];
    size_t row_size;
    size_t row_count;
    lvds_level_change changes[4 * BITS];
    size_t change_count;
    uint64_t end;
} seen;

static lvds_status keep_rows(void *user, const uint8_t *rows, size_t count)
{
    (void)user;
    CHECK((seen.row_count + count) * seen.row_size <= ROOM);
    memcpy(seen.rows + seen.row_count * seen.row_size, rows, count * seen.row_size);
    seen.row_count += count;
    return LVDS_OK;
}

static lvds_status keep_changes(void *user, const lvds_level_change *changes, size_t count,
                                uint64_t settled)
{
    (void)user;
    CHECK(seen.change_count + count <= LVDS_COUNT(seen.changes));
    for (size_t i = 0; i < count; i++) {
        CHECK(changes[i].tick >= seen.end && changes[i].tick < settled);
        seen.end = changes[i].tick + 1;
        seen.changes[seen.change_count++] = changes[i];
    }
    seen.end = settled;
    return LVDS_OK;
}

/* Sends the first `clocks` of `lanes`, split at random. */
static void send(const lvds_row_layout *layout, const lvds_serial_timing *timing, size_t clocks,
                 bool as_changes)
{
    lvds_serialiser *serialiser = NULL;
    CHECK_OK(lvds_serialiser_create(test_context(), layout, timing, &serialiser));
    seen.row_size = lvds_row_size(layout);
    seen.row_count = seen.change_count = seen.end = 0;
    for (size_t done = 0, part = 1; part > 0; done += part) {
        part = 1 + lvds_random_below(test_random(), 1500);
        part = LVDS_MIN(part, clocks - done);
        lvds_symbols run = {.clocks = part};
        for (size_t i = 0; i < LVDS_MAX_LINKS * LVDS_MAX_LANES; i++)
            run.lane[i / LVDS_MAX_LANES][i % LVDS_MAX_LANES] =
                lanes[i / LVDS_MAX_LANES][i % LVDS_MAX_LANES] + done;
        const lvds_symbols *next = part ? &run : NULL;
        CHECK_OK(as_changes ? lvds_serialiser_changes(serialiser, next, keep_changes, NULL)
                            : lvds_serialiser_rows(serialiser, next, keep_rows, NULL));
    }
    lvds_serialiser_free(serialiser);
}

static const lvds_row_layout clock_and_lane = {LVDS_ROWS_SERIAL, 2, {{0, LVDS_TAP_CLOCK}, {0, 0}}};
static const lvds_serial_timing one_a_bit = {{1, 1}};

static void a_stream_starts_at_slot_0(void)
{
    lanes[0][0][0] = 0x48; /* 1001000 */
    send(&clock_and_lane, &one_a_bit, 1, false);
    CHECK_EQUAL(seen.row_count, 7);
    CHECK(memcmp(seen.rows, (uint8_t[]){3, 1, 0, 2, 0, 1, 1}, 7) == 0);

    send(&clock_and_lane, &(lvds_serial_timing){{5, 2}}, 1, false);
    CHECK_EQUAL(seen.row_count, 18);
    CHECK(memcmp(seen.rows, (uint8_t[]){3, 3, 3, 1, 1, 0, 0, 0, 2, 2, 0, 0, 0, 1, 1, 1, 1, 1},
                 18) == 0);
}

static void words_follow_the_pin_table(void)
{
    static const unsigned pins[4][7] = {{7, 6, 4, 3, 2, 1, 0},
                                        {18, 15, 14, 13, 12, 9, 8},
                                        {26, 25, 24, 22, 21, 20, 19},
                                        {23, 17, 16, 11, 10, 5, 27}};
    lvds_row_layout layout = {.count = 4, .taps = {{0, 0}, {0, 1}, {0, 2}, {0, 3}}};
    for (unsigned i = 0; i < 28; i++) {
        uint32_t word = 0;
        memset(lanes, 0, sizeof lanes);
        lanes[0][i / 7][0] = (uint8_t)(0x40 >> i % 7);
        layout.kind = LVDS_ROWS_PINS;
        send(&layout, &one_a_bit, 1, false);
        memcpy(&word, seen.rows, sizeof word);
        CHECK_EQUAL(word, 1U << pins[i / 7][i % 7]);
        layout.kind = LVDS_ROWS_SYMBOLS;
        send(&layout, &one_a_bit, 1, false);
        memcpy(&word, seen.rows, sizeof word);
        CHECK_EQUAL(word, (uint32_t)lanes[0][i / 7][0] << i / 7 * 7);
    }
}

static unsigned level_of(lvds_tap tap, uint64_t bit)
{
    unsigned symbol = tap.lane == LVDS_TAP_CLOCK ? 0x63 : 0;
    if (tap.lane < LVDS_MAX_LANES)
        symbol = lanes[tap.link][tap.lane][bit / 7];
    return ((symbol >> (6 - bit % 7)) & 1) ^ tap.inverted;
}

static void every_sample_shows_the_bit_of_its_time(void)
{
    uint64_t *random = test_random();
    test_fill_random(lanes, sizeof lanes);
    for (unsigned count = 1; count <= LVDS_MAX_TAPS; count += 1 + count / 8) {
        lvds_row_layout layout = {LVDS_ROWS_SERIAL, count == 61 ? LVDS_MAX_TAPS : count};
        for (unsigned i = 0; i < layout.count; i++)
            layout.taps[i] = (lvds_tap){lvds_random_below(random, 4), lvds_random_below(random, 7),
                                        lvds_random_below(random, 2)};
        uint64_t bits = 1 + lvds_random_below(random, 1000);
        uint64_t ticks = bits + (count % 3 ? lvds_random_below(random, 5 * (uint32_t)bits) : 0);
        send(&layout, &(lvds_serial_timing){{ticks, bits}}, CLOCKS, false);
        CHECK_EQUAL(seen.row_count, (BITS * ticks + bits - 1) / bits);
        size_t wrong = 0;
        for (size_t n = 0; n < seen.row_count; n++)
            for (unsigned i = 0; i < seen.row_size * 8; i++)
                wrong += lvds_row_bit(seen.rows + n * seen.row_size, i) !=
                         (i < layout.count && level_of(layout.taps[i], n * bits / ticks));
        CHECK_EQUAL(wrong, 0);
    }
}

static void rates_become_exact_fractions(void)
{
    lvds_tick_ratio ratio = lvds_tick_ratio_of(2e9 / (7 * 74.25e6));
    CHECK_EQUAL(ratio.ticks, 8000);
    CHECK_EQUAL(ratio.bits, 2079);
    ratio = lvds_tick_ratio_of(nextafter(4, 0));
    CHECK_EQUAL(ratio.ticks, 4);
    CHECK_EQUAL(ratio.bits, 1);
    for (int i = 0; i < 1000; i++) {
        double wanted = 1 + 1e4 * pow(lvds_random_unit(test_random()), 8);
        ratio = lvds_tick_ratio_of(wanted);
        CHECK_NEAR((double)ratio.ticks / (double)ratio.bits / wanted, 1, 2e-13);
    }
}

/* Ticks are picoseconds, and a bit is 2000 of them. */
static lvds_serial_timing impaired(lvds_impairments impairments)
{
    impairments.any = true;
    return (lvds_serial_timing){{2000, 1}, true, 500e6, impairments};
}

/* The least and the most by which a tap's edges are late. */
static void measure_lateness(unsigned tap, double *least, double *most)
{
    *least = INFINITY;
    *most = -INFINITY;
    uint64_t bit = 0;
    for (size_t i = 1; i < seen.change_count; i++) {
        if (!((seen.changes[i].levels ^ seen.changes[i - 1].levels) >> tap & 1))
            continue;
        do
            bit++;
        while (level_of(clock_and_lane.taps[tap], bit) ==
               level_of(clock_and_lane.taps[tap], bit - 1));
        double late = (double)seen.changes[i].tick - 2000.0 * (double)bit;
        *least = fmin(*least, late);
        *most = fmax(*most, late);
    }
    CHECK(bit > BITS - 30);
}

static void skew_and_jitter_move_edges_as_far_as_asked(void)
{
    static const double skews[] = {400, -400, 9000, -9000};
    test_fill_random(lanes, sizeof lanes);
    lanes[0][0][0] = 0; /* no edge that skew could push before the start */
    for (size_t i = 0; i < LVDS_COUNT(skews); i++) {
        double least = 0;
        double most = 0;
        lvds_serial_timing timing =
            impaired((lvds_impairments){.jitter = 150e-12, .skew[0][0] = skews[i] * 1e-12});
        send(&clock_and_lane, &timing, CLOCKS, true);
        CHECK_EQUAL(seen.end, 2000 * BITS);
        for (unsigned tap = 0; tap < 2; tap++) {
            measure_lateness(tap, &least, &most);
            CHECK_NEAR(least, skews[i] * tap - 150, 2);
            CHECK_NEAR(most, skews[i] * tap + 150, 2);
        }
    }
}

static void spread_spectrum_sweeps_the_clock_both_ways(void)
{
    static const lvds_row_layout clock = {LVDS_ROWS_SERIAL, 1, {{0, LVDS_TAP_CLOCK}}};
    /* One sweep takes 35 us, which is all of the stream. */
    lvds_serial_timing timing =
        impaired((lvds_impairments){.spread_depth = 0.02, .spread_rate = 1 / 35e-6});
    send(&clock, &timing, CLOCKS, true);
    CHECK_NEAR((double)seen.end, 35e6, 1);
    for (size_t i = 2; i + 2 < seen.change_count; i += 2) {
        double period = (double)(seen.changes[i + 2].tick - seen.changes[i].tick);
        double phase = ((double)seen.changes[i].tick + period / 2) / 35e6;
        double triangle = asin(sin(2 * M_PI * phase)) * 2 / M_PI;
        CHECK_NEAR(14000 / period, 1 + 0.02 * triangle, 1e-4);
    }
}

static void impaired_samples_do_not_depend_on_the_split(void)
{
    static uint8_t first[ROOM];
    static const lvds_row_layout legs = {LVDS_ROWS_SERIAL, 3, {{0, 1}, {0, 1, true}, {1, 2}}};
    lvds_serial_timing timing = {
        {43, 10}, false, 500e6, {true, 900e-12, 0.02, 2e5, {{0, 5e-9}}, 7}};
    test_fill_random(lanes, sizeof lanes);
    send(&legs, &timing, CLOCKS, false);
    size_t count = seen.row_count;
    memcpy(first, seen.rows, count);
    send(&legs, &timing, CLOCKS, false);
    CHECK_EQUAL(seen.row_count, count);
    CHECK(memcmp(first, seen.rows, count) == 0);
    size_t legs_alike = 0;
    for (size_t n = 0; n < count; n++)
        legs_alike += lvds_row_bit(first + n, 0) == lvds_row_bit(first + n, 1);
    CHECK_EQUAL(legs_alike, 0);
}

static void absurd_skew_is_refused(void)
{
    lvds_serialiser *serialiser = NULL;
    lvds_serial_timing timing = impaired((lvds_impairments){.skew[0][0] = 1e-6});
    CHECK_FAILS(lvds_serialiser_create(test_context(), &clock_and_lane, &timing, &serialiser),
                LVDS_ERROR_USAGE, "140 ns");
}

TEST_MAIN(TEST(a_stream_starts_at_slot_0), TEST(words_follow_the_pin_table),
          TEST(every_sample_shows_the_bit_of_its_time), TEST(rates_become_exact_fractions),
          TEST(skew_and_jitter_move_edges_as_far_as_asked),
          TEST(spread_spectrum_sweeps_the_clock_both_ways),
          TEST(impaired_samples_do_not_depend_on_the_split), TEST(absurd_skew_is_refused))
