/* Where the lines of a window start, even if DE is in another slot, inverted, noisy or lost. */
#ifndef LVDS_ANALYSIS_GRID_H
#define LVDS_ANALYSIS_GRID_H

#include "analysis/diagnose/planes.h"

enum { LVDS_NO_ANCHOR = -1 };

typedef struct lvds_grid_line {
    int64_t start; /* of the active clocks; it may lie outside the window */
    bool active;
} lvds_grid_line;

/* Every line in turn, blank ones included. Start from {0}, and free() the lines. */
typedef struct lvds_grid {
    lvds_grid_line *lines;
    size_t count;
    size_t room;
    int anchor; /* the wire that served as DE */
    bool anchor_inverted;
    int64_t other_clocks; /* with no lines: how long DE is instead, if it is regular */
} lvds_grid;

/* From a wire that is high, or low, for exactly `active` clocks at a time. It may find none. */
lvds_status lvds_grid_from_de(lvds_context *context, const lvds_window *window,
                              const lvds_expected *expected, lvds_grid *grid);
/* From where the lanes are busy, to within a clock. Only the longest stretch of busy lines counts
 * as active, and it may lack dull lines at the top and bottom. */
lvds_status lvds_grid_from_activity(lvds_context *context, const lvds_window *window,
                                    const lvds_expected *expected, lvds_grid *grid);

lvds_status lvds_grid_add(lvds_context *context, lvds_grid *grid, int64_t start, bool active);
/* How many of the window's clocks from `first` to `end` have the anchor asserted. */
int64_t lvds_grid_asserted(const lvds_grid *grid, const lvds_window *window, int64_t first,
                           int64_t end);

#endif
