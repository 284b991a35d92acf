/* The raster finder on streams too long to write out: stuck, noisy, tall and idle ones. */
#include <string.h>

#include "raster/raster.h"
#include "support/guard.h"
#include "support/test.h"

enum { DE = 0x04, MOST_CLOCKS = 1 << 22, RUN = 4099 };

static uint8_t lane[MOST_CLOCKS];
static size_t clocks;

static void add_level(bool high, size_t count)
{
    CHECK(clocks + count <= MOST_CLOCKS);
    memset(lane + clocks, high ? DE : (uint8_t)~DE, count);
    clocks += count;
}

static void add_noise(size_t count)
{
    test_fill_random(lane + clocks, count);
    clocks += count;
}

/* Each frame has two blank lines at its start and the others at its end. */
static void add_frames(lvds_geometry size, unsigned count)
{
    for (uint32_t line = 0; line < size.v_total * count; line++) {
        add_level(false, size.h_total - size.width - 1);
        add_level(line % size.v_total - 2 < size.height, size.width);
        add_level(false, 1);
    }
}

typedef struct tally {
    size_t lines;
    size_t most_held;   /* lines in no frame yet */
    size_t most_behind; /* clocks since the horizon */
    size_t frames;
    size_t intact;
    size_t before_finish;
} tally;

static lvds_status count_line(void *user, const lvds_line *line)
{
    tally *seen = user;
    (void)line;
    seen->lines++;
    seen->most_held = LVDS_MAX(seen->most_held, seen->lines);
    return LVDS_OK;
}

static lvds_status count_frame(void *user, const lvds_raster_frame *frame)
{
    tally *seen = user;
    seen->lines -= frame->used;
    seen->frames++;
    seen->intact += frame->complete && !frame->damaged_lines;
    return LVDS_OK;
}

/* Runs the finder over what has been added, and empties the lane. */
static tally find(lvds_geometry expected)
{
    tally seen = {0};
    lvds_raster *raster = NULL;
    const lvds_raster_handlers handlers = {count_line, count_frame, &seen};
    const size_t count = clocks;
    clocks = 0;
    test_forget_messages();
    CHECK_OK(lvds_raster_create(test_context(), &expected, &handlers, &raster));
    for (size_t at = 0; at < count; at += RUN) {
        const size_t run = LVDS_MIN(count - at, RUN);
        CHECK_OK(lvds_raster_feed(raster, lane + at, run, DE, false));
        seen.most_behind = LVDS_MAX(seen.most_behind, at + run - lvds_raster_horizon(raster));
    }
    seen.before_finish = seen.frames;
    CHECK_OK(lvds_raster_finish(raster));
    lvds_raster_free(raster);
    CHECK_EQUAL(seen.lines, 0);
    CHECK(seen.most_behind < 200000);
    return seen;
}

static const lvds_geometry unknown = {0};
static const lvds_geometry small = {64, 74, 48, 52};

static void a_level_runs_to_its_first_change(void)
{
    for (size_t size = 0; size < 300; size++) {
        guarded bytes = guarded_alloc(size);
        const bool level = size % 2;
        const size_t run = size % 3 ? lvds_random_below(test_random(), (uint32_t)size) : size;
        for (size_t i = 0; i < size && i <= run; i++)
            bytes.bytes[i] = (uint8_t)((bytes.bytes[i] & ~DE) | ((i < run) == level ? DE : 0));
        CHECK_EQUAL(lvds_level_run(bytes.bytes, size, DE, level), run);
        guarded_release(&bytes);
    }
}

static void check_measured(size_t first, size_t count, lvds_geometry wanted)
{
    lvds_geometry got;
    CHECK_OK(lvds_raster_measure(test_context(), lane + first, count, DE, &got));
    CHECK_EQUAL(got.width, wanted.width);
    CHECK_EQUAL(got.h_total, wanted.h_total);
    CHECK_EQUAL(got.height, wanted.height);
    CHECK_EQUAL(got.v_total, wanted.v_total);
}

static void only_what_a_sample_shows_whole_is_measured(void)
{
    add_frames(small, 3);
    check_measured(1000, clocks - 2000, small);
    check_measured(0, 74 * 52, (lvds_geometry){64, 74, 48});
    check_measured(1000, 1000, (lvds_geometry){64, 74});
    check_measured(74 * 3, 74, (lvds_geometry){64});
    check_measured(74 * 3 + 20, 74, unknown);
    clocks = 0;
    add_noise(5000);
    check_measured(0, clocks, unknown);
    clocks = 0;
}

