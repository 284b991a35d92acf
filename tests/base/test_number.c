#include <string.h>

#include "base/number.h"
#include "support/test.h"

static double quantity(const char *text, const char *unit)
{
    double value = 0;
    CHECK(lvds_parse_quantity(text, unit, &value));
    return value;
}

static void rates_are_read_as_people_write_them(void)
{
    CHECK_NEAR(quantity("2G", "Hz"), 2e9, 0);
    CHECK_NEAR(quantity("500MHz", "Hz"), 5e8, 0);
    CHECK_NEAR(quantity("1e9", "Hz"), 1e9, 0);
    CHECK_NEAR(quantity("12.500000 MHz", "Hz"), 12.5e6, 0);
    CHECK_NEAR(quantity("2 mHz", "Hz"), 2e6, 0);
    CHECK_NEAR(quantity("2.5GS/s", "Hz"), 2.5e9, 0);
    CHECK_NEAR(quantity("-400ps", "s"), -400e-12, 0);
    CHECK_NEAR(quantity("200 mV", "V"), 0.2, 0);
}

static void other_text_is_not_a_quantity(void)
{
    const char *const bad[] = {"", "G", ".", "1,5", "2GV", "1e999", "nan", "3 4"};
    double value = 0;
    for (size_t i = 0; i < LVDS_COUNT(bad); i++)
        CHECK(!lvds_parse_quantity(bad[i], "Hz", &value));
}

static void scanning_stops_at_the_end_given(void)
{
    const char *text = "-2,25e-0061";
    double value = 0;
    CHECK(lvds_scan_number(text, text + 10, ',', &value) == text + 10);
    CHECK_NEAR(value, -2.25e-6, 0);
    uint64_t whole = 0;
    text = "18446744073709551616";
    CHECK(!lvds_scan_integer(text, text + strlen(text), &whole));
}

static void sizes_need_both_sides(void)
{
    uint32_t width = 0;
    uint32_t height = 0;
    CHECK(lvds_parse_size("1366 X 768", &width, &height));
    CHECK(width == 1366 && height == 768);
    CHECK(!lvds_parse_size("1366x", &width, &height));
    CHECK(!lvds_parse_size("1366x768x2", &width, &height));
    CHECK(!lvds_parse_size("4294967297x1", &width, &height));
}

static void printing_picks_a_prefix(void)
{
    CHECK_TEXT(lvds_si(74.25e6, "Hz").text, "74.25 MHz");
    CHECK_TEXT(lvds_si(-400e-12, "s").text, "-400 ps");
    CHECK_TEXT(lvds_si(999999.9, "Hz").text, "1 MHz");
    CHECK_TEXT(lvds_si(0, "V").text, "0 V");
}

TEST_MAIN(TEST(rates_are_read_as_people_write_them), TEST(other_text_is_not_a_quantity),
          TEST(scanning_stops_at_the_end_given), TEST(sizes_need_both_sides),
          TEST(printing_picks_a_prefix))
