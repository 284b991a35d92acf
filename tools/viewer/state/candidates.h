/* Stepping through the link maps that fit a capture nearly as well as the detected one. */
#ifndef VIEW_CANDIDATES_H
#define VIEW_CANDIDATES_H

#include "state/viewer.h"

/* Takes the list from a capture that has just opened. */
void candidates_take(viewer *view);
/* `step` is 1 or -1. The detected map comes before the first candidate and after the last. */
void candidates_step(viewer *view, int step);
/* Goes back to the detected map, if another is shown. */
void candidates_leave(viewer *view);
/* The options of a candidate, counted from 1, once the capture is open. */
const char *candidate_options(const viewer *view, int number);

#endif
