/* Searches for the fewest causes that explain a view, at the place that the view gives. */
#ifndef LVDS_ANALYSIS_SEARCH_H
#define LVDS_ANALYSIS_SEARCH_H

#include "analysis/diagnose/view.h"

enum { LVDS_MAX_RIVALS = 4 };

typedef struct lvds_explanation {
    lvds_view view;
    lvds_faults faults; /* the view holds a shift, and the layout */
    lvds_tally left;    /* the errors with all of them undone */
    /* Other faults that fit as well as one of those, or that would not show in this picture. */
    size_t rival_count;
    lvds_fault rivals[LVDS_MAX_RIVALS];
    lvds_mapping derived; /* what a fault with a nameless mapping points to */
    bool derived_is_decided;
    bool flat; /* what was received has almost no detail */
} lvds_explanation;

/* Fills in all but `left`, from a sample. */
lvds_status lvds_search_causes(lvds_context *context, const lvds_view *view,
                               lvds_explanation *explanation);

#endif
