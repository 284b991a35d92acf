/* Scores a link's pixels. The main evidence is the carry: in a smooth picture, when the upper bits
 * of a colour step up from one pixel to the next, the bit below them tends to fall. That holds only
 * for the right bit at the right polarity, and it holds at any brightness and depth. */
#include "analysis/detect/score.h"

#include <math.h>
#include <string.h>

enum { HUES = 1 << 12 };

/* The steps between neighbours of a colour's upper bits, taken as a number. */
typedef struct chain {
    int16_t *steps;
    size_t count;
    double attainable; /* by the latest bit */
    double scale;      /* their usual size, edges aside; at least 1 */
} chain;

static int16_t lesser(int16_t a, int16_t b)
{
    return (int16_t)(a < b ? a : b);
}

static int16_t greater(int16_t a, int16_t b)
{
    return (int16_t)(a > b ? a : b);
}

/* Appends a bit, and gives the evidence that it belongs there. For steps of Gaussian size s, a step
 * u above and b in the bit give -ub/2s^2 - (ub)^2/8s^4. Large steps are edges, which say nothing.
 * The search spends its time here, so the loop keeps to 16 bits for the compiler's vectors. */
static double append_bit(chain *upper, const int8_t *restrict bit, bool inverted)
{
    int16_t *restrict steps = upper->steps;
    const int16_t clip = (int16_t)LVDS_MIN(1.5 * upper->scale, 100);
    const int16_t edge = (int16_t)(2 * clip);
    const int16_t cap = (int16_t)(4 * clip + 2);
    const int16_t sign = inverted ? -1 : 1;
    int32_t product = 0;
    int32_t square = 0;
    int32_t size = 0;
    int32_t alone = 0;
    for (size_t i = 0, count = upper->count; i < count; i++) {
        int16_t above = steps[i];
        int16_t below = (int16_t)(bit[i] * sign);
        int16_t kept = (int16_t) - (greater(above, (int16_t)-above) <= edge);
        int16_t both = (int16_t)((lesser(greater(above, (int16_t)-clip), clip) & kept) * below);
        alone += (int16_t)((above == 0) & (below != 0));
        steps[i] = above = (int16_t)(2 * above + below);
        product += both;
        square += both * both;
        size += lesser(greater(above, (int16_t)-above), cap);
    }
    double variance = upper->scale * upper->scale;
    upper->scale = fmax(1, 1.25 * size / (double)upper->count);
    double evidence = -product / (2 * variance) - square / (8 * variance * variance);
    upper->attainable = 0.5 * alone;
    /* A counting bit changes alone as often as it carries. One that does not only marks edges. */
    return LVDS_MAX(LVDS_MIN(evidence, upper->attainable), -upper->attainable);
}

/* Whether bit `low` of a colour, counted from the top, is a copy of bit `high`. */
static bool is_copy(const lvds_framing *framing, const lvds_link_wiring *link, unsigned colour,
                    unsigned low, unsigned high)
{
    lvds_bit_place places[2] = {framing->place[colour][low], framing->place[colour][high]};
    const uint8_t *symbols[2];
    for (unsigned i = 0; i < 2; i++) {
        const lvds_trace_view *view = lvds_lane_view(framing, link, places[i].lane);
        if (!view)
            return false;
        symbols[i] = view->symbols;
    }
    bool opposed = link->lane[places[0].lane].inverted != link->lane[places[1].lane].inverted;
    uint8_t masks[2] = {lvds_slot_mask(places[0].slot), lvds_slot_mask(places[1].slot)};
    size_t count = framing->scene->site_count;
    /* Most bits differ at once. Copies are compared in ever longer runs, which vectorise. */
    for (size_t k = 0, end = 0; k < count;) {
        uint8_t differ = 0;
        for (end = LVDS_MIN(4 * end + 16, count); k < end; k++)
            differ |=
                (uint8_t)(!(symbols[0][k] & masks[0]) ^ !(symbols[1][k] & masks[1]) ^ opposed);
        if (differ)
            return false;
    }
    return true;
}

/* A shallower picture is widened by repeating its top bits, which are not smooth down there, but
 * are evidence enough. Gives the depth of the picture itself. */
static unsigned score_repeats(const lvds_framing *framing, const lvds_link_wiring *link,
                              unsigned colour, unsigned depth, lvds_link_score *score)
{
    for (unsigned own = 2; own < depth; own++) {
        unsigned low = own;
        while (low < depth && is_copy(framing, link, colour, low, low - own))
            low++;
        if (low < depth)
            continue;
        for (low = own; low < depth; low++) {
            lvds_bit_place place = framing->place[colour][low];
            const lvds_trace_view *view = lvds_lane_view(framing, link, place.lane);
            if (view && !((view->active[0] | view->active[1]) & lvds_slot_mask(place.slot)))
                score->repeats += (depth - own > 1 ? 8 : 2) * framing->scene->richness;
        }
        return own;
    }
    return depth;
}

