#include <stdio.h>
#include <string.h>

#include "support/reception.h"
#include "support/test.h"

static const transmitter SENDER = {700, 50e6, 0.03};
static const recorder ANALYZER = {.rate = 1.51e9};
static const recorder SIMULATOR = {.tick = 1e-12};
static const recorder SCOPE = {
    .rate = 2.5e9, .swing = 0.35, .common = 1.2, .rise = 1e-9, .noise = 0.012};

static void invert(wire *line)
{
    line->level = !line->level;
}

static const char *found(trial *t, const recorder *with, const char *options)
{
    CHECK_OK(trial_receive(test_context(), t, with, options));
    return trial_names(t);
}

static void the_clock_is_found_among_other_channels(void)
{
    trial *t = trial_create(SENDER, test_random());
    /* A plain colour gives a lane the clock's own waveform, but for the blanking. */
    for (size_t i = 0; i < SENDER.clocks; i++)
        t->sent[0][i] = i % 250 < 230 ? LVDS_CLOCK_SYMBOL : 0;
    waveform_lane(t->form, "D0", t->sent[0], 0);
    waveform_square(t->form, "D1", 1);
    waveform_lane(t->form, "D2", t->sent[1], 0);
    invert(waveform_repeat(t->form, "D3", LVDS_CLOCK_SYMBOL, 0));
    waveform_repeat(t->form, "D4", 0, 0);
    waveform_square(t->form, "D5", 3.5);
    waveform_lane(t->form, "D6", t->sent[2], 0);
    CHECK_TEXT(found(t, &ANALYZER, ""), "~D3 | D0 D2 D4 D6");
    CHECK(!t->info->ordered);
    CHECK_NEAR(t->info->clock_hz, 50e6, 1e5);
    CHECK_EQUAL(trial_errors(t, 0, 0) + trial_errors(t, 1, 1) + trial_errors(t, 3, 2), 0);
    CHECK_TEXT(found(t, NULL, "lanes=D6,-,d2 invert=D3,D2"), "~D3 | D6 - ~D2");
    CHECK(t->info->ordered);
    CHECK_TEXT(test_warnings(), "");
    CHECK_TEXT(found(t, NULL, "invert=none"), "D3 | D0 D2 D4 D6");
    CHECK_CONTAINS(test_warnings(), "D3 is high for 3 bit times in 7, so it looks inverted");
    CHECK_FAILS(trial_receive(test_context(), t, NULL, "clock=D6"), LVDS_ERROR_INPUT,
                "D6 does not run like a clock, but D3 does");
    CHECK_FAILS(trial_receive(test_context(), t, NULL, "lanes=D0 invert=D2"), LVDS_ERROR_USAGE,
                "neither a clock nor a lane");
    CHECK_FAILS(trial_receive(test_context(), t, NULL, "clock=D3 lanes=D0,D3"), LVDS_ERROR_USAGE,
                "both as a clock and as a lane");
    trial_free(t);
}

static trial *both_legs(const char *const names[8])
{
    trial *t = trial_create(SENDER, test_random());
    memset(t->sent[2], 0, SENDER.clocks);
    for (size_t i = 0; i < 8; i++) {
        wire *leg = i < 2 ? waveform_repeat(t->form, names[i], LVDS_CLOCK_SYMBOL, 0)
                          : waveform_lane(t->form, names[i], t->sent[i / 2 - 1], 0);
        if (i % 2 == 0)
            invert(leg);
    }
    return t;
}

static void numbered_channels_in_a_scope_are_all_offered(void)
{
    static const char *const names[] = {"la.D2", "la.D10", "la.D11", "la.D12"};
    trial *t = trial_create(SENDER, test_random());
    waveform_repeat(t->form, "la.D1", LVDS_CLOCK_SYMBOL, 0);
    for (size_t lane = 0; lane < LVDS_COUNT(names); lane++)
        waveform_lane(t->form, names[lane], t->sent[lane], 0);
    CHECK_OK(trial_receive(test_context(), t, &ANALYZER, ""));
    CHECK_EQUAL(t->info->count, LVDS_COUNT(names));
    trial_free(t);
}

