#include "solve/difference.h"
#include "support/test.h"

static lvds_link_map in_order(const char *mapping, unsigned links)
{
    lvds_link_map map = {.mode = {.mapping = *lvds_mapping_find(mapping), .links = links}};
    for (unsigned link = 0; link < links; link++)
        for (unsigned lane = 0; lane < map.mode.mapping.lanes; lane++)
            map.wiring.lane[link][lane].trace = (int)(link * map.mode.mapping.lanes + lane);
    return map;
}

static void each_part_of_the_mode_has_its_key(void)
{
    const lvds_link_map declared = in_order("vesa-24", 2);
    lvds_link_map found = declared;
    CHECK_EQUAL(lvds_compare_maps(&declared, &found).keys, 0);
    found = in_order("jeida-24", 2);
    found.mode.mirror = true;
    CHECK_EQUAL(lvds_compare_maps(&declared, &found).keys, LVDS_KEY_MAPPING | LVDS_KEY_MIRROR);
    found = in_order("vesa-24", 1);
    CHECK_EQUAL(lvds_compare_maps(&declared, &found).keys, LVDS_KEY_LINKS | LVDS_KEY_LAYOUT);
    found = declared;
    found.mode.layout = LVDS_SPLIT;
    lvds_map_negate_de(&found, true);
    CHECK_EQUAL(found.wiring.lane[1][2].negated, 0x40);
    CHECK_EQUAL(lvds_compare_maps(&declared, &found).keys, LVDS_KEY_LAYOUT | LVDS_KEY_DE_ACTIVE);
}

static void polarity_and_delay_follow_a_trace_to_its_place(void)
{
    const lvds_link_map declared = in_order("vesa-24", 1);
    lvds_link_map found = declared;
    found.wiring.lane[0][0] = (lvds_lane_wiring){.trace = 1, .inverted = true};
    found.wiring.lane[0][1] = (lvds_lane_wiring){.trace = 0, .delay = -2};
    lvds_map_difference difference = lvds_compare_maps(&declared, &found);
    CHECK_EQUAL(difference.keys, LVDS_KEY_LANES | LVDS_KEY_INVERTED | LVDS_KEY_DELAY);
    const lvds_lane_difference *lane = difference.lane[0];
    CHECK(lane[0].rightful == 1 && !lane[0].inverted && lane[0].late == -2);
    CHECK(lane[1].rightful == 0 && lane[1].inverted && lane[1].late == 0);
    CHECK(lane[2].compared && lane[2].rightful == LVDS_NO_TRACE);
}

static void a_lane_that_was_not_probed_contradicts_nothing(void)
{
    lvds_link_map declared = in_order("vesa-24", 2);
    const lvds_link_map found = declared;
    declared.wiring.lane[0][2] = (lvds_lane_wiring){.trace = 6, .silent = 0x0f};
    declared.wiring.lane[1][3].trace = LVDS_NO_TRACE;
    lvds_map_difference difference = lvds_compare_maps(&declared, &found);
    CHECK_EQUAL(difference.keys, 0);
    CHECK(!difference.lane[0][2].compared && !difference.lane[1][3].compared);
    CHECK_EQUAL(lvds_map_traces(&declared), 0x7b);
}

TEST_MAIN(TEST(each_part_of_the_mode_has_its_key),
          TEST(polarity_and_delay_follow_a_trace_to_its_place),
          TEST(a_lane_that_was_not_probed_contradicts_nothing))