static void score_carries(const lvds_framing *framing, const lvds_link_wiring *link,
                          unsigned colour, size_t count, lvds_link_score *score)
{
    const lvds_scene *scene = framing->scene;
    int16_t steps[LVDS_FILTERS][LVDS_MAX_SITES];
    chain chains[LVDS_FILTERS];
    bool broken = true;
    /* A picture may have been widened twice: to 8 bits in a file, and to 10 on the link. */
    unsigned depth = score_repeats(framing, link, colour, framing->mode.mapping.depth, score);
    if (depth == 8 && framing->mode.mapping.depth > 8)
        depth = score_repeats(framing, link, colour, depth, score);
    for (unsigned i = 0; i < depth; i++) {
        unsigned lane = framing->place[colour][i].lane;
        const lvds_trace_view *view = lvds_lane_view(framing, link, lane);
        for (unsigned f = 0; f < LVDS_FILTERS && view; f++) {
            if (broken)
                chains[f] =
                    (chain){memset(steps[f], 0, count * sizeof steps[f][0]), count, .scale = 1};
            const int8_t *bit = view->steps + (framing->place[colour][i].slot * LVDS_FILTERS + f) *
                                                  scene->site_count;
            /* The filters see the same pixels, so together they count once. */
            score->carries[lane] += append_bit(&chains[f], bit, link->lane[lane].inverted) *
                                    scene->richness / LVDS_FILTERS;
            score->attainable += chains[f].attainable * scene->richness / LVDS_FILTERS;
        }
        broken = !view;
    }
}

/* Gathers a colour's values, leaving out idle lanes so that it is all one whether they are lanes.
 * Gives the number of bits gathered. */
static unsigned gather_values(const lvds_framing *framing, const lvds_link_wiring *link,
                              unsigned colour, size_t count, uint16_t *restrict values)
{
    unsigned bits = 0;
    memset(values, 0, count * sizeof *values);
    for (unsigned i = 0; i < framing->mode.mapping.depth; i++) {
        unsigned lane = framing->place[colour][i].lane;
        const lvds_trace_view *view = lvds_lane_view(framing, link, lane);
        if (!view || (lane >= 3 && framing->scene->trace[view->trace].idle))
            continue;
        uint8_t mask = lvds_slot_mask(framing->place[colour][i].slot);
        uint8_t zero = link->lane[lane].inverted ? mask : 0;
        for (size_t k = 0; k < count; k++)
            values[k] = (uint16_t)(2 * values[k] + ((view->symbols[k] & mask) != zero));
        bits++;
    }
    return bits;
}

/* Up to `most`, roughly. */
static unsigned count_colours(uint16_t (*values)[LVDS_MAX_SITES], size_t count, unsigned most)
{
    uint8_t seen[HUES / 8] = {0};
    unsigned colours = 0;
    for (size_t k = 0; k < count && colours < most; k++)
        colours += lvds_first_sight(
            seen, (values[0][k] * 1021U + values[1][k] * 97U + values[2][k]) % (HUES - 3));
    return colours;
}

/* Test patterns and text are not smooth, but they are made of greys and of pure colours. With
 * only one or two colours that may be chance. */
static void score_palette(const lvds_framing *framing, const lvds_link_wiring *link, size_t count,
                          lvds_link_score *score)
{
    uint16_t values[3][LVDS_MAX_SITES];
    unsigned pure = 0;
    unsigned grey = 0;
    for (unsigned colour = 0; colour < 3; colour++) {
        unsigned bits = gather_values(framing, link, colour, count, values[colour]);
        int16_t full = (int16_t)((1U << bits) - 1);
        int16_t top = 0;
        unsigned clipped = 0;
        for (size_t k = 0; k < count; k++) {
            int16_t value = (int16_t)values[colour][k];
            pure += (value == 0) | (value == full);
            clipped += value == full;
            top = greater(top, value);
        }
        /* Noise may touch full scale, but only clipping piles values up there. */
        double reach = top - (clipped <= count / 256 + 2 && count > LVDS_FEW_SITES ? 0.5 : 0);
        score->brightest = fmax(score->brightest, full ? reach / full : 0);
    }
    for (size_t k = 0; k < count; k++)
        grey += (values[0][k] == values[1][k]) & (values[1][k] == values[2][k]);
    score->palette =
        (pure / 3.0 + grey) / (double)count * (4 * count_colours(values, count, 10) - 2);
}

void lvds_score_link(const lvds_framing *framing, const lvds_link_wiring *link, size_t sites,
                     lvds_link_score *score)
{
    *score = (lvds_link_score){0};
    sites = LVDS_MIN(sites, framing->scene->site_count);
    if (sites == 0)
        return;
    for (unsigned colour = 0; colour < 3 && framing->scene->richness > 0; colour++)
        score_carries(framing, link, colour, sites, score);
    score_palette(framing, link, framing->scene->richness > 0 ? sites : LVDS_MIN(sites, 256U),
                  score);
}
