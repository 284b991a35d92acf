/* Finds where in the picture some lines belong, while the other faults are still unknown. */
#ifndef LVDS_ANALYSIS_PLACE_H
#define LVDS_ANALYSIS_PLACE_H

#include "analysis/diagnose/view.h"

/* `faults`, or NULL, is what has been found so far. It decides between equally good places. */

/* Sets the view's first row. */
void lvds_place_rows(lvds_view *view, const lvds_faults *faults);
/* Sets its shift and, unless that is known, its first row. */
void lvds_place_shift(lvds_view *view, const lvds_faults *faults, bool row_known);

#endif
