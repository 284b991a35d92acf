/* Programs that are already compiled rely on where each public field lies, given here for 64-bit
 * processors. Never change a number: a new field takes the place of a spare one, or ends a struct
 * that only the library makes. */
#include <lvds/codec.h>
#include <lvds/contact_sheet.h>
#include <lvds/margins.h>
#include <lvds/pattern.h>
#include <lvds/settings.h>

#include "support/test.h"

#define AT(type, field, offset) CHECK_EQUAL(offsetof(type, field), offset)

static void modes_keep_their_layout(void)
{
    AT(lvds_mapping, lanes, 32);
    AT(lvds_mapping, depth, 33);
    AT(lvds_mapping, slots, 34);
    CHECK_EQUAL(sizeof(lvds_mapping), 96);
    AT(lvds_timing, total, 4);
    AT(lvds_timing, sync, 8);
    AT(lvds_timing, back_porch, 12);
    AT(lvds_timing, polarity, 16);
    AT(lvds_mode, links, 96);
    AT(lvds_mode, layout, 100);
    AT(lvds_mode, mirror, 104);
    AT(lvds_mode, reserved_high, 105);
    AT(lvds_mode, h, 108);
    AT(lvds_mode, v, 128);
    AT(lvds_mode, rate, 152);
    AT(lvds_mode, clock_hz, 160);
    CHECK_EQUAL(sizeof(lvds_mode), 224);
}

static void symbols_and_pictures_keep_their_layout(void)
{
    AT(lvds_symbols, lane, 8);
    AT(lvds_symbols, after_gap, 168);
    CHECK_EQUAL(sizeof(lvds_symbols), 208);
    AT(lvds_picture, height, 4);
    AT(lvds_picture, format, 8);
    AT(lvds_picture, stride, 16);
    AT(lvds_picture, pixels, 24);
    CHECK_EQUAL(sizeof(lvds_picture), 48);
}

static void frames_keep_their_layout(void)
{
    AT(lvds_line, clocks, 8);
    AT(lvds_line, state, 12);
    AT(lvds_line, skipped, 16);
    AT(lvds_line, dropouts, 20);
    CHECK_EQUAL(sizeof(lvds_line), 24);
    AT(lvds_frame, lines, 48);
    AT(lvds_frame, index, 56);
    AT(lvds_frame, complete, 64);
    AT(lvds_frame, damaged_lines, 68);
    AT(lvds_frame, line_clocks, 72);
    AT(lvds_frame, end_clock, 80);
}

static void link_maps_keep_their_layout(void)
{
    AT(lvds_lane_wiring, inverted, 4);
    AT(lvds_lane_wiring, delay, 8);
    AT(lvds_lane_wiring, silent, 12);
    AT(lvds_lane_wiring, negated, 13);
    CHECK_EQUAL(sizeof(lvds_lane_wiring), 20);
    AT(lvds_link_map, wiring, 224);
    CHECK_EQUAL(sizeof(lvds_link_map), 656);
    AT(lvds_source_options, map, 32);
    CHECK_EQUAL(sizeof(lvds_source_options), 80);
}

static void descriptions_keep_their_layout(void)
{
    AT(lvds_option, value, 8);
    AT(lvds_option, help, 16);
    AT(lvds_pattern_info, argument, 8);
    AT(lvds_pattern_info, reveals, 16);
    AT(lvds_pattern_info, animated, 24);
    AT(lvds_tile, title, 48);
    AT(lvds_tile, caption, 56);
    CHECK_EQUAL(sizeof(lvds_tile), 80);
}

TEST_MAIN(TEST(modes_keep_their_layout), TEST(symbols_and_pictures_keep_their_layout),
          TEST(frames_keep_their_layout), TEST(link_maps_keep_their_layout),
          TEST(descriptions_keep_their_layout))
