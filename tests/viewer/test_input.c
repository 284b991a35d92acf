#include <unistd.h>

#include "state/words.h"
#include "viewer/rig.h"

static void exchange_links(rig *bench, unsigned a, unsigned b)
{
    for (unsigned lane = 0; lane < bench->mode.mapping.lanes; lane++) {
        for (size_t i = 0; i < bench->symbols.clocks; i++) {
            uint8_t kept = bench->symbols.lane[a][lane][i];
            bench->symbols.lane[a][lane][i] = bench->symbols.lane[b][lane][i];
            bench->symbols.lane[b][lane][i] = kept;
        }
    }
}

static void invert_lane(rig *bench, unsigned link, unsigned lane)
{
    for (size_t i = 0; i < bench->symbols.clocks; i++)
        bench->symbols.lane[link][lane][i] ^= SYMBOL_MASK;
}

/* The stream says that it is plain vesa-24, and these keys make it right. */
static void check_mended(rig *bench, const char *keys, const char *changes, const char *option)
{
    bench->mode = rig_mode("vesa-24", bench->mode.links);
    viewer *view = rig_open(bench);
    CHECK(!shows_frame(view, 0));
    rig_type(bench, keys);
    CHECK(shows_frame(view, 0));
    CHECK_EQUAL(view->range.end, 3);
    CHECK_TEXT(words_changes(view).text, changes);
    rig_press(bench, KEY_COPY);
    CHECK_CONTAINS(view->copied, option);
    rig_type(bench, "u");
    CHECK(!shows_frame(view, 0));
    rig_release(bench);
}

static void keys_mend_a_wrong_reading(void)
{
    rig bench;
    rig_encode(&bench, rig_mode("jeida-24", 1), 3);
    check_mended(&bench, "m", "jeida-24", "--mapping jeida-24");

    rig_encode(&bench, rig_mode("vesa-24", 2), 3);
    exchange_links(&bench, 0, 1);
    check_mended(&bench, "o", "links 1 0",
                 "--lanes link1_lane0,link1_lane1,link1_lane2,link1_lane3,link0_lane0,");

    lvds_mode mode = rig_mode("vesa-24", 4);
    mode.layout = LVDS_SPLIT;
    rig_encode(&bench, mode, 3);
    check_mended(&bench, "l", "split", "--layout split");

    rig_encode(&bench, rig_mode("vesa-24", 2), 3);
    invert_lane(&bench, 1, 3);
    check_mended(&bench, "[i", "lane 1.3 flipped", "--invert link1_lane3");
}

static void frames_are_found_again_when_de_moves(void)
{
    rig bench;
    lvds_mode mode = rig_mode("vesa-24", 1);
    mode.mirror = true;
    rig_encode(&bench, mode, 3);
    check_mended(&bench, "x", "mirrored", "--mirror");

    rig_encode(&bench, rig_mode("vesa-24", 1), 3);
    invert_lane(&bench, 0, 2);
    check_mended(&bench, "]]]i", "lane 0.2 flipped", "--invert link0_lane2");
}

static void a_reading_without_lines_is_shown_as_a_raster(void)
{
    rig bench;
    rig_encode(&bench, rig_mode("vesa-24", 2), 2);
    memset(bench.symbols.lane[1][2], 0, bench.symbols.clocks);
    const viewer *view = rig_open(&bench);
    rig_type(&bench, "o");
    tone colour = TONE_PLAIN;
    CHECK_TEXT(words_frame(view, &colour).text, "This reading finds no lines");
    CHECK(viewer_kind(view) == VIEW_RASTER && painted_pixel(view, 20, 8) == RASTER_BLANK);
    rig_type(&bench, "o");
    CHECK(viewer_kind(view) == VIEW_PICTURE && view->range.end == 2);
    rig_release(&bench);
}

