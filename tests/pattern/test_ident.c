#include "link/mode.h"
#include "pattern/ident.h"
#include "support/test.h"

enum { WIDTH = 200, HEIGHT = 40, BITS = 3 * LVDS_MAX_DEPTH };

/* What one colour bit of one link spells along the strips. */
static uint32_t word_of(const lvds_mode *mode, unsigned link, unsigned bit, unsigned *length)
{
    uint32_t word = 0;
    *length = 0;
    for (uint32_t clock = 0; clock < WIDTH / mode->links; clock++) {
        uint16_t rgb[3];
        if (lvds_ident_code(lvds_mode_column(mode, link, clock), WIDTH, rgb))
            word |= (rgb[bit % 3] >> (15 - bit / 3) & 1U) << (*length)++;
    }
    return word;
}

/* Four links see the least of the strips, so fewer links tell the bits apart all the better. */
static void no_single_error_turns_one_code_into_another(void)
{
    for (lvds_layout layout = LVDS_INTERLEAVED; layout <= LVDS_SPLIT; layout++) {
        lvds_mode mode = {.links = 4, .layout = layout, .h.active = WIDTH};
        uint32_t words[4 * BITS + 1] = {0};
        for (unsigned i = 1; i < LVDS_COUNT(words); i++) {
            unsigned length = 0;
            words[i] = word_of(&mode, (i - 1) / BITS, (i - 1) % BITS, &length);
            CHECK_EQUAL(length, 16);
            for (unsigned other = 0; other < i; other++) {
                int distance = __builtin_popcount(words[i] ^ words[other]);
                CHECK(distance >= 2 && distance <= 14);
            }
        }
    }
}

static void every_line_has_the_strips_and_a_ramp_between(void)
{
    lvds_picture picture;
    CHECK_OK(lvds_picture_alloc(test_context(), WIDTH, HEIGHT, LVDS_RGB48LE, &picture));
    lvds_ident_draw(&(lvds_mode){.h.active = WIDTH, .v.active = HEIGHT}, &picture);
    for (uint32_t y = 0; y < HEIGHT; y++) {
        uint16_t code[3];
        uint16_t rgb[3];
        CHECK(lvds_ident_code(WIDTH - 32, WIDTH, code) && !lvds_ident_code(WIDTH - 33, WIDTH, rgb));
        lvds_picture_get(&picture, WIDTH - 32, y, rgb);
        CHECK(rgb[0] == code[0] && rgb[1] == code[1] && rgb[2] == code[2]);
        lvds_picture_get(&picture, WIDTH - 33, y, rgb);
        for (unsigned colour = 0; colour < 3; colour++)
            CHECK_EQUAL(rgb[colour], y / 10 == colour || y / 10 == 3 ? UINT16_MAX : 0);
    }
    lvds_picture_release(&picture);
}

TEST_MAIN(TEST(no_single_error_turns_one_code_into_another),
          TEST(every_line_has_the_strips_and_a_ramp_between))
