/* A source's link map as data: reading it, spelling another, and reading a capture with another. */
#include <stdio.h>
#include <string.h>

#include "support/files/rig.h"
#include "support/scratch.h"
#include "support/test.h"

enum { WIDTH = 64, HEIGHT = 24 };

static const char *write_capture(rig *r, const char *name, const char *faults)
{
    const char *path = scratch_path(name);
    lvds_sink *sink = NULL;
    rig_paint(r, "ident");
    rig_send(r, 1);
    if (faults)
        rig_inject(r, faults);
    CHECK_OK(lvds_sink_open(test_context(), path, &r->mode, 0, NULL, &sink));
    CHECK_OK(lvds_sink_write(sink, &r->symbols));
    CHECK_OK(lvds_sink_finish(sink));
    lvds_sink_free(sink);
    return path;
}

static lvds_source *open_with(const rig *r, const char *path, const lvds_link_map *map)
{
    lvds_source *source = NULL;
    CHECK_OK(lvds_source_open_with(test_context(), &path, 1, r->settings,
                                   &(lvds_source_options){.map = map}, &source));
    return source;
}

/* Valid until the next call. */
static const char *options_of(const lvds_source *source, const lvds_link_map *map, bool exact)
{
    static char text[1024];
    lvds_report *report = NULL;
    CHECK_OK(lvds_source_describe_map(test_context(), source, map, &report));
    snprintf(text, sizeof text, "%s", lvds_report_text(report, "options"));
    CHECK_EQUAL(lvds_report_number(report, "options_exact"), exact);
    lvds_report_free(report);
    return text;
}

static void the_map_says_where_each_lane_was_found(void)
{
    rig r = rig_make("jeida-24", 1, 4 * WIDTH, HEIGHT);
    const char *path = write_capture(&r, "capture.vcd", "lane-swap:0:1,inverted-lane:3");
    lvds_source *source = open_with(&r, path, NULL);
    const lvds_link_map *map = lvds_source_map(source);
    const lvds_lane_wiring *lanes = map->wiring.lane[0];
    CHECK_TEXT(map->mode.mapping.name, "jeida-24");
    CHECK_TEXT(lvds_source_channel(source, lanes[0].trace), "link0_lane1");
    CHECK_TEXT(lvds_source_channel(source, lanes[1].trace), "link0_lane0");
    CHECK(!lanes[0].inverted && lanes[3].inverted);
    CHECK(!lvds_source_channel(source, LVDS_NO_TRACE) && !lvds_source_channel(source, 4));
    CHECK(!lvds_source_candidate(source, 0));
    CHECK_CONTAINS(
        options_of(source, map, true),
        "--mapping jeida-24 --links 1 --clock link0_clk --lanes "
        "link0_lane1,link0_lane0,link0_lane2,link0_lane3 --invert link0_lane3 --delay 0");
    lvds_source_free(source);
    rig_release(&r);
}

static void exchange_links(lvds_link_map *map)
{
    const lvds_wiring before = map->wiring;
    memcpy(map->wiring.lane[0], before.lane[1], sizeof before.lane[1]);
    memcpy(map->wiring.lane[1], before.lane[0], sizeof before.lane[0]);
}

static void links_take_their_clocks_along(void)
{
    rig r = rig_make("jeida-18", 2, 4 * WIDTH, HEIGHT);
    rig_set(&r, "size", "256x24");
    lvds_source *source = open_with(&r, write_capture(&r, "dual.vcd", NULL), NULL);
    lvds_link_map map = *lvds_source_map(source);
    exchange_links(&map);
    map.mode.layout = LVDS_SPLIT;
    map.wiring.lane[1][0].delay = -2;
    const char *options = options_of(source, &map, true);
    CHECK_CONTAINS(options, "--layout split --clock link1_clk,link0_clk --lanes link1_lane0,"
                            "link1_lane1,link1_lane2,link0_lane0,link0_lane1,link0_lane2 --invert "
                            "none --delay link0_lane0=-2");
    CHECK_CONTAINS(options, " --size 256x24");
    CHECK_CONTAINS(options, " --de-active high");
    map.wiring.lane[0][2].negated = map.wiring.lane[1][2].negated = 0x40;
    CHECK_CONTAINS(options_of(source, &map, true), " --de-active low");
    map.mode.links = 1;
    CHECK_CONTAINS(options_of(source, &map, true), "--links 1 --clock link1_clk --lanes");
    lvds_source_free(source);
    rig_release(&r);
}