static void every_mapping_and_order_of_links_is_reached_once(void)
{
    static const char *const names[] = {"vesa-24", "jeida-18", "vesa-30", "jeida-30", "jeida-24"};
    lvds_mode mode = rig_mode("jeida-24", 4);
    reading current = reading_of_source(&mode);
    for (size_t i = 0; i < COUNT(names); i++) {
        reading_step_mapping(&current, &mode.mapping, 1);
        CHECK_TEXT(current.mode.mapping.name, names[i]);
    }
    bool seen[256] = {false};
    for (int i = 0; i < 24; i++) {
        const uint8_t *order = current.source_link;
        CHECK_EQUAL(1 << order[0] | 1 << order[1] | 1 << order[2] | 1 << order[3], 15);
        bool *mark = &seen[order[0] << 6 | order[1] << 4 | order[2] << 2 | order[3]];
        CHECK(!*mark);
        *mark = true;
        reading_step_link_order(&current, -1);
    }
    reading original = reading_of_source(&mode);
    CHECK(reading_equal(&current, &original));
}

static void point_at(viewer *view, int x, int y)
{
    box pixel = viewport_project(&view->port, (box){x, y, 1, 1});
    input_move(view, (point){pixel.x + pixel.width / 2, pixel.y + pixel.height / 2});
}

static bool inspects(const viewer *view, int x, int y)
{
    point at = {0};
    return viewer_inspected(view, &at) && at.x == x && at.y == y;
}

static void a_click_pins_and_a_drag_pans(void)
{
    rig bench;
    rig_encode(&bench, rig_mode("vesa-24", 1), 1);
    viewer *view = rig_open(&bench);
    point_at(view, 5, 3);
    CHECK(inspects(view, 5, 3));
    input_press(view);
    input_release(view);
    point_at(view, 20, 9);
    CHECK(inspects(view, 5, 3));
    rig_press(&bench, KEY_PIN_RIGHT);
    CHECK(inspects(view, 6, 3));
    rig_press(&bench, KEY_ESCAPE);

    input_wheel(view, 2);
    CHECK(view->port.zoom == 32 && inspects(view, 20, 9));
    input_press(view);
    input_move(view, (point){view->pointer.x - 70, view->pointer.y - 40});
    input_release(view);
    CHECK(!view->pinned && inspects(view, 20, 9));
    input_move(view, (point){-1, -1});
    CHECK(!inspects(view, 20, 9));
    rig_release(&bench);
}

static void rotation_turns_the_picture_but_not_the_positions(void)
{
    rig bench;
    rig_encode(&bench, rig_mode("vesa-24", 1), 1);
    viewer *view = rig_open(&bench);
    rig_type(&bench, "ry");
    CHECK_EQUAL(painted_pixel(view, 0, 1), sent_pixel(WIDTH - 1, HEIGHT - 2, 0));
    point_at(view, 0, 1);
    CHECK(inspects(view, WIDTH - 1, HEIGHT - 2));
    CHECK_CONTAINS(view->copied, "--rotate");
    rig_release(&bench);
}

static void the_track_scrubs_and_the_clock_plays(void)
{
    rig bench;
    rig_encode(&bench, rig_mode("vesa-24", 2), 21);
    viewer *view = rig_open(&bench);
    box track = view->parts.track;
    input_move(view, (point){track.x + track.width / 2, track.y});
    input_press(view);
    CHECK(shows_frame(rig_settle(&bench), 10));
    input_move(view, (point){5000, 0});
    input_release(view);
    CHECK(shows_frame(rig_settle(&bench), 20));
    CHECK_TEXT(words_position(view).text, "Frame 20 of 0\u201320");
    rig_press(&bench, KEY_HOME);
    CHECK(isinf(viewer_update(view, 1)));
    rig_type(&bench, " ");
    CHECK_NEAR(viewer_update(view, 1.07), 0.01, 1e-6);
    CHECK(shows_frame(view, 3));
    rig_release(&bench);
}

