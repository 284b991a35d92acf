/* Doubts that the test puts into a frame, as pixels and as marks on the screen. */
#include <stdlib.h>

#include "state/words.h"
#include "viewer/rig.h"

/* Of the source's symbols, in the frame that is shown. */
static void doubt_slot(viewer *view, size_t clock, unsigned link, unsigned lane, unsigned slot)
{
    lvds_symbols *slots = &view->shown.doubts.slots;
    if (!slots->lane[link][lane])
        slots->lane[link][lane] = calloc(slots->clocks, 1);
    CHECK(slots->lane[link][lane]);
    slots->lane[link][lane][clock - view->shown.clocks.first] |= (uint8_t)(0x40 >> slot);
    view->repaint = true;
}

/* "x,y" for each in turn. */
static phrase list_pixels(const viewer *view, int step)
{
    phrase list = {""};
    int x = -H_START;
    int y = step > 0 ? -V_START : HEIGHT + 1;
    while (doubtful_pixels_step(&view->doubtful, step, &x, &y))
        list = say("%s %d,%d", list.text, x, y);
    return list;
}

static void doubts_become_pixels_as_the_reading_says(void)
{
    rig bench;
    rig_encode(&bench, rig_mode("vesa-24", 2), 1);
    viewer *view = rig_open(&bench);
    doubt_slot(view, rig_clock(&bench, 0, 0, 0), 0, 0, 3); /* R3 */
    doubt_slot(view, rig_clock(&bench, 0, 0, 0), 0, 1, 3); /* and G4 of the same pixel */
    doubt_slot(view, rig_clock(&bench, 8, 2, 0), 0, 2, 0); /* DE */
    doubt_slot(view, rig_clock(&bench, 31, 11, 0), 1, 1, 6);
    doubt_slot(view, rig_clock(&bench, 6, 4, 0), 0, 3, 0);  /* reserved, but R6 when mirrored */
    doubt_slot(view, rig_clock(&bench, 6, 5, 0), 0, 2, 2);  /* HS */
    doubt_slot(view, rig_clock(&bench, 6, 6, 0), 1, 2, 0);  /* a DE that is not used */
    doubt_slot(view, rig_clock(&bench, -2, 7, 0), 0, 0, 1); /* blanking */
    rig_settle(&bench);
    CHECK_EQUAL(view->doubtful.count, 3);
    CHECK_TEXT(list_pixels(view, 1).text, " 0,0 8,2 31,11");
    CHECK_TEXT(list_pixels(view, -1).text, " 31,11 8,2 0,0");
    CHECK_EQUAL(frame_inspect(&view->shown, &view->current, 31, 11).doubtful_slots[1], 1);
    rig_type(&bench, "l");
    CHECK_TEXT(list_pixels(view, 1).text, " 0,0 4,2 31,11");

    reading swapped = reading_of_source(&bench.mode);
    reading_step_link_order(&swapped, 1);
    CHECK(doubtful_pixels_find(&view->doubtful, &view->shown, &swapped));
    CHECK_TEXT(list_pixels(view, 1).text, " 1,0 6,6 30,11");
    swapped.mode.mirror = true;
    CHECK(doubtful_pixels_find(&view->doubtful, &view->shown, &swapped));
    CHECK_TEXT(list_pixels(view, 1).text, " 1,0 9,2 7,4 7,5 6,6 30,11");
    rig_release(&bench);
}

enum { WIDE = 1920, TALL = 1080, MARK = 7, WHITE = 0xffffff };

/* Marks pixels of a white picture. Returns how many of the screen's are marked, and their box. */
static int mark(const doubtful_pixels *pixels, const viewport *port, bool rotated, box *marked)
{
    image screen = {0};
    CHECK(image_resize(&screen, box_overlap(viewport_project(port, port->content), port->screen)));
    int size = screen.area.width * screen.area.height;
    for (int i = 0; i < size; i++)
        screen.pixels[i] = WHITE;
    doubtful_pixels_mark(pixels, port, rotated, MARK, &screen);
    int count = 0;
    for (int i = 0; i < size; i++) {
        if (screen.pixels[i] == (WHITE >> 1 & 0x7f7f7f))
            continue;
        CHECK_EQUAL(screen.pixels[i], DOUBT_COLOUR);
        point at = {screen.area.x + i % screen.area.width, screen.area.y + i / screen.area.width};
        *marked = count++ ? *marked : (box){at.x, at.y};
        marked->width = at.x - marked->x + 1;
        marked->height = at.y - marked->y + 1;
    }
    image_release(&screen);
    return count;
}

static void one_pixel_shows_at_any_zoom_and_many_hide_nothing(void)
{
    doubtful_pixels pixels = {1, WIDE, TALL, calloc(WIDE, TALL)};
    CHECK(pixels.flags);
    pixels.flags[301 * WIDE + 1001] = 1;
    viewport port = {.fit = true};
    viewport_place(&port, (box){10, 20, WIDE / 6, TALL / 6}, (box){0, 0, WIDE, TALL});
    box marked = {0};
    CHECK_EQUAL(mark(&pixels, &port, false, &marked), MARK * MARK);
    CHECK(marked.x + MARK / 2 == 10 + 1001 / 6 && marked.y + MARK / 2 == 20 + 301 / 6);
    CHECK_EQUAL(mark(&pixels, &port, true, &marked), MARK * MARK);
    CHECK(marked.x + MARK / 2 == 10 + 918 / 6 && marked.y + MARK / 2 == 20 + 778 / 6);

    viewport close = port;
    viewport_set_zoom(&close, 16, 0, 0);
    viewport_centre(&close, 1001, 301);
    CHECK_EQUAL(mark(&pixels, &close, false, &marked), 16 * 16 - 12 * 12);
    box pixel = viewport_project(&close, (box){1001, 301, 1, 1});
    CHECK(marked.x == pixel.x && marked.y == pixel.y && marked.width == 16 && marked.height == 16);

    /* Marks of full size would cover the whole screen. */
    for (int i = 0; i < WIDE * TALL; i++)
        pixels.flags[i] = i % WIDE % 24 == 12 && i / WIDE % 24 == 12;
    pixels.count = WIDE / 24 * (TALL / 24);
    CHECK_EQUAL(mark(&pixels, &port, false, &marked), pixels.count);
    doubtful_pixels_release(&pixels);
}

static void a_stream_says_that_it_has_no_margins(void)
{
    rig bench;
    rig_encode(&bench, rig_mode("vesa-24", 1), 1);
    viewer *view = rig_open(&bench);
    for (const char *key = "djw"; *key; key++) {
        rig_press(&bench, *key);
        CHECK_CONTAINS(view->hint, "Only a capture of serial lanes");
        CHECK_TEXT(words_doubts(view).text, "");
    }
    rig_release(&bench);
}

static void margins_are_told_as_odds(void)
{
    CHECK(margin_decades(LVDS_DOUBTFUL_MARGIN - 1) < 3 && margin_decades(LVDS_DOUBTFUL_MARGIN) > 3);
    CHECK_TEXT(words_odds(0).text, "1 in 2");
    CHECK_TEXT(words_odds(20).text, "1 in 149");
    CHECK_TEXT(words_odds(56).text, "1 in 10^6");
    CHECK_TEXT(words_odds(LVDS_FULL_MARGIN).text, "< 1 in 10^13");
}

TEST_MAIN(TEST(doubts_become_pixels_as_the_reading_says),
          TEST(one_pixel_shows_at_any_zoom_and_many_hide_nothing),
          TEST(a_stream_says_that_it_has_no_margins), TEST(margins_are_told_as_odds))
