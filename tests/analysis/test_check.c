#include <math.h>
#include <stdio.h>
#include <string.h>

#include "analysis/check/check.h"
#include "link/settings.h"
#include "support/test.h"

static lvds_quality quality;
static lvds_wiring wiring;
static lvds_trace_info traces = {"capture", LVDS_SIGNAL_ANALOG, .clock_count = 2,
                                 .clocks = {{"a"}, {"b"}}};

static lvds_figure steady(double value)
{
    return (lvds_figure){value, value, value};
}

/* 1080p60 over two links, with a good signal. */
static lvds_measurements good(void)
{
    const lvds_levels levels = {{1.2, 0.01}, {0.35, 0.01}};
    for (size_t i = 0; i < 2; i++)
        quality.clocks[i] = (lvds_clock_quality){.hz = {74.25e6, 1}, .levels = levels};
    for (int i = 0; i < 8; i++) {
        wiring.lane[i / 4][i % 4].trace = i;
        quality.traces[i].setup = quality.traces[i].hold = (lvds_measure){900e-12, 20e-12};
        quality.traces[i].levels = levels;
    }
    return (lvds_measurements){.mode = {*lvds_mapping_find("jeida-24"), 2},
                               .h = {steady(960), steady(1100)},
                               .v = {steady(1080), steady(1125), .state = LVDS_SYNC_STAYS_LOW},
                               .frame_clocks = steady(1100 * 1125),
                               .frames = 2,
                               .traces = &traces,
                               .wiring = &wiring,
                               .quality = &quality,
                               .clock_hz = quality.clocks[0].hz,
                               .links_known = true,
                               .de_known = true};
}

static double value;

/* The status of one limit; its value is left in `value`. */
static const char *judge(const lvds_measurements *m, const char *panel, const char *name)
{
    static char status[16];
    lvds_settings *settings = NULL;
    lvds_report *report = NULL;
    CHECK_OK(lvds_settings_create(test_context(), &settings));
    CHECK_OK(lvds_settings_set(test_context(), settings, "panel", panel));
    CHECK_OK(lvds_check(test_context(), m, &settings->panel, &settings->panel.mode, &report));
    size_t i = 0;
    while (i < lvds_report_count(report, "limits") &&
           strcmp(lvds_report_text(report, "limits/%zu/name", i), name) != 0)
        i++;
    CHECK(i < lvds_report_count(report, "limits"));
    snprintf(status, sizeof status, "%s", lvds_report_text(report, "limits/%zu/status", i));
    value = lvds_report_number(report, "limits/%zu/value", i);
    CHECK(strcmp(status, "fail") != 0 || lvds_report_number(report, "pass") == 0);
    lvds_report_free(report);
    lvds_settings_free(settings);
    return status;
}

static void the_worst_line_counts_and_a_bound_passes(void)
{
    lvds_measurements m = good();
    m.h.total.min = 1050;
    CHECK_TEXT(judge(&m, "v520h1", "h_total"), "pass");
    CHECK_NEAR(value, 2100, 0);
    m.h.total.max = 1151;
    CHECK_TEXT(judge(&m, "v520h1", "h_total"), "fail");
    CHECK_NEAR(value, 2302, 0);
    m.clock_hz = (lvds_measure){80e6 + 3, 10};
    CHECK_TEXT(judge(&m, "v520h1", "clock_hz"), "pass");
    m.clock_hz.value = 80.001e6;
    CHECK_TEXT(judge(&m, "v520h1", "clock_hz"), "fail");
}

static void the_gap_between_the_rates_fails(void)
{
    static const struct {
        double rate;
        const char *status;
    } cases[] = {{46.9, "fail"}, {47, "pass"}, {53, "pass"},
                 {55, "fail"},   {57, "pass"}, {63.1, "fail"}};
    lvds_measurements m = good();
    for (size_t i = 0; i < LVDS_COUNT(cases); i++) {
        m.clock_hz = (lvds_measure){cases[i].rate * m.frame_clocks.value};
        CHECK_TEXT(judge(&m, "v315h3", "frame_rate"), cases[i].status);
    }
    m.frame_clocks = steady(NAN);
    CHECK_TEXT(judge(&m, "v315h3", "frame_rate"), "unmeasured");
    CHECK(isnan(value));
}