static void two_legs_are_one_trace(void)
{
    trial *t =
        both_legs((const char *[]){"CLK-", "CLK+", "rx0_n", "rx0_p", "RX1N", "RX1P", "d2_n", "d2"});
    CHECK_TEXT(found(t, &ANALYZER, ""), "CLK+ | rx0_p RX1P d2");
    CHECK_EQUAL(trial_all_errors(t), 0);
    CHECK_TEXT(found(t, &SCOPE, ""), "CLK+-CLK- | rx0_p-rx0_n RX1P-RX1N d2-d2_n");
    CHECK_EQUAL(t->info->kind, LVDS_SIGNAL_ANALOG);
    CHECK_EQUAL(trial_all_errors(t), 0);
    CHECK_TEXT(found(t, NULL, "clock=CLK+-CLK- lanes=rx0_p,RX1P-RX1N,d2"),
               "CLK+-CLK- | rx0_p RX1P-RX1N d2");
    CHECK_EQUAL(trial_all_errors(t), 0);
    trial_free(t);

    t = both_legs((const char *[]){"C1", "C2", "C3", "C4", "C5", "C6", "C7", "C8"});
    CHECK_TEXT(found(t, &ANALYZER, ""), "C2 | C4 C6 C7 C8");
    CHECK_TEXT(found(t, &SCOPE, ""), "C2-C1 | C4-C3 C6-C5 C7 C8");
    CHECK_EQUAL(trial_errors(t, 0, 0) + trial_errors(t, 1, 1) + trial_errors(t, 3, 2), 0);
    CHECK_TEXT(test_warnings(), "");
    trial_free(t);
}

static void an_inverted_second_clock_is_not_a_leg(void)
{
    trial *t = trial_create(SENDER, test_random());
    /* Nor is a lane that happens to be the inverse of its neighbour. */
    for (size_t i = 0; i < SENDER.clocks; i++)
        t->sent[3][i] = t->sent[2][i] ^ 0x7f;
    trial_add_link(t, 6, 0);
    invert(waveform_repeat(t->form, "clk2", LVDS_CLOCK_SYMBOL, 0));
    CHECK_TEXT(found(t, &ANALYZER, ""), "clk ~clk2 | d0 d1 d2 d3 d4 d5");
    CHECK_EQUAL(trial_all_errors(t), 0);
    trial_free(t);
}

static void a_quiet_noisy_lane_is_read_by_the_levels_of_the_clock(void)
{
    trial *t = trial_create(SENDER, test_random());
    memset(t->sent[0], 0, SENDER.clocks);
    memset(t->sent[1], 0x7f, SENDER.clocks);
    memset(t->sent[2], 0, SENDER.clocks);
    t->sent[2][600] = 0x10;
    trial_add_link(t, 4, 0);
    recorder with = SCOPE;
    with.from = -60e-6; /* long before the link starts */
    CHECK_TEXT(found(t, &with, ""), "clk | d0 d1 d2 d3");
    CHECK_EQUAL(trial_all_errors(t), 0);
    CHECK_TEXT(found(t, NULL, "threshold=1.21"), "clk | d0 d1 d2 d3");
    CHECK_EQUAL(trial_all_errors(t), 0);
    CHECK_TEXT(t->info->options, "--threshold 1.21");
    CHECK_FAILS(trial_receive(test_context(), t, NULL, "threshold=2"), LVDS_ERROR_INPUT,
                "5 channels never change");
    trial_free(t);
}

static void add_innards(trial *t, unsigned lane)
{
    char name[64];
    for (unsigned bit = 0; bit < 7; bit++) {
        waveform_lane(t->form, "", t->sent[lane], -(6.0 - bit) / (7 * SENDER.hz));
    }
    (void)snprintf(name, sizeof name, "tb.dut.ser%u.shift", lane);
    waveform_bus(t->form, name, 7);
    for (unsigned bit = 0; bit < 7; bit++)
        waveform_slot(t->form, "", t->sent[lane], 6 - bit, 0);
    (void)snprintf(name, sizeof name, "tb.dut.word%u", lane);
    waveform_bus(t->form, name, 7);
    (void)snprintf(name, sizeof name, "tb.dut.ser%u.q", lane);
    waveform_lane(t->form, name, t->sent[lane], 0);
}

