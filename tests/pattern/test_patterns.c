#include <lvds/pattern.h>

#include <string.h>

#include "support/guard.h"
#include "support/test.h"

static const char *const mappings[] = {"jeida-18", "vesa-24", "vesa-30"};

static lvds_mode mode;
static uint8_t pixels[1366 * 96 * 6];
static lvds_picture picture;

static void use(const char *mapping, uint32_t width, uint32_t height)
{
    mode = (lvds_mode){*lvds_mapping_find(mapping), 1, .h.active = width, .v.active = height};
    picture = (lvds_picture){width, height, LVDS_RGB48LE, (ptrdiff_t)width * 6, pixels};
}

static lvds_status draw(const char *name, uint64_t frame)
{
    return lvds_pattern_draw(test_context(), name, &mode, frame, &picture);
}

/* The three codes of a pixel as one decimal number: 255, 128, 0 is 255'0128'0000. */
static long long at(uint32_t x, uint32_t y)
{
    uint16_t rgb[3];
    lvds_picture_get(&picture, x, y, rgb);
    int drop = 16 - mode.mapping.depth;
    return (rgb[0] >> drop) * 100000000LL + (rgb[1] >> drop) * 10000LL + (rgb[2] >> drop);
}

#define RGB(r, g, b) ((r)*100000000LL + (g)*10000LL + (b))
#define GREY(code) RGB(code, code, code)

static void every_pattern_fills_any_picture_and_stays_inside(void)
{
    static const uint32_t sizes[][2] = {{4, 1}, {4, 9}, {8, 8}, {36, 3}, {100, 61}};
    const lvds_pattern_info *info = NULL;
    for (size_t i = 0; (info = lvds_pattern_at(i / 15)); i++) {
        const char *name = strcmp(info->name, "solid") == 0 ? "solid:123456" : info->name;
        uint32_t links = 1U << lvds_random_below(test_random(), 3);
        use(mappings[i % 3], sizes[i % 5][0] / 4 * links, sizes[i % 5][1]);
        mode.links = links;
        picture.format = (lvds_pixel_format)lvds_random_below(test_random(), 5);
        size_t row = picture.width * lvds_pixel_size(picture.format);
        guarded copies[2];
        for (int copy = 0; copy < 2; copy++) {
            copies[copy] = guarded_alloc(row * picture.height);
            picture.pixels = copies[copy].bytes + row * (picture.height - 1);
            picture.stride = -(ptrdiff_t)row;
            CHECK_OK(draw(name, info->animated ? UINT64_MAX : (uint64_t)copy));
        }
        CHECK(memcmp(copies[0].bytes, copies[1].bytes, copies[0].size) == 0);
        guarded_release(&copies[0]);
        guarded_release(&copies[1]);
    }
}

static void ramps_have_every_code_in_order(void)
{
    static const char *const names[] = {"ramp", "ramp-red", "ramp-green", "ramp-blue"};
    static const long long steps[] = {GREY(1), RGB(1, 0, 0), RGB(0, 1, 0), RGB(0, 0, 1)};
    for (size_t i = 0; i < 12; i++) {
        use(mappings[i % 3], 1366, 2);
        CHECK_OK(draw(names[i % 4], 0));
        CHECK_EQUAL(at(0, 1), 0);
        for (uint32_t x = 1; x < 1366; x++)
            CHECK(at(x, 1) == at(x - 1, 0) || at(x, 1) == at(x - 1, 0) + steps[i % 4]);
        CHECK_EQUAL(at(1365, 0), steps[i % 4] * ((1 << mode.mapping.depth) - 1));
    }
    CHECK_TEXT(test_notes(), "");
    use("vesa-24", 64, 1);
    CHECK_OK(draw("ramp", 0));
    CHECK_EQUAL(at(63, 0), GREY(255));
    CHECK_CONTAINS(test_notes(), "cannot show all 256 codes");
}

static void codes_are_widened_by_repeating_them(void)
{
    use("vesa-30", 1, 1);
    CHECK_OK(draw("solid:1023,513,1", 0));
    CHECK(memcmp(pixels, (uint8_t[]){0xff, 0xff, 0x60, 0x80, 0x40, 0x00}, 6) == 0);
    use("jeida-18", 1, 1);
    picture.format = LVDS_BGRA;
    CHECK_OK(draw("solid:#FF8307", 0));
    CHECK(memcmp(pixels, (uint8_t[]){0x04, 0x82, 0xff, 0xff}, 4) == 0);
}

