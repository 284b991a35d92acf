#include <math.h>
#include <string.h>

#include "support/reception.h"
#include "support/test.h"

#define GIVEN "clock=clk lanes=d0,d1,d2"

static const double HZ = 50e6;
static const double BIT = 1 / (7 * 50e6);
/* Each fault is met both in planes of samples and in lists of edges. */
static const recorder RECORDERS[] = {{.rate = 4.3 * 7 * 50e6, .block = 999},
                                     {.tick = 1e-12, .block = 99}};

static trial *link_of(transmitter sender)
{
    trial *t = trial_create(sender, test_random());
    trial_add_link(t, 3, 0.1 * BIT);
    test_forget_messages();
    return t;
}

static double time_of(const trial *t, size_t clock, double slot)
{
    return waveform_time(t->form, 7 * clock) + slot * BIT;
}

static void a_glitch_on_the_clock_is_bridged(void)
{
    /* An extra pulse, a moved edge, and a whole pulse that is missing. */
    static const double flips[][2] = {{3.3, 3.7}, {2, 3.5}, {2, 5}};
    for (size_t i = 0; i < 2 * LVDS_COUNT(flips); i++) {
        trial *t = link_of((transmitter){1500, HZ});
        wire_flip(&t->form->wires[0], time_of(t, 1000, flips[i / 2][0]),
                  time_of(t, 1000, flips[i / 2][1]));
        CHECK_OK(trial_receive(test_context(), t, &RECORDERS[i % 2], GIVEN));
        CHECK_EQUAL(trial_all_errors(t), 0);
        CHECK_CONTAINS(test_warnings(), "clk has a glitch near 20.0");
        CHECK_EQUAL(lvds_receiver_quality(t->receiver)->clocks[0].glitches.count, 1);
        trial_free(t);
    }
}

static void delta_cycles_are_not_glitches(void)
{
    trial *t = link_of((transmitter){300, HZ});
    for (size_t clock = 0; clock < 30; clock++)
        wire_flip(&t->form->wires[clock % 4], time_of(t, 10 * clock, 3.5),
                  time_of(t, 10 * clock, 3.5) + 1e-16);
    CHECK_OK(trial_receive(test_context(), t, &(recorder){.tick = 1e-12, .block = 2}, GIVEN));
    CHECK_EQUAL(trial_all_errors(t), 0);
    CHECK_TEXT(test_warnings(), "");
    trial_free(t);
}

static void a_clock_that_stops_or_changes_rate_is_found_again(void)
{
    static const double changes[][2] = {{1000.4, 0}, {2.5, 0}, {70, 0}, {0, 30e6}, {300, 62e6}};
    for (size_t i = 0; i < 2 * LVDS_COUNT(changes); i++) {
        size_t at = 1021 + i;
        trial *t = link_of((transmitter){1500, HZ, .pause_at = at, .pause = changes[i / 2][0],
                                         .later_hz = changes[i / 2][1]});
        CHECK_OK(trial_receive(test_context(), t, &RECORDERS[i % 2], GIVEN));
        CHECK_EQUAL(t->gaps, 1);
        CHECK_EQUAL(t->gap_at, at);
        CHECK_EQUAL(trial_all_errors(t), 0);
        CHECK_CONTAINS(test_warnings(), changes[i / 2][1] > 0 ? "times its former rate"
                                                              : "stopped or jumped at 20.");
        CHECK_EQUAL(lvds_receiver_quality(t->receiver)->clocks[0].relocks, 1);
        lvds_event_count losses = lvds_receiver_quality(t->receiver)->clocks[0].losses;
        CHECK_EQUAL(losses.count, 1);
        CHECK_NEAR(losses.latest, (double)at / HZ, 1 / HZ);
        trial_free(t);
    }
}

/* Read tick by tick, this would take years. */
static void idle_time_costs_nothing(void)
{
    trial *t = link_of((transmitter){200, HZ, .pause_at = 100, .pause = 3e11});
    CHECK_OK(trial_receive(test_context(), t, &(recorder){.tick = 1e-15, .from = -1000}, ""));
    CHECK_EQUAL(trial_all_errors(t), 0);
    trial_free(t);
}

