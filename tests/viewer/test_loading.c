#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "state/words.h"
#include "viewer/rig.h"

enum { SIDE_TEXT = 8192 };

static void add_row(void *text, const side_row *row)
{
    size_t length = strlen(text);
    snprintf((char *)text + length, SIDE_TEXT - length, "%s=%s%s\n", row->label, row->value,
             row->colour == TONE_BAD ? "!" : "");
}

static const char *side_text(viewer *view)
{
    static char text[SIDE_TEXT];
    text[0] = '\0';
    side_rows(view, add_row, text);
    return text;
}

static void a_ring_keeps_only_its_latest_records(void)
{
    ring records;
    uint16_t numbers[25];
    for (size_t i = 0; i < COUNT(numbers); i++)
        numbers[i] = (uint16_t)i;
    CHECK(ring_open(&records, sizeof *numbers, 10));
    CHECK(ring_append(&records, numbers, 7) && ring_append(&records, numbers + 7, 18));
    CHECK(!ring_read(&records, 14, 3, numbers) && !ring_read(&records, 23, 3, numbers));
    CHECK(ring_read(&records, 15, 10, numbers));
    CHECK(numbers[0] == 15 && numbers[5] == 20 && numbers[9] == 24);
    struct stat file;
    CHECK(fstat(fileno(records.file), &file) == 0 && file.st_size == 20 && file.st_nlink == 0);
    ring_close(&records);
}

static void times_are_not_interpolated_across_a_gap(void)
{
    time_mark marks[] = {{0, 0, 1.0}, {32, 0, 1.32}, {33, 1, 9.0}, {43, 0, 9.2}};
    excerpt part = {.marks = marks, .mark_count = COUNT(marks)};
    CHECK_NEAR(excerpt_time(&part, 31), 1.31, 1e-12);
    CHECK_NEAR(excerpt_time(&part, 33), 9.0, 0);
    CHECK_NEAR(excerpt_time(&part, 34), 9.02, 1e-12);
    CHECK(isnan(excerpt_time(&part, 44)));
}

/* Returns the pipe's writing end, with the viewer at the other, and the stream to send. */
static int start_on_a_pipe(rig *bench, const char *name, char **bytes, size_t *size)
{
    *bytes = scratch_load(rig_write(bench, scratch_path("sent.lvds"), &bench->symbols, 1), size);
    CHECK(mkfifo(scratch_path(name), 0600) == 0);
    rig_start(bench, scratch_path(name));
    int pipe_end = open(scratch_path(name), O_WRONLY);
    CHECK(pipe_end >= 0);
    return pipe_end;
}

static void a_pipe_is_followed_in_a_bounded_history(void)
{
    rig bench;
    char *bytes = NULL;
    size_t size = 0;
    rig_encode(&bench, rig_mode("vesa-24", 1), 1500);
    bench.options.history = 3000000; /* a little over a third of it */
    int pipe_end = start_on_a_pipe(&bench, "long", &bytes, &size);
    viewer *view = &bench.view;
    size_t part = size / 3;
    CHECK_EQUAL(write(pipe_end, bytes, part), part);
    while (!view->has_frame || view->shown.number < 100)
        rig_wait(&bench);
    CHECK_TEXT(words_progress(view).text, "Live");
    CHECK(input_key(view, ' '));
    unsigned paused = (unsigned)view->shown.number;
    CHECK(shows_frame(view, paused));

    CHECK_EQUAL(write(pipe_end, bytes + part, size - part), size - part);
    close(pipe_end);
    rig_settle(&bench);
    CHECK(view->range.first > paused && view->shown.number == paused);
    rig_type(&bench, "ca");
    CHECK(shows_frame(view, paused));
    rig_press(&bench, KEY_END);
    CHECK(shows_frame(view, 1499));
    free(bytes);
    rig_release(&bench);
}

static void a_silent_pipe_holds_nothing_up(void)
{
    rig bench;
    char *bytes = NULL;
    size_t size = 0;
    rig_encode(&bench, rig_mode("vesa-24", 1), 2);
    int pipe_end = start_on_a_pipe(&bench, "silent", &bytes, &size);
    viewer_update(&bench.view, 1);
    CHECK(!viewer_is_settled(&bench.view));
    const char *dropped = scratch_path("sent.lvds");
    viewer_open(&bench.view, &dropped, 1);
    CHECK(shows_frame(rig_settle(&bench), 0));
    close(pipe_end);
    free(bytes);
    rig_release(&bench);
}