static void pixels_have_the_documented_codes(void)
{
    static const struct {
        const char *name;
        size_t mapping;
        uint32_t x;
        uint32_t y;
        long long codes;
    } cases[] = {
        {"white", 0, 5, 5, GREY(63)},
        {"WHITE", 2, 5, 5, GREY(1023)},
        {"black", 1, 5, 5, 0},
        {"green:7", 1, 0, 0, RGB(0, 7, 0)},
        {"gray", 2, 0, 0, GREY(512)},
        {"solid:ff8000", 2, 0, 0, RGB(1023, 514, 0)},
        {"ramps", 0, 143, 95, RGB(0, 0, 63)},
        {"vertical-stripes", 1, 2, 1, GREY(255)},
        {"vertical-stripes:2", 1, 2, 1, 0},
        {"subpixel-stripes", 1, 0, 0, RGB(255, 0, 255)},
        {"subpixel-stripes", 1, 1, 0, RGB(0, 255, 0)},
        {"horizontal-stripes", 1, 1, 94, GREY(255)},
        {"horizontal-stripes:3", 1, 0, 94, 0},
        {"grey-steps", 1, 15, 0, 0},
        {"grey-steps", 1, 16, 0, GREY(31)},
        {"grey-steps", 2, 112, 0, GREY(895)},
        {"crosstalk", 1, 35, 24, GREY(128)},
        {"crosstalk", 1, 36, 24, GREY(255)},
        {"crosstalk:0", 1, 107, 71, 0},
        {"crosstalk:0", 1, 107, 72, GREY(128)},
        {"luminance", 1, 108, 24, GREY(255)},
        {"luminance", 1, 108, 32, 0},
        {"bars", 1, 18, 0, RGB(255, 255, 0)},
        {"colour-bars:75", 1, 125, 0, RGB(0, 0, 191)},
        {"checkerboard:1", 1, 143, 95, GREY(255)},
        {"checkerboard", 1, 16, 15, 0},
        {"crosshatch", 1, 143, 50, GREY(255)},
        {"crosshatch", 1, 142, 50, 0},
        {"crosshatch", 1, 32, 50, GREY(128)},
        {"crosshatch", 1, 2, 2, RGB(255, 0, 0)},
        {"crosshatch", 1, 141, 93, RGB(255, 255, 0)},
        {"near-black", 2, 9, 48, GREY(1)},
        {"near-white", 2, 134, 48, GREY(1022)},
        {"near-white:4", 0, 0, 48, GREY(60)},
        {"walking-one:1", 2, 19, 0, RGB(0, 512, 0)},
        {"walking-one", 1, 143, 0, RGB(0, 0, 128)},
        {"walking-zero:1", 0, 18, 9, RGB(62, 63, 63)},
    };
    for (size_t i = 0; i < LVDS_COUNT(cases); i++) {
        use(mappings[cases[i].mapping], 144, 96);
        CHECK_OK(draw(cases[i].name, 0));
        CHECK(test_equal(at(cases[i].x, cases[i].y), cases[i].codes, cases[i].name, __FILE__,
                         __LINE__));
    }
}

static void grey_to_grey_makes_every_step_once(void)
{
    bool made[9][9] = {{0}};
    long long before = 0;
    use("vesa-24", 1, 1);
    for (uint64_t step = 1; step <= 72; step++) {
        CHECK_OK(draw("grey-to-grey:2", 2 * step + step % 2));
        long long code = at(0, 0) % 10000;
        long long level = (code + 1) / 32;
        CHECK(code == 0 || code % 32 == 31);
        CHECK(level != before && !made[before][level]);
        made[before][level] = true;
        before = level;
    }
    CHECK_OK(draw("grey-pair:31,95", 7));
    CHECK_EQUAL(at(0, 0), GREY(31));
    CHECK_OK(draw("grey-pair:31,95", 8));
    CHECK_EQUAL(at(0, 0), GREY(95));
}

