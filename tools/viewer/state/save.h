/* Saving what is shown as a PNG in the current folder, under a name that is not yet taken. */
#ifndef VIEW_SAVE_H
#define VIEW_SAVE_H

#include "state/viewer.h"

/* The frame under the present reading, as `lvds decode` would write it. */
void save_frame(viewer *view);
/* The image of the present view, isolation included, a pixel for each of its own. */
void save_view(viewer *view);

#endif
