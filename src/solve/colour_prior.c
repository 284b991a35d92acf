#include "solve/colour_prior.h"

#include <math.h>

#include "base/context.h"
#include "link/priors.h"

/* Quarters, thirds (the VGA palette, from eight bits or six), and 0, 75 and 100 % of the studio
 * range. */
static const uint8_t round_levels[] = {0x40, 0x7f, 0x80, 0xbf, 0xc0, 0x55,
                                       0xaa, 0x54, 0xa8, 16,   180,  235};

static float share(int bits)
{
    return exp2f((float)-bits);
}

/* An 8-bit level reaches ten bits with its top bits repeated. A conversion from YCbCr may have
 * rounded it to the next level. */
static void favour(float *levels, int level, float probability)
{
    int lowest = LVDS_MAX(level - 1, 0);
    int highest = LVDS_MIN(level + 1, UINT8_MAX);
    float rounded = probability * share(LVDS_ROUNDED_LEVEL_BITS);
    for (int near = lowest; near <= highest; near++)
        levels[near << 2 | near >> 6] +=
            near == level ? probability - rounded : rounded / (float)(highest - lowest);
}

static void fill_levels(float *levels)
{
    enum { HEX_DIGITS = 16 };
    const float extreme = share(LVDS_EXTREME_LEVEL_BITS);
    const float round = share(LVDS_ROUND_LEVEL_BITS);
    const float short_hex = share(LVDS_SHORT_HEX_LEVEL_BITS);
    for (unsigned level = 0; level < LVDS_LEVELS; level++)
        levels[level] = (1 - extreme - round - short_hex) / LVDS_LEVELS;
    favour(levels, 0, extreme / 2);
    favour(levels, UINT8_MAX, extreme / 2);
    for (size_t i = 0; i < sizeof round_levels; i++)
        favour(levels, round_levels[i], round / (float)sizeof round_levels);
    for (int digit = 0; digit < HEX_DIGITS; digit++)
        favour(levels, digit * 0x11, short_hex / HEX_DIGITS);
}

void lvds_colour_prior_init(lvds_colour_prior *prior)
{
    fill_levels(prior->levels + LVDS_LEVELS);
    for (size_t i = LVDS_LEVELS - 1; i > 0; i--)
        prior->levels[i] = prior->levels[2 * i] + prior->levels[2 * i + 1];
    for (unsigned depth = 0; depth <= LVDS_MAX_DEPTH; depth++)
        for (unsigned size = 0; size <= LVDS_MAX_DEPTH; size++)
            prior->nearness[depth][size] = share((int)size) / (float)(depth + 1);
}

static float level_probability(const lvds_colour_prior *prior, int level, unsigned shift)
{
    return prior->levels[(LVDS_LEVELS + level) >> shift];
}

/* Green comes first. The colour is then grey, or red and blue are each near green or free. */
float lvds_colour_probability(const lvds_colour_prior *prior, const int rgb[3],
                              const unsigned shift[3])
{
    float grey = 1.0F / (1 << LVDS_GREY_BITS);
    float coloured = 1 - grey;
    for (int c = 0; c < 3; c += 2) {
        unsigned common = LVDS_MAX(shift[c], shift[1]);
        int difference = (rgb[c] >> common) - (rgb[1] >> common);
        float unshared = 1 / (float)(1U << (common - shift[c]));
        float near = prior->nearness[LVDS_MAX_DEPTH - common][lvds_size_class(difference)];
        grey *= difference == 0 ? unshared : 0;
        coloured *= (near * unshared + level_probability(prior, rgb[c], shift[c])) / 2;
    }
    return level_probability(prior, rgb[1], shift[1]) * (coloured + grey);
}
