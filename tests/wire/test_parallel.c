#include <stdio.h>
#include <string.h>

#include "support/reception.h"
#include "support/test.h"

static const double HZ = 40e6;
/* One row a clock, as an on-chip analyzer takes them. */
static const recorder ON_CHIP = {.rate = 40e6, .from = 1e-8, .silent = true, .block = 100};
static const recorder ANALYZER = {.rate = 203e6, .block = 1000};
static const recorder SIMULATOR = {.tick = 1e-12, .block = 100};

/* Lane 2 carries DE in slot 0. */
static trial *picture(double jitter)
{
    trial *t = trial_create((transmitter){1500, HZ, jitter}, test_random());
    for (size_t i = 0; i < 1500; i++)
        for (size_t lane = 2; lane < TRIAL_LANES; lane += 4)
            t->sent[lane][i] = (uint8_t)((t->sent[lane][i] & 0x3f) | (i % 100 >= 20) << 6);
    return t;
}

static void add_word(trial *t, unsigned lane, double skew)
{
    for (unsigned bit = 0; bit < 7; bit++)
        waveform_slot(t->form, "", t->sent[lane], 6 - bit, skew);
}

static void add_buses(trial *t, double skew)
{
    static const char *const names[] = {"rx/a", "rx/b", "rx/c"};
    for (unsigned lane = 0; lane < 3; lane++) {
        add_word(t, lane, skew);
        waveform_bus(t->form, names[lane], 7);
    }
}

static void check_exact(trial *t, const recorder *with, const char *options, const char *names)
{
    CHECK_OK(trial_receive(test_context(), t, with, options));
    CHECK_TEXT(trial_names(t), names);
    CHECK_EQUAL(trial_all_errors(t), 0);
    CHECK_TEXT(test_warnings(), "");
}

static void words_without_a_clock(void)
{
    trial *t = picture(0);
    add_buses(t, 0);
    check_exact(t, &ON_CHIP, "", "| a b c");
    CHECK_EQUAL(t->info->kind, LVDS_SIGNAL_WORDS);
    check_exact(t, NULL, "lanes=a,b,c", "| a b c");
    check_exact(t, &SIMULATOR, "", "| a b c");
    CHECK_NEAR(t->info->clock_hz, HZ, 1);
    check_exact(t, &ANALYZER, "", "| a b c");
    check_exact(t, &(recorder){.rate = 131e6}, "word-rate=40M", "| a b c");
    t->sent[1][7] = 0x58;
    add_word(t, 1, 0);
    waveform_bus(t->form, "other", 7);
    CHECK_OK(trial_receive(test_context(), t, &ON_CHIP, "lanes=other,- bit-order=lsb-first"));
    CHECK_EQUAL(t->received[0][7], 0x0d);
    CHECK_FAILS(trial_receive(test_context(), t, NULL, "signal=words lanes=a[5:0]"),
                LVDS_ERROR_USAGE, "it names 6 bits");
    trial_free(t);
}

/* The clock's first rise is the start of the capture, and is not seen. */
static bool came_whole(const trial *t)
{
    size_t lost = 1500 - t->clocks;
    bool whole = lost <= 1;
    for (size_t lane = 0; whole && lane < 3; lane++)
        whole = memcmp(t->received[lane], t->sent[lane], t->clocks) == 0 ||
                memcmp(t->received[lane], t->sent[lane] + lost, t->clocks) == 0;
    return whole;
}

static void words_are_read_away_from_their_changes(void)
{
    for (int eighth = -3; eighth <= 3; eighth++) {
        trial *t = picture(0.3);
        waveform_square(t->form, "strobe", 1);
        add_buses(t, eighth / (8 * HZ));
        recorder with = eighth % 2 ? ANALYZER : SIMULATOR;
        CHECK_OK(trial_receive(test_context(), t, &with, ""));
        CHECK_TEXT(trial_names(t), "strobe | a b c");
        CHECK(came_whole(t));
        trial_free(t);
    }
    CHECK_TEXT(test_warnings(), "");
}

static trial *sampled(double samples_a_clock, double phase, const char *options)
{
    trial *t = picture(0.5);
    waveform_square(t->form, "clk", 1);
    add_buses(t, phase / HZ);
    CHECK_OK(trial_receive(test_context(), t, &(recorder){.rate = samples_a_clock * HZ}, options));
    return t;
}

