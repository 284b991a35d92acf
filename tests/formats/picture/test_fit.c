#include <string.h>

#include "formats/picture/fit.h"
#include "support/test.h"

typedef void (*fitter)(const lvds_picture *, const lvds_picture *);

/* Each byte of the two strings is a grey pixel of a one-row picture. */
static void check_row(fitter fit, const char *from, const char *expected, uint32_t width)
{
    uint8_t in[8][3];
    uint8_t out[8][3];
    uint32_t length = (uint32_t)strlen(from);
    for (uint32_t x = 0; x < length; x++)
        memset(in[x], from[x], 3);
    fit(&(lvds_picture){length, 1, LVDS_RGB24, sizeof in, (uint8_t *)in},
        &(lvds_picture){width, 1, LVDS_RGB24, sizeof out, (uint8_t *)out});
    for (uint32_t x = 0; x < width; x++)
        CHECK_EQUAL(out[x][1], (uint8_t)expected[x]);
}

static void padding_and_cropping_keep_the_centre(void)
{
    check_row(lvds_picture_centre, "ab", "\0ab\0\0", 5);
    check_row(lvds_picture_centre, "abcdef", "cd", 2);
}

static void scaling_averages_what_a_pixel_covers(void)
{
    check_row(lvds_picture_scale, "\x01\xfe", "\x01\x01\x01\xfe\xfe\xfe", 6);
    check_row(lvds_picture_scale, "\x10\x30\x50\x90", "\x20\x70", 2);
    check_row(lvds_picture_scale, "\x1e\x3c\x5a", "\x28\x50", 2);
}

TEST_MAIN(TEST(padding_and_cropping_keep_the_centre), TEST(scaling_averages_what_a_pixel_covers))
