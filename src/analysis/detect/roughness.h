/* Judges pictures whose bits do not carry, such as text, by their edges. */
#ifndef LVDS_ANALYSIS_DETECT_ROUGHNESS_H
#define LVDS_ANALYSIS_DETECT_ROUGHNESS_H

#include "analysis/detect/placement.h"

enum { LVDS_MANY_KINDS = 192 }; /* more than flat colours have */

typedef struct lvds_roughness {
    double contrast; /* the mean step between neighbours, in which every edge counts 1 */
    double disorder; /* the entropy of the top bits at the two ends of a step */
    double kinds;    /* of step, over which that was taken */
} lvds_roughness;

/* Of `links` links, read through one framing. */
lvds_roughness lvds_measure_roughness(const lvds_framing *framing, const lvds_link_wiring *link,
                                      unsigned links);

/* How much rougher `a` is than `b`, a reading of the same traces; 1 is a great deal. */
double lvds_rougher_by(lvds_roughness a, lvds_roughness b);

#endif
