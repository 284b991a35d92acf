#include "state/layout.h"
#include "state/viewport.h"
#include "support/test.h"

static int random_below(int limit)
{
    return (int)(lvds_random(test_random()) % (unsigned)limit);
}

static viewport placed(box screen, box content)
{
    viewport port = {.fit = true, .zoom = 1};
    viewport_place(&port, screen, content);
    return port;
}

static void fitting_centres_the_image_at_a_whole_zoom(void)
{
    viewport port = placed((box){10, 20, 500, 300}, (box){0, 0, 64, 48});
    CHECK_NEAR(port.zoom, 6, 0);
    box shown = viewport_project(&port, port.content);
    CHECK(shown.x == 68 && shown.y == 26 && shown.width == 384 && shown.height == 288);
    viewport_place(&port, (box){0, 0, 960, 600}, (box){0, 0, 1920, 1080});
    CHECK_NEAR(port.zoom, 0.5, 0);
}

static void zooming_keeps_the_pixel_under_the_pointer(void)
{
    for (int round = 0; round < 200; round++) {
        viewport port = placed((box){12, 52, 700, 400}, (box){-20, -3, 160, 90});
        box shown = viewport_project(&port, port.content);
        int screen_x = shown.x + random_below(shown.width);
        int screen_y = shown.y + random_below(shown.height);
        int before[2];
        int after[2];
        CHECK(viewport_pixel_at(&port, screen_x, screen_y, &before[0], &before[1]));
        for (int step = 0; step < 12; step++) {
            viewport_step_zoom(&port, 1, screen_x, screen_y);
            CHECK(viewport_pixel_at(&port, screen_x, screen_y, &after[0], &after[1]));
            CHECK(after[0] == before[0] && after[1] == before[1]);
        }
        CHECK_NEAR(port.zoom, 128, 0);
    }
}

static void panning_follows_the_pointer_and_cannot_lose_the_image(void)
{
    viewport port = placed((box){0, 0, 400, 300}, (box){0, 0, 1000, 1000});
    viewport_set_zoom(&port, 2, 200, 150);
    box before = viewport_project(&port, port.content);
    viewport_pan(&port, 31, -17);
    box after = viewport_project(&port, port.content);
    CHECK(after.x == before.x + 31 && after.y == before.y - 17);
    viewport_pan(&port, 1000000, -1000000);
    after = box_overlap(viewport_project(&port, port.content), port.screen);
    CHECK(after.width == 200 && after.height == 150);
}

static void what_is_drawn_is_what_the_pointer_finds(void)
{
    image source = {0};
    image out = {0};
    CHECK(image_resize(&source, (box){-5, -2, 37, 23}));
    for (uint32_t i = 0; i < 37 * 23; i++)
        source.pixels[i] = i;
    for (int round = 0; round < 50; round++) {
        viewport port = placed((box){7, 9, 90, 70}, source.area);
        viewport_set_zoom(&port, 1 + random_below(900) / 100.0, random_below(90), random_below(70));
        viewport_pan(&port, random_below(99) - 49, random_below(99) - 49);
        CHECK(viewport_render(&port, &source, &out));
        for (int i = 0; i < 110 * 90; i++) {
            int x = 0;
            int y = 0;
            bool inside = viewport_pixel_at(&port, i % 110, i / 110, &x, &y);
            CHECK_EQUAL(inside, box_holds(out.area, i % 110, i / 110));
            if (inside)
                CHECK_EQUAL(
                    out.pixels[(i / 110 - out.area.y) * out.area.width + i % 110 - out.area.x],
                    (y + 2) * 37 + x + 5);
        }
    }
    image_release(&source);
    image_release(&out);
}

static void reducing_hides_no_column(void)
{
    image source = {0};
    image out = {0};
    CHECK(image_resize(&source, (box){0, 0, 600, 600}));
    for (int i = 0; i < 600 * 600; i++)
        source.pixels[i] = i % 2 ? 0xff0000 : 0xffc864;
    for (int side = 300; side > 0; side /= 10) {
        viewport port = placed((box){0, 0, side, side}, source.area);
        CHECK(viewport_render(&port, &source, &out));
        CHECK_EQUAL(out.area.width, side);
        for (int i = 0; i < out.area.width * out.area.height; i++)
            CHECK_EQUAL(out.pixels[i], 0xff6432);
    }
    image_release(&source);
    image_release(&out);
}

static long area_of(box part)
{
    return (long)part.width * part.height;
}

static void check_apart(const box *parts, size_t count, box within)
{
    for (size_t i = 0; i < count; i++) {
        CHECK_EQUAL(area_of(box_overlap(parts[i], within)), area_of(parts[i]));
        for (size_t j = 0; j < i; j++)
            CHECK_EQUAL(area_of(box_overlap(parts[i], parts[j])), 0);
    }
}

static void nothing_overlaps_from_800x600_to_4k(void)
{
    for (int round = 0; round < 2000; round++) {
        int width = round ? 800 + random_below(3041) : 800;
        int height = round ? 600 + random_below(1561) : 600;
        layout at = layout_window(width, height, 1 + random_below(9) / 4.0, round % 4 != 1,
                                  (wave_style)(round % WAVE_STYLES));
        box panes[] = {at.top_bar, at.stage, at.transport, at.inspector, at.side, at.status};
        check_apart(panes, COUNT(panes), at.window);
        check_apart((box[]){at.tabs[0], at.tabs[1], at.tabs[2], at.help_button}, 4, at.top_bar);
        check_apart((box[]){at.picture, at.legend}, 2, at.stage);
        check_apart((box[]){at.play_button, at.track, at.position}, 3, at.transport);
        CHECK(at.scale >= 1);
        CHECK(at.picture.width >= 520 * at.scale &&
              at.picture.height >=
                  (round % WAVE_STYLES == WAVES_SAMPLED_LARGE ? 120 : 280) * at.scale);
    }
    CHECK_NEAR(layout_window(1920, 1080, 1, true, WAVES_IDEAL).scale, 1, 0);
    CHECK_NEAR(layout_window(3840, 2160, 1, true, WAVES_IDEAL).scale, 2.25, 0);
    CHECK_NEAR(layout_window(2560, 1600, 2, true, WAVES_IDEAL).scale, 2, 0);
}

TEST_MAIN(TEST(fitting_centres_the_image_at_a_whole_zoom),
          TEST(zooming_keeps_the_pixel_under_the_pointer),
          TEST(panning_follows_the_pointer_and_cannot_lose_the_image),
          TEST(what_is_drawn_is_what_the_pointer_finds), TEST(reducing_hides_no_column),
          TEST(nothing_overlaps_from_800x600_to_4k))
