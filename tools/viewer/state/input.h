/* What the keys and the pointer do to the viewer. */
#ifndef VIEW_INPUT_H
#define VIEW_INPUT_H

#include "state/viewer.h"

/* A key is the character that it types, or one of these. */
enum {
    KEY_COPY = 0x100,
    KEY_ESCAPE,
    KEY_BACKSPACE,
    KEY_TAB,
    KEY_BACK_TAB,
    KEY_HOME,
    KEY_END,
    KEY_PAGE_UP,
    KEY_PAGE_DOWN,
    KEY_LEFT,
    KEY_RIGHT,
    KEY_PIN_LEFT,
    KEY_PIN_RIGHT,
    KEY_PIN_UP,
    KEY_PIN_DOWN
};

/* One line of the help, and what its keys do. Help without a label is a heading. */
typedef struct binding {
    const char *label;
    const char *help;
    int forward; /* the key that gives a step of 1 */
    int back;    /* and of -1 */
    void (*step)(viewer *view, int step);
    void (*act)(viewer *view); /* for keys that have no direction */
} binding;

/* The lines in turn, then NULL. */
const binding *binding_at(size_t index);
/* False if the key has no use. */
bool input_key(viewer *view, int key);

/* Positions are the window's pixels; a pointer that has left it is at (-1, -1). */
void input_move(viewer *view, point position);
void input_press(viewer *view);
void input_release(viewer *view);
/* Positive is away from the user. */
void input_wheel(viewer *view, int notches);

/* Shows one of the views, or says why not. */
void choose_view(viewer *view, view_kind kind);

#endif
