/* Device-tree snippets, modelines and EDIDs as panels. */
#include <stdio.h>
#include <string.h>

#include "formats/panel/timing_import.h"
#include "support/test.h"

static lvds_panel panel;

static lvds_status device_tree(const char *text)
{
    panel = (lvds_panel){0};
    return lvds_import_device_tree(test_context(), "dir/a.dts", text, &panel);
}

static lvds_status modeline(const char *text)
{
    panel = (lvds_panel){0};
    return lvds_import_modeline(test_context(), "a.conf", text, &panel);
}

static lvds_status edid(const void *bytes, size_t size)
{
    panel = (lvds_panel){0};
    return lvds_import_edid(test_context(), "edid", bytes, size, &panel);
}

/* Active, total, sync, back porch and polarity of each direction, then the rate. */
static const char *mode_text(void)
{
    static const char signs[] = "?+-";
    static char text[100];
    const lvds_timing *h = &panel.mode.h;
    const lvds_timing *v = &panel.mode.v;
    snprintf(text, sizeof text, "%u %u %u %u%c %u %u %u %u%c %.2f", h->active, h->total, h->sync,
             h->back_porch, signs[h->polarity], v->active, v->total, v->sync, v->back_porch,
             signs[v->polarity], panel.mode.rate);
    return text;
}

#define SMALL_H "hactive = <800>; hfront-porch = <40>; hsync-len = <48>; hback-porch = <112>;\n"
#define SMALL_V "vactive = <480>; vfront-porch = <7>; vsync-len = <3>; vback-porch = <10>;\n"
#define SMALL "clock-frequency = <30000000>;\n" SMALL_H SMALL_V

static void a_whole_panel_node(void)
{
    CHECK_OK(device_tree("#include <gpio.h>\n"
                         "i2c { clock-frequency = <400000>; };\n"
                         "panel {\n"
                         "  label = \"a; {b} // c\"; data-mapping = \"jeida-24\"; data-mirror;\n"
                         "  panel-timing { /* hactive = <1>;\n */\n"
                         "    clock-frequency = <120000000 148500000 160000000>; // interlaced;\n"
                         "    hactive = <0x780>; vactive = <1080>;\n"
                         "    hfront-porch = <20 88 188>; hsync-len = <44>;\n"
                         "    hback-porch = <116>, <148>, <148>;\n"
                         "    vfront-porch = <2 4 14>; vsync-len = <5>; vback-porch = <044>;\n"
                         "    hsync-active = <0>; vsync-active = <1>; de-active = <1>;\n"
                         "  };\n"
                         "  ports { #address-cells = <1>; port@0 { dual-lvds-odd-pixels; }; };\n"
                         "};\n"));
    CHECK_TEXT(mode_text(), "1920 2200 44 148- 1080 1125 5 36+ 60.00");
    CHECK_TEXT(panel.name, "a.dts");
    CHECK_TEXT(panel.mode.mapping.name, "jeida-24");
    CHECK(panel.mode.mirror);
    CHECK_EQUAL(panel.mode.links, 2);
    CHECK_EQUAL(panel.limits[LVDS_LIMIT_CLOCK].bands[0].min, 60000000);
    CHECK_EQUAL(panel.limits[LVDS_LIMIT_H_TOTAL].bands[0].min, 1050);
    CHECK_EQUAL(panel.limits[LVDS_LIMIT_H_TOTAL].bands[0].max, 1150);
    CHECK_EQUAL(panel.limits[LVDS_LIMIT_V_TOTAL].bands[0].max, 1135);
    CHECK_TEXT(test_warnings(), "");
}

static void bare_properties_state_no_more_than_they_say(void)
{
    CHECK_OK(device_tree("From the datasheet\n\n" SMALL));
    CHECK_TEXT(mode_text(), "800 1000 48 112? 480 500 3 10? 60.00");
    CHECK_EQUAL(panel.mode.links, 0);
    CHECK_EQUAL(panel.mode.mapping.lanes, 0);
    CHECK_EQUAL(panel.limits[LVDS_LIMIT_CLOCK].band_count, 0);
}

static void the_native_mode_is_chosen(void)
{
#define NODES "a: t0 {" SMALL "}; b: t1 { clock-frequency = <25000000>;" SMALL_H SMALL_V "};"
    CHECK_OK(device_tree("display-timings { native-mode = <&b>;" NODES "};"));
    CHECK_NEAR(panel.mode.rate, 50, 1e-9);
    CHECK_TEXT(test_warnings(), "");
    CHECK_OK(device_tree(NODES));
    CHECK_NEAR(panel.mode.rate, 60, 1e-9);
    CHECK_CONTAINS(test_warnings(), "2 timing nodes");
}

