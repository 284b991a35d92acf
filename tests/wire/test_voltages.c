/* Voltages that are more than two levels and noise. */
#include <math.h>
#include <string.h>

#include "support/reception.h"
#include "support/test.h"

static const recorder SCOPE = {
    .rate = 2.5e9, .swing = 0.35, .common = 1.2, .rise = 1e-9, .noise = 0.008, .block = 5000};

enum { WORD_ROWS = 50 }; /* at 50 MHz */

/* Lane 2 stays low, so that only the clock can show where its threshold is. */
static trial *recorded(transmitter sender, recorder with)
{
    trial *t = trial_create(sender, test_random());
    memset(t->sent[2], 0, sender.clocks);
    trial_add_link(t, 3, 100e-12);
    t->capture = waveform_record(t->form, with);
    return t;
}

static float *row_of(const trial *t, size_t channel, size_t row)
{
    return &t->capture->volts[channel * t->capture->rows + row];
}

static void check_exact(trial *t, const char *options)
{
    CHECK_OK(trial_receive(test_context(), t, NULL, options));
    CHECK_TEXT(trial_names(t), "clk | d0 d1 d2");
    CHECK_EQUAL(trial_all_errors(t), 0);
    lvds_receiver_keep(t->receiver, UINT64_MAX);
    CHECK_TEXT(test_warnings(), "");
}

static void a_transmitter_that_is_off_at_first(void)
{
    /* Within the first rows that are judged together, and long after them. */
    static const size_t rests[] = {150, 20000, 200000};
    for (size_t i = 0; i < LVDS_COUNT(rests); i++) {
        recorder with = SCOPE;
        with.from = -(double)rests[i] / with.rate;
        trial *t = recorded((transmitter){600, 50e6, 0.03}, with);
        for (size_t channel = 0; channel < 4; channel++)
            for (size_t row = 0; row < rests[i] * 9 / 10; row++)
                *row_of(t, channel, row) = channel == 0 && row % 2 ? 0.01F : 0;
        CHECK_OK(trial_receive(test_context(), t, NULL, i % 2 ? "threshold=1.2" : ""));
        CHECK_TEXT(trial_names(t), "clk | d0 d1 d2");
        CHECK(t->clocks >= 599 && t->clocks <= 601);
        for (size_t lane = 0; lane < 3; lane++)
            CHECK(memcmp(t->received[lane] + t->clocks - 590, t->sent[lane] + 10, 590) == 0);
        trial_free(t);
    }
}

/* The step from 0 V to the common mode is seven amplitudes, and comes a word before the first. */
static void the_time_around_a_burst_does_not_move_its_threshold(void)
{
    enum { CLOCKS = 600, REST_ROWS = 10 * WORD_ROWS };
    recorder with = SCOPE;
    with.from = with.early = -(REST_ROWS + WORD_ROWS) / with.rate;
    for (int draw = 0; draw < 10; draw++) {
        trial *t = recorded((transmitter){CLOCKS, 50e6, 0.03}, with);
        for (size_t channel = 0; channel < 4; channel++)
            for (size_t row = 0; row < REST_ROWS; row++)
                *row_of(t, channel, row) = *row_of(t, channel, t->capture->rows - 1 - row) = 0;
        check_exact(t, "");
        trial_free(t);
    }
}

/* As when the lanes are enabled after the clock, or a probe slips. The last is after the rows by
 * which the levels are found. */
static void lanes_that_drop_to_0_volts_are_doubted_there_and_exact_elsewhere(void)
{
    enum { CLOCKS = 4000 };
    static const size_t dropouts[][2] = {{0, 3}, {0, 200}, {300, 302}, {300, 600}, {3500, 3520}};
    for (size_t i = 0; i < LVDS_COUNT(dropouts); i++) {
        size_t from = dropouts[i][0];
        size_t to = dropouts[i][1];
        trial *t = recorded((transmitter){CLOCKS, 50e6, 0.03}, SCOPE);
        for (size_t channel = 1; channel < 4; channel++)
            for (size_t row = from * WORD_ROWS; row < to * WORD_ROWS; row++)
                *row_of(t, channel, row) = 0;
        CHECK_OK(trial_receive(test_context(), t, NULL, ""));
        CHECK_EQUAL(t->clocks, CLOCKS);
        for (size_t lane = 0; lane < 3; lane++)
            for (size_t k = 0; k < CLOCKS; k++)
                if (k + 1 < from || k > to)
                    CHECK_EQUAL(t->received[lane][k], t->sent[lane][k]);
        lvds_receiver_keep(t->receiver, UINT64_MAX);
        /* Each bit of a dropout is as likely wrong as right. */
        CHECK_NEAR(lvds_receiver_quality(t->receiver)->confidence.wrong_bits,
                   (double)(3 * (to - from) * LVDS_SLOTS) / 2, 3.0 * LVDS_SLOTS);
        CHECK_CONTAINS(test_warnings(), "check the probe");
        trial_free(t);
    }
}