static void stuck_or_noisy_de_gives_no_frame(void)
{
    add_level(false, 1000000);
    CHECK_EQUAL(find(small).frames, 0);
    CHECK_CONTAINS(test_warnings(), "DE stays low for all 1000000 link clocks");
    add_level(true, 1000000);
    CHECK_EQUAL(find(small).frames, 0);
    CHECK_CONTAINS(test_warnings(), "DE is stuck high from link clock 0");
    add_level(true, 20000);
    CHECK_EQUAL(find(unknown).frames, 0);
    CHECK_CONTAINS(test_warnings(), "DE does not mark lines");
    add_noise(500000);
    CHECK_EQUAL(find(small).frames, 0);
    CHECK_CONTAINS(test_warnings(), "DE does not mark lines");
}

static void frames_are_found_after_a_bad_start(void)
{
    add_level(true, 300000);
    add_frames(small, 2);
    CHECK_EQUAL(find(unknown).intact, 2);
    add_level(false, 5);
    add_level(true, 1);
    add_level(false, 300000);
    add_frames(small, 2);
    CHECK_EQUAL(find(unknown).intact, 2);
    add_noise(2000);
    add_frames(small, 4);
    CHECK_EQUAL(find(unknown).intact, 4);
    add_noise(200000);
    add_frames(small, 40);
    CHECK_EQUAL(find(unknown).intact, 40);
}

static void frames_are_measured_again_when_they_grow(void)
{
    add_frames((lvds_geometry){64, 74, 10, 14}, 3);
    add_frames(small, 4);
    CHECK_EQUAL(find(unknown).intact, 3 + 3);
    CHECK_CONTAINS(test_warnings(), "a partial frame has no vertical blanking after 20 lines");
}

static void frames_outlast_a_stuck_de(void)
{
    add_frames(small, 40);
    add_level(true, 300000);
    add_frames(small, 2);
    add_level(false, 300000);
    CHECK_EQUAL(find(unknown).intact, 42);
    CHECK_CONTAINS(test_warnings(), "DE is stuck high from link clock 153920");
}

static void lines_survive_bit_errors_in_most_of_them(void)
{
    add_frames((lvds_geometry){800, 900, 30, 36}, 3);
    for (size_t at = 0; at < clocks; at += 2 + lvds_random_below(test_random(), 800))
        lane[at] &= (uint8_t)~DE;
    check_measured(0, clocks, (lvds_geometry){800, 900, 30, 36});
    CHECK_EQUAL(find(unknown).frames, 3);
    CHECK_CONTAINS(test_warnings(), "has a glitch");
}

static void few_lines_are_held(void)
{
    const lvds_geometry tall = {16, 20, 1080, 1125};
    add_frames(tall, 10);
    tally seen = find(tall);
    CHECK_EQUAL(seen.most_held, 1080);
    CHECK_EQUAL(seen.before_finish, 10);
    add_frames(tall, 10);
    seen = find(unknown);
    CHECK_EQUAL(seen.most_held, 2 * 1080);
    CHECK_EQUAL(seen.before_finish, 10);
}

static void lines_without_vertical_blanking_are_not_hoarded(void)
{
    for (int line = 0; line < 40000; line++) {
        add_level(true, 8);
        add_level(false, 2);
    }
    tally seen = find(unknown);
    CHECK_EQUAL(seen.intact, 0);
    CHECK(seen.most_held <= 16384);
    CHECK_CONTAINS(test_warnings(), "a partial frame has no vertical blanking after 16384 lines");
}

TEST_MAIN(TEST(a_level_runs_to_its_first_change), TEST(only_what_a_sample_shows_whole_is_measured),
          TEST(stuck_or_noisy_de_gives_no_frame), TEST(frames_are_found_after_a_bad_start),
          TEST(frames_are_measured_again_when_they_grow), TEST(frames_outlast_a_stuck_de),
          TEST(lines_survive_bit_errors_in_most_of_them), TEST(few_lines_are_held),
          TEST(lines_without_vertical_blanking_are_not_hoarded))
