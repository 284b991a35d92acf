/* Every measured rate rests on this judge, so it is tried on maps whose verdict is known. */
#include "support/files/gallery.h"
#include "support/files/scramble.h"
#include "support/test.h"

enum { WIDTH = 64, HEIGHT = 8 };

static lvds_picture picture;
static scramble capture;

static void release(void)
{
    scramble_release(&capture);
    capture = (scramble){0};
    lvds_picture_release(&picture);
}

/* Returns the true map. */
static lvds_link_map send(gallery_kind kind, const scramble_plan *plan)
{
    release();
    CHECK_OK(lvds_picture_alloc(test_context(), WIDTH, HEIGHT, LVDS_RGB24, &picture));
    gallery_draw(kind, test_random(), &picture);
    scramble_make(plan, &picture, test_random(), &capture);
    return (lvds_link_map){plan->mode, capture.wiring};
}

/* Whether one link, sent by one mapping and read by another, gives the picture. Lanes that were
 * not sent are idle. */
static bool reads_as(gallery_kind kind, const char *sent, const char *read)
{
    scramble_plan plan = scramble_plain(sent, 1, WIDTH, HEIGHT);
    plan.strangers = 1;
    plan.strangers_idle = true;
    lvds_link_map map = send(kind, &plan);
    if (plan.mode.mapping.lanes < LVDS_MAX_LANES)
        map.wiring.lane[0][plan.mode.mapping.lanes].trace = plan.mode.mapping.lanes;
    map.mode.mapping = *lvds_mapping_find(read);
    bool right = scramble_gives_picture(&capture, &map);
    release();
    return right;
}

static void the_true_map_is_right_and_one_wrong_bit_is_not(void)
{
    for (unsigned i = 0; i < 50; i++) {
        scramble_plan plan = scramble_any(test_random(), WIDTH, HEIGHT);
        lvds_link_map map = send(GALLERY_NOISE, &plan);
        CHECK(scramble_gives_picture(&capture, &map));
        map.wiring.lane[test_below(plan.mode.links)][test_below(2)].negated =
            (uint8_t)(1U << test_below(LVDS_SLOTS));
        CHECK(!scramble_gives_picture(&capture, &map));
    }
    release();
}

static void another_map_is_right_if_it_gives_the_same_picture(void)
{
    CHECK(reads_as(GALLERY_BARS, "jeida-24", "vesa-24"));
    CHECK(!reads_as(GALLERY_NOISE, "jeida-24", "vesa-24"));
}

static void depths_are_compared_from_the_top(void)
{
    CHECK(reads_as(GALLERY_NOISE, "jeida-30", "jeida-24")); /* the picture has 8 bits */
    CHECK(!reads_as(GALLERY_NOISE, "jeida-24", "jeida-18"));
    CHECK(reads_as(GALLERY_NOISE, "jeida-18", "jeida-24"));
    CHECK(!reads_as(GALLERY_NOISE, "jeida-18", "vesa-24"));
}

static void de_and_the_size_must_be_right(void)
{
    scramble_plan plan = scramble_plain("vesa-24", 1, WIDTH, HEIGHT);
    plan.de_active_low = true;
    lvds_link_map map = send(GALLERY_NOISE, &plan);
    CHECK(!scramble_gives_picture(&capture, &map));
    map.wiring.lane[0][2].negated = 1 << 6;
    CHECK(scramble_gives_picture(&capture, &map));
    map.mode.v.active = HEIGHT - 1;
    CHECK(!scramble_gives_picture(&capture, &map));
    release();
}

static void only_captured_lines_count_as_flat(void)
{
    scramble_plan plan = scramble_plain("vesa-24", 1, WIDTH, HEIGHT);
    plan.clocks = (size_t)plan.mode.h.total * (plan.mode.v.sync + plan.mode.v.back_porch + 3);
    CHECK_EQUAL(scramble_whole_lines(&plan), 3);
    send(GALLERY_FLAT, &plan);
    uint16_t rgb[3];
    lvds_picture_get(&picture, 0, 0, rgb);
    rgb[1] ^= 0x8000;
    lvds_picture_set(&picture, WIDTH - 1, 3, rgb);
    CHECK(scramble_is_flat(&capture));
    lvds_picture_set(&picture, WIDTH - 1, 2, rgb);
    CHECK(!scramble_is_flat(&capture));
    release();
}

TEST_MAIN(TEST(the_true_map_is_right_and_one_wrong_bit_is_not),
          TEST(another_map_is_right_if_it_gives_the_same_picture),
          TEST(depths_are_compared_from_the_top), TEST(de_and_the_size_must_be_right),
          TEST(only_captured_lines_count_as_flat))