static void a_new_segment_is_a_gap(void)
{
    trial *t = link_of((transmitter){400, HZ});
    CHECK_OK(
        trial_receive(test_context(), t, &(recorder){.rate = 4.3 / BIT, .gap_row = 6035}, GIVEN));
    CHECK_EQUAL(t->gap_at, 200);
    CHECK_EQUAL(t->clocks, 399);
    CHECK(memcmp(t->received[0] + 200, t->sent[0] + 201, 199) == 0);
    CHECK_CONTAINS(test_warnings(), "the recording has a gap");
    CHECK_EQUAL(lvds_receiver_quality(t->receiver)->clocks[0].losses.count, 0);
    trial_free(t);
}

static void undefined_values_are_reported(void)
{
    trial *t = link_of((transmitter){400, HZ});
    for (size_t i = 0; i < 4; i++)
        t->form->wires[i].undefined_to = time_of(t, 50, 0);
    CHECK_OK(trial_receive(test_context(), t, &RECORDERS[1], GIVEN));
    CHECK_EQUAL(t->clocks, 350);
    CHECK(memcmp(t->received[0] + 1, t->sent[0] + 51, 349) == 0);
    CHECK_CONTAINS(test_notes(), "undefined until 1 us");
    CHECK_TEXT(test_warnings(), "");
    t->form->wires[2].undefined_from = time_of(t, 52, 0);
    t->form->wires[2].undefined_to = time_of(t, 55, 0);
    CHECK_OK(trial_receive(test_context(), t, &RECORDERS[1], GIVEN));
    CHECK_TEXT(test_warnings(), "");
    t->form->wires[2].undefined_from = time_of(t, 100, 0);
    t->form->wires[2].undefined_to = time_of(t, 110, 0);
    CHECK_OK(trial_receive(test_context(), t, &RECORDERS[1], GIVEN));
    CHECK_CONTAINS(test_warnings(), "d1 has undefined values, first at 2 us");
    CHECK_EQUAL(t->received[1][55], 0);
    trial_free(t);
}

static void a_low_rate_says_what_is_needed(void)
{
    static const double ratios[] = {0.61, 0.93, 1.002};
    for (size_t i = 0; i < 2 * LVDS_COUNT(ratios); i++) {
        trial *t = link_of((transmitter){2000, HZ});
        recorder with = {.rate = ratios[i / 2] / BIT};
        CHECK_FAILS(trial_receive(test_context(), t, &with, i % 2 ? GIVEN : ""), LVDS_ERROR_INPUT,
                    "too low to decode");
        CHECK_CONTAINS(lvds_context_error(test_context()), "at least 1.25 are needed");
        CHECK_CONTAINS(lvds_context_error(test_context()), "`lvds combine` can make one frame");
        trial_free(t);
    }
}

static void a_closed_eye_is_never_silent(void)
{
    for (size_t i = 0; i < 2; i++) {
        trial *t = link_of((transmitter){1000, HZ});
        t->form->sender.jitter = 0.49;
        waveform_lane(t->form, "d3", t->sent[3], 0);
        t->form->sender.jitter = 0;
        waveform_lane(t->form, "d4", t->sent[4], BIT / 2);
        CHECK_OK(trial_receive(test_context(), t, &RECORDERS[i], "clock=clk lanes=d0,d3,d4"));
        CHECK_CONTAINS(test_warnings(), "most likely on d3");
        CHECK_CONTAINS(test_warnings(), "d4 changes half a bit from its clock");
        CHECK(!strstr(test_warnings(), "d0"));

        /* Until they are known as lanes, nothing is said. */
        test_forget_messages();
        CHECK_OK(trial_receive(test_context(), t, NULL, ""));
        CHECK_TEXT(test_warnings(), "");
        lvds_receiver_keep(t->receiver, 0xf);
        CHECK_CONTAINS(test_warnings(), "most likely on d3");
        CHECK(!strstr(test_warnings(), "d4"));
        trial_free(t);
    }
}

/* Late in a capture, when a good lane's edges are no longer all looked at. */
static void one_wrong_sample_is_reported(void)
{
    trial *t = trial_create((transmitter){6000, HZ}, test_random());
    t->sent[1][5000] = 0;
    trial_add_link(t, 3, 0);
    wire_flip(&t->form->wires[2], time_of(t, 5000, 3.5 - 0.12), time_of(t, 5000, 3.5 + 0.12));
    CHECK_OK(trial_receive(test_context(), t, &RECORDERS[0], GIVEN));
    CHECK_EQUAL(t->received[1][5000], 0x08);
    CHECK_CONTAINS(test_warnings(), "d1 has a glitch where it is sampled, first at 100.0");
    trial_free(t);
}

