/* How a link may really be wired, and the faults by which that differs from what was declared. */
#ifndef LVDS_ANALYSIS_HYPOTHESIS_H
#define LVDS_ANALYSIS_HYPOTHESIS_H

#include <lvds/link_map.h>

#include "analysis/fault.h"

typedef struct lvds_hypothesis {
    /* Its traces are the declared lanes, numbered `link * LVDS_MAX_LANES + lane`. A private
     * mapping has no name. */
    lvds_link_map map;
    lvds_faults beyond; /* what no map can say: colours, depth, dead lanes, single bits */
    /* In how many low bits of the ten the picture that was sent is not the expected one. It counts
     * in halves, and green rounds down, as RGB565 does. */
    int altered;
    bool negative; /* the picture that was sent is the expected one's */
} lvds_hypothesis;

/* Dithering and rounding reach up to five bits. With all, it is another picture altogether. */
enum { LVDS_LOW_BITS_ALTERED = 2 * 5, LVDS_ALL_ALTERED = 2 * LVDS_MAX_DEPTH };

static inline bool lvds_is_altered(const lvds_hypothesis *hypothesis, unsigned colour_bit)
{
    return (int)(colour_bit & 0x0f) <
           (hypothesis->altered + ((colour_bit & 0xf0) != LVDS_BIT_G)) / 2;
}

/* The link is as declared. */
void lvds_hypothesis_init(const lvds_mode *mode, lvds_hypothesis *hypothesis);
/* Gives it a fault, in place of those of that kind that the fault covers. Most faults that it has
 * already are taken away. */
void lvds_hypothesis_toggle(lvds_hypothesis *hypothesis, const lvds_fault *fault);
/* Lists its faults, one for all lanes or links that share one. They may point into it. */
void lvds_hypothesis_faults(const lvds_link_map *declared, const lvds_hypothesis *hypothesis,
                            lvds_faults *faults);

/* The bits that it takes to state faults of a link in `mode`. */
double lvds_faults_bits(const lvds_mode *mode, const lvds_faults *faults);
/* And to state that the picture is not the expected one. */
double lvds_alteration_bits(const lvds_hypothesis *hypothesis);

#endif
