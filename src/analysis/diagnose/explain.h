/* The best explanation of a view, wherever in the picture it lies, proven on all of its lines. */
#ifndef LVDS_ANALYSIS_EXPLAIN_H
#define LVDS_ANALYSIS_EXPLAIN_H

#include "analysis/diagnose/search.h"

/* `other_layout` is the same picture dealt out the other way, or NULL for one link. */
lvds_status lvds_explain(lvds_context *context, const lvds_view *view, bool row_known,
                         const lvds_expected *other_layout, lvds_explanation *best);

#endif
