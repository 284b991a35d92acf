/* What each reading's vote weighs: the logarithm of the odds that it is right. The odds are learnt
 * from how readings agree with the other frames' verdict, as in Dawid and Skene's method. */
#ifndef LVDS_PIPELINE_COMBINE_WEIGHTS_H
#define LVDS_PIPELINE_COMBINE_WEIGHTS_H

#include "pipeline/combine/readings.h"

enum {
    LVDS_VOTES_A_NAT = 8,
    LVDS_SURE_VOTES = LVDS_DOUBTFUL_MARGIN * LVDS_VOTES_A_NAT / LVDS_MARGIN_SCALE,
    LVDS_EDGE_BINS = LVDS_OFFSET_SCALE /* from one bit's centre to the next */
};

/* Of one trace. Start from {0}. */
typedef struct lvds_agreement {
    double sure;    /* readings that should have been right, where the verdict was sure too */
    double dissent; /* those of them that differed */
    /* Samples between two bits that differ, by their place and by whether they show the later. */
    double at_edges[LVDS_EDGE_BINS][2];
} lvds_agreement;

typedef struct lvds_weights {
    int16_t votes[2 * LVDS_GRADES]; /* of each reading; positive for a 1 */
    bool sure[LVDS_GRADES];         /* only noise or a change could make it wrong */
} lvds_weights;

void lvds_find_weights(const lvds_agreement *agreement, bool undersampled, lvds_weights *weights);

#endif