static void native_mode_takes_any_reference(void)
{
#define NAMED                                                                                      \
    "t0: t1 {" SMALL                                                                               \
    "phandle = <0x2a>; }; lcd: t1: t2 { clock-frequency = <25000000>;" SMALL_H SMALL_V             \
    "phandle = <43>; };"
    static const char *const trees[] = {
        "timings { native-mode = <0x2b>;" NAMED "};", "timings { native-mode = <&lcd>;" NAMED "};",
        "timings { native-mode = < &t1 >;" NAMED "};",
        "timings { native-mode = <&{/timings/t2}>;" NAMED "};",
        "all: timings { native-mode = <&t0>;" NAMED "}; &all { native-mode = <&t1>; };"};
    for (size_t i = 0; i < LVDS_COUNT(trees); i++) {
        CHECK_OK(device_tree(trees[i]));
        CHECK_NEAR(panel.mode.rate, 50, 1e-9);
    }
    CHECK_TEXT(test_warnings(), "");
    CHECK_OK(device_tree("timings {\nnative-mode = <&t2>;" NAMED "};"));
    CHECK_NEAR(panel.mode.rate, 60, 1e-9);
    CHECK_CONTAINS(test_warnings(), "a.dts:2: native-mode names none");
}

static void bad_device_trees(void)
{
    CHECK_STATUS(device_tree("[panel]\n; comment\nsize = 800x480\n"), LVDS_END);
    CHECK_FAILS(device_tree(SMALL "interlaced;"), LVDS_ERROR_UNSUPPORTED, "interlaced");
    CHECK_FAILS(device_tree(SMALL_H SMALL_V), LVDS_ERROR_INPUT, "no clock-frequency");
    CHECK_FAILS(device_tree(SMALL "hactive = <(1600 / 2)>;"), LVDS_ERROR_INPUT, ":4: hactive");
    CHECK_FAILS(device_tree(SMALL "hsync-len = <1 2>;"), LVDS_ERROR_INPUT, "'<1 2>'");
    CHECK_FAILS(device_tree(SMALL "hsync-len = <08>;"), LVDS_ERROR_INPUT, "'<08>'");
    CHECK_FAILS(device_tree(SMALL "hsync-len = <3 2 1>;"), LVDS_ERROR_INPUT, "order");
    CHECK_FAILS(device_tree(SMALL "hactive = <99999>;"), LVDS_ERROR_LIMIT, "16384");
    CHECK_FAILS(device_tree(SMALL "clock-frequency = <30000>;"), LVDS_ERROR_INPUT, "its unit");
    CHECK_FAILS(device_tree(SMALL "data-mapping = \"spwg\";"), LVDS_ERROR_INPUT, "'spwg'");
    CHECK_FAILS(device_tree("data-mapping = \"vesa-24\";"), LVDS_ERROR_INPUT, "no timing");
}

#define HD "1920 2008 2052 2200 1080 1084 1089 1125"

static void modelines_as_programs_print_them(void)
{
    static const char *const forms[] = {
        "# 1920x1080 60 Hz\r\nModeline \"full hd\"  148.50  " HD " -hsync +vsync\r\n",
        "Section \"Monitor\"\r\tMODELINE hd 148,5 " HD " -HSync +VSync # ours\rEndSection",
        "[ 9.1] (II) modeset(0): Modeline \"1920x1080\"x60.0 148.50 " HD
        " -hsync +vsync (67.5 kHz)",
        "xrandr --newmode \"hd\" 148.5 " HD " -hsync +vsync",
        "\"hd\" 148.5 " HD " -hsync +vsync",
        "148.5\302\240" HD " -hsync\302\240+vsync",
        ("  1920x1080i (0x47) 74.250MHz +HSync +VSync Interlace\n"
         "        h: width  1920 start 2008 end 2052 total 2200 skew    0 clock  33.75KHz\n"
         "        v: height 1080 start 1084 end 1094 total 1125           clock  60.00Hz\n"
         "  1920x1080 (0x48) 148.500MHz -HSync +VSync *current +preferred\n"
         "        h: width  1920 start 2008 end 2052 total 2200 skew    0 clock  67.50KHz\n"
         "        v: height 1080 start 1084 end 1089 total 1125           clock  60.00Hz\n")};
    for (size_t i = 0; i < LVDS_COUNT(forms); i++) {
        CHECK_OK(modeline(forms[i]));
        CHECK_TEXT(mode_text(), "1920 2200 44 148- 1080 1125 5 36+ 60.00");
    }
    CHECK_TEXT(test_warnings(), "");
    CHECK_OK(modeline("Modeline \"a b\" 148.5 " HD "\nModeline \"c\" 100 " HD));
    CHECK_CONTAINS(test_warnings(), "2 modes; using the first, a b");
}

