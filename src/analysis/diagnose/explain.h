/* The best explanation of a view, wherever in the picture it lies, and what it leaves over. */
#ifndef LVDS_ANALYSIS_EXPLAIN_H
#define LVDS_ANALYSIS_EXPLAIN_H

#include "analysis/diagnose/causes.h"
#include "analysis/diagnose/tally.h"

/* It is not to be copied, as its faults may point into its causes. */
typedef struct lvds_explanation {
    lvds_causes causes;

    lvds_faults faults; /* the view holds a shift, and the layout */
    lvds_tally left;    /* the errors of all lines with those undone */
} lvds_explanation;

/* `other_layout` is the same picture for the other layout, which is dealt out if it is needed. */
lvds_status lvds_explain(lvds_context *context, const lvds_view *view, bool row_known,
                         lvds_expected *other_layout, lvds_explanation *best);

#endif
