#include "link/mode.h"
#include "support/test.h"

static void check_links_of_columns(uint32_t links, lvds_layout layout, const char *expected)
{
    lvds_mode mode = {.links = links, .layout = layout, .h.active = 8};
    char found[9] = {0};
    for (uint32_t x = 0; x < 8; x++) {
        uint32_t clock = 0;
        unsigned link = lvds_mode_locate(&mode, x, &clock);
        found[x] = (char)('0' + link);
        CHECK_EQUAL(lvds_mode_column(&mode, link, clock), x);
    }
    CHECK_TEXT(found, expected);
}

static void link_0_carries_the_leftmost_pixel(void)
{
    check_links_of_columns(1, LVDS_SPLIT, "00000000");
    check_links_of_columns(2, LVDS_INTERLEAVED, "01010101");
    check_links_of_columns(2, LVDS_SPLIT, "00001111");
    check_links_of_columns(4, LVDS_INTERLEAVED, "01230123");
    check_links_of_columns(4, LVDS_SPLIT, "01012323");
}

static void defaults_give_the_usual_1080p_raster(void)
{
    lvds_mode mode = {.h.active = 1920, .v.active = 1080};
    CHECK_OK(lvds_mode_complete(test_context(), &mode));
    CHECK_TEXT(mode.mapping.name, "vesa-24");
    CHECK(mode.links == 1 && mode.h.total == 2200 && mode.v.total == 1125);
    CHECK_NEAR(lvds_mode_clock_hz(&mode), 148.5e6, 0);
}

static void any_blanking_starts_and_ends_a_stream(void)
{
    for (uint32_t i = 0; i < 3 * 12 * 12; i++) {
        uint32_t links = 1U << i % 3;
        lvds_mode mode = {
            .links = links, .h = {8, 8 + links * (1 + i / 3 % 12)}, .v = {5, 6 + i / 36}};
        CHECK_OK(lvds_mode_complete(test_context(), &mode));
        CHECK(mode.v.sync > 0);
        CHECK(mode.h.sync + mode.h.back_porch + mode.h.active < mode.h.total);
    }
}

static void a_width_that_does_not_divide_says_what_would(void)
{
    lvds_mode mode = {.links = 4, .h.active = 1366, .v.active = 768};
    CHECK_FAILS(lvds_mode_complete(test_context(), &mode), LVDS_ERROR_USAGE,
                "1364 or 1368 would, and so would --links 2");
    mode = (lvds_mode){.links = 2, .h = {64, 81}, .v.active = 48};
    CHECK_FAILS(lvds_mode_complete(test_context(), &mode), LVDS_ERROR_USAGE, "total of 81");
}

static void impossible_timing_is_refused(void)
{
    lvds_mode mode = {.h = {64, 64}, .v.active = 48};
    CHECK_FAILS(lvds_mode_complete(test_context(), &mode), LVDS_ERROR_USAGE, "no blanking");
    mode = (lvds_mode){.h = {64, 80, 10, 7}, .v.active = 48};
    CHECK_FAILS(lvds_mode_complete(test_context(), &mode), LVDS_ERROR_USAGE, "do not fit");
    mode = (lvds_mode){.h.active = 16000, .v.active = 16000};
    CHECK_FAILS(lvds_mode_complete(test_context(), &mode), LVDS_ERROR_LIMIT, "16000x16000");
    mode = (lvds_mode){.links = 2};
    CHECK_FAILS(lvds_mode_complete(test_context(), &mode), LVDS_ERROR_USAGE, "--size");
}

static void porches_are_rounded_to_whole_clocks(void)
{
    lvds_mode mode = {.links = 2, .h = {1366, 1792, 143, 213}, .v.active = 768};
    CHECK_OK(lvds_mode_complete(test_context(), &mode));
    CHECK(mode.h.sync == 144 && mode.h.back_porch == 212);
    CHECK_CONTAINS(test_notes(), "144 and 212");
}

TEST_MAIN(TEST(link_0_carries_the_leftmost_pixel), TEST(defaults_give_the_usual_1080p_raster),
          TEST(any_blanking_starts_and_ends_a_stream),
          TEST(a_width_that_does_not_divide_says_what_would), TEST(impossible_timing_is_refused),
          TEST(porches_are_rounded_to_whole_clocks))