static void three_samples_a_clock_are_enough_at_any_phase(void)
{
    for (int i = 0; i < 40; i++) {
        trial *t = sampled(3.31 + 0.2 * (i % 4), (i - 20) / 41.0, "");
        CHECK(came_whole(t));
        trial_free(t);
    }
    CHECK_TEXT(test_warnings(), "");
}

static void reading_among_the_changes_gets_a_warning(void)
{
    trial *t = sampled(3.37, -0.1, "clock-edge=rising lanes=a,b,c");
    CHECK(!came_whole(t));
    CHECK_CONTAINS(test_warnings(), "a changes close to where it is read");
    trial_free(t);
    trial_free(sampled(1.54, 0, ""));
    CHECK_CONTAINS(test_warnings(), "clk does not run like the clock of these signals");
}

static void words_that_are_recorded_twice_get_a_warning(void)
{
    trial *t = picture(0);
    add_buses(t, 0);
    recorder twice = {.rate = 2 * HZ, .from = 0.25 / HZ};
    check_exact(t, &twice, "word-rate=40M", "| a b c");
    twice.silent = true;
    CHECK_OK(trial_receive(test_context(), t, &twice, ""));
    CHECK_CONTAINS(test_warnings(), "the words change only every 2 rows");
    trial_free(t);
}

static void a_wide_bus_with_bits_to_spare(void)
{
    for (unsigned pitch = 7; pitch <= 8; pitch++) {
        trial *t = picture(0);
        for (unsigned bit = 0; bit < 32; bit++) {
            if (bit % pitch < 7 && bit / pitch < 4)
                waveform_slot(t->form, "", t->sent[bit / pitch], 6 - bit % pitch, 0);
            else
                waveform_repeat(t->form, "", 0, 0);
        }
        waveform_bus(t->form, "rx", 32);
        check_exact(t, &ON_CHIP, "",
                    pitch == 8 ? "| rx@0 rx@1 rx@2 rx@3"
                               : "| rx[27:0]@0 rx[27:0]@1 rx[27:0]@2 rx[27:0]@3");
        trial_free(t);
    }
}

static void an_edge_can_be_chosen(void)
{
    trial *t = picture(0);
    waveform_square(t->form, "clk", 1);
    add_buses(t, 0);
    check_exact(t, &SIMULATOR, "clock-edge=falling", "clk | a b c");
    CHECK_OK(trial_receive(test_context(), t, NULL, "clock-edge=rising"));
    CHECK_EQUAL(t->clocks, 1499);
    CHECK(memcmp(t->received[0], t->sent[0], 1499) == 0);
    trial_free(t);
}

static void a_wide_bus_in_any_order(void)
{
    for (unsigned order = 0; order < 3; order++) {
        static const char *const options[] = {"", "lanes=data word-order=high-first",
                                              "lanes=data word-order=by-slot"};
        trial *t = picture(0);
        for (unsigned bit = 0; bit < 28; bit++)
            waveform_slot(t->form, "",
                          t->sent[order == 0   ? bit / 7
                                  : order == 1 ? 3 - bit / 7
                                               : bit % 4],
                          6 - (order == 2 ? bit / 4 : bit % 7), 0);
        waveform_bus(t->form, "top.data", 28);
        check_exact(t, &ON_CHIP, options[order], "| data@0 data@1 data@2 data@3");
        if (order == 0)
            check_exact(t, NULL, "lanes=data@0,data[13:7] invert=data[13:7]",
                        "| data@0 ~data[13:7]");
        trial_free(t);
    }
}

static void add_chip(trial *t, const char *prefix, unsigned first_lane)
{
    static const unsigned pins[28] = {7,  6,  4,  3,  2,  1,  0,  18, 15, 14, 13, 12, 9, 8,
                                      26, 25, 24, 22, 21, 20, 19, 23, 17, 16, 11, 10, 5, 27};
    for (unsigned pin = 0; pin < 28; pin++) {
        unsigned at = 0;
        while (pins[at] != pin)
            at++;
        char name[32];
        (void)snprintf(name, sizeof name, "%s%u", prefix, pin);
        waveform_slot(t->form, name, t->sent[first_lane + at / 7], at % 7, 0);
    }
}