static void lanes_are_found_in_a_whole_design(void)
{
    trial *t = trial_create((transmitter){200, 50e6}, test_random());
    memset(t->sent[3], 0, 200);
    waveform_square(t->form, "tb.bit_clk", 7);
    waveform_square(t->form, "tb.pixel_clk", 1);
    waveform_repeat(t->form, "tb.dut.phase", 0x0f, 0);
    for (unsigned i = 0; i < 2000; i++) {
        char name[64];
        (void)snprintf(name, sizeof name, "tb.%sr%u", i % 8 ? "dut.cpu." : "", i);
        if (i % 100)
            waveform_repeat(t->form, name, 0, 0);
        else
            waveform_slot(t->form, name, t->sent[5], i % 7, 0);
    }
    for (unsigned lane = 0; lane < 4; lane++)
        add_innards(t, lane);
    wire *port = waveform_repeat(t->form, "tb.dut.tx_clk", LVDS_CLOCK_SYMBOL, 0);
    waveform_repeat(t->form, "tb.tx_clk", LVDS_CLOCK_SYMBOL, 0)->alias = port;
    for (unsigned lane = 0; lane < 4; lane++)
        waveform_lane(t->form, "", t->sent[lane], 0);
    waveform_bus(t->form, "tb.tx_d", 4);
    CHECK_TEXT(found(t, &SIMULATOR, ""), "tb.tx_clk | tx_d[0] tx_d[1] tx_d[2] tx_d[3]");
    CHECK_EQUAL(trial_all_errors(t), 0);
    CHECK_TEXT(found(t, NULL, "clock=TX_CLK lanes=tx_d"),
               "dut.tx_clk | tx_d[0] tx_d[1] tx_d[2] tx_d[3]");
    CHECK_TEXT(found(t, NULL, "lanes=tx_d[2:1],ser0.q"), "tb.tx_clk | tx_d[1] tx_d[2] ser0.q");
    CHECK_TEXT(found(t, NULL, "signal=words lanes=word0,word1,word2"),
               "pixel_clk | word0 word1 word2");
    CHECK_EQUAL(trial_all_errors(t), 0);
    CHECK_TEXT(found(t, NULL, "signal=words"), "pixel_clk | word0 word1 word2 word3");
    CHECK_FAILS(trial_receive(test_context(), t, NULL, "lanes=q"), LVDS_ERROR_USAGE,
                "'q' is ambiguous; give more of the name: tb.dut.ser0.q, tb.dut.ser1.q");
    CHECK_FAILS(trial_receive(test_context(), t, NULL, "clock=pixl_clk"), LVDS_ERROR_USAGE,
                "did you mean 'pixel_clk'?");
    CHECK_FAILS(trial_receive(test_context(), t, NULL, "clock=x_clk"), LVDS_ERROR_USAGE,
                "no channel is named 'x_clk'");
    trial_free(t);
}

static void a_clock_among_the_lanes_beats_a_pixel_clock(void)
{
    trial *t = trial_create(SENDER, test_random());
    waveform_repeat(t->form, "tb.pclk", 0x78, 0);
    for (unsigned lane = 0; lane < 4; lane++)
        waveform_lane(t->form, "", t->sent[lane], 0);
    waveform_repeat(t->form, "", LVDS_CLOCK_SYMBOL, 0);
    waveform_bus(t->form, "tb.dut.q", 5);
    CHECK_TEXT(found(t, &SIMULATOR, ""), "q[4] | q[0] q[1] q[2] q[3]");
    CHECK_EQUAL(trial_all_errors(t), 0);
    trial_free(t);
}

static void a_vector_of_seven_wires_holds_six_lanes_and_their_clock(void)
{
    trial *t = trial_create(SENDER, test_random());
    for (unsigned lane = 0; lane < 6; lane++)
        waveform_lane(t->form, "", t->sent[lane], 0);
    waveform_repeat(t->form, "", LVDS_CLOCK_SYMBOL, 0);
    waveform_bus(t->form, "tb.tx", 7);
    CHECK_TEXT(found(t, &SIMULATOR, ""), "tx[6] | tx[0] tx[1] tx[2] tx[3] tx[4] tx[5]");
    CHECK_EQUAL(trial_all_errors(t), 0);
    trial_free(t);
}

/* The top bit of a counter to seven is high for three bits, as an inverted clock lane is. */
static void counters_and_copies_of_words_are_passed_over(void)
{
    static const uint8_t counter_bits[] = {0x2a, 0x19, 0x07};
    trial *t = trial_create((transmitter){300, 50e6}, test_random());
    for (size_t bit = 0; bit < LVDS_COUNT(counter_bits); bit++)
        waveform_repeat(t->form, "", counter_bits[bit], 0);
    waveform_bus(t->form, "tb.count", 3);
    waveform_square(t->form, "tb.pclk", 1);
    for (unsigned word = 0; word < 12; word++) {
        char name[64];
        for (unsigned bit = 0; bit < 7; bit++)
            waveform_slot(t->form, "", t->sent[word % 3], 6 - bit, 0);
        (void)snprintf(name, sizeof name, "tb.stage%u_word%u", word / 3, word % 3);
        waveform_bus(t->form, name, 7);
    }
    waveform_repeat(t->form, "tb.x", LVDS_CLOCK_SYMBOL, 0);
    waveform_lane(t->form, "tb.y0", t->sent[0], 0);
    waveform_lane(t->form, "tb.y1", t->sent[1], 0);
    waveform_lane(t->form, "tb.y2", t->sent[2], 0);
    CHECK_TEXT(found(t, &SIMULATOR, ""), "x | y0 y1 y2");
    CHECK_EQUAL(trial_all_errors(t), 0);
    trial_free(t);
}

