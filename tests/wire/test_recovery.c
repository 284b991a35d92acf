#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/kernel_sets.h"
#include "support/reception.h"

#define GIVEN "clock=clk lanes=d0,d1,d2,d3"

static double between(double least, double most)
{
    return least + (most - least) * lvds_random_unit(test_random());
}

static transmitter any_sender(double jitter, double spread)
{
    return (transmitter){(size_t)between(20, 2600), between(25e6, 148.5e6), between(0, jitter),
                         spread, between(30e3, 200e3)};
}

/* Samples start anywhere in the first half of the first sample's time. */
static recorder analyzer(const transmitter *sender, double ratio)
{
    double rate = 7 * sender->hz * ratio;
    return (recorder){
        .rate = rate, .from = between(0, 0.5) / rate, .block = (size_t)between(1, 9000)};
}

static void check_exact(transmitter sender, recorder with, double skew)
{
    trial *t = trial_create(sender, test_random());
    trial_add_link(t, 4, skew);
    lvds_status status = trial_receive(test_context(), t, &with, GIVEN);
    size_t errors = status == LVDS_OK ? trial_all_errors(t) : 1;
    if (errors || *test_warnings())
        printf(
            "%zu of %zu clocks at %g Hz, %.5f samples a bit, jitter %.3f, spread %g: %zu errors\n",
            t->clocks, sender.clocks, sender.hz, with.rate / 7 / sender.hz, sender.jitter,
            sender.spread, errors);
    trial_free(t);
    CHECK_OK(status);
    CHECK_TEXT(test_warnings(), "");
    CHECK_EQUAL(errors, 0);
}

static void few_samples_a_bit_are_enough(void)
{
    for (int i = 0; i < 60; i++) {
        transmitter sender = any_sender(0.1, i % 2 ? 0.02 : 0);
        check_exact(sender, analyzer(&sender, i < 10 ? 2.2 : between(2.2, 3.5)), 400e-12);
    }
}

static void more_samples_stand_more_jitter(void)
{
    for (int i = 0; i < 40; i++) {
        transmitter sender = any_sender(0.2, i % 2 ? 0.02 : 0);
        check_exact(sender, analyzer(&sender, i % 10 ? between(3.5, 10) : between(10, 50)),
                    400e-12);
    }
}

/* The clock's edges then keep their place among the samples for a long time, and then all step. */
static void ratios_near_a_whole_number_of_samples_a_clock(void)
{
    for (int samples = 16; samples <= 35; samples++) {
        for (int i = 0; i < 3; i++) {
            transmitter sender = any_sender(i ? 0.05 : 0, 0);
            double drift = i == 1 ? 0 : between(-0.01, 0.01);
            check_exact(sender, analyzer(&sender, (samples + drift) / 7), 0.15 / (7 * sender.hz));
        }
    }
}

/* Between its first and last batch, the lanes help to keep time only where they lack margin. */
static void long_coarse_captures_stay_exact(void)
{
    for (int i = 0; i < 12; i++) {
        transmitter sender = any_sender(i % 3 ? 0.1 : 0, i % 4 ? 0 : 0.02);
        sender.clocks = 12000;
        double samples = floor(between(16, 25)) + (i % 2 ? between(-5e-4, 5e-4) : between(0, 1));
        check_exact(sender, analyzer(&sender, samples / 7), 0.15 / (7 * sender.hz));
    }
}

static void synchronous_sources_need_one_sample_a_bit(void)
{
    for (int ratio = 1; ratio <= 2; ratio++) {
        transmitter sender = any_sender(0, 0);
        recorder with = analyzer(&sender, ratio);
        with.from = 0.5 / with.rate;
        check_exact(sender, with, 0);
        with.silent = true;
        check_exact(sender, with, 0);
    }
}

static void simulators_and_lists_of_changes(void)
{
    static const double ticks[] = {1e-15, 1e-12, 1e-11, 1e-10};
    for (int i = 0; i < 24; i++) {
        transmitter sender = any_sender(i % 3 ? 0 : 0.25, i % 2 ? 0.02 : 0);
        sender.uneven = i % 3 == 1 ? between(0, 0.3) : 0;
        check_exact(sender, (recorder){.tick = ticks[i % 4], .block = 500}, i % 3 ? 0 : 400e-12);
        sender = any_sender(0.08, 0.02);
        recorder with = analyzer(&sender, between(2.2, 5));
        with.tick = 1e-12;
        with.silent = i % 2;
        with.early = -1 / with.rate;
        check_exact(sender, with, 300e-12);
    }
}