static void each_band_of_links_lights_one_link(void)
{
    use("vesa-24", 64, 50);
    mode.links = 4;
    mode.layout = LVDS_SPLIT;
    CHECK_OK(draw("links", 0));
    for (uint32_t x = 0; x < 64; x++) {
        CHECK_EQUAL(at(x, 10), x < 32 && x % 2 == 1 ? RGB(0, 255, 0) : 0);
        CHECK_EQUAL(at(x, 20), x >= 32 && x % 2 == 0 ? RGB(0, 0, 255) : 0);
    }
}

static void prbs_is_the_shift_register_sequence(void)
{
    static const struct {
        const char *name;
        int order;
        int tap;
    } kinds[] = {{"prbs:7", 7, 6},    {"prbs:9", 9, 5},    {"prbs:11", 11, 9},
                 {"prbs:15", 15, 14}, {"prbs:23", 23, 18}, {"prbs", 31, 28}};
    for (size_t i = 0; i < 3 * LVDS_COUNT(kinds); i++) {
        use(mappings[i % 3], 20, 5);
        CHECK_OK(draw(kinds[i / 3].name, 0));
        uint32_t state = UINT32_MAX;
        for (uint32_t pixel = 0; pixel < 100; pixel++) {
            long long codes = 0;
            for (int colour = 0; colour < 3; colour++) {
                for (int bit = 0; bit < mode.mapping.depth; bit++)
                    state =
                        state << 1 |
                        (((state >> (kinds[i / 3].order - 1)) ^ (state >> (kinds[i / 3].tap - 1))) &
                         1);
                codes = codes * 10000 + (state & ((1U << mode.mapping.depth) - 1));
            }
            CHECK_EQUAL(at(pixel % 20, pixel / 20), codes);
        }
    }
}

static void the_bar_moves_and_the_counter_counts(void)
{
    static const char *const rows[] = {"###.###..#..###", "#.#.#.#.##....#", "#.#.#.#..#....#",
                                       "#.#.#.#..#....#", "###.###.###...#"};
    use("vesa-24", 33, 28);
    CHECK_OK(draw("moving-bar:2", 17));
    for (uint32_t x = 0; x < 33; x++)
        CHECK_EQUAL(at(x, 0), x == 1 ? GREY(255) : 0);
    for (uint32_t i = 0; i < 75; i++)
        CHECK_EQUAL(at(9 + i % 15, 22 + i / 15),
                    rows[i / 15][i % 15] == '#' ? GREY(255) : GREY(63));
}

static void mistakes_are_named(void)
{
    use("jeida-18", 8, 8);
    CHECK(lvds_pattern_find("ramp.png") == NULL);
    CHECK_TEXT(lvds_pattern_find("Gray:3")->name, "grey");
    CHECK_FAILS(draw("rmap", 0), LVDS_ERROR_USAGE, "did you mean ramp?");
    CHECK_FAILS(draw("ramp:3", 0), LVDS_ERROR_USAGE, "takes nothing");
    CHECK_FAILS(draw("grey:64", 0), LVDS_ERROR_USAGE, "from 0 to 63");
    CHECK_FAILS(draw("solid", 0), LVDS_ERROR_USAGE, "solid:ff8000");
    CHECK_FAILS(draw("solid:1,2", 0), LVDS_ERROR_USAGE, "solid:RRGGBB|R,G,B");
    CHECK_FAILS(draw("checkerboard:0", 0), LVDS_ERROR_USAGE, "from 1");
    CHECK_FAILS(draw("prbs:8", 0), LVDS_ERROR_USAGE, "7, 9, 11, 15, 23 or 31");
    picture.width = 7;
    CHECK_FAILS(draw("white", 0), LVDS_ERROR_USAGE, "7x8");
}

TEST_MAIN(TEST(every_pattern_fills_any_picture_and_stays_inside),
          TEST(ramps_have_every_code_in_order), TEST(codes_are_widened_by_repeating_them),
          TEST(pixels_have_the_documented_codes), TEST(grey_to_grey_makes_every_step_once),
          TEST(each_band_of_links_lights_one_link), TEST(prbs_is_the_shift_register_sequence),
          TEST(the_bar_moves_and_the_counter_counts), TEST(mistakes_are_named))
