/* Every weight of the solver. A hypothesis pays these to be stated, in bits: N bits say that about
 * one bench in 2^N has it. They are judgements of what is usual, as no survey of benches exists. */
#ifndef LVDS_LINK_PRIORS_H
#define LVDS_LINK_PRIORS_H

enum {
    /* A rival that costs this much more is wrong at odds of 16,000 to 1, and is not mentioned. */
    LVDS_SURE_BITS = 14
};

#endif
