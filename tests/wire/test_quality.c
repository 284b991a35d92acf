#include <math.h>

#include "support/reception.h"
#include "support/test.h"

/* The truth lies within the error, and the error is no more than `most`. */
#define CHECK_MEASURE(measure, truth, most)                                                        \
    (CHECK_NEAR((measure).value, truth, (measure).error), CHECK_NEAR((measure).error, 0, most))

static double between(double least, double most)
{
    return least + (most - least) * lvds_random_unit(test_random());
}

static const lvds_quality *measure(trial *t, recorder with, double skew)
{
    waveform_repeat(t->form, "clk", LVDS_CLOCK_SYMBOL, 0);
    waveform_lane(t->form, "d0", t->sent[0], skew);
    waveform_repeat(t->form, "d1", 0, 0);
    CHECK_OK(trial_receive(test_context(), t, &with, "clock=clk lanes=d0,d1"));
    return lvds_receiver_quality(t->receiver);
}

static void sampling_is_not_taken_for_a_fault(void)
{
    for (int i = 0; i < 40; i++) {
        double hz = between(25e6, 148.5e6);
        double bit = 1 / (7 * hz);
        double ratio = i % 2 ? between(2.2, i % 5 ? 8 : 30)
                             : floor(between(16, 40)) / 7 + (i % 4) * between(0, 1e-3);
        double skew = between(-0.12, 0.12) * bit;
        double sample = bit / ratio;
        trial *t = trial_create((transmitter){3000, hz}, test_random());
        recorder with = {.rate = 1 / sample, .from = between(0, 0.4) * sample};
        with.tick = i % 3 ? 0 : 1e-12;
        /* Changes that all lie on bit boundaries, in a file without a rate, are a simulator's. */
        with.silent = i % 6 == 3;
        const lvds_quality *q = measure(t, with, skew);
        CHECK_NEAR(q->samples_per_bit, ratio, 0.01);
        CHECK_MEASURE(q->clocks[0].hz, hz, hz / 5000);
        CHECK_NEAR(q->clocks[0].jitter.value, 0, 0);
        CHECK_NEAR(q->clocks[0].spread_depth.value, 0, 0);
        CHECK(isnan(q->clocks[0].spread_rate.value));
        CHECK_MEASURE(q->clocks[0].jitter_rms, 0, sample);
        CHECK_MEASURE(q->traces[0].skew, skew, 1.2 * sample);
        CHECK_MEASURE(q->traces[0].eye_width, bit, 2 * sample);
        CHECK_MEASURE(q->traces[0].setup, bit / 2 - skew, 2 * sample);
        CHECK_MEASURE(q->traces[0].hold, bit / 2 + skew, 2 * sample);
        CHECK(isnan(q->traces[1].skew.value) && isnan(q->traces[0].levels.differential.value));
        trial_free(t);
    }
}

static void a_simple_part_of_a_bit_is_not_taken_for_sampling(void)
{
    static const double parts[] = {1.0 / 4, 2.0 / 7, 1.0 / 3, -2.0 / 5, 1.0 / 2};
    static const double rates[] = {74.25e6, 1 / 14e-9}; /* the second makes round steps */
    for (size_t i = 0; i < 2 * LVDS_COUNT(parts); i++) {
        double skew = parts[i / 2] / (7 * rates[i % 2]);
        trial *t = trial_create((transmitter){i % 2 ? 8000 : 500, rates[i % 2]}, test_random());
        const lvds_quality *q = measure(t, (recorder){.tick = 1e-12}, skew);
        CHECK(isnan(q->samples_per_bit));
        CHECK_MEASURE(q->traces[0].skew, skew, 3e-12);
        trial_free(t);
    }
}

static void an_instrument_nearly_in_step_keeps_its_error(void)
{
    static const size_t lengths[] = {300, 8000}; /* too short for a sample to slip, and not */
    for (size_t i = 0; i < LVDS_COUNT(lengths); i++) {
        trial *t = trial_create((transmitter){lengths[i], 1.00002 / 14e-9}, test_random());
        recorder with = {.rate = 2e9, .tick = 1e-12, .silent = true, .from = 250e-12};
        const lvds_quality *q = measure(t, with, 500e-12);
        CHECK_NEAR(q->samples_per_bit, 4, 0.01);
        CHECK(q->traces[0].skew.error > 100e-12);
        trial_free(t);
    }
}

