/* Going from one doubtful pixel to the next, through the frames of the whole capture. */
#ifndef VIEW_DOUBT_SEARCH_H
#define VIEW_DOUBT_SEARCH_H

#include "state/viewer.h"

/* Pins the next one after the pin, or with a `step` of -1 the one before. If the frame has none,
 * this turns to another frame, and doubt_search_continue() looks there. */
void doubt_search_start(viewer *view, int step);
/* For when a frame has been painted. Each call looks at one frame, so the window stays alive. */
void doubt_search_continue(viewer *view);

#endif
