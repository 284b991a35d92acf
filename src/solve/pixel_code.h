/* The length of a picture's sampled pixels in a lossless code that suits photographs and screens
 * alike. A wrong map makes a picture that is harder to describe. */
#ifndef LVDS_SOLVE_PIXEL_CODE_H
#define LVDS_SOLVE_PIXEL_CODE_H

#include "solve/colour_prior.h"
#include "solve/sample.h"

/* A colour is three levels of ten bits, red highest. This stands for a neighbour outside the
 * picture. */
#define LVDS_NO_COLOUR UINT32_MAX

static inline uint32_t lvds_pack_colour(unsigned red, unsigned green, unsigned blue)
{
    return (red << LVDS_MAX_DEPTH | green) << LVDS_MAX_DEPTH | blue;
}

/* Channel 0 is red, 1 green and 2 blue. */
static inline int lvds_level_of(uint32_t colour, int channel)
{
    return (int)(colour >> (2 - channel) * LVDS_MAX_DEPTH & LVDS_TOP_LEVEL);
}

typedef struct lvds_pixel_context {
    uint32_t colour[LVDS_NEIGHBOURS];
    bool
        on_later_link; /* such pixels have habits of their own: in a doubled picture, they repeat */
} lvds_pixel_context;

typedef struct lvds_pixel_run {
    lvds_pixel_context *pixels;
    size_t count;         /* up to LVDS_MAX_LINKS * LVDS_MAX_SAMPLED */
    size_t details;       /* of the sample */
    uint32_t missing;     /* bits of a colour that are on no lane of the map */
    unsigned depth;       /* of the link; lower bits are 0 */
    unsigned shift[3];    /* low bits of each level that say nothing */
    bool wraps;           /* the top bits are missing, so that levels count round a circle */
    double surprise_bits; /* for each pixel that repeats no neighbour */
} lvds_pixel_run;

typedef struct lvds_pixel_cost {
    double bits;
    double background_bits; /* the part of it that states the commonest colour */
} lvds_pixel_cost;

lvds_pixel_cost lvds_code_pixels(const lvds_colour_prior *prior, const lvds_pixel_run *run);

#endif
