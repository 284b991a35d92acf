/* Choosing lines, fitting a generator's memory, pacing, and what a failure leaves behind. */
#include <lvds/codec.h>

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pipeline/sink_pace.h"
#include "support/files/sinking.h"
#include "support/scratch.h"
#include "support/test.h"

/* The picture's top row is line 3 of the raster. A bit is 2 ns. */
enum { WIDTH = 20, HEIGHT = 6, LINE = 25, LINES = 10, FRAME = LINE * LINES, TOP = 3, FRAMES = 3 };

static lvds_mode mode;
static uint8_t pixels[HEIGHT][WIDTH][3];
static const lvds_picture picture = {WIDTH, HEIGHT, LVDS_RGB24, sizeof pixels[0], &pixels[0][0][0]};
static uint8_t lanes[4][FRAMES * FRAME];
static const lvds_symbols stream = {LVDS_COUNT(lanes[0]),
                                    {{lanes[0], lanes[1], lanes[2], lanes[3]}}};

static void set_up(void)
{
    mode = (lvds_mode){*lvds_mapping_find("vesa-24"), 1, .h = {WIDTH, LINE, 1, 2},
                       .v = {HEIGHT, LINES, 1, 2}, .rate = 500e6 / 7 / FRAME};
    test_fill_random(pixels, sizeof pixels);
    lvds_encoder *encoder = NULL;
    CHECK_OK(lvds_encoder_create(test_context(), &mode, &encoder));
    for (size_t frame = 0; frame < FRAMES; frame++) {
        lvds_symbols part = lvds_symbols_slice(&stream, frame * FRAME, FRAME);
        CHECK_OK(lvds_encode_frame(encoder, &picture, &part));
    }
    lvds_encoder_free(encoder);
}

static lvds_status send_pictures(const char *name, const char *options, uint64_t frames)
{
    lvds_sink *sink = NULL;
    lvds_status status = sinking_open(name, options, &mode, frames, &sink);
    for (uint64_t i = 0; i < frames && status == LVDS_OK; i++)
        status = lvds_sink_write_picture(sink, &picture);
    if (status >= LVDS_OK)
        status = lvds_sink_finish(sink);
    lvds_sink_free(sink);
    return status;
}

static lvds_status send_symbols(const char *options, size_t first, size_t clocks)
{
    lvds_symbols part = lvds_symbols_slice(&stream, first, clocks);
    return sinking_write("a.bin", options, &mode, &part);
}

#define LANE_0 "out-words=symbols out-channels=lane0 "

/* The file holds these lines of the raster, each given as a digit. */
static void check_lines(const char *lines)
{
    size_t size = 0;
    const char *bytes = sinking_result("a.bin", &size);
    CHECK_EQUAL(size, strlen(lines) * LINE);
    for (size_t i = 0; lines[i]; i++)
        CHECK(memcmp(bytes + i * LINE, lanes[0] + (lines[i] - '0') * LINE, LINE) == 0);
}

static size_t written_size(void)
{
    size_t size = 0;
    sinking_result("a.bin", &size);
    return size;
}

static void check_same_files(const char *a, const char *b)
{
    size_t sizes[2] = {0};
    char *first = scratch_load(scratch_path(a), &sizes[0]);
    const char *second = sinking_result(b, &sizes[1]);
    bool same = sizes[0] == sizes[1] && memcmp(first, second, sizes[0]) == 0;
    free(first);
    CHECK(same);
}

static void pictures_give_the_encoders_symbols(void)
{
    set_up();
    CHECK_OK(send_pictures("a.bin", LANE_0, 2));
    check_lines("01234567890123456789");
}

static void threads_do_not_change_the_output(void)
{
    enum { SIDE = 768 };
    static uint8_t noise[SIDE * SIDE * 3];
    lvds_picture large = {SIDE, SIDE, LVDS_RGB24, SIDE * 3, noise};
    lvds_mode dual = {.links = 2, .h.active = SIDE, .v.active = SIDE};
    CHECK_OK(lvds_mode_complete(test_context(), &dual));
    test_fill_random(noise, sizeof noise);
    for (unsigned threads = 1; threads <= 2; threads++) {
        lvds_sink *sink = NULL;
        lvds_context_set_threads(test_context(), threads);
        CHECK_OK(sinking_open(threads == 1 ? "a.lvds" : "b.lvds", "", &dual, 3, &sink));
        for (int frame = 0; frame < 3; frame++)
            CHECK_OK(lvds_sink_write_picture(sink, &large));
        CHECK_OK(lvds_sink_finish(sink));
        lvds_sink_free(sink);
        CHECK_OK(sinking_open("c.lvds", "", &dual, 1, &sink));
        CHECK_FAILS(lvds_sink_write_picture(sink, &picture), LVDS_ERROR_USAGE, "20x6");
        lvds_sink_free(sink);
    }
    check_same_files("a.lvds", "b.lvds");
}

