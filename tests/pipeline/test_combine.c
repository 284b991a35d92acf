/* lvds_combine() through the public API, on takes whose wrong bits are known. */
#include <lvds/lvds.h>

#include <string.h>

#include "support/files/scope_csv.h"
#include "support/scratch.h"
#include "support/test.h"

enum { WIDTH = 40, HEIGHT = 16, LINE = 61, LINES = 20, FRAME = LINE * LINES, LANES = 4 };

typedef struct bench {
    lvds_mode mode;
    lvds_picture picture;
    lvds_symbols sent;
    lvds_source *source;
    lvds_report *report;
} bench;

static void send(bench *rig, size_t frames)
{
    *rig = (bench){{.links = 1, .h = {WIDTH, LINE}, .v = {HEIGHT, LINES}, .rate = 40e3}};
    lvds_encoder *encoder = NULL;
    CHECK_OK(lvds_mode_complete(test_context(), &rig->mode));
    CHECK_OK(lvds_picture_alloc(test_context(), WIDTH, HEIGHT, LVDS_RGB24, &rig->picture));
    test_fill_random(rig->picture.pixels, (size_t)rig->picture.stride * HEIGHT);
    CHECK_OK(lvds_symbols_alloc(test_context(), &rig->mode, FRAME * frames, &rig->sent));
    CHECK_OK(lvds_encoder_create(test_context(), &rig->mode, &encoder));
    for (size_t frame = 0; frame < frames; frame++) {
        lvds_symbols part = lvds_symbols_slice(&rig->sent, FRAME * frame, FRAME);
        CHECK_OK(lvds_encode_frame(encoder, &rig->picture, &part));
    }
    lvds_encoder_free(encoder);
}

static void combine(bench *rig, const weak_bit *weak, size_t weak_count)
{
    const char *path = scope_csv_write("take.csv", &rig->sent, LANES, weak, weak_count, NULL);
    lvds_settings *settings = NULL;
    CHECK_OK(lvds_settings_create(test_context(), &settings));
    CHECK_OK(lvds_settings_set(test_context(), settings, "mapping", "vesa-24"));
    CHECK_OK(lvds_settings_set(test_context(), settings, "lanes", "D0,D1,D2,D3"));
    CHECK_OK(lvds_settings_set(test_context(), settings, "as-wired", NULL));
    CHECK_OK(lvds_combine(test_context(), &path, 1, settings, &rig->source, &rig->report));
    lvds_settings_free(settings);
}

static size_t first_pixel(const lvds_symbols *symbols)
{
    size_t clock = 0;
    while (clock < symbols->clocks && !(symbols->lane[0][2][clock] & 0x40))
        clock++;
    return clock;
}

/* How many symbols of the one frame differ from those sent, from the first pixel to the last. */
static size_t count_wrong(bench *rig)
{
    lvds_symbols got;
    CHECK_OK(lvds_symbols_alloc(test_context(), &rig->mode, FRAME, &got));
    got.clocks = 0;
    for (const lvds_symbols *run; lvds_source_read(rig->source, &run) == LVDS_OK;) {
        CHECK(got.clocks + run->clocks <= FRAME);
        for (size_t lane = 0; lane < LANES; lane++)
            memcpy(got.lane[0][lane] + got.clocks, run->lane[0][lane], run->clocks);
        got.clocks += run->clocks;
    }
    CHECK_EQUAL(got.clocks, FRAME);
    const size_t length = (size_t)LINE * (HEIGHT - 1) + WIDTH;
    const size_t from[] = {first_pixel(&rig->sent), first_pixel(&got)};
    CHECK(from[1] + length <= FRAME);
    size_t wrong = 0;
    for (size_t lane = 0; lane < LANES; lane++)
        for (size_t i = 0; i < length; i++)
            wrong += rig->sent.lane[0][lane][from[0] + i] != got.lane[0][lane][from[1] + i];
    lvds_symbols_release(&got);
    return wrong;
}

static void release(bench *rig)
{
    lvds_source_free(rig->source);
    lvds_report_free(rig->report);
    lvds_symbols_release(&rig->sent);
    lvds_picture_release(&rig->picture);
}

static void a_wrong_bit_in_each_frame_is_outvoted(void)
{
    bench rig;
    send(&rig, 5);
    lvds_symbols right;
    CHECK_OK(lvds_symbols_alloc(test_context(), &rig.mode, FRAME, &right));
    memcpy(right.lane[0][1], rig.sent.lane[0][1], FRAME);
    for (size_t frame = 0; frame < 5; frame++)
        rig.sent.lane[0][1][FRAME * frame + first_pixel(&rig.sent) + 3 * frame * LINE + 7] ^= 4;
    combine(&rig, NULL, 0);
    memcpy(rig.sent.lane[0][1], right.lane[0][1], FRAME);
    CHECK_EQUAL(count_wrong(&rig), 0);
    CHECK_NEAR(lvds_report_number(rig.report, "still"), 1, 0);
    CHECK_NEAR(lvds_report_number(rig.report, "bits"), WIDTH * HEIGHT * LANES * LVDS_SLOTS, 0);
    CHECK_NEAR(lvds_report_number(rig.report, "takes/0/frame_clocks"), FRAME, 0);
    CHECK_NEAR(lvds_report_number(rig.report, "takes/0/frames"), 5, 0.01);
    CHECK_TEXT(test_warnings(), "");
    lvds_symbols_release(&right);
    release(&rig);
}

static void a_bit_that_no_frame_shows_well_is_counted_and_warned_of(void)
{
    bench rig;
    weak_bit weak[3];
    send(&rig, LVDS_COUNT(weak));
    for (size_t frame = 0; frame < LVDS_COUNT(weak); frame++)
        weak[frame] = (weak_bit){0, FRAME * frame + first_pixel(&rig.sent) + LINE + 9, 3};
    combine(&rig, weak, LVDS_COUNT(weak));
    CHECK(count_wrong(&rig) <= 1);
    CHECK_NEAR(lvds_report_number(rig.report, "weak_bits"), 1, 0);
    CHECK_CONTAINS(test_warnings(), "1 of the picture's 17920 bits");
    release(&rig);
}

static void no_takes_are_refused(void)
{
    lvds_source *source = NULL;
    CHECK_STATUS(lvds_combine(test_context(), NULL, 0, NULL, &source, NULL), LVDS_ERROR_USAGE);
    CHECK(!source);
}

TEST_MAIN(TEST(a_wrong_bit_in_each_frame_is_outvoted),
          TEST(a_bit_that_no_frame_shows_well_is_counted_and_warned_of), TEST(no_takes_are_refused))