static void impairments_are_measured_within_their_errors(void)
{
    for (int i = 0; i < 30; i++) {
        transmitter sender = {8000, between(40e6, 148.5e6), between(0, 0.1), between(0.01, 0.025),
                              between(60e3, 200e3)};
        double bit = 1 / (7 * sender.hz);
        double skew = between(-400e-12, 400e-12);
        bool exact = i % 2;
        trial *t = trial_create(sender, test_random());
        const lvds_quality *q = measure(
            t, exact ? (recorder){.tick = 1e-12} : (recorder){.rate = between(2.2, 6) / bit}, skew);
        CHECK_EQUAL(isnan(q->samples_per_bit) != 0, exact);
        CHECK_MEASURE(q->clocks[0].hz, sender.hz, sender.hz / 200);
        CHECK_MEASURE(q->clocks[0].spread_depth, sender.spread, 0.008);
        CHECK_MEASURE(q->clocks[0].spread_rate, sender.spread_hz, sender.spread_hz / 10);
        CHECK_MEASURE(q->clocks[0].jitter_rms, sender.jitter * bit / sqrt(3),
                      (exact ? 0.04 : 0.4) * bit);
        CHECK_MEASURE(q->traces[0].skew, skew, (exact ? 0.02 : 0.5) * bit);
        CHECK_MEASURE(q->traces[0].eye_width, bit * (1 - 2 * sender.jitter),
                      (exact ? 0.25 : 0.9) * bit);
        trial_free(t);
    }
}

static lvds_measure jitter_after_detecting(trial *t, int blocks, bool measure_all)
{
    lvds_receiver *receiver = NULL;
    lvds_trace_block block;
    t->capture->settled = false;
    CHECK_OK(lvds_receiver_open(test_context(), &t->capture->signals, NULL, LVDS_FOR_SYMBOLS,
                                &receiver));
    for (int i = 0; i < blocks; i++)
        CHECK_OK(lvds_receiver_read(receiver, &block));
    lvds_receiver_keep(receiver, 1);
    if (measure_all)
        lvds_receiver_measure_all(receiver);
    while (lvds_receiver_read(receiver, &block) == LVDS_OK)
        continue;
    lvds_measure jitter = lvds_receiver_quality(receiver)->clocks[0].jitter;
    lvds_receiver_free(receiver);
    return jitter;
}

static void one_late_edge_is_the_jitter(void)
{
    trial *t = trial_create((transmitter){TRIAL_CLOCKS, 50e6}, test_random());
    wire *clock = waveform_repeat(t->form, "clk", LVDS_CLOCK_SYMBOL, 0);
    waveform_repeat(t->form, "d0", 0x40, 0);
    clock->edges[2001] += 100e-12;
    clock->edges[78001] += 150e-12;
    CHECK_OK(trial_receive(test_context(), t, &(recorder){.tick = 1e-12}, "clock=clk lanes=d0"));
    CHECK_MEASURE(lvds_receiver_quality(t->receiver)->clocks[0].jitter, 300e-12, 3e-12);
    CHECK_MEASURE(jitter_after_detecting(t, 8, false), 200e-12, 3e-12);
    CHECK_MEASURE(jitter_after_detecting(t, 8, true), 300e-12, 3e-12);
    /* A long detection leaves no hole. */
    CHECK_MEASURE(jitter_after_detecting(t, 39, true), 300e-12, 3e-12);
    trial_free(t);
}

static void voltages_give_levels_and_an_eye(void)
{
    for (int i = 0; i < 8; i++) {
        bool one_leg = i % 2;
        trial *t = trial_create((transmitter){1500, 50e6}, test_random());
        const lvds_quality *q = measure(t,
                                        (recorder){.rate = between(1.5e9, 5e9),
                                                   .swing = one_leg ? 0.35 : 0.7,
                                                   .common = one_leg ? 1.2 : 0,
                                                   .rise = between(0.1e-9, 2e-9),
                                                   .noise = 0.005},
                                        300e-12);
        CHECK_MEASURE(q->traces[0].levels.differential, 0.35, 0.05);
        if (one_leg)
            CHECK_MEASURE(q->clocks[0].levels.common_mode, 1.2, 0.03);
        else
            CHECK(isnan(q->clocks[0].levels.common_mode.value));
        CHECK(isnan(q->traces[1].levels.differential.value));
        CHECK_NEAR(q->clocks[0].jitter.value, 0, 0);
        CHECK_MEASURE(q->traces[0].skew, 300e-12, 400e-12);
        /* Edges cross 300 ps into the bit, which is column 6, and the eye is open opposite. */
        const uint32_t *middle = q->traces[0].eye[LVDS_EYE_ROWS / 2];
        CHECK(middle[6] + middle[7] > 0 && q->traces[0].crossings[6] > 0);
        CHECK_EQUAL(middle[38] + q->traces[0].crossings[38], 0);
        trial_free(t);
    }
}

TEST_MAIN(TEST(sampling_is_not_taken_for_a_fault),
          TEST(a_simple_part_of_a_bit_is_not_taken_for_sampling),
          TEST(an_instrument_nearly_in_step_keeps_its_error),
          TEST(impairments_are_measured_within_their_errors), TEST(one_late_edge_is_the_jitter),
          TEST(voltages_give_levels_and_an_eye))
