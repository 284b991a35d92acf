#include <math.h>
#include <string.h>

#include "formats/panel/mapping_file.h"
#include "formats/panel/panel_file.h"
#include "link/settings.h"
#include "support/scratch.h"
#include "support/test.h"

#define LANES_0_TO_2                                                                               \
    "lane0 = G0 R5 R4 R3 R2 R1 R0\nlane1 = B1 B0 G5 G4 G3 G2 G1\nlane2 = DE VS HS B5 B4 B3 B2\n"

static lvds_panel panel;

static lvds_status load(const char *text)
{
    return lvds_panel_load(test_context(), scratch_text("mine.ini", text), &panel);
}

static void built_in_panels_meet_their_own_limits(void)
{
    static const struct {
        const char *name;
        const char *mapping;
        uint32_t links;
        double clock_hz;
    } expected[] = {
        {"v320bj3", "vesa-24", 1, 75441600},     {"V315H3-le2", "vesa-24", 2, 74.25e6},
        {"v520h1", "jeida-24", 2, 74.25e6},      {"v370h3", "vesa-30", 2, 74.25e6},
        {"v236h3", "vesa-24", 4, 74.25e6},       {"1080p60-dual", "vesa-24", 2, 74.25e6},
        {"1080P120-dual", "vesa-24", 2, 148.5e6}};
    for (size_t i = 0; i < LVDS_COUNT(expected); i++) {
        CHECK_OK(lvds_panel_load(test_context(), expected[i].name, &panel));
        CHECK_TEXT(panel.mode.mapping.name, expected[i].mapping);
        CHECK_EQUAL(panel.mode.links, expected[i].links);
        CHECK_NEAR(lvds_mode_clock_hz(&panel.mode), expected[i].clock_hz, 0);
        lvds_panel_warn_outside(test_context(), &panel, &panel.mode);
    }
    CHECK(!lvds_panel_at(LVDS_COUNT(expected)));
    CHECK_TEXT(test_warnings(), "");
}

static void limits_pins_and_straps_are_read(void)
{
    CHECK_OK(lvds_panel_load(test_context(), "v320bj3", &panel));
    const lvds_limit *rate = &panel.limits[LVDS_LIMIT_FRAME_RATE];
    CHECK(lvds_limit_allows(rate, 53) && !lvds_limit_allows(rate, 55) &&
          lvds_limit_allows(rate, 57));
    CHECK_NEAR(panel.limits[LVDS_LIMIT_SKEW].bands[0].min, -400e-12, 0);
    CHECK_NEAR(panel.limits[LVDS_LIMIT_SPREAD_DEPTH].bands[0].max, 0.02, 0);
    CHECK(isnan(panel.limits[LVDS_LIMIT_JITTER].bands[0].min));
    CHECK(panel.clock_pin[0] == 21 && panel.lane_pin[0][3] == 24);
    CHECK(panel.straps[0].pin == 9 && panel.straps[0].mapping_when_high);
    CHECK_TEXT(panel.straps[0].mapping, "jeida-24");
}

static void a_file_typed_loosely_reads_like_a_clean_one(void)
{
    CHECK_OK(load("\xef\xbb\xbfMy panel: notes\r\n\r\n[ Mode ]\r\n  SIZE: 800 x 480 # native\r\n"
                  "\tLinks=1\r\n  Mapping = \"JEIDA-24\"\r\nback_porch = 40x10\rrate =\xc2\xa0"
                  "60 Hz"));
    CHECK(panel.mode.h.active == 800 && panel.mode.v.back_porch == 10 && panel.mode.rate == 60);
    CHECK_TEXT(panel.mode.mapping.name, "jeida-24");
    CHECK_TEXT(panel.name, "mine.ini");
    CHECK_TEXT(test_warnings(), "");
    CHECK_OK(load("[panel]\nname = 8 \xb5m\n[mode]\nlinks = 1\n"));
    CHECK_CONTAINS(test_warnings(), "'8 ?m' has characters that are not UTF-8");
}

static void mistakes_are_named_with_their_line(void)
{
    static const char *const cases[][2] = {
        {"[mode]\nsize = 8x8\nlnks = 2\n",
         "mine.ini:3: unknown key of [mode] 'lnks'; did you mean 'links'?"},
        {"[mode]\nrate = 59,94\n", "mine.ini:2: rate takes"},
        {"[mode]\nrate = 50\nrate = 60\n", "mine.ini:3: rate is given twice"},
        {"[mode]\nsize 8x8\n", "mine.ini:2: neither"},
        {"[mode]\nlinks = 1\n[limits]\nclock_hz = 60 MHz / 80\n",
         "mine.ini:4: the figures do not rise"},
        {"[mode]\nlinks = 4\nsize = 1366x768\n", "mine.ini: a width of 1366"},
        {"[mode]\nmapping = vesa-24\n[mapping]\n" LANES_0_TO_2, "names one mapping"},
        {"", "no [mode] section"},
    };
    for (size_t i = 0; i < LVDS_COUNT(cases); i++)
        CHECK_FAILS(load(cases[i][0]), LVDS_ERROR_INPUT, cases[i][1]);
    CHECK_FAILS(load("[panel]\nversion = 2\n"), LVDS_ERROR_UNSUPPORTED, "update lvds");
    CHECK_FAILS(lvds_panel_load(test_context(), "v230bj3", &panel), LVDS_ERROR_USAGE,
                "did you mean V320BJ3-L01?");
}

