/* A pixel's probability is a mixture of six guesses, whose weights are learnt as the code goes,
 * each by its share of the credit (online expectation-maximisation):
 *   it is its left neighbour, or the one above, as in flat areas;
 *   it is a colour that was seen before, as in text;
 *   it is near the one or the other, as in photographs;
 *   it is a colour that someone chose. */
#include "solve/pixel_code.h"

#include "link/priors.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { AS_LEFT, AS_ABOVE, SEEN, NEAR_LEFT, NEAR_ABOVE, CHOSEN, GUESSES };
enum {
    RED,
    GREEN,
    BLUE,

    SIZE_CLASSES = LVDS_MAX_DEPTH + 1,
    COUNTED_SIZES = 2 * SIZE_CLASSES + 2, /* as green's are counted from an offset */
    ACTIVITIES = 2,                       /* whether the neighbours differ */
    MOST_SEEN = 2 * LVDS_MAX_LINKS * LVDS_MAX_SAMPLED
};

/* Counts start at a half, as in the Krichevsky-Trofimov estimator. */
static const float FIRST_COUNT = 0.5F;

/* How often misses were below each size. Within a size, all are equally likely. */
typedef struct size_counts {
    float below[COUNTED_SIZES];
} size_counts;

typedef struct seen_colour {
    uint32_t colour;
    uint16_t count;
    uint16_t details; /* how often it repeated no neighbour */
} seen_colour;

typedef struct pixel_coder {
    const lvds_colour_prior *prior;
    bool wraps;
    bool follows_green[2][3]; /* by neighbour and channel */
    const unsigned *shift;
    uint32_t kept; /* the bits of a colour that say something */

    float weights[ACTIVITIES][2][GUESSES]; /* on the first link and on later ones */
    size_counts sizes[2][ACTIVITIES][3];   /* by neighbour, activity and channel */
    const seen_colour *commonest;
    size_t details;
    size_t seen_slots;
    seen_colour seen[MOST_SEEN];
} pixel_coder;

static unsigned size_at(int difference, unsigned shift)
{
    return lvds_size_class(abs(difference) >> shift);
}

/* In most pictures red and blue step with green, but not in a ramp of one colour. */
static bool follows_green(const lvds_pixel_run *run, lvds_neighbour neighbour, int channel)
{
    int saving = 0;
    for (const lvds_pixel_context *pixel = run->pixels; pixel < run->pixels + run->count; pixel++) {
        uint32_t here = pixel->colour[LVDS_HERE];
        uint32_t near = pixel->colour[neighbour];
        if (near == LVDS_NO_COLOUR || near == here)
            continue;
        int step = lvds_level_of(here, channel) - lvds_level_of(near, channel);
        int green_step = lvds_level_of(here, GREEN) - lvds_level_of(near, GREEN);
        unsigned shift = run->shift[channel];
        saving += (int)size_at(step, shift) - (int)size_at(step - green_step, shift);
    }
    return saving + LVDS_OWN_CHANNEL_BITS >= 0;
}

static void start(pixel_coder *coder, const lvds_colour_prior *prior, const lvds_pixel_run *run)
{
    coder->prior = prior;
    coder->wraps = run->wraps;
    coder->shift = run->shift;
    coder->kept = 0;
    for (int side = 0; side < 2; side++)
        for (int c = RED; c <= BLUE; c++)
            coder->follows_green[side][c] =
                c == GREEN || follows_green(run, side ? LVDS_ABOVE : LVDS_LEFT, c);
    for (int c = RED; c <= BLUE; c++)
        coder->kept = coder->kept << LVDS_MAX_DEPTH |
                      (unsigned)LVDS_TOP_LEVEL >> run->shift[c] << run->shift[c];
    for (int activity = 0; activity < ACTIVITIES; activity++) {
        for (int guess = 0; guess < GUESSES; guess++)
            coder->weights[activity][0][guess] = coder->weights[activity][1][guess] = FIRST_COUNT;
        for (int size = 0; size < COUNTED_SIZES; size++)
            for (int side = 0; side < 2; side++)
                for (int c = RED; c <= BLUE; c++)
                    coder->sizes[side][activity][c].below[size] = FIRST_COUNT * (float)size;
    }
    coder->commonest = coder->seen;
    coder->details = 0;
    for (coder->seen_slots = 2; coder->seen_slots < 2 * run->count;)
        coder->seen_slots *= 2;
    memset(coder->seen, 0, coder->seen_slots * sizeof *coder->seen);
}

