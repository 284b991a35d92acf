/* The edges of smoothed text are large in any reading. In the right one they still join some levels
 * more often than others, while low bits that are taken for top bits join all alike. */
#include "analysis/detect/roughness.h"

#include <stdlib.h>

#include "base/random.h"

enum {
    TOP_BITS = 4,
    FEW_KINDS = 48,

    JOINS = 3 << 2 * TOP_BITS,
    SEEN_BITS = 1 << 18
};

typedef struct tally {
    unsigned depth;
    double contrast; /* the sum of the steps, in which every edge counts 1 */
    double steps;
    unsigned joins[JOINS]; /* different steps, by their colour and the top bits at both ends */
    uint8_t seen[SEEN_BITS / 8];
} tally;

static void count_step(tally *counts, unsigned colour, bool down, uint16_t from, uint16_t to)
{
    unsigned low = counts->depth - TOP_BITS;
    uint64_t key = (uint64_t)(2 * colour + down) << 32 | (uint64_t)from << 16 | to;
    counts->contrast += fmin(abs(to - from) * 16.0 / (1 << counts->depth), 1);
    counts->steps++;
    if (from != to && lvds_first_sight(counts->seen, lvds_random(&key) % SEEN_BITS))
        counts->joins[(colour << TOP_BITS | from >> low) << TOP_BITS | to >> low]++;
}

static lvds_roughness summarise(const tally *counts)
{
    double kinds = 0;
    double sum = 0;
    for (size_t i = 0; i < JOINS; i++) {
        kinds += counts->joins[i];
        sum += counts->joins[i] ? counts->joins[i] * log(counts->joins[i]) : 0;
    }
    return (lvds_roughness){counts->contrast / fmax(counts->steps, 1),
                            kinds > 0 ? log(kinds) - sum / kinds : 0, kinds};
}

lvds_roughness lvds_measure_roughness(const lvds_framing *framing, const lvds_link_wiring *link,
                                      unsigned links)
{
    tally counts = {framing->mode.mapping.depth};
    for (size_t i = 0; i < framing->scene->site_count * links; i++) {
        uint16_t rgb[3][3];
        lvds_link_neighbours(framing, &link[i % links], i / links, rgb);
        for (unsigned k = 0; k < LVDS_SITE_STEPS; k++)
            count_step(&counts, k % 3, k / 3, rgb[1 + k / 3][k % 3], rgb[0][k % 3]);
    }
    return summarise(&counts);
}

static double beyond(double value, double chance)
{
    return copysign(fmax(fabs(value) - chance, 0), value);
}

double lvds_rougher_by(lvds_roughness a, lvds_roughness b)
{
    double contrast = log((a.contrast + 1e-3) / (b.contrast + 1e-3));
    double kinds = fmin(a.kinds, b.kinds);
    /* A few flat colours are gentler in one reading by chance. The entropy needs many more. */
    if (kinds < LVDS_MANY_KINDS)
        return kinds < FEW_KINDS ? 0 : 3 * beyond(contrast, 0.15);
    return 3 * beyond(contrast, 0.04) + a.disorder - b.disorder;
}