static void a_table_without_a_name_has_no_exact_options(void)
{
    rig r = rig_make("vesa-24", 1, WIDTH, HEIGHT);
    lvds_source *source = open_with(&r, write_capture(&r, "stream.lvds", NULL), NULL);
    lvds_link_map map = *lvds_source_map(source);
    map.mode.mapping.slots[0][1] = LVDS_BIT_R + 4;
    map.mode.mapping.slots[0][2] = LVDS_BIT_R + 5;
    CHECK(!strstr(options_of(source, &map, false), "--mapping"));
    lvds_source_free(source);
    rig_release(&r);
}

static void a_given_map_is_read_as_it_is(void)
{
    rig r = rig_make("vesa-24", 1, 4 * WIDTH, HEIGHT);
    const char *path = write_capture(&r, "given.vcd", NULL);
    lvds_source *source = open_with(&r, path, NULL);
    lvds_link_map map = *lvds_source_map(source);
    lvds_source_free(source);
    /* The control lane three ways: its blanking is 0000000, and DE is the first slot. */
    const int control = map.wiring.lane[0][2].trace;
    map.wiring.lane[0][0] = (lvds_lane_wiring){control, .inverted = true};
    map.wiring.lane[0][1] = (lvds_lane_wiring){control, .negated = 0x40};
    map.wiring.lane[0][3] = (lvds_lane_wiring){LVDS_NO_TRACE};
    source = open_with(&r, path, &map);
    const lvds_symbols *symbols = NULL;
    CHECK_OK(lvds_source_read(source, &symbols));
    CHECK_EQUAL(symbols->lane[0][0][0], 0x7f);
    CHECK_EQUAL(symbols->lane[0][1][0], 0x40);
    CHECK_EQUAL(symbols->lane[0][2][0], 0x00);
    CHECK_TEXT(lvds_report_text(lvds_source_reading(source), "lanes/3"), "-");
    CHECK_EQUAL(lvds_report_number(lvds_source_reading(source), "detected"), 0);
    lvds_source_free(source);
    rig_release(&r);
}

static void a_map_that_cannot_be_read_is_refused(void)
{
    rig r = rig_make("vesa-24", 1, WIDTH, HEIGHT);
    const char *path = write_capture(&r, "refused.lvds", NULL);
    lvds_source *source = open_with(&r, path, NULL);
    lvds_link_map map = *lvds_source_map(source);
    lvds_source *other = NULL;
    lvds_report *report = NULL;
    map.wiring.lane[0][1].trace = 4;
    CHECK_FAILS(lvds_source_open_with(test_context(), &path, 1, NULL,
                                      &(lvds_source_options){.map = &map}, &other),
                LVDS_ERROR_USAGE, "puts lane 1 of link 0 on trace 4, which the capture lacks");
    map.wiring.lane[0][1] = (lvds_lane_wiring){1, .delay = 449};
    CHECK_FAILS(lvds_source_describe_map(test_context(), source, &map, &report), LVDS_ERROR_USAGE,
                "by 449 bit times; give from -448 to 448");
    map.mode.links = 3;
    CHECK_FAILS(lvds_source_describe_map(test_context(), source, &map, &report), LVDS_ERROR_USAGE,
                "1, 2 or 4 links, not 3");
    CHECK(!other && !report);
    lvds_source_free(source);
    rig_release(&r);
}

TEST_MAIN(TEST(the_map_says_where_each_lane_was_found), TEST(links_take_their_clocks_along),
          TEST(a_table_without_a_name_has_no_exact_options), TEST(a_given_map_is_read_as_it_is),
          TEST(a_map_that_cannot_be_read_is_refused))
