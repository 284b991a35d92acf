/* Turns SDL's events into the viewer's input. */
#ifndef VIEW_EVENTS_H
#define VIEW_EVENTS_H

#include <SDL.h>

#include "state/viewer.h"

enum { MAX_DROPPED = 256 };

/* Start from zeroes. */
typedef struct event_state {
    double pixels_per_unit; /* of the window's coordinates */
    char *dropped[MAX_DROPPED];
    size_t dropped_count;
} event_state;

/* False if the event cannot have changed what is to be drawn. */
bool event_apply(event_state *state, viewer *view, const SDL_Event *event);

#endif
