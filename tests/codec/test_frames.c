/* How the decoder finds lines and frames, and what it says of damage. scene.h has the notation. */
#include <stdio.h>
#include <string.h>

#include "support/scene.h"
#include "support/test.h"

#define FRAME "########"
#define WHOLE "[........]"
#define DECODES(frames, ...) CHECK_TEXT(scene_decode((scene){__VA_ARGS__}), frames)
#define DECODES_QUIETLY(...) (DECODES(__VA_ARGS__), CHECK_TEXT(test_warnings(), ""))
#define WARNS(text) CHECK_CONTAINS(test_warnings(), text)

static const lvds_mode known = {.h = {SCENE_WIDTH, SCENE_PERIOD}, .v = {8, 11, 1, 1}};

static void whole_frames_need_no_size(void)
{
    DECODES_QUIETLY(WHOLE, "_" FRAME "_");
    DECODES_QUIETLY(WHOLE " " WHOLE, "_" FRAME "_" FRAME "_");
    DECODES_QUIETLY(WHOLE " " WHOLE " " WHOLE, "_" FRAME "_" FRAME "_" FRAME);
    DECODES_QUIETLY(WHOLE " " WHOLE, "______________" FRAME "___" FRAME "______________");
    DECODES_QUIETLY(WHOLE " (...ccccc)", "______________" FRAME "___###");
}

static void only_vertical_blanking_shows_where_a_frame_starts(void)
{
    const size_t last_pixel = SCENE_BEFORE + SCENE_WIDTH - 1;
    DECODES_QUIETLY("(........)", FRAME "_");
    DECODES_QUIETLY("(........)", "_" FRAME);
    DECODES_QUIETLY(WHOLE, "_" FRAME "_", last_pixel, SCENE_PERIOD - SCENE_BEFORE - 1);
    DECODES_QUIETLY("(........)", "_" FRAME "_", last_pixel + 1);
    DECODES_QUIETLY("(........)", "_" FRAME "_", 0, SCENE_PERIOD - SCENE_BEFORE);
    DECODES_QUIETLY(WHOLE, FRAME, .mode = known);
}

static void describe_cut(char *frames, size_t size, size_t first, size_t end)
{
    size_t length = 0;
    for (size_t top = 2; top < 35; top += 11) {
        char rows[9] = {0};
        bool any = false;
        for (size_t row = 0; row < 8; row++) {
            const size_t start = (top + row) * SCENE_PERIOD + SCENE_BEFORE;
            rows[row] = start >= first && start + SCENE_WIDTH <= end ? '.' : 'c';
            any |= start + SCENE_WIDTH > first && start < end;
        }
        if (any)
            length +=
                (size_t)snprintf(frames + length, size - length,
                                 strchr(rows, 'c') ? "%s(%s)" : "%s[%s]", length ? " " : "", rows);
    }
}

static void a_capture_may_start_and_end_anywhere(void)
{
    const size_t frame = 11 * SCENE_PERIOD;
    for (size_t first = 0; first < frame; first++) {
        const size_t skip_end = lvds_random_below(test_random(), (uint32_t)frame);
        char frames[64];
        scene given = {"__" FRAME "___" FRAME "___" FRAME "_", first, skip_end};
        given.mode = first % 2 ? known : (lvds_mode){.links = 4, .layout = LVDS_SPLIT};
        describe_cut(frames, sizeof frames, first, 3 * frame - skip_end);
        CHECK_TEXT(scene_decode(given), frames);
        CHECK_TEXT(test_warnings(), "");
    }
}

static void less_than_a_frame_gives_the_lines_there_are(void)
{
    DECODES_QUIETLY("(c.c)", "###", 20, 20);
    DECODES_QUIETLY("(cc)", "##", 20, 20, {.links = 2, .layout = LVDS_SPLIT});
    DECODES_QUIETLY("(.)", "#");
    DECODES_QUIETLY("(c)", "#", 20, 20);
    DECODES_QUIETLY("(c)", "#", 0, 20);
    DECODES_QUIETLY("(...) (..)", "###___##");
    DECODES_QUIETLY("(c.cccccc)", "###", 20, 20, known);
    DECODES_QUIETLY("(ccccc...) (..cccccc)", "###___##", .mode = known);
    DECODES("(...m..)", "###_##");
}

static void damaged_lines_are_reported_by_frame_and_line(void)
{
    DECODES(WHOLE " [.s.l.m..]", "__" FRAME "___#s#l#_##_");
    CHECK_TEXT(test_warnings(), "frame 1, line 1 is short: DE is high for 11 link clocks, not 40\n"
                                "frame 1, line 3 is long: DE is high for 43 link clocks, not 40\n"
                                "frame 1, line 5 is missing: DE stays low\n");
    DECODES("[...s....]", "__###r####_");
    DECODES("[...l....]", "__###b####_");
    DECODES("[ssmmll........]", "___ss__ll" FRAME "___");
    WARNS("frame 0, lines 2 to 3 are missing");
    WARNS("2 short, 2 long, 2 missing");
    DECODES("(ccccc.s.) [..l.....]", "#s#___##l#####_");
    WARNS("a partial frame, line 6 is short");
    WARNS("frame 0, line 2 is long");
}