static void a_file_too_long_for_the_history_keeps_its_start(void)
{
    rig bench;
    rig_encode(&bench, rig_mode("vesa-24", 1), 40);
    bench.options.history = 60000;
    viewer *view = rig_open(&bench);
    CHECK(shows_frame(view, 0) && view->range.end == 12);
    CHECK_CONTAINS(side_text(view), "only its start is shown");
    rig_release(&bench);

    rig_encode(&bench, rig_mode("vesa-24", 1), 40);
    bench.options.first = 2;
    bench.options.frames = 3;
    CHECK(shows_frame(rig_open(&bench), 2) && view->range.end == 5);
    rig_release(&bench);
}

static void errors_are_kept_until_another_capture_is_opened(void)
{
    rig bench;
    message error;
    rig_encode(&bench, rig_mode("vesa-24", 1), 1);
    rig_start(&bench, scratch_path("absent.sr"));
    viewer *view = rig_settle(&bench);
    CHECK(!view->has_frame && view->load->failed && journal_error(&view->log, &error));
    CHECK_CONTAINS(error.text, "absent.sr");

    const char *path = rig_write(&bench, scratch_path("good.lvds"), &bench.symbols, 1);
    setenv("TMPDIR", scratch_path("no-folder"), 1);
    viewer_open(view, &path, 1);
    rig_settle(&bench);
    unsetenv("TMPDIR");
    CHECK(!view->has_frame && journal_error(&view->log, &error));
    CHECK_CONTAINS(error.text, "no-folder");

    viewer_open(view, &path, 1);
    CHECK(shows_frame(rig_settle(&bench), 0) && !journal_error(&view->log, &error));
    rig_release(&bench);
}

static void the_side_panel_has_the_mode_and_the_verdicts(void)
{
    rig bench;
    rig_encode(&bench, rig_mode("vesa-24", 1), 3);
    CHECK_OK(lvds_settings_set(test_context(), bench.settings, "panel", "v320bj3"));
    const char *text = side_text(rig_open(&bench));
    CHECK_CONTAINS(text, "Active=32 \u00d7 12\nTotal=48 \u00d7 18\n");
    CHECK_CONTAINS(text, "Frame rate=50 Hz\n");
    CHECK_CONTAINS(text, "link clock=43.2 kHz!\nallowed: 60 MHz to 82 MHz");
    CHECK_CONTAINS(text, "0.3=link0_lane3\n");
    rig_release(&bench);
}

static void the_difference_and_the_diagnosis_follow_the_reading(void)
{
    rig bench;
    rig_encode(&bench, rig_mode("vesa-24", 1), 1);
    lvds_picture sent = sent_picture(0);
    bench.expect = scratch_path("sent.png");
    CHECK_OK(lvds_png_save(test_context(), bench.expect, &sent));
    lvds_picture_release(&sent);
    viewer *view = rig_open(&bench);
    rig_type(&bench, "V");
    CHECK(view->view == VIEW_DIFFERENCE && view->differing.pixels == 0);
    CHECK_CONTAINS(side_text(view), "DIAGNOSIS=no fault");

    rig_type(&bench, "i");
    CHECK(view->differing.pixels == WIDTH * HEIGHT && view->differing.in_row[HEIGHT - 1]);
    CHECK_EQUAL(painted_pixel(view, 3, 3), DIFFERENT_RED | DIFFERENT_GREEN);
    CHECK_TEXT(lvds_report_text(diagnosis_report(view->verdict), "faults/0/kind"), "inverted-lane");
    CHECK_CONTAINS(side_text(view), "DIAGNOSIS=1 fault!");
    rig_type(&bench, "C");
    CHECK_EQUAL(view->differing.pixels, 0);
    rig_release(&bench);
}

TEST_MAIN(TEST(a_ring_keeps_only_its_latest_records), TEST(times_are_not_interpolated_across_a_gap),
          TEST(a_pipe_is_followed_in_a_bounded_history), TEST(a_silent_pipe_holds_nothing_up),
          TEST(a_file_too_long_for_the_history_keeps_its_start),
          TEST(errors_are_kept_until_another_capture_is_opened),
          TEST(the_side_panel_has_the_mode_and_the_verdicts),
          TEST(the_difference_and_the_diagnosis_follow_the_reading))
