/* The hypothesis with the shortest description, at the place in the picture that a view gives. */
#ifndef LVDS_ANALYSIS_CAUSES_H
#define LVDS_ANALYSIS_CAUSES_H

#include "analysis/diagnose/hypothesis.h"
#include "analysis/diagnose/wire_costs.h"

enum { LVDS_MAX_RIVALS = 4 };

typedef struct lvds_causes {
    lvds_view view;
    lvds_hypothesis hypothesis;
    double bits; /* to state it and its place, and to code the sample */
    /* The best with the expected picture. Where another picture wins, the rows may only be wrong.
     */
    lvds_hypothesis nearest;
    /* Other faults that fit about as well as one of its own, or that would not show. */
    size_t rival_count;
    lvds_fault rivals[LVDS_MAX_RIVALS];
    bool other_tables_fit; /* besides its private mapping */
} lvds_causes;

/* If nothing costs less than `limit`, the causes get an infinite cost. */
lvds_status lvds_search_causes(lvds_context *context, const lvds_view *view,
                               const lvds_spots *spots, double limit, lvds_causes *causes);

#endif