static void saving_keeps_every_bit_and_every_earlier_file(void)
{
    rig bench;
    rig_encode(&bench, rig_mode("jeida-30", 2), 2);
    rig_open(&bench);
    CHECK(chdir(scratch_path(".")) == 0);
    rig_type(&bench, ".cssvS");
    lvds_picture saved;
    uint16_t rgb[COLOURS];
    CHECK(access("stream-frame0001-2.png", F_OK) == 0);
    CHECK_OK(lvds_png_load(test_context(), "stream-frame0001.png", &saved));
    lvds_picture_get(&saved, 9, 4, rgb);
    CHECK_EQUAL(rgb[2] >> 6, sent_sample(9, 4, 1, 2) >> 6);
    lvds_picture_release(&saved);
    CHECK_OK(lvds_png_load(test_context(), "stream-raster0001.png", &saved));
    CHECK(saved.width == H_TOTAL && saved.height == V_TOTAL);
    lvds_picture_release(&saved);
    rig_release(&bench);
}

static int random_below(int limit)
{
    return (int)(lvds_random(test_random()) % (unsigned)limit);
}

static void do_anything(rig *bench)
{
    static const char keys[] = "vf1+-p ,.moOlx]irucknba";
    viewer *view = &bench->view;
    input_move(view, (point){random_below(SMALLEST_WIDTH), random_below(SMALLEST_HEIGHT)});
    int choice = random_below(10);
    if (choice == 0)
        input_press(view);
    else if (choice == 1)
        input_wheel(view, random_below(7) - 3);
    else if (choice == 2)
        input_key(view, KEY_HOME + random_below(KEY_PIN_DOWN + 1 - KEY_HOME));
    else
        input_key(view, keys[random_below(sizeof keys - 1)]);
    if (random_below(2))
        input_release(view);
}

static void any_input_on_a_noisy_stream_leaves_a_frame_in_sight(void)
{
    image scaled = {0};
    for (unsigned round = 0; round < 9; round++) {
        rig bench;
        rig_encode(&bench, rig_mode(lvds_mapping_at(round % 5)->name, 1U << round % 3), 4);
        for (unsigned i = 0; i < round * round * 2; i++)
            test_fill_random(&bench.symbols.lane[0][2][random_below((int)bench.symbols.clocks)], 1);
        for (size_t i = 0; i < bench.symbols.clocks; i++)
            bench.symbols.lane[0][2][i] &= SYMBOL_MASK;
        viewer *view = rig_open(&bench);
        for (int step = 0; step < 60; step++) {
            do_anything(&bench);
            CHECK(rig_settle(&bench)->has_frame);
            CHECK(viewport_render(&view->port, &view->painted, &scaled) && scaled.area.width > 0);
            point at = {0};
            if (viewer_inspected(view, &at))
                CHECK(frame_inspect(&view->shown, &view->current, at.x, at.y).link <
                      bench.mode.links);
        }
        rig_release(&bench);
    }
    image_release(&scaled);
}

static void no_key_is_bound_twice_or_needs_a_capture(void)
{
    viewer view;
    int uses[KEY_PIN_DOWN + 1] = {['q'] = 1, ['?'] = 1};
    CHECK(viewer_init(&view, (load_options){0}, NULL, (journal_hooks){0}));
    for (size_t i = 0; binding_at(i); i++) {
        uses[binding_at(i)->forward]++;
        uses[binding_at(i)->back]++;
    }
    for (int key = 1; key <= KEY_PIN_DOWN; key++) {
        CHECK(uses[key] <= 1);
        CHECK_EQUAL(input_key(&view, key), uses[key] || key == '=');
    }
    CHECK(view.quit);
    viewer_release(&view);
}

TEST_MAIN(TEST(keys_mend_a_wrong_reading), TEST(frames_are_found_again_when_de_moves),
          TEST(a_reading_without_lines_is_shown_as_a_raster),
          TEST(every_mapping_and_order_of_links_is_reached_once),
          TEST(a_click_pins_and_a_drag_pans),
          TEST(rotation_turns_the_picture_but_not_the_positions),
          TEST(the_track_scrubs_and_the_clock_plays),
          TEST(saving_keeps_every_bit_and_every_earlier_file),
          TEST(any_input_on_a_noisy_stream_leaves_a_frame_in_sight),
          TEST(no_key_is_bound_twice_or_needs_a_capture))