static trial *two_links(double lateness, size_t pause_at)
{
    static const char *const names[] = {"e0", "e1", "e2"};
    trial *t =
        link_of((transmitter){1500, HZ, 0.05, 0.01, 1e5, .pause_at = pause_at, .pause = 100.3});
    waveform_repeat(t->form, "clk2", LVDS_CLOCK_SYMBOL, lateness);
    for (size_t i = 0; i < 3; i++)
        waveform_lane(t->form, names[i], t->sent[3 + i], lateness + ((double)i - 1) * 0.35 * BIT);
    return t;
}

static void links_stay_paired_whatever_the_skew_between_them(void)
{
    for (int i = 0; i < 12; i++) {
        trial *t = two_links((i - 5.5) * 0.55 * BIT, 700);
        recorder with = RECORDERS[i % 2];
        with.from = -4 * BIT;
        with.early = with.tick > 0 ? -4 * BIT : -3 * BIT;
        CHECK_OK(trial_receive(test_context(), t, &with,
                               i % 4 < 2 ? "" : "clock=clk,clk2 lanes=d0,d1,d2,e0,e1,e2"));
        CHECK_TEXT(trial_names(t), "clk clk2 | d0 d1 d2 e0 e1 e2");
        CHECK_EQUAL(t->info->traces[3].clock, 1);
        CHECK_EQUAL(t->gaps, 1);
        CHECK_EQUAL(trial_all_errors(t), 0);
        CHECK(!strstr(test_warnings(), "clk2"));
        trial_free(t);
    }
}

static void a_dead_or_doubled_clock_is_named(void)
{
    for (size_t i = 0; i < 8; i++) {
        trial *t = two_links(0, 0);
        wire *clock = &t->form->wires[i & 1 ? 0 : 4];
        clock->count = i & 2 ? 4 * 1500 - 1 : 0;
        for (size_t e = 0; e < clock->count; e++)
            clock->edges[e] = time_of(t, e / 4, 1 + 1.5 * (double)(e % 2) + (e & 2 ? 3.5 : 0));
        CHECK_OK(trial_receive(test_context(), t, &RECORDERS[0],
                               i & 4 ? "" : "clock=clk,clk2 lanes=d0,d1,d2,e0,e1,e2"));
        CHECK_CONTAINS(test_warnings(), i & 1 ? "the clock clk " : "the clock clk2 ");
        CHECK_CONTAINS(test_warnings(), i & 2 ? "runs at twice the rate" : "is dead");
        CHECK_EQUAL(trial_all_errors(t), 0);
        CHECK_NEAR(lvds_receiver_quality(t->receiver)->clocks[!(i & 1)].hz.value,
                   i & 2 ? 2 * HZ : 0, HZ / 100);
        trial_free(t);
    }
}

static void a_distorted_clock_keeps_the_word_phase(void)
{
    /* How much later it rises and falls: through a threshold, or made with equal halves. */
    static const double moves[][2] = {{0.15, -0.15}, {-0.18, 0.18}, {0, -0.5}, {0, 0.6}};
    for (size_t i = 0; i < 2 * LVDS_COUNT(moves); i++) {
        trial *t = link_of((transmitter){500, HZ});
        wire *clock = &t->form->wires[0];
        for (size_t e = 0; e < clock->count; e++)
            clock->edges[e] += moves[i / 2][1 - e % 2] * BIT;
        CHECK_OK(trial_receive(test_context(), t, &RECORDERS[i % 2], i % 4 ? "" : GIVEN));
        CHECK_EQUAL(trial_all_errors(t), 0);
        CHECK_TEXT(test_warnings(), "");
        trial_free(t);
    }
}

TEST_MAIN(TEST(a_glitch_on_the_clock_is_bridged), TEST(delta_cycles_are_not_glitches),
          TEST(a_clock_that_stops_or_changes_rate_is_found_again), TEST(idle_time_costs_nothing),
          TEST(a_new_segment_is_a_gap), TEST(undefined_values_are_reported),
          TEST(a_low_rate_says_what_is_needed), TEST(a_closed_eye_is_never_silent),
          TEST(one_wrong_sample_is_reported),
          TEST(links_stay_paired_whatever_the_skew_between_them),
          TEST(a_dead_or_doubled_clock_is_named), TEST(a_distorted_clock_keeps_the_word_phase))