static void voltages_with_noise_and_slow_edges(void)
{
    for (int i = 0; i < 16; i++) {
        transmitter sender = any_sender(0.08, i % 2 ? 0.02 : 0);
        sender.clocks = 20 + sender.clocks / 2;
        recorder with = analyzer(&sender, i % 4 ? between(2.2, 6) : between(6, 20));
        with.swing = between(0.2, 0.7);
        with.common = i % 3 ? 1.2 : 0;
        with.rise = between(0.1, 0.9) / (7 * sender.hz);
        with.noise = between(0, 0.05) * with.swing;
        check_exact(sender, with, 400e-12);
    }
}

static void a_lane_that_wakes_late_finds_its_eye(void)
{
    for (int i = 0; i < 12; i++) {
        trial *t = trial_create((transmitter){4200, 148.5e6, 0.05}, test_random());
        memset(t->sent[1], 0, 3060 + (size_t)i);
        waveform_repeat(t->form, "clk", LVDS_CLOCK_SYMBOL, 0);
        waveform_lane(t->form, "d0", t->sent[0], 0);
        waveform_lane(t->form, "d1", t->sent[1], i % 2 ? 400e-12 : -400e-12);
        recorder with = analyzer(&t->form->sender, i % 3 ? 4.3 : 2.37);
        CHECK_OK(trial_receive(test_context(), t, &with, ""));
        CHECK_TEXT(trial_names(t), "clk | d0 d1");
        CHECK_EQUAL(trial_all_errors(t), 0);
        trial_free(t);
    }
    CHECK_TEXT(test_warnings(), "");
}

static void only_whole_symbols_are_given(void)
{
    const double bit = 1 / (7 * 50e6);
    for (int cut = 0; cut < 7; cut++) {
        trial *t = trial_create((transmitter){100, 50e6}, test_random());
        trial_add_link(t, 4, 0);
        recorder with = {.rate = 4.3 / bit, .from = cut * bit, .early = cut * bit};
        CHECK_OK(trial_receive(test_context(), t, &with, GIVEN));
        CHECK_EQUAL(t->clocks, cut ? 98 : 100);
        CHECK(memcmp(t->received[2], t->sent[2] + (cut > 0), t->clocks) == 0);
        CHECK_NEAR(t->start, cut ? 7 * bit : 0, bit / 4);
        trial_free(t);
    }
}

/* The eye is closed, so that the least difference in a sampling point would show. */
static size_t check_blocks(lvds_cpu cpu)
{
    static const double ratios[] = {2.3, 4.1, 9.7, 40.3};
    static uint8_t expected[LVDS_COUNT(ratios)][4][TRIAL_CLOCKS];
    static const size_t blocks[] = {0, 3, 700};
    for (size_t r = 0; r < LVDS_COUNT(ratios); r++) {
        uint64_t random = r;
        trial *t = trial_create((transmitter){2500, 65e6, 0.48, 0.02, 1e5, 0, 1300, 40.5}, &random);
        trial_add_link(t, 4, 400e-12);
        recorder with = {.rate = 7 * 65e6 * ratios[r]};
        for (size_t b = 0; b < LVDS_COUNT(blocks); b++) {
            if (b)
                t->capture->with.block = blocks[b];
            CHECK_OK(trial_receive(test_context(), t, b ? NULL : &with, GIVEN));
            CHECK(t->clocks > 1000);
            if (cpu == LVDS_CPU_SCALAR && b == 0)
                memcpy(expected[r], t->received, sizeof expected[r]);
            CHECK(memcmp(expected[r], t->received, sizeof expected[r]) == 0);
        }
        trial_free(t);
    }
    return LVDS_COUNT(ratios) * LVDS_COUNT(blocks);
}

static void neither_blocks_nor_kernels_change_the_result(void)
{
    for_each_kernel_set(LVDS_CPU_SCALAR, check_blocks);
}

TEST_MAIN(TEST(few_samples_a_bit_are_enough), TEST(more_samples_stand_more_jitter),
          TEST(ratios_near_a_whole_number_of_samples_a_clock),
          TEST(long_coarse_captures_stay_exact), TEST(synchronous_sources_need_one_sample_a_bit),
          TEST(simulators_and_lists_of_changes), TEST(voltages_with_noise_and_slow_edges),
          TEST(a_lane_that_wakes_late_finds_its_eye), TEST(only_whole_symbols_are_given),
          TEST(neither_blocks_nor_kernels_change_the_result))