static void a_common_mode_that_wanders(void)
{
    trial *t = recorded((transmitter){600, 50e6, 0.03}, SCOPE);
    for (size_t channel = 0; channel < 4; channel++)
        for (size_t row = 0; row < t->capture->rows; row++)
            *row_of(t, channel, row) += 0.11F * sinf((float)row / 1500);
    check_exact(t, "");
    trial_free(t);
}

/* The wander is larger than the swing, so no leg can be read alone. Lane 2 never moves. */
static void unnamed_legs_whose_common_mode_wanders(void)
{
    static const char *const names[] = {"A", "B", "C", "D", "E", "F", "G", "H"};
    trial *t = trial_create((transmitter){600, 50e6, 0.03}, test_random());
    memset(t->sent[2], 0, 600);
    for (size_t i = 0; i < LVDS_COUNT(names); i++) {
        wire *leg = i < 2 ? waveform_repeat(t->form, names[i], LVDS_CLOCK_SYMBOL, 0)
                          : waveform_lane(t->form, names[i], t->sent[i / 2 - 1], 0);
        leg->level ^= i % 2;
    }
    t->capture = waveform_record(t->form, SCOPE);
    for (size_t channel = 0; channel < LVDS_COUNT(names); channel++)
        for (size_t row = 0; row < t->capture->rows; row++)
            *row_of(t, channel, row) += 0.5F * sinf((float)row / 400);
    CHECK_OK(trial_receive(test_context(), t, NULL, ""));
    CHECK_TEXT(trial_names(t), "A-B | C-D E-F G-H");
    CHECK_EQUAL(trial_all_errors(t), 0);
    CHECK_TEXT(test_warnings(), "");
    trial_free(t);
}

static void opposite_lanes_of_a_flat_colour_are_not_legs(void)
{
    trial *t = trial_create((transmitter){600, 50e6, 0.03}, test_random());
    for (size_t i = 0; i < 600; i++) {
        t->sent[0][i] = i % 200 < 170 ? 0x4c : 0;
        t->sent[1][i] = i % 200 < 170 ? 0x33 : 0;
    }
    trial_add_link(t, 3, 100e-12);
    t->capture = waveform_record(t->form, SCOPE);
    for (size_t channel = 0; channel < 4; channel++)
        for (size_t row = 0; row < t->capture->rows; row++)
            *row_of(t, channel, row) += 0.11F * sinf((float)row / 1500);
    check_exact(t, "");
    trial_free(t);
}

static void a_simulator_s_values_hold_until_they_jump(void)
{
    trial *t = recorded((transmitter){600, 50e6, 0.03}, (recorder){.tick = 1e-12});
    recording *capture = t->capture;
    capture->volts = waveform_alloc(4 * capture->rows, sizeof *capture->volts);
    for (size_t channel = 0; channel < 4; channel++) {
        capture->channels[channel].analog = true;
        for (size_t row = 0; row < capture->rows; row++)
            *row_of(t, channel, row) = capture->logic[row] >> channel & 1 ? 1.375F : 1.025F;
    }
    check_exact(t, "");
    trial_free(t);
}

TEST_MAIN(TEST(a_transmitter_that_is_off_at_first),
          TEST(the_time_around_a_burst_does_not_move_its_threshold),
          TEST(lanes_that_drop_to_0_volts_are_doubted_there_and_exact_elsewhere),
          TEST(a_common_mode_that_wanders), TEST(unnamed_legs_whose_common_mode_wanders),
          TEST(opposite_lanes_of_a_flat_colour_are_not_legs),
          TEST(a_simulator_s_values_hold_until_they_jump))