static void the_first_line_or_frame_may_be_the_damaged_one(void)
{
    DECODES("[s.......]", "__s#######_");
    DECODES_QUIETLY("(cccccc..) " WHOLE, "r##___" FRAME "_", SCENE_BEFORE + 1);
    DECODES("[l.......]", "__l#######_");
    DECODES("[.m......]", "__#_######_");
    DECODES("[m.......] " WHOLE " " WHOLE, "___#######___" FRAME "___" FRAME "_");
    DECODES("[.......m] " WHOLE " " WHOLE, "__#######____" FRAME "___" FRAME "_");
    DECODES("[m.......] " WHOLE, "___#######___" FRAME "_");
    DECODES("[m.......]", "___#######_", .mode = known);
    WARNS("frame 0, line 0 is missing");
    DECODES("[.......m]", "__#######__", .mode = known);
}

static void missing_lines_are_told_from_blanking(void)
{
    const lvds_mode modes[] = {{.links = 1}, known};
    for (size_t i = 0; i < LVDS_COUNT(modes); i++) {
        DECODES(WHOLE " [m.......] " WHOLE, "__" FRAME "____#######___" FRAME "_",
                .mode = modes[i]);
        DECODES(WHOLE " [.......m] " WHOLE, "__" FRAME "___#######____" FRAME "_",
                .mode = modes[i]);
        DECODES(WHOLE " [..mmmm..] " WHOLE, "__" FRAME "___##____##___" FRAME "_",
                .mode = modes[i]);
        DECODES("[...m....] [...m....]", "__###_####___###_####_", .mode = modes[i]);
        DECODES("(ccc..m..) " WHOLE, "##_##___" FRAME "_", .mode = modes[i]);
    }
    DECODES(WHOLE " [...m....] " WHOLE, "_" FRAME "_###_####_" FRAME "_");
}

static void a_frame_of_another_height_is_reported(void)
{
    DECODES(WHOLE " " WHOLE " [.......m] " WHOLE, "__" FRAME "___" FRAME "___#######___" FRAME "_");
    WARNS("frame 2 has 7 lines, not 8");
    DECODES(WHOLE " " WHOLE " " WHOLE " " WHOLE,
            "__" FRAME "___" FRAME "__#" FRAME "___" FRAME "_");
    WARNS("frame 2 has 9 lines, not 8");
}

static void glitches_move_nothing(void)
{
    DECODES(WHOLE " " WHOLE, "g_e######e_g_" FRAME "g");
    WARNS("DE is high for 1 clock in the blanking at link clock 23; ignored");
    DECODES(WHOLE, "__d###d###_");
    WARNS("frame 0, line 0 has a glitch");
    WARNS("frame 0, line 4 has a glitch");
}

static void blanking_may_vary(void)
{
    DECODES_QUIETLY(WHOLE " " WHOLE " " WHOLE, "__#j#jj#j#___jjj####j_____#j######__");
    DECODES("[..s..m..]", "__jjsjj_j#__");
    DECODES_QUIETLY("(.......)", "j##j####", SCENE_BEFORE + SCENE_WIDTH);
}

static void a_gap_ends_a_frame(void)
{
    DECODES_QUIETLY("(...ccccc) (cccc....) " WHOLE, "__###|####___" FRAME "_");
    DECODES_QUIETLY(WHOLE " " WHOLE, "__" FRAME "_|_" FRAME "_");
    DECODES_QUIETLY("(cccccccc) " WHOLE, "#|_" FRAME "_", 20, .mode = known);
}

static void a_given_size_is_kept(void)
{
    DECODES("[......]", "__" FRAME "_", .mode = {.h.active = 30, .v.active = 6});
    WARNS("frames are 40x8, not the 30x6 given");
    DECODES("[........mm]", "__" FRAME "_",
            .mode = {.links = 2, .layout = LVDS_SPLIT, .h.active = 96, .v.active = 10});
    WARNS("frames are 80x8, not the 96x10 given");
    DECODES("[....] [....]", "__" FRAME "___" FRAME "_", .mode = {.h.active = 40, .v.active = 4});
    WARNS("frames are 40x8, not the 40x4 given");
    DECODES("(..cc)", "##", .mode = {.h.active = 30, .v.active = 4});
    WARNS("lines are 40 pixels wide, not the 30 given");
}

TEST_MAIN(TEST(whole_frames_need_no_size), TEST(only_vertical_blanking_shows_where_a_frame_starts),
          TEST(a_capture_may_start_and_end_anywhere),
          TEST(less_than_a_frame_gives_the_lines_there_are),
          TEST(damaged_lines_are_reported_by_frame_and_line),
          TEST(the_first_line_or_frame_may_be_the_damaged_one),
          TEST(missing_lines_are_told_from_blanking), TEST(a_frame_of_another_height_is_reported),
          TEST(glitches_move_nothing), TEST(blanking_may_vary), TEST(a_gap_ends_a_frame),
          TEST(a_given_size_is_kept))
