/* How likely a colour is before anything of the picture has been seen. People choose greys, full
 * scale and round numbers, and a wrong map turns those into colours that nobody would choose. */
#ifndef LVDS_SOLVE_COLOUR_PRIOR_H
#define LVDS_SOLVE_COLOUR_PRIOR_H

#include "link/mode.h"

enum { LVDS_LEVELS = 1 << LVDS_MAX_DEPTH, LVDS_TOP_LEVEL = LVDS_LEVELS - 1 };

typedef struct lvds_colour_prior {
    /* The probability of each level at each depth: that of `level` is at (1 << depth) + level. */
    float levels[2 * LVDS_LEVELS];
    float nearness[LVDS_MAX_DEPTH + 1][LVDS_MAX_DEPTH + 1]; /* by depth and size of a difference */
} lvds_colour_prior;

void lvds_colour_prior_init(lvds_colour_prior *prior);

/* The probability of a colour. Its levels are aligned to the top of ten bits, and the lowest
 * `shift` of each are not there. All colours sum to somewhat less than 1, as a level that is near
 * green may lie outside the range. */
float lvds_colour_probability(const lvds_colour_prior *prior, const int rgb[3],
                              const unsigned shift[3]);

/* The number of bits in the size of a difference: its class in Elias's gamma code. */
static inline unsigned lvds_size_class(int difference)
{
    return difference
               ? 32U -
                     (unsigned)__builtin_clz((unsigned)(difference < 0 ? -difference : difference))
               : 0;
}

#endif
