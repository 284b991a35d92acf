/* An oscilloscope's capture with a few weak bits, from the file to the pin and the inspector. */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "state/words.h"
#include "support/files/scope_csv.h"
#include "viewer/rig.h"

enum { FRAMES = 5, WEAK_BITS = 4 };

/* Frame 2's is in the blanking, so only frames 1 and 3 have doubtful pixels. */
static const char *write_capture(rig *bench)
{
    rig_encode(bench, rig_mode("vesa-24", 1), FRAMES);
    const weak_bit weak[WEAK_BITS] = {{0, rig_clock(bench, 20, 3, 1), 2},
                                      {1, rig_clock(bench, 5, 9, 1), 3},
                                      {0, rig_clock(bench, -4, 6, 2), 3},
                                      {3, rig_clock(bench, 31, 11, 3), 1}};
    CHECK_OK(lvds_settings_set(test_context(), bench->settings, "mapping", "vesa-24"));
    CHECK_OK(lvds_settings_set(test_context(), bench->settings, "lanes", "D0,D1,D2,D3"));
    return scope_csv_write("weak.csv", &bench->symbols, 4, weak, WEAK_BITS, NULL);
}

static const char *pinned_place(const viewer *view)
{
    static phrase place;
    weakest_bit weakest = waveforms_weakest(&view->waves, &view->current.mode, 0);
    CHECK(view->pinned && weakest.margin >= 0 && weakest.margin < LVDS_DOUBTFUL_MARGIN);
    place = say("%s of %d,%d in %ju", lvds_bit_name(weakest.bit), view->pin.x, view->pin.y,
                (uintmax_t)view->shown.number);
    return place.text;
}

static void j_visits_each_doubtful_pixel_of_the_capture(void)
{
    rig bench;
    rig_start(&bench, write_capture(&bench));
    viewer *view = rig_settle(&bench);
    CHECK_TEXT(words_doubts(view).text, "");
    rig_type(&bench, "d");
    CHECK_TEXT(words_doubts(view).text, "No doubtful pixel");
    rig_type(&bench, "d.");
    CHECK_TEXT(words_doubts(view).text, "2 doubtful pixels (d: mark)");
    rig_type(&bench, ",j");
    CHECK_TEXT(pinned_place(view), "R4 of 20,3 in 1");
    CHECK(view->doubts_marked);
    rig_type(&bench, "j");
    CHECK_TEXT(pinned_place(view), "G4 of 5,9 in 1");
    CHECK_TEXT(view->hint, "Doubtful pixel 2 of 2 in frame 1.");
    rig_type(&bench, "j");
    CHECK_TEXT(pinned_place(view), "B7 of 31,11 in 3");
    rig_type(&bench, "j");
    CHECK_TEXT(pinned_place(view), "B7 of 31,11 in 3");
    CHECK_TEXT(view->hint, "There is no doubtful pixel after this.");
    rig_type(&bench, "J");
    CHECK_TEXT(pinned_place(view), "G4 of 5,9 in 1");
    rig_type(&bench, "JJ");
    CHECK_TEXT(pinned_place(view), "R4 of 20,3 in 1");
    CHECK_TEXT(view->hint, "There is no doubtful pixel before this.");
    rig_release(&bench);
}

static void the_inspector_has_a_pipes_voltages_under_the_right_bit(void)
{
    rig bench;
    size_t size = 0;
    char *bytes = scratch_load(write_capture(&bench), &size);
    CHECK(mkfifo(scratch_path("scope"), 0600) == 0);
    rig_start(&bench, scratch_path("scope"));
    int pipe_end = open(scratch_path("scope"), O_WRONLY);
    CHECK_EQUAL(write(pipe_end, bytes, size), size);
    close(pipe_end);
    free(bytes);
    viewer *view = rig_settle(&bench);
    rig_press(&bench, KEY_END);
    rig_type(&bench, "J");
    CHECK_TEXT(pinned_place(view), "B7 of 31,11 in 3");

    const lvds_waveform *wave = view->waves.of_lane[3];
    CHECK(wave && view->waves.of_clock);
    unsigned halfway = 0;
    for (const lvds_point *at = wave->points; at < wave->points + wave->point_count; at++)
        if (fabs(at->value - 1.2) < 0.001)
            CHECK_NEAR(waveform_slot_at(wave, at->time_s),
                       1 + (halfway++ + 0.5) / SCOPE_SAMPLES_PER_BIT, 0.1);
    CHECK_EQUAL(halfway, SCOPE_SAMPLES_PER_BIT);
    rig_release(&bench);
}

static void doubts_outlast_the_samples_in_a_small_history(void)
{
    rig bench;
    const char *path = write_capture(&bench);
    bench.options.history = 100000;
    rig_start(&bench, path);
    viewer *view = rig_settle(&bench);
    rig_type(&bench, "jjj");
    CHECK(view->shown.number == 3 && view->pin.x == 31 && view->pin.y == 11);
    CHECK(!view->waves.of_lane[3] || view->waves.of_lane[3]->point_count == 0);
    CHECK_EQUAL(frame_inspect(&view->shown, &view->current, 31, 11).doubtful_slots[3], 0x20);
    rig_release(&bench);
}

TEST_MAIN(TEST(j_visits_each_doubtful_pixel_of_the_capture),
          TEST(the_inspector_has_a_pipes_voltages_under_the_right_bit),
          TEST(doubts_outlast_the_samples_in_a_small_history))
