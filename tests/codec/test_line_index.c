/* The line index, on a DE lane that is written here clock by clock. */
#include <lvds/codec.h>

#include <string.h>

#include "support/test.h"

enum { WIDTH = 20, PERIOD = 30, LEAD = 4, HEIGHT = 5, TOTAL = 8, TOP = 2, FRAMES = 3, DE = 0x40 };
enum { CLOCKS = FRAMES * TOTAL * PERIOD };

typedef struct index_seen {
    size_t count;
    lvds_frame frames[FRAMES];
    lvds_line lines[FRAMES][HEIGHT];
} index_seen;

static lvds_status keep(void *user, const lvds_frame *frame)
{
    index_seen *seen = user;
    CHECK(seen->count < FRAMES && frame->picture.height == HEIGHT);
    seen->frames[seen->count] = *frame;
    memcpy(seen->lines[seen->count++], frame->lines, sizeof seen->lines[0]);
    return LVDS_OK;
}

static void it_needs_only_de_and_gives_no_pixels(void)
{
    uint8_t lane[CLOCKS] = {0};
    for (size_t line = 0; line < FRAMES * TOTAL; line++)
        if (line % TOTAL >= TOP && line % TOTAL < TOP + HEIGHT)
            memset(lane + line * PERIOD + LEAD, DE, WIDTH);
    memset(lane + 11 * PERIOD + LEAD + 15, 0, 5);
    const lvds_mode mode = {*lvds_mapping_find("vesa-24"), .links = 2};
    index_seen seen = {0};
    lvds_decoder *index = NULL;
    CHECK_OK(lvds_decoder_create_index(test_context(), &mode, keep, &seen, &index));
    for (size_t at = 0; at < CLOCKS; at += 9)
        CHECK_OK(lvds_decoder_feed(index, &(lvds_symbols){9, .lane[0][2] = lane + at}));
    CHECK_OK(lvds_decoder_finish(index));
    lvds_decoder_free(index);

    CHECK_EQUAL(seen.count, 3);
    const lvds_frame *second = &seen.frames[1];
    CHECK(second->complete && !second->picture.pixels);
    CHECK_EQUAL(second->picture.width, 40);
    CHECK_EQUAL(second->line_clocks, 30);
    CHECK_EQUAL(second->end_clock, 444);
    CHECK_EQUAL(second->damaged_lines, 1);
    CHECK_EQUAL(seen.lines[0][0].first_clock, 64);
    CHECK_EQUAL(seen.lines[1][1].first_clock, 334);
    CHECK_EQUAL(seen.lines[1][1].clocks, 15);
    CHECK_EQUAL(seen.lines[1][1].state, LVDS_LINE_SHORT);
    CHECK_EQUAL(seen.lines[2][4].first_clock, 664);
    CHECK_TEXT(test_warnings(),
               "frame 1, line 1 is short: DE is high for 15 link clocks, not 20\n");
}

static void it_is_refused_without_the_de_lane(void)
{
    uint8_t lane[4] = {0};
    const lvds_mode mode = {*lvds_mapping_find("jeida-18"), .links = 1};
    lvds_decoder *index = NULL;
    CHECK_OK(lvds_decoder_create_index(test_context(), &mode, keep, NULL, &index));
    CHECK_FAILS(lvds_decoder_feed(index, &(lvds_symbols){4, .lane[0][0] = lane}), LVDS_ERROR_USAGE,
                "lane 2 of link 0 is NULL");
    lvds_decoder_free(index);
}

TEST_MAIN(TEST(it_needs_only_de_and_gives_no_pixels), TEST(it_is_refused_without_the_de_lane))
