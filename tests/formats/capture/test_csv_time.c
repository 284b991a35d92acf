/* What the CSV reader makes of a time column. */
#include <math.h>

#include "formats/capture/csv_checks.h"

static lvds_string text;

typedef struct sampling {
    double start;
    double interval;
    unsigned count;
    char style; /* 'e', 'f' or 'g', as printf has them */
    int digits;
    int padding; /* blanks that make the rows long */
} sampling;

/* Adds rows of a square wave whose period is six samples. */
static void add_rows(sampling s)
{
    for (unsigned i = 0; i < s.count; i++) {
        double time = s.start + i * s.interval;
        lvds_string_add(&text,
                        s.style == 'e'   ? "%.*e"
                        : s.style == 'f' ? "%.*f"
                                         : "%.*g",
                        s.digits, time);
        lvds_string_add(&text, ",%*s%u\n", s.padding, "", i / 3 % 2);
    }
}

static void start(const char *heading)
{
    lvds_string_release(&text);
    lvds_string_add(&text, "%s\n", heading);
}

static void even_rows_however_coarsely_printed(void)
{
    for (unsigned trial = 0; trial < 60; trial++) {
        double interval = 1e-10 * (1 + 20 * lvds_random_unit(test_random()));
        sampling s = {-2000 * interval * lvds_random_unit(test_random()), interval, 3000,
                      "efg"[trial % 3]};
        s.digits = (s.style == 'f' ? 8 : 3) + (int)lvds_random_below(test_random(), 8);
        start(trial % 2 ? "Time [s],a" : "Time [s],a (V)");
        add_rows(s);
        CHECK_OK(read_csv(text.text));
        CHECK(!got.info.timed && !strchr(got.values.text, '/'));
        CHECK_EQUAL(got.rows, s.count);
        CHECK_NEAR(got.info.tick / interval, 1, *test_warnings() ? 0.1 : 0.01);
    }
}

static void the_rate_is_the_round_one(void)
{
    start("Time,a");
    add_rows((sampling){0, 1 / 3e9, 5000, 'f', 10});
    CHECK_OK(read_csv(text.text));
    CHECK_EVEN(3e9);
    CHECK_TEXT(test_warnings(), "");
}

static void times_too_coarse_for_a_rate(void)
{
    start("Time,a");
    add_rows((sampling){0, 1e-9, 270, 'f', 7});
    CHECK_OK(read_csv(text.text));
    CHECK_EQUAL(got.rows, 270);
    CHECK_CONTAINS(test_warnings(), "give --sample-rate");
    CHECK_WARNS("Time,a\n0.00,0\n0.00,0\n0.00,1\n0.00,1\n", "a=0011", "all have the time 0");
    CHECK_EVEN(0);
    CHECK_READS("; Samplerate: 2 GHz\nTime,a\n0.00,0\n0.00,0\n0.00,1\n0.00,1\n", "a=0011");
    CHECK_EVEN(2e9);
    CHECK_WARNS("; Samplerate: 2 GHz\nTime,a\n0,0\n1e-9,0\n2e-9,1\n3e-9,1\n", "a=0011",
                "going by the times");
    CHECK_EVEN(1e9);
}

static void a_list_of_changes_goes_by_its_times_even_if_they_are_even(void)
{
    CHECK_READS("Time [ns],a\n0,0\n5,1\n10,0\n15,1\n20,1\n", "a=01011");
    CHECK_TICKS("0,5000,10000,15000,20000");
    CHECK_OK(read_csv_with("rows", "samples", "Time [ns],a\n0,0\n5,1\n10,0\n15,1\n"));
    CHECK_EVEN(2e8);
    CHECK_READS("Time [ns],a\n0,0\n5,0\n10,0\n45,1\n50,1\n", "a=00011");
    CHECK_TICKS("0,5000,10000,45000,50000");
    CHECK_READS("time,v\n0.000,0.5\n0.001,0.75\n0.100,1\n0.102,0\n", "v=0.5,0.75,1,0");
    CHECK(got.info.timed);
}

static void long_times_before_many_levels(void)
{
    CHECK_READS("Time [s],a,b,c,d,e\n0.0000000,1,0,0,1,1\n0.00000012,0,1,0,1,0\r\n"
                "0.123456789012,1,1,1, 0,0\n1.9876543e0,0,0,1,1,1\n9.87654321e+0,1,0,1,0,1\n"
                "10.000000009,0,1,1,0,0\n",
                "a=101010 b=011001 c=001111 d=110100 e=100110");
    CHECK_TICKS("0,120000,123456789012,1987654300000,9876543210000,10000000009000");
}

static void rounding_that_loses_pulses_is_refused(void)
{
    CHECK_READS("Time,a,b\n0.1,0,0\n0.3,1,0\n0.3,1,1\n0.9,0,1\n", "a=0110 b=0011");
    CHECK_WARNS("Time,a\n0.1,0\n0.3,1\n0.3,0\n0.9,1\n", "a=0101", ":4: the time 0.3");
    start("Time [s],a");
    for (unsigned i = 0; i < 100; i++)
        lvds_string_add(&text, "%.2E,%u\n", 1e-3 + i * 2e-6, i % 2);
    CHECK_REFUSES(text.text, "save the times with more digits");
}

/* Even rows for more than the first megabyte, ending at 5999 ns on a high level; then `tail`. */
static const char *even_at_first(const char *heading, const char *tail)
{
    start(heading);
    add_rows((sampling){0, 1, 6000, 'f', 2, 200});
    lvds_string_add(&text, "%s", tail);
    return text.text;
}

static void rows_that_stop_being_even(void)
{
    CHECK_OK(read_csv(even_at_first("Time [ns],a", "6003.00,0\n6004.00,1\n6006.00,0")));
    CHECK(lvds_ends_with(got.values.text, "0111"
                                          "111"
                                          "0110"));
    CHECK_CONTAINS(test_warnings(), ":6002: the time skips 3 samples");
    CHECK_OK(read_csv(even_at_first("Time [ns],a (V)", "6003.00,0.5\n6004.00,1\n0.00,2\n")));
    CHECK(lvds_ends_with(got.values.text, ",1/0.5,1/2"));
    CHECK_REFUSES(even_at_first("Time [ns],a", "5999.30,0\n"),
                  ":6002: the time 5999.3, after 5999, breaks");
    CHECK_OK(read_csv_with("rows", "changes", text.text));
    CHECK(lvds_ends_with(got.ticks.text, ",5999000,5999300"));
    CHECK_REFUSES(even_at_first("Time [ns],a", "3000.00,0\n"), "goes back");
}

/* %g prints the early times exactly and the later ones not. */
static void times_that_grow_coarse_later(void)
{
    start("Time [s],a");
    add_rows((sampling){0, 1e-9, 24000, 'g', 4, 120});
    CHECK_OK(read_csv(text.text));
    CHECK_EVEN(1e9);
    CHECK_EQUAL(got.rows, 24000);
    CHECK_TEXT(test_warnings(), "");
}

TEST_MAIN(TEST(even_rows_however_coarsely_printed), TEST(the_rate_is_the_round_one),
          TEST(times_too_coarse_for_a_rate),
          TEST(a_list_of_changes_goes_by_its_times_even_if_they_are_even),
          TEST(long_times_before_many_levels), TEST(rounding_that_loses_pulses_is_refused),
          TEST(rows_that_stop_being_even), TEST(times_that_grow_coarse_later))