static void lines_count_from_the_top_row(void)
{
    set_up();
    CHECK_OK(send_pictures("a.bin", LANE_0 "lines=4-6,0,5,9", 2));
    check_lines("2378923789");
    CHECK_FAILS(send_pictures("a.bin", "lines=10", 1), LVDS_ERROR_USAGE, "runs on to 9");
    CHECK_FAILS(send_pictures("a.bin", "lines=3-1", 1), LVDS_ERROR_USAGE, "such as 0-3");
}

static void lines_are_found_wherever_a_stream_starts(void)
{
    set_up();
    for (size_t start = 0; start < FRAME; start += 7) {
        CHECK_OK(send_symbols(LANE_0 "lines=0-1,5", start, FRAMES * FRAME - start));
        /* DE rises 3 clocks into a line, and 5 clocks without it might be a line's blanking. */
        check_lines(start + 5 < TOP * LINE + 3 ? "348348348" : "348348");
    }
    CHECK_FAILS(send_symbols("lines=0", TOP * LINE + 10, 100), LVDS_ERROR_INPUT,
                "nothing to write");
    mode.h.total++;
    CHECK_FAILS(send_symbols("lines=5", 0, FRAME), LVDS_ERROR_INPUT, "needs a steady raster");
}

static void whole_samples_repeat_to_reach_the_granularity(void)
{
    set_up();
    CHECK_OK(send_pictures("a.bin", LANE_0 "lines=0-1 granularity=8 memory-depth=200", 1));
    check_lines("34343434");
    CHECK_OK(send_pictures("a.bin", "granularity=64 samples-per-bit=4", 1));
    CHECK_EQUAL(written_size(), 8 * FRAME * 28);
    CHECK_CONTAINS(test_notes(), "8 x 250 clocks");
}

static void a_fractional_rate_is_trimmed_to_close_the_loop(void)
{
    set_up();
    CHECK_OK(send_pictures("a.bin", "sample-rate=2.2801G granularity=48 out-channels=clk", 1));
    size_t size = 0;
    const char *samples = sinking_result("a.bin", &size);
    CHECK_EQUAL(size % 48, 0);
    size_t repeats = (size + 4000) / 7980;
    CHECK_NEAR((double)size / (double)repeats, 7980.35, 7.99);
    for (size_t n = 0; n < size; n++)
        CHECK_EQUAL(samples[n], (0x63 >> (n * repeats * FRAME * 7 / size % 7)) & 1);
    CHECK_CONTAINS(test_notes(), "ppm to close the loop");

    CHECK_OK(send_pictures("a.bin", "samples-per-bit=8 memory-depth=1M fault=spread:2:500k", 1));
    CHECK_EQUAL(written_size(), FRAME * 56);
    CHECK_CONTAINS(test_notes(), "sweeps at 571.43 kHz");
}

static void what_is_said_to_fit_does(void)
{
    set_up();
    CHECK_FAILS(send_pictures("a.bin", "memory-depth=4000", 3), LVDS_ERROR_USAGE,
                "needs 5250 samples, and --memory-depth is 4000; --frames 2 would fit");
    CHECK_FAILS(send_pictures("a.bin", "memory-depth=1000 granularity=4", 1), LVDS_ERROR_USAGE,
                "4 lines would fit: give --lines 0-3");
    CHECK_OK(send_pictures("a.bin", "memory-depth=1000 granularity=4 lines=0-3", 1));
    CHECK_EQUAL(written_size(), 700);
    CHECK_FAILS(send_pictures("a.bin", "memory-depth=100", 1), LVDS_ERROR_USAGE,
                "even one line needs 175");
}

static void a_capture_is_cut_to_what_loops(void)
{
    set_up();
    CHECK_OK(send_symbols(LANE_0 "memory-depth=1k", 2 * LINE, FRAME + 99));
    check_lines("2345678901");
    CHECK_TEXT(test_warnings(), "");
    CHECK_OK(send_symbols(LANE_0 "memory-depth=1k", 4 * LINE, 99));
    check_lines("456");
    CHECK_CONTAINS(test_warnings(), "not known to hold a whole frame");
}