static void an_error_bar_across_a_bound_is_unmeasured(void)
{
    lvds_measurements m = good();
    CHECK_TEXT(judge(&m, "v520h1", "setup"), "pass");
    quality.traces[5].setup = (lvds_measure){650e-12, 100e-12};
    CHECK_TEXT(judge(&m, "v520h1", "setup"), "unmeasured");
    quality.traces[5].setup.value = 550e-12;
    CHECK_TEXT(judge(&m, "v520h1", "setup"), "unmeasured");
    quality.traces[2].setup = (lvds_measure){570e-12, 20e-12};
    CHECK_TEXT(judge(&m, "v520h1", "setup"), "fail");
    CHECK_NEAR(value, 570e-12, 0);
    quality.clocks[1].jitter = (lvds_measure){300e-12, 10e-12};
    CHECK_TEXT(judge(&m, "v236h3", "jitter_fraction"), "fail");
    CHECK_NEAR(value, 0.0223, 1e-4);
    quality.traces[7].levels.common_mode.value = 1.39;
    CHECK_TEXT(judge(&m, "v520h1", "common_mode"), "fail");
    CHECK_TEXT(judge(&m, "v315h3", "common_mode"), "pass");
}

static void rules_without_a_range_are_checked(void)
{
    lvds_measurements m = good();
    CHECK_TEXT(judge(&m, "v520h1", "syncs_low"), "pass");
    m.v.state = LVDS_SYNC_UNSEEN;
    CHECK_TEXT(judge(&m, "v520h1", "syncs_low"), "unmeasured");
    m.usage[1][2].ever_high = 0x20;
    CHECK_TEXT(judge(&m, "v520h1", "syncs_low"), "fail");

    CHECK_TEXT(judge(&m, "v236h3", "clock_alignment"), "pass");
    quality.clocks[1].offset.value = -1e-9;
    CHECK_TEXT(judge(&m, "v236h3", "clock_alignment"), "fail");
    CHECK_TEXT(judge(&m, "v236h3", "links"), "fail");

    CHECK_TEXT(judge(&m, "v520h1", "mapping"), "unmeasured");
    m.sent = &m.mode;
    CHECK_TEXT(judge(&m, "v520h1", "mapping"), "pass");
    CHECK_TEXT(judge(&m, "v315h3", "mapping"), "fail");
}

static void a_guess_at_de_fails_nothing(void)
{
    lvds_measurements m = good();
    m.de_known = false;
    CHECK_TEXT(judge(&m, "v520h1", "h_total"), "pass");
    m.h.active = steady(11);
    CHECK_TEXT(judge(&m, "v520h1", "width"), "unmeasured");
    CHECK_TEXT(judge(&m, "v520h1", "h_total"), "unmeasured");
    CHECK_TEXT(judge(&m, "v520h1", "clock_hz"), "pass");
}

static void no_de_fails_once_no_blanking_could_be_so_long(void)
{
    lvds_measurements m = good();
    m.unbroken_clocks = 55 * 1150;
    CHECK_TEXT(judge(&m, "v520h1", "de_pulses"), "unmeasured");
    m.de_stays_high = true;
    CHECK_TEXT(judge(&m, "v520h1", "de_pulses"), "fail");
    m.de_stays_high = false;
    m.unbroken_clocks = 60 * 1150;
    CHECK_TEXT(judge(&m, "v520h1", "de_pulses"), "fail");
    m.lines = 1;
    CHECK_TEXT(judge(&m, "v520h1", "de_pulses"), "pass");
}

static void a_lost_clock_fails_unless_the_start_or_the_sampling_explains_it(void)
{
    lvds_measurements m = good();
    quality.samples_per_bit = 4;
    m.first_line = 1e-3;
    CHECK_TEXT(judge(&m, "v520h1", "lost_locks"), "pass");
    quality.clocks[0].stopped = true;
    CHECK_TEXT(judge(&m, "v520h1", "lost_locks"), "unmeasured");
    quality.clocks[0].stopped = false;
    quality.clocks[1].losses = (lvds_event_count){2, 0.9e-3};
    CHECK_TEXT(judge(&m, "v520h1", "lost_locks"), "unmeasured");
    quality.clocks[1].losses.latest = 1.1e-3;
    CHECK_TEXT(judge(&m, "v520h1", "lost_locks"), "fail");
    CHECK_NEAR(value, 2, 0);
    quality.samples_per_bit = 2;
    CHECK_TEXT(judge(&m, "v520h1", "lost_locks"), "unmeasured");
}

static void a_mode_without_limits_must_be_matched(void)
{
    lvds_measurements m = good();
    CHECK_TEXT(judge(&m, "1080p60-dual", "clock_hz"), "pass");
    CHECK_TEXT(judge(&m, "1080p120-dual", "clock_hz"), "fail");
    m.v.total.max = 1126;
    CHECK_TEXT(judge(&m, "1080p60-dual", "v_total"), "fail");
}

TEST_MAIN(TEST(the_worst_line_counts_and_a_bound_passes), TEST(the_gap_between_the_rates_fails),
          TEST(an_error_bar_across_a_bound_is_unmeasured), TEST(rules_without_a_range_are_checked),
          TEST(a_guess_at_de_fails_nothing), TEST(no_de_fails_once_no_blanking_could_be_so_long),
          TEST(a_lost_clock_fails_unless_the_start_or_the_sampling_explains_it),
          TEST(a_mode_without_limits_must_be_matched))