static seen_colour *count_colour(pixel_coder *coder, uint32_t colour)
{
    size_t slot = colour * 0x9e3779b1U >> 16;
    for (;; slot++) {
        seen_colour *entry = &coder->seen[slot & (coder->seen_slots - 1)];
        if (entry->count && entry->colour != colour)
            continue;
        entry->colour = colour;
        if (++entry->count > coder->commonest->count)
            coder->commonest = entry;
        return entry;
    }
}

static int round_the_circle(int difference)
{
    return ((difference + LVDS_LEVELS / 2) & LVDS_TOP_LEVEL) - LVDS_LEVELS / 2;
}

/* The counts of the misses up to `reach`, which may end within a size. */
static float feasible_count(const float *below, int reach)
{
    unsigned largest = lvds_size_class(reach);
    float share = (float)(2 * reach + 2) / (float)(1U << largest) - 1;
    return below[largest] - below[0] + share * (below[largest + 1] - below[largest]);
}

typedef struct prediction {
    size_counts *sizes;
    float probability;
    unsigned size[3];
} prediction;

/* A pixel is expected to be like one neighbour, and red and blue to miss that by as much as
 * green did. How far green misses is learnt in proportion to how far the neighbours are apart.
 * JPEG-LS's median predictor would compress better, but it is exact on one diagonal slope and not
 * on the other, and so would favour links in reverse order. */
static inline prediction predict(pixel_coder *coder, int side, uint32_t here, uint32_t near,
                                 uint32_t other)
{
    static const int order[] = {GREEN, RED, BLUE};
    int spread = lvds_level_of(near, GREEN) - lvds_level_of(other, GREEN);
    prediction made = {.probability = 1, .sizes = coder->sizes[side][near != other]};
    int green_miss = 0;
    for (int i = 0; i < 3; i++) {
        int c = order[i];
        unsigned shift = coder->shift[c];
        int expected = lvds_level_of(near, c) + (coder->follows_green[side][c] ? green_miss : 0);
        if (!coder->wraps)
            expected = LVDS_MIN(LVDS_MAX(expected, 0), LVDS_TOP_LEVEL);
        int miss = lvds_level_of(here, c) - (int)((unsigned)expected >> shift << shift);
        miss = coder->wraps ? round_the_circle(miss) : miss;
        green_miss = c == GREEN ? miss : green_miss;
        unsigned offset = c == GREEN ? SIZE_CLASSES - size_at(spread, shift) : 0;
        const float *below = made.sizes[c].below + offset;
        unsigned size = size_at(miss, shift);
        int furthest = LVDS_MAX(expected, LVDS_TOP_LEVEL - expected) + (1 << shift) - 1;
        float all = feasible_count(below, (coder->wraps ? LVDS_LEVELS / 2 : furthest) >> shift);
        made.size[c] = offset + size;
        /* The sign is free where the other would leave the range. */
        bool has_sign = coder->wraps || (unsigned)(expected - miss) <= LVDS_TOP_LEVEL;
        made.probability *= (below[size + 1] - below[size]) * (has_sign ? 1.0F : 2.0F) /
                            (all * (float)(1U << size));
    }
    return made;
}

static void learn_sizes(const prediction *made, float credit)
{
    for (int c = RED; c <= BLUE; c++)
        for (int size = 0; size < COUNTED_SIZES; size++)
            made->sizes[c].below[size] += size > (int)made->size[c] ? credit : 0;
}