static void the_pins_of_receivers(void)
{
    trial *t = picture(0.2);
    add_chip(t, "D", 0);
    waveform_square(t->form, "D28", 1);
    check_exact(t, &ANALYZER, "", "D28 | pins@0 pins@1 pins@2 pins@3");
    CHECK_EQUAL(t->info->kind, LVDS_SIGNAL_PINS);
    CHECK_TEXT(t->info->options, "--pins D");
    check_exact(t, NULL, "clock=D28 pins=D", "D28 | pins@0 pins@1 pins@2 pins@3");
    CHECK_FAILS(trial_receive(test_context(), t, NULL, "pins=D0,D1,-"), LVDS_ERROR_USAGE,
                "names 3 pins, but a chip has 28");
    trial_free(t);

    t = picture(0);
    waveform_square(t->form, "pclk", 1);
    add_chip(t, "", 0);
    waveform_bus(t->form, "odd", 28);
    add_chip(t, "", 4);
    waveform_bus(t->form, "even", 28);
    check_exact(t, &SIMULATOR, "",
                "pclk | pins@0 pins@1 pins@2 pins@3 pins@4 pins@5 pins@6 pins@7");
    CHECK_TEXT(t->info->options, "--pins odd,even");
    trial_free(t);
}

static void faults_of_a_parallel_clock_are_reported(void)
{
    trial *t = trial_create((transmitter){1500, HZ, .pause_at = 700, .pause = 1000}, test_random());
    wire *clock = waveform_repeat(t->form, "clk", 0x78, 0);
    wire_flip(clock, 200.75 / HZ, 200.85 / HZ);
    add_buses(t, 0);
    CHECK_OK(trial_receive(test_context(), t, &SIMULATOR, "clock=clk lanes=a,b,c"));
    CHECK_EQUAL(trial_all_errors(t), 0);
    CHECK_EQUAL(t->gap_at, 700);
    CHECK_CONTAINS(test_warnings(), "clk has a glitch, which was left out, at 5.02");
    CHECK_CONTAINS(test_warnings(), "clk stopped, and started again at 21.08");
    trial_free(t);
}

static void a_long_rest_without_a_clock_is_skipped(void)
{
    trial *t = trial_create((transmitter){300, HZ, .pause_at = 50, .pause = 7e12}, test_random());
    add_buses(t, 0);
    CHECK_OK(trial_receive(test_context(), t, &SIMULATOR, "word-rate=40M"));
    CHECK_EQUAL(t->clocks - t->gap_at, 250);
    CHECK(t->clocks < 1000000);
    CHECK_CONTAINS(test_warnings(), "is idle for longer than a frame could be");
    trial_free(t);
}

static void a_bus_of_small_numbers_is_no_link(void)
{
    trial *t = trial_create((transmitter){1500, HZ}, test_random());
    for (size_t i = 0; i < 1500; i++)
        t->sent[0][i] = (uint8_t)lvds_random_below(test_random(), 128);
    add_word(t, 0, 0);
    for (unsigned bit = 7; bit < 32; bit++)
        waveform_repeat(t->form, "", 0, 0);
    waveform_bus(t->form, "alu", 32);
    CHECK_FAILS(trial_receive(test_context(), t, &SIMULATOR, ""), LVDS_ERROR_INPUT,
                "no LVDS was found");
    trial_free(t);
}

static void a_counter_is_no_link(void)
{
    trial *t = picture(0);
    for (size_t i = 0; i < 1500; i++)
        for (size_t lane = 0; lane < 4; lane++)
            t->sent[lane][i] = (uint8_t)((i + 5) >> 7 * lane & 0x7f);
    for (unsigned lane = 0; lane < 4; lane++)
        add_word(t, lane, 0);
    waveform_bus(t->form, "count", 28);
    CHECK_FAILS(trial_receive(test_context(), t, &SIMULATOR, ""), LVDS_ERROR_INPUT,
                "no LVDS was found");
    CHECK_OK(trial_receive(test_context(), t, &ON_CHIP, "lanes=count"));
    trial_free(t);
}

TEST_MAIN(TEST(words_without_a_clock), TEST(words_are_read_away_from_their_changes),
          TEST(three_samples_a_clock_are_enough_at_any_phase),
          TEST(reading_among_the_changes_gets_a_warning),
          TEST(words_that_are_recorded_twice_get_a_warning), TEST(a_wide_bus_with_bits_to_spare),
          TEST(an_edge_can_be_chosen), TEST(a_wide_bus_in_any_order), TEST(the_pins_of_receivers),
          TEST(faults_of_a_parallel_clock_are_reported),
          TEST(a_long_rest_without_a_clock_is_skipped), TEST(a_bus_of_small_numbers_is_no_link),
          TEST(a_counter_is_no_link))
