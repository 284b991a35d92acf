/* Letters drawn as strokes. */
#include "analysis/measure/lettering.h"

#include <math.h>
#include <string.h>

/* Points are "xy" on a grid where y is 0 at the top, 6 on the line and 8 at the foot of a p.
 * A space lifts the pen. */
static const char *const strokes[128] = {
    ['0'] = "103041453616050110",
    ['1'] = "112026 1636",
    ['2'] = "01103041420646",
    ['3'] = "01103041423323 334445361605",
    ['4'] = "36300444",
    ['5'] = "400002324345361605",
    ['6'] = "30200205163645443303",
    ['7'] = "004016",
    ['8'] = "13020110304142331304051636454433",
    ['9'] = "16264441301001021343",
    ['.'] = "2626",
    ['-'] = "0343",
    ['+'] = "0343 2125",
    ['V'] = "002640",
    ['a'] = "12324346 441405163645",
    ['b'] = "00063645433202",
    ['d'] = "40461605031242",
    ['e'] = "044443321203051636",
    ['g'] = "461605031242473818",
    ['i'] = "2020 122226 1636",
    ['k'] = "0006 420446",
    ['l'] = "1020253646",
    ['m'] = "0602324346 2226",
    ['n'] = "0602324346",
    ['o'] = "123243453616050312",
    ['p'] = "08023243453606",
    ['s'] = "4212031434453606",
    ['t'] = "10152646 0232",
    ['u'] = "0205164642",
    ['w'] = "0216233642",
    ['y'] = "0226 42261808",
};

enum { ADVANCE = 6, LINE = 6, FOOT = 8 };

void lvds_blend(const lvds_picture *picture, int x, int y, uint32_t colour, double share)
{
    if (x < 0 || y < 0 || x >= (int)picture->width || y >= (int)picture->height || share <= 0)
        return;
    uint16_t rgb[3];
    lvds_picture_get(picture, (uint32_t)x, (uint32_t)y, rgb);
    for (unsigned i = 0; i < 3; i++) {
        double wanted = (colour >> (16 - 8 * i) & 0xff) * 257.0;
        rgb[i] = (uint16_t)(rgb[i] + (wanted - rgb[i]) * fmin(share, 1));
    }
    lvds_picture_set(picture, (uint32_t)x, (uint32_t)y, rgb);
}

static double distance_to(const char *stroke, double x, double y)
{
    double nearest = INFINITY;
    for (const char *at = stroke; at[2] != '\0'; at += at[2] == ' ' ? 3 : 2) {
        if (at[2] == ' ')
            continue;
        double dx = at[2] - at[0];
        double dy = at[3] - at[1];
        double px = x - (at[0] - '0');
        double py = y - (at[1] - '0');
        double along = fmin(fmax((px * dx + py * dy) / fmax(dx * dx + dy * dy, 1), 0), 1);
        nearest = fmin(nearest, hypot(px - along * dx, py - along * dy));
    }
    return nearest;
}

void lvds_letter(const lvds_pen *pen, double x, double y, const char *text)
{
    double tall = pen->size / LINE;
    double wide = 0.75 * tall;
    x -= pen->anchor * ADVANCE * wide * (double)strlen(text);
    y -= pen->size;
    for (size_t i = 0; text[i]; i++) {
        const char *stroke = strokes[text[i] & 0x7f];
        double left = round(x + (double)i * ADVANCE * wide);
        for (int row = -2; stroke && row < FOOT * tall + 2; row++)
            for (int column = -2; column < ADVANCE * wide; column++)
                lvds_blend(pen->picture, (int)left + column, (int)y + row, pen->colour,
                           1.15 - wide * distance_to(stroke, column / wide, row / tall));
    }
}
