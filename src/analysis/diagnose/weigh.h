/* The cost of an explanation: the errors that it leaves, plus a price for each cause. */
#ifndef LVDS_ANALYSIS_WEIGH_H
#define LVDS_ANALYSIS_WEIGH_H

#include "analysis/diagnose/evidence.h"

/* A price is in tenths of an error, and is 30 or a little more: three errors are not worth a
 * cause, and of two causes that fit equally the commoner is cheaper. */
enum { LVDS_ERROR_COST = 10, LVDS_LEAST_PRICE = 30 };

typedef struct lvds_weight {
    uint64_t cost;
    uint64_t errors;
    size_t causes;
    int lead; /* for a view with no anchor */
} lvds_weight;

/* Weighs faults that move bits about, together with the best choice of those that stay within one
 * lane: inverted and dead lanes, late and stuck bits. `all`, unless NULL, gets both. It may give up
 * once the cost is past `limit`. */
lvds_weight lvds_weigh(lvds_evidence *evidence, const lvds_view *view, const lvds_faults *moves,
                       uint64_t limit, lvds_faults *all);

/* The errors left if, besides these faults, any lane may be any other, either way up. */
uint64_t lvds_weigh_loosely(lvds_evidence *evidence, const lvds_view *view,
                            const lvds_faults *moves);

#endif
