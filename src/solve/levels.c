#include "solve/levels.h"

#include <math.h>
#include <stdlib.h>

#include "base/context.h"
#include "link/priors.h"

/* No source has fewer bits, but for palettes, which the pixel code learns. */
enum { SHALLOWEST = 4 };
/* Three quarters of full scale, rounded down to six bits. */
enum { BARS_LEVEL = 47 << (LVDS_MAX_DEPTH - 6) };

static int peak_level(const lvds_pixel_run *run)
{
    int peak = 0;
    for (size_t i = 0; i < run->count; i++)
        for (int c = 0; c < 3; c++)
            peak = LVDS_MAX(peak, lvds_level_of(run->pixels[i].colour[LVDS_HERE], c));
    return peak;
}

/* Neighbours may be brighter than any sampled pixel, and are clipped. */
static void brighten(lvds_pixel_run *run, unsigned octaves)
{
    const uint32_t kept = lvds_pack_colour(1, 1, 1) * (LVDS_TOP_LEVEL >> octaves);
    for (size_t i = 0; i < run->count; i++) {
        for (int at = 0; at < LVDS_NEIGHBOURS; at++) {
            uint32_t *colour = &run->pixels[i].colour[at];
            *colour = *colour == LVDS_NO_COLOUR ? *colour : (*colour & kept) << octaves;
        }
    }
    run->depth -= octaves;
    for (int c = 0; c < 3; c++)
        run->shift[c] = LVDS_MIN(run->shift[c] + octaves, LVDS_MAX_DEPTH - SHALLOWEST);
}

/* A dim picture stops anywhere, so it is a coincidence if it just fills a smaller range. */
double lvds_fit_range(lvds_pixel_run *run)
{
    int peak = peak_level(run);
    unsigned spare = run->depth > SHALLOWEST ? run->depth - SHALLOWEST : 0;
    unsigned octaves = LVDS_MIN(LVDS_MAX_DEPTH - lvds_size_class(peak), spare);
    if (peak >= BARS_LEVEL || peak == 0)
        return 0;
    /* The brightest of a few colours may well be a middling one. */
    if (octaves == 0)
        return LVDS_DIM_BITS * fmin((double)run->details / LVDS_FEW_PIXELS, 1);
    brighten(run, octaves);
    unsigned unused = LVDS_MIN(run->shift[0], LVDS_MIN(run->shift[1], run->shift[2]));
    bool is_full = (peak << octaves) + (1 << unused) >= LVDS_LEVELS;
    return LVDS_DIM_BITS + LVDS_DIMMER_BITS * octaves + (is_full ? LVDS_MAX_DEPTH - unused : 0);
}

/* The colours of one source are equally deep, to within the one bit of RGB565. Otherwise a lane of
 * noise would be as cheap in the top bits of an unused colour as in the low bits of its own. */
static void level_depths(lvds_pixel_run *run, uint32_t used)
{
    unsigned least = LVDS_MIN(run->shift[0], LVDS_MIN(run->shift[1], run->shift[2]));
    for (int c = 0; c < 3; c++) {
        unsigned missing =
            (unsigned)__builtin_ctz((unsigned)lvds_level_of(~run->missing, c) | LVDS_LEVELS);
        if (lvds_level_of(used, c))
            run->shift[c] = LVDS_MIN(run->shift[c], LVDS_MAX(missing, least + 1));
    }
}