/* Gives the mixture's probability, and each guess its share of the credit, also in `odds`. */
static float mix(float *weights, const bool *applies, float *odds)
{
    float all_weights = 0;
    float all_odds = 0;
    for (int guess = 0; guess < GUESSES; guess++) {
        float weight = applies[guess] ? weights[guess] : 0;
        all_weights += weight;
        all_odds += odds[guess] *= weight;
    }
    for (int guess = 0; guess < GUESSES; guess++)
        weights[guess] += odds[guess] /= all_odds;
    return all_odds / all_weights;
}

/* Gives the probability of a pixel, and learns from it. */
static float code_pixel(pixel_coder *coder, const lvds_pixel_context *pixel)
{
    bool has_left = pixel->colour[LVDS_LEFT] != LVDS_NO_COLOUR;
    bool has_above = pixel->colour[LVDS_ABOVE] != LVDS_NO_COLOUR;
    uint32_t here = pixel->colour[LVDS_HERE] & coder->kept;
    uint32_t left = pixel->colour[has_left ? LVDS_LEFT : LVDS_ABOVE] & coder->kept;
    uint32_t above = has_above ? pixel->colour[LVDS_ABOVE] & coder->kept : left;
    float *weights = coder->weights[left != above][pixel->on_later_link];
    const bool applies[GUESSES] = {
        has_left, has_above, coder->details > 0, has_left || has_above, left != above, true};
    float odds[GUESSES] = {
        [AS_LEFT] = has_left && here == left, [AS_ABOVE] = has_above && here == above};
    seen_colour *entry = count_colour(coder, here);
    if (odds[AS_LEFT] + odds[AS_ABOVE] > 0)
        return mix(weights, applies, odds);
    const int rgb[3] = {lvds_level_of(here, RED), lvds_level_of(here, GREEN),
                        lvds_level_of(here, BLUE)};
    prediction from_left = predict(coder, 0, here, left, above);
    prediction from_above = left != above ? predict(coder, 1, here, above, left) : from_left;
    odds[SEEN] = (float)entry->details++ / (float)LVDS_MAX(coder->details, 1U);
    odds[NEAR_LEFT] = from_left.probability;
    odds[NEAR_ABOVE] = from_above.probability;
    odds[CHOSEN] = lvds_colour_probability(coder->prior, rgb, coder->shift);
    float probability = mix(weights, applies, odds);
    learn_sizes(&from_left, odds[NEAR_LEFT]);
    learn_sizes(&from_above, odds[NEAR_ABOVE]);
    coder->details++;
    return probability;
}

static double background_bits(const pixel_coder *coder)
{
    const uint32_t colour = coder->commonest->colour;
    const int rgb[3] = {lvds_level_of(colour, RED), lvds_level_of(colour, GREEN),
                        lvds_level_of(colour, BLUE)};
    return -log2f(lvds_colour_probability(coder->prior, rgb, coder->shift));
}

lvds_pixel_cost lvds_code_pixels(const lvds_colour_prior *prior, const lvds_pixel_run *run)
{
    /* So many probabilities multiply within a double, which saves most of the logarithms. */
    enum { BATCH = 8 };
    pixel_coder coder;
    double bits = 0;
    start(&coder, prior, run);
    for (size_t first = 0; first < run->count; first += BATCH) {
        double probability = 1;
        for (size_t i = first; i < LVDS_MIN(first + BATCH, run->count); i++)
            probability *= code_pixel(&coder, &run->pixels[i]);
        bits -= log2(probability);
    }
    for (int side = 0; side < 2; side++)
        bits += LVDS_OWN_CHANNEL_BITS *
                (!coder.follows_green[side][RED] + !coder.follows_green[side][BLUE]);
    /* Noise is sent as it is, and then costs the same in every map. */
    double raw_bits = 3.0 * run->depth * (double)run->count;
    if (bits >= raw_bits)
        return (lvds_pixel_cost){.bits = raw_bits + (double)coder.details * run->surprise_bits,
                                 .background_bits = 3.0 * run->depth};
    return (lvds_pixel_cost){.bits = bits + (double)coder.details * run->surprise_bits,
                             .background_bits = background_bits(&coder)};
}
