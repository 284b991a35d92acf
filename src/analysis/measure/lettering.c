/* Letters drawn as strokes. */
#include "analysis/measure/lettering.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

/* Points are "xy" on a grid where y is 0 at the top, 6 on the line and 8 at the foot of a p.
 * A space lifts the pen. */
static const char *const strokes[128] = {
    ['!'] = "2024 2626",
    ['"'] = "1012 3032",
    ['#'] = "1115 3135 0242 0444",
    ['$'] = "41110213334435 3505 2026",
    ['%'] = "0640 0001 4546",
    ['&'] = "4612112031320405162644",
    ['\''] = "2022",
    ['('] = "30212536",
    [')'] = "10212516",
    ['*'] = "2125 0244 0442",
    ['+'] = "0343 2125",
    [','] = "252617",
    ['-'] = "0343",
    ['.'] = "2626",
    ['/'] = "0640",
    ['0'] = "103041453616050110 1432",
    ['1'] = "112026 1636",
    ['2'] = "01103041420646",
    ['3'] = "01103041423323 334445361605",
    ['4'] = "36300444",
    ['5'] = "400002324345361605",
    ['6'] = "30200205163645443303",
    ['7'] = "004016",
    ['8'] = "13020110304142331304051636454433",
    ['9'] = "16264441301001021343",
    [':'] = "2222 2525",
    [';'] = "2222 252617",
    ['<'] = "410345",
    ['='] = "0242 0444",
    ['>'] = "014305",
    ['?'] = "01103041422324 2626",
    ['@'] = "4616050110304144242242",
    ['A'] = "062046 1434",
    ['B'] = "0600304142330333444536 3606",
    ['C'] = "4130100105163645",
    ['D'] = "06002042442606",
    ['E'] = "40000646 0333",
    ['F'] = "400006 0333",
    ['G'] = "413010010516464323",
    ['H'] = "0006 4046 0343",
    ['I'] = "1030 2026 1636",
    ['J'] = "20404536160504",
    ['K'] = "0006 400346",
    ['L'] = "000646",
    ['M'] = "0600234046",
    ['N'] = "06004640",
    ['O'] = "103041453616050110",
    ['P'] = "06003041423303",
    ['Q'] = "103041453616050110 2447",
    ['R'] = "06003041423303 2346",
    ['S'] = "413010010213334445361605",
    ['T'] = "0040 2026",
    ['U'] = "000516364540",
    ['V'] = "002640",
    ['W'] = "0016233640",
    ['X'] = "0046 4006",
    ['Y'] = "002340 2326",
    ['Z'] = "00400646",
    ['['] = "30101737",
    ['\\'] = "0046",
    [']'] = "10303717",
    ['^'] = "022042",
    ['_'] = "0747",
    ['`'] = "1021",
    ['a'] = "12324346 441405163645",
    ['b'] = "00063645433202",
    ['c'] = "421203051646",
    ['d'] = "40461605031242",
    ['e'] = "044443321203051636",
    ['f'] = "40201116 0232",
    ['g'] = "461605031242473818",
    ['h'] = "0006 02324346",
    ['i'] = "2020 122226 1636",
    ['j'] = "3030 2232372818",
    ['k'] = "0006 420446",
    ['l'] = "1020253646",
    ['m'] = "0602324346 2226",
    ['n'] = "0602324346",
    ['o'] = "123243453616050312",
    ['p'] = "08023243453606",
    ['q'] = "48421203051646",
    ['r'] = "0206 04223243",
    ['s'] = "4212031434453606",
    ['t'] = "10152646 0232",
    ['u'] = "0205164642",
    ['v'] = "022642",
    ['w'] = "0216233642",
    ['x'] = "0246 4206",
    ['y'] = "0226 42261808",
    ['z'] = "02420646",
    ['{'] = "30212213242536",
    ['|'] = "2027",
    ['}'] = "10212233242516",
    ['~'] = "03123443",
};

/* For a character that has none. */
static const char box_strokes[] = "0040460600";

enum { ADVANCE = 6, LINE = 6, FOOT = 8 };
static const double ASPECT = 0.75; /* of a step across the grid to a step down */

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

double lvds_letter_width(double size)
{
    return ADVANCE * ASPECT * size / LINE;
}

static void draw_strokes(const lvds_pen *pen, const char *stroke, int left, int top)
{
    double tall = pen->size / LINE;
    double wide = ASPECT * tall;
    for (int row = -2; row < FOOT * tall + 2; row++)
        for (int column = -2; column < ADVANCE * wide; column++)
            lvds_blend(pen->picture, left + column, top + row, pen->colour,
                       1.15 - wide * distance_to(stroke, column / wide, row / tall));
}

void lvds_letter(const lvds_pen *pen, double x, double y, const char *text)
{
    const double advance = lvds_letter_width(pen->size);
    const size_t length = strlen(text);
    x -= pen->anchor * advance * (double)length;
    for (size_t at = 0, column = 0; at < length; column++) {
        const unsigned char code = (unsigned char)text[at];
        const char *stroke = code < LVDS_COUNT(strokes) ? strokes[code] : NULL;
        if (code != ' ')
            draw_strokes(pen, stroke ? stroke : box_strokes,
                         (int)round(x + (double)column * advance), (int)(y - pen->size));
        at += LVDS_MAX(lvds_utf8_length(text + at, length - at), 1U);
    }
}