static void a_link_is_found_after_a_reset_or_noise(void)
{
    trial *t = trial_create((transmitter){1200, 50e6, .pause_at = 2, .pause = 9000}, test_random());
    trial_add_link(t, 3, 0);
    for (unsigned lane = 0; lane < 3; lane++)
        add_innards(t, lane);
    CHECK_TEXT(found(t, &SIMULATOR, ""), "clk | d0 d1 d2");
    trial_free(t);

    t = trial_create((transmitter){3500, 50e6}, test_random());
    memset(t->sent[3] + 2000, LVDS_CLOCK_SYMBOL, 1500);
    waveform_lane(t->form, "clk", t->sent[3], 0);
    waveform_lane(t->form, "d0", t->sent[0], 0);
    CHECK_TEXT(found(t, &ANALYZER, ""), "clk | d0");
    CHECK(t->clocks >= 1500 && t->clocks < 1560);
    CHECK(memcmp(t->received[0] + t->clocks - 1500, t->sent[0] + 2000, 1500) == 0);
    trial_free(t);
}

static void stripes_are_not_taken_for_clocks(void)
{
    trial *t = trial_create(SENDER, test_random());
    for (size_t i = 0; i < SENDER.clocks; i++) {
        t->sent[0][i] = i % 2 ? 0x7f : 0;
        t->sent[1][i] = i % 250 > 200 ? 0 : i % 2 ? 0x55 : 0x2a;
    }
    trial_add_link(t, 3, 0);
    CHECK_TEXT(found(t, &ANALYZER, ""), "clk | d0 d1 d2");
    trial_free(t);
}

/* Biphase mark, as on USB-PD: each bit starts with an edge, and a one has another in its middle.
 * A driver that falls late makes the halves nearly 4:3, so the edges keep to sevenths of a bit. */
static void packets_of_a_biphase_code_are_no_lane(void)
{
    enum { CLOCKS = 2000, PACKET_HALVES = 380, PACKET_SPACING = 1000 };
    static const double HALF_SECONDS = 1 / 600e3;
    trial *t = trial_create((transmitter){CLOCKS, 1 / (7 * HALF_SECONDS)}, test_random());
    unsigned level = 0;
    for (size_t half = 0; half < 7 * (size_t)CLOCKS; half++) {
        bool sending = half % PACKET_SPACING < PACKET_HALVES;
        level ^= sending && (half % 2 == 0 || lvds_random_below(test_random(), 2));
        t->sent[0][half / 7] = (uint8_t)((2U * t->sent[0][half / 7] + level) & LVDS_SYMBOL_MASK);
    }
    wire *line = waveform_lane(t->form, "CC", t->sent[0], 0);
    for (size_t fall = !line->level; fall < line->count; fall += 2)
        line->edges[fall] += 0.08 * HALF_SECONDS;
    CHECK_FAILS(trial_receive(test_context(), t, &SIMULATOR, ""), LVDS_ERROR_INPUT,
                "no LVDS was found");
    trial_free(t);
}

/* A few hundred random bits, as on SPI, often repeat after seven by chance. */
static void a_short_burst_of_serial_data_is_no_lane(void)
{
    for (int draw = 0; draw < 20; draw++) {
        trial *t = trial_create(SENDER, test_random());
        waveform_slot(t->form, "MOSI", t->sent[0], 0, 0);
        CHECK_FAILS(trial_receive(test_context(), t, &ANALYZER, ""), LVDS_ERROR_INPUT,
                    "no LVDS was found");
        trial_free(t);
    }
}

static void a_capture_of_something_else_is_described(void)
{
    trial *t = trial_create(SENDER, test_random());
    waveform_square(t->form, "SCK", 1);
    waveform_slot(t->form, "MOSI", t->sent[0], 0, 0);
    waveform_repeat(t->form, "CS", 0, 0);
    CHECK_FAILS(trial_receive(test_context(), t, &ANALYZER, ""), LVDS_ERROR_INPUT,
                "no LVDS was found");
    CHECK_CONTAINS(lvds_context_error(test_context()),
                   "MHz clock with a duty cycle of 50 %, MOSI has ");
    CHECK_CONTAINS(lvds_context_error(test_context()), "1 channel never changes");
    trial_free(t);
}

TEST_MAIN(TEST(the_clock_is_found_among_other_channels),
          TEST(numbered_channels_in_a_scope_are_all_offered), TEST(two_legs_are_one_trace),
          TEST(an_inverted_second_clock_is_not_a_leg),
          TEST(a_quiet_noisy_lane_is_read_by_the_levels_of_the_clock),
          TEST(lanes_are_found_in_a_whole_design),
          TEST(a_clock_among_the_lanes_beats_a_pixel_clock),
          TEST(a_vector_of_seven_wires_holds_six_lanes_and_their_clock),
          TEST(counters_and_copies_of_words_are_passed_over),
          TEST(a_link_is_found_after_a_reset_or_noise), TEST(stripes_are_not_taken_for_clocks),
          TEST(packets_of_a_biphase_code_are_no_lane),
          TEST(a_short_burst_of_serial_data_is_no_lane),
          TEST(a_capture_of_something_else_is_described))
