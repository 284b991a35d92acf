/* What the command line asks of the viewer as it starts. */
#ifndef VIEW_SCRIPT_H
#define VIEW_SCRIPT_H

#include "state/viewer.h"

typedef struct script {
    view_kind view;
    bool inspect;
    point pixel;
    double zoom; /* 0 fits the window */
    const char *keys;
} script;

/* Does the next step, after which the viewer must be updated. False when there are no more. */
bool script_step(script *steps, viewer *view);

#endif