static void bad_modelines(void)
{
    CHECK_STATUS(modeline("[panel]\nnote = see the modeline of 2019\n"), LVDS_END);
    CHECK_STATUS(modeline("0000020 0101 0102 0103 0104 0101 0102 0103 0104"), LVDS_END);
    CHECK_STATUS(modeline("# Modeline \"a\" 148.5 " HD), LVDS_END);
    CHECK_FAILS(modeline("Modeline \"a\" 74.25 " HD " Interlace"), LVDS_ERROR_UNSUPPORTED,
                "interlaced");
    CHECK_FAILS(modeline("\nModeline \"a\" " HD), LVDS_ERROR_INPUT, "a.conf:2: a modeline needs");
    CHECK_FAILS(modeline("Modeline \"a\" 30 800 40 48 112 480 7 3 10"), LVDS_ERROR_INPUT,
                "front porch -760");
}

static void seal(uint8_t *bytes)
{
    bytes[127] = 0;
    for (size_t i = 0; i < 127; i++)
        bytes[127] = (uint8_t)(bytes[127] - bytes[i]);
}

/* A 1400x1050 monitor for 56 to 75 Hz. */
static void make_edid(uint8_t *bytes)
{
    static const uint8_t timing[] = {0x8f, 0x2f, 0x78, 0xd0, 0x51, 0x1a, 0x27, 0x40, 0x58,
                                     0x90, 0x34, 0x00, 0x98, 0x2c, 0x11, 0x00, 0x00, 0x1d};
    static const uint8_t name[] = "\0\0\0\374\0abcd 12 ef\n ";
    static const uint8_t ranges[] = {0, 0, 0, 0xfd, 0, 56, 75};
    memset(bytes, 0, 128);
    memset(bytes + 1, 0xff, 6);
    memcpy(bytes + 54, timing, sizeof timing);
    memcpy(bytes + 72, name, sizeof name);
    memcpy(bytes + 90, ranges, sizeof ranges);
    seal(bytes);
}

static void edids(void)
{
    uint8_t bytes[128];
    make_edid(bytes);
    CHECK_OK(edid(bytes, sizeof bytes));
    CHECK_TEXT(mode_text(), "1400 1864 144 232- 1050 1089 4 32+ 59.98");
    CHECK_TEXT(panel.name, "abcd 12 ef");
    CHECK(lvds_limit_allows(&panel.limits[LVDS_LIMIT_FRAME_RATE], 75.02));
    CHECK(!lvds_limit_allows(&panel.limits[LVDS_LIMIT_FRAME_RATE], 50));
    CHECK_FAILS(edid(bytes, 100), LVDS_ERROR_INPUT, "after 100");
    CHECK_STATUS(edid("[panel]\n", 8), LVDS_END);
    bytes[65] = 0x55; /* bit 8 of the horizontal figures and bit 4 of the vertical ones */
    bytes[58] = 0x53;
    bytes[60] = 0x47;
    CHECK_FAILS(edid(bytes, sizeof bytes), LVDS_ERROR_INPUT, "checksum");
    seal(bytes);
    CHECK_OK(edid(bytes, sizeof bytes));
    CHECK_TEXT(mode_text(), "1400 2376 400 232- 1050 1121 20 32+ 45.71");
    bytes[71] |= 0x80;
    seal(bytes);
    CHECK_FAILS(edid(bytes, sizeof bytes), LVDS_ERROR_UNSUPPORTED, "interlaced");
}

static void edids_as_hex_dumps(void)
{
    static const struct {
        const char *title, *prefix, *gap, *line_end;
        bool addressed;
    } forms[] = {{"LVDS-1 connected\n\tEDID:\n\t\t", "", "", "\n\t\t", false},
                 {"const char edid[128] = {", "0x", ", ", "\r\n", false},
                 {"     0  1  2  3  4  5  6  7\n", "", " ", "  abcd 12 ef\n", true}};
    uint8_t bytes[128];
    make_edid(bytes);
    for (size_t f = 0; f < LVDS_COUNT(forms); f++) {
        lvds_string dump = {0};
        lvds_string_add(&dump, "%s", forms[f].title);
        for (unsigned i = 0; i < 128; i++) {
            if (forms[f].addressed && i % 16 == 0)
                lvds_string_add(&dump, "%02x: ", i);
            lvds_string_add(&dump, "%s%02X%s", forms[f].prefix, bytes[i], forms[f].gap);
            if (i % 16 == 15)
                lvds_string_add(&dump, "%s",
                                i == 15 && forms[f].addressed ? "....\n" : forms[f].line_end);
        }
        lvds_status status = edid(dump.text, dump.length);
        lvds_string_release(&dump);
        CHECK_OK(status);
        CHECK_TEXT(mode_text(), "1400 1864 144 232- 1050 1089 4 32+ 59.98");
    }
}

TEST_MAIN(TEST(a_whole_panel_node), TEST(bare_properties_state_no_more_than_they_say),
          TEST(the_native_mode_is_chosen), TEST(native_mode_takes_any_reference),
          TEST(bad_device_trees), TEST(modelines_as_programs_print_them), TEST(bad_modelines),
          TEST(edids), TEST(edids_as_hex_dumps))