/* A source of fewer bits than the link repeats its top bits in the rest, or leaves them at 0. */
double lvds_fit_depth(lvds_pixel_run *run)
{
    static const unsigned depths[] = {8, 6, 5, SHALLOWEST};
    uint32_t used = 0;
    uint32_t unrepeated[LVDS_COUNT(depths)] = {0};
    for (size_t i = 0; i < run->count; i++) {
        uint32_t colour = run->pixels[i].colour[LVDS_HERE];
        used |= colour;
        for (size_t k = 0; k < LVDS_COUNT(depths); k++)
            unrepeated[k] |= colour ^ colour >> depths[k];
    }
    unsigned absent = LVDS_MAX_DEPTH - run->depth;
    int shallow = 0;
    bool is_zero_filled = false;
    for (int c = 0; c < 3; c++) {
        unsigned zeros = absent;
        unsigned repeats = absent;
        for (size_t k = 0; k < LVDS_COUNT(depths); k++) {
            unsigned low = LVDS_MAX_DEPTH - depths[k];
            if ((unsigned)lvds_level_of(used, c) % (1U << low) == 0)
                zeros = LVDS_MAX(zeros, low);
            if ((unsigned)lvds_level_of(unrepeated[k], c) % (1U << low) >> absent == 0)
                repeats = LVDS_MAX(repeats, low);
        }
        run->shift[c] = LVDS_MAX(zeros, repeats);
        shallow += run->shift[c] > absent;
        is_zero_filled |= zeros > repeats;
    }
    level_depths(run, used);
    return shallow < 2 ? 0 : is_zero_filled ? LVDS_ZERO_FILLED_BITS : LVDS_SHALLOW_SOURCE_BITS;
}

bool lvds_has_two_bit_levels(const lvds_pixel_run *run)
{
    uint32_t unrepeated = 0;
    for (size_t i = 0; i < run->count; i++)
        unrepeated |= run->pixels[i].colour[LVDS_HERE] ^ run->pixels[i].colour[LVDS_HERE] >> 2;
    unsigned lower_bits = (LVDS_LEVELS >> 2U) - ((unsigned)LVDS_LEVELS >> run->depth);
    return !(unrepeated & lvds_pack_colour(lower_bits, lower_bits, lower_bits));
}

size_t lvds_count_large_steps(const lvds_pixel_run *run)
{
    size_t count = 0;
    for (const lvds_pixel_context *pixel = run->pixels; pixel < run->pixels + run->count; pixel++) {
        const uint32_t *colour = pixel->colour;
        count += colour[LVDS_LEFT] != LVDS_NO_COLOUR && colour[LVDS_HERE] != colour[LVDS_ABOVE] &&
                 abs(lvds_level_of(colour[LVDS_HERE], 1) - lvds_level_of(colour[LVDS_LEFT], 1)) >=
                     LVDS_LEVELS / 4;
    }
    return count;
}

/* If levels count round a circle, a small step crosses zero with a probability of its size. Too few
 * crossings cost their Poisson deviance, unless the picture is dim and just stops short. */
double lvds_fit_wraps(lvds_pixel_run *run)
{
    enum { SMALL_STEP = LVDS_LEVELS / 8 };
    double expected = 0;
    double seen = 0;
    for (const lvds_pixel_context *pixel = run->pixels; pixel < run->pixels + run->count; pixel++) {
        for (int c = 0; c < 3 && pixel->colour[LVDS_LEFT] != LVDS_NO_COLOUR; c++) {
            int step = abs(lvds_level_of(pixel->colour[LVDS_HERE], c) -
                           lvds_level_of(pixel->colour[LVDS_LEFT], c));
            int short_way = LVDS_MIN(step, LVDS_LEVELS - step);
            expected += short_way <= SMALL_STEP ? (double)short_way / LVDS_LEVELS : 0;
            seen += short_way <= SMALL_STEP && short_way != step;
        }
    }
    /* Areas that are clipped to black or white have steps too, and never cross. */
    expected /= 2;
    if (seen >= expected)
        return 0;
    double deviance = (expected - seen) / log(2) + (seen > 0 ? seen * log2(seen / expected) : 0);
    double headroom = 1 - (double)peak_level(run) / LVDS_LEVELS;
    double dim_bits = LVDS_DIM_BITS + 2 * LVDS_DIMMER_BITS - log2(headroom);
    run->wraps = deviance < dim_bits;
    return fmin(deviance, dim_bits);
}
