/* The three ways to run: with a user, until the capture is read, and against the clock. */
#ifndef VIEW_LOOP_H
#define VIEW_LOOP_H

#include "state/script.h"
#include "window/display.h"
#include "window/events.h"

typedef struct program {
    cli *run;
    display screen;
    viewer view;
    script steps;
    event_state events;
    atomic_bool woken; /* a wake-up is in SDL's queue, or has yet to be acted on */
} program;

/* The journal's hook, with a program as `user`. */
void loop_wake(void *user);

lvds_status loop_interact(program *app);
/* Waits until the capture is read and the script is done. LVDS_ERROR_CANCELLED if told to quit. */
lvds_status loop_settle(program *app);
/* Shows each frame of a settled viewer as fast as it can, and prints the times. */
lvds_status loop_benchmark(program *app);

#endif
