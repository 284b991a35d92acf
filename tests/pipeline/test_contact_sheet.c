/* Where a contact sheet puts each picture, its detail and its caption. */
#include <lvds/contact_sheet.h>

#include <string.h>

#include "analysis/measure/lettering.h"
#include "support/test.h"

enum { LEFT = 24, TOP = 52, ACROSS = 624, PAPER = 0x262b33, CHANGED = 0xffd24a };

static void put(const lvds_picture *picture, uint32_t x, uint32_t y, uint32_t colour)
{
    lvds_blend(picture, (int)x, (int)y, colour, 1);
}

static uint32_t colour_at(const lvds_picture *picture, uint32_t x, uint32_t y)
{
    uint16_t rgb[3];
    CHECK(x < picture->width && y < picture->height);
    lvds_picture_get(picture, x, y, rgb);
    return (uint32_t)(rgb[0] >> 8 << 16 | rgb[1] >> 8 << 8 | rgb[2] >> 8);
}

static lvds_picture plain(uint32_t width, uint32_t height, uint32_t colour)
{
    lvds_picture picture;
    CHECK_OK(lvds_picture_alloc(test_context(), width, height, LVDS_BGRA, &picture));
    for (uint32_t i = 0; i < width * height; i++)
        put(&picture, i % width, i / width, colour);
    return picture;
}

/* Releases the tiles' pictures. */
static lvds_picture draw(lvds_tile *tiles, size_t count)
{
    lvds_picture sheet;
    CHECK_OK(lvds_draw_contact_sheet(test_context(), tiles, count, &sheet));
    for (size_t i = 0; i < count; i++)
        lvds_picture_release(&tiles[i].picture);
    return sheet;
}

static void nine_pictures_make_three_rows_of_three(void)
{
    lvds_tile tiles[9] = {0};
    for (uint32_t i = 0; i < 9; i++)
        tiles[i].picture = plain(200, 100, 0x10 * (i + 1));
    lvds_picture sheet = draw(tiles, 9);
    CHECK_EQUAL(sheet.width, 1896);
    CHECK_EQUAL(sheet.height, 1104);
    CHECK_EQUAL(colour_at(&sheet, LEFT, TOP), 0x10);
    CHECK_EQUAL(colour_at(&sheet, LEFT + 599, TOP + 299), 0x10);
    CHECK_EQUAL(colour_at(&sheet, LEFT + 600, TOP + 299), PAPER);
    CHECK_EQUAL(colour_at(&sheet, LEFT + 2 * ACROSS, TOP + 360), 0x60);
    CHECK_EQUAL(colour_at(&sheet, LEFT, TOP + 720), 0x70);
    lvds_picture_release(&sheet);
}

static void three_lines_become_three_bands(void)
{
    lvds_tile tiles[2] = {{plain(1920, 3, 0xff0000)}};
    for (uint32_t x = 0; x < 1920; x++)
        put(&tiles[0].picture, x, 1, 0x00ff00);
    lvds_picture sheet = draw(tiles, 2);
    CHECK_EQUAL(colour_at(&sheet, LEFT + 300, TOP + 31), 0xff0000);
    CHECK_EQUAL(colour_at(&sheet, LEFT + 300, TOP + 32), 0x00ff00);
    CHECK_EQUAL(colour_at(&sheet, LEFT + 300, TOP + 95), 0xff0000);
    CHECK_EQUAL(colour_at(&sheet, LEFT + ACROSS + 300, TOP + 32), PAPER);
    lvds_picture_release(&sheet);
}

static void one_pixel_that_differs_is_shown_enlarged(void)
{
    lvds_tile tiles[2] = {{plain(1200, 600, 0x000080)}, {plain(1200, 600, 0x000080)}};
    put(&tiles[1].picture, 910, 485, 0xffffff); /* at 10,5 of the detail at 900,480 */
    lvds_picture sheet = draw(tiles, 2);
    const uint32_t top = TOP + 300 + 8;
    CHECK_EQUAL(colour_at(&sheet, LEFT + 40, top + 20), 0x000080);
    CHECK_EQUAL(colour_at(&sheet, LEFT + ACROSS + 40, top + 20), 0xffffff);
    CHECK_EQUAL(colour_at(&sheet, LEFT + ACROSS + 43, top + 23), 0xffffff);
    CHECK_EQUAL(colour_at(&sheet, LEFT + ACROSS + 44, top + 23), 0x000080);
    lvds_picture_release(&sheet);
}

static void only_the_option_that_differs_stands_out(void)
{
    lvds_tile tiles[2] = {{.caption = "--links 2 --mapping vesa-24 --delay 0"},
                          {.caption = "--links 2 --mapping vesa-2 --delay 0"}};
    lvds_picture sheet = draw(tiles, 2);
    uint32_t first = UINT32_MAX;
    uint32_t last = 0;
    for (uint32_t i = 0; i < sheet.width * sheet.height; i++) {
        if (colour_at(&sheet, i % sheet.width, i / sheet.width) != CHANGED)
            continue;
        first = LVDS_MIN(first, i % sheet.width);
        last = LVDS_MAX(last, i % sheet.width);
    }
    CHECK_EQUAL((first - LEFT - ACROSS) / 9, 10); /* in characters */
    CHECK_EQUAL((last - LEFT - ACROSS) / 9, 25);
    lvds_picture_release(&sheet);
}

static void an_endless_caption_is_cut_short(void)
{
    static char caption[100000];
    memset(caption, 0xe6, sizeof caption - 1);
    lvds_picture sheet = draw(&(lvds_tile){.title = caption, .caption = caption}, 1);
    CHECK_EQUAL(sheet.height, 680);
    lvds_picture_release(&sheet);
}

static void no_two_characters_look_alike(void)
{
    enum { WIDE = 12, TALL = 20, FIRST = ' ', COUNT = 0x80 - FIRST }; /* the last is a box */
    lvds_picture letters = plain(WIDE, TALL * COUNT, 0);
    const size_t size = (size_t)letters.stride * TALL;
    for (size_t i = 0; i < COUNT; i++) {
        lvds_letter(&(lvds_pen){&letters, 12, 0xffffff}, 2, (double)(i * TALL + 14),
                    (char[]){(char)(FIRST + i), 0});
        for (size_t before = 0; before < i; before++)
            CHECK(memcmp(letters.pixels + before * size, letters.pixels + i * size, size) != 0);
    }
    lvds_picture_release(&letters);
}

static void what_cannot_be_drawn_is_refused(void)
{
    lvds_tile tiles[10] = {{{.width = 4, .pixels = (uint8_t[4]){0}}}};
    lvds_picture sheet;
    CHECK_FAILS(lvds_draw_contact_sheet(test_context(), tiles, 10, &sheet), LVDS_ERROR_USAGE,
                "1 to 9 pictures, not 10");
    CHECK_FAILS(lvds_draw_contact_sheet(test_context(), tiles, 1, &sheet), LVDS_ERROR_USAGE,
                "tile 0 is 4x0");
}

TEST_MAIN(TEST(nine_pictures_make_three_rows_of_three), TEST(three_lines_become_three_bands),
          TEST(one_pixel_that_differs_is_shown_enlarged),
          TEST(only_the_option_that_differs_stands_out), TEST(an_endless_caption_is_cut_short),
          TEST(no_two_characters_look_alike), TEST(what_cannot_be_drawn_is_refused))