static void a_mapping_file_is_found_beside_its_panel(void)
{
    scratch_text("table.ini",
                 "name = vesa-24\n" LANES_0_TO_2 "Lane 3 = x, r6, r7, g6, g7, b6, b7\n");
    CHECK_OK(load("[mode]\nmapping = table.ini\n"));
    const lvds_mapping *mapping = &panel.mode.mapping;
    CHECK(mapping->lanes == 4 && mapping->depth == 8 && mapping->slots[3][1] == LVDS_BIT_R + 6);
    CHECK_TEXT(mapping->name, "custom");
}

static void a_bad_mapping_file_is_refused(void)
{
    static const char *const cases[][2] = {
        {"lane0 = G0 R5 R4\n", "bad.ini:1: the lane lists 3 bits"},
        {"lane0 = G0 R5 R4 R3 R2 R1 RO\n", "'RO' is not a bit"},
        {LANES_0_TO_2 "lane4 = -- B7 B6 G7 G6 R7 R6\n", "lane3 is missing"},
        {LANES_0_TO_2 "lane3 = -- B7 B6 G7 G6 R7 --\n", "no slot carries R6"},
    };
    lvds_mapping mapping;
    for (size_t i = 0; i < LVDS_COUNT(cases); i++)
        CHECK_FAILS(
            lvds_mapping_load(test_context(), scratch_text("bad.ini", cases[i][0]), &mapping),
            LVDS_ERROR_INPUT, cases[i][1]);
    CHECK_FAILS(lvds_mapping_load(test_context(), "OpenLDI", &mapping), LVDS_ERROR_USAGE, "both");
}

static void a_printed_mode_loads_back_whatever_its_name(void)
{
    lvds_mode mode = {*lvds_mapping_find("jeida-30"),
                      4,
                      LVDS_SPLIT,
                      true,
                      true,
                      {64, 96, 8, 12, LVDS_SYNC_NEGATIVE},
                      {48, 57, 2, 3, LVDS_SYNC_POSITIVE},
                      59.94};
    mode.mapping.slots[4][0] = LVDS_BIT_HS;
    mode.mapping.slots[2][2] = LVDS_BIT_RESERVED;
    lvds_string text = {0};
    lvds_panel_print_mode("a ;b\n[limits]", &mode, &text);
    CHECK_OK(load(text.text));
    lvds_string_release(&text);
    const lvds_mode *read = &panel.mode;
    CHECK(lvds_mapping_equal(&read->mapping, &mode.mapping));
    CHECK(read->links == 4 && read->layout == LVDS_SPLIT && read->mirror && read->reserved_high);
    CHECK(memcmp(&read->h, &mode.h, sizeof mode.h) == 0 &&
          memcmp(&read->v, &mode.v, sizeof mode.v) == 0);
    CHECK_NEAR(read->rate, 59.94, 0);
    CHECK_TEXT(panel.name, "a _b_[limits]");
}

static void options_override_the_panel_in_any_order(void)
{
    lvds_context *context = test_context();
    lvds_settings *settings = NULL;
    lvds_mode mode;
    CHECK_OK(lvds_settings_create(context, &settings));
    CHECK_OK(lvds_settings_set(context, settings, "rate", "55"));
    CHECK_OK(lvds_settings_set(context, settings, "mapping", "vesa-24"));
    CHECK_OK(lvds_settings_set(context, settings, "panel", "v520h1"));
    CHECK_OK(lvds_settings_set(context, settings, "hsync", "positive"));
    CHECK_FAILS(lvds_settings_set(context, settings, "links", "3"), LVDS_ERROR_USAGE, "1|2|4");
    CHECK_FAILS(lvds_settings_set(context, settings, "miror", NULL), LVDS_ERROR_USAGE, "mirror");
    CHECK_OK(lvds_settings_mode(context, settings, 64, 48, &mode));
    CHECK(mode.h.active == 1920 && mode.h.total == 2200 && mode.links == 2 && mode.rate == 55);
    CHECK_TEXT(mode.mapping.name, "vesa-24");
    CHECK_CONTAINS(test_warnings(),
                   "55 Hz, outside V520H1-L05's limit of 47 Hz to 53 Hz or 57 Hz to 63 Hz");
    CHECK_CONTAINS(test_warnings(), "HS and VS");
    lvds_settings_free(settings);
}

TEST_MAIN(TEST(built_in_panels_meet_their_own_limits), TEST(limits_pins_and_straps_are_read),
          TEST(a_file_typed_loosely_reads_like_a_clean_one),
          TEST(mistakes_are_named_with_their_line), TEST(a_mapping_file_is_found_beside_its_panel),
          TEST(a_bad_mapping_file_is_refused), TEST(a_printed_mode_loads_back_whatever_its_name),
          TEST(options_override_the_panel_in_any_order))