static void a_long_stream_comes_back_from_the_spool(void)
{
    set_up();
    CHECK_OK(send_pictures("a.bin", "out-words=symbols", 150));
    CHECK_OK(send_pictures("b.bin", "out-words=symbols granularity=1", 150));
    check_same_files("a.bin", "b.bin");
}

static void a_huge_size_is_said_first_and_an_unfinished_file_is_dropped(void)
{
    set_up();
    scratch_text("a.csv", "earlier");
    lvds_sink *sink = NULL;
    CHECK_OK(sinking_open("a.csv", "", &mode, 100000, &sink));
    CHECK_CONTAINS(test_notes(), "will be about 1.8 GB");
    CHECK_OK(lvds_sink_write_picture(sink, &picture));
    lvds_sink_free(sink);
    CHECK_TEXT(sinking_result("a.csv", NULL), "earlier");
}

static void what_a_format_cannot_keep_is_warned_of(void)
{
    set_up();
    lvds_symbols later = stream;
    later.after_gap = true;
    lvds_sink *sink = NULL;
    CHECK_OK(sinking_open("a.mem", "sample-rate=2G", &mode, 0, &sink));
    CHECK_OK(lvds_sink_write_picture(sink, &picture));
    CHECK_OK(lvds_sink_write(sink, &later));
    CHECK_OK(lvds_sink_finish(sink));
    CHECK_STATUS(lvds_sink_write(sink, &stream), LVDS_END);
    lvds_sink_free(sink);
    CHECK_CONTAINS(test_warnings(), "--sample-rate is ignored");
    CHECK_CONTAINS(test_warnings(), "cannot mark the gap at clock 250");
}

static void late_frames_are_counted_and_a_stall_is_not_made_up(void)
{
    static const double ends[] = {0.5, 2.5, 2.9, 20, 20.5};
    lvds_pacer pacer = {.period = 1};
    for (size_t i = 0; i < LVDS_COUNT(ends); i++)
        lvds_pacer_sent(&pacer, ends[i]);
    CHECK_NEAR(pacer.due, 21, 0);
    lvds_pacer_report(test_context(), &pacer);
    CHECK_CONTAINS(test_warnings(), "sent 5 frames at 1 Hz, 2 late");
}

/* A sleep is never short, so this holds on any machine. */
static void pacing_takes_at_least_the_frames_time(void)
{
    set_up();
    mode.rate = 100;
    double start = lvds_pacer_now();
    CHECK_OK(send_symbols(LANE_0 "realtime duration=20ms", 0, FRAMES * FRAME));
    CHECK(lvds_pacer_now() - start >= 0.02);
    check_lines("01234567890123456789");
    CHECK_FAILS(send_symbols("realtime", 0, FRAME), LVDS_ERROR_USAGE, "would fill the disk");
}

static void a_closed_pipe_ends_pacing_but_fails_other_outputs(void)
{
    set_up();
    signal(SIGPIPE, SIG_IGN);
    CHECK(mkfifo(scratch_path("fifo"), 0600) == 0);
    for (int paced = 0; paced < 2; paced++) {
        lvds_sink *sink = NULL;
        int reader = open(scratch_path("fifo"), O_RDONLY | O_NONBLOCK);
        CHECK_OK(sinking_open("fifo", paced ? "realtime" : "", &mode, 0, &sink));
        CHECK_OK(lvds_sink_write_picture(sink, &picture));
        close(reader);
        CHECK_STATUS(lvds_sink_write_picture(sink, &picture), paced ? LVDS_END : LVDS_ERROR_CLOSED);
        CHECK_STATUS(lvds_sink_finish(sink), paced ? LVDS_OK : LVDS_ERROR_CLOSED);
        lvds_sink_free(sink);
    }
}

TEST_MAIN(TEST(pictures_give_the_encoders_symbols), TEST(threads_do_not_change_the_output),
          TEST(lines_count_from_the_top_row), TEST(lines_are_found_wherever_a_stream_starts),
          TEST(whole_samples_repeat_to_reach_the_granularity),
          TEST(a_fractional_rate_is_trimmed_to_close_the_loop), TEST(what_is_said_to_fit_does),
          TEST(a_capture_is_cut_to_what_loops), TEST(a_long_stream_comes_back_from_the_spool),
          TEST(a_huge_size_is_said_first_and_an_unfinished_file_is_dropped),
          TEST(what_a_format_cannot_keep_is_warned_of),
          TEST(late_frames_are_counted_and_a_stall_is_not_made_up),
          TEST(pacing_takes_at_least_the_frames_time),
          TEST(a_closed_pipe_ends_pacing_but_fails_other_outputs))
