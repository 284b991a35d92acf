/* Where the scene is drawn: a window, or a surface in memory that needs no display. */
#ifndef VIEW_DISPLAY_H
#define VIEW_DISPLAY_H

#include "cli.h"
#include "window/scene.h"

typedef struct display_options {
    int width; /* 0 for a size that suits the screen */
    int height;
    double scale; /* pixels for each point; 0 for the screen's */
    bool in_memory;
    bool unpaced; /* do not wait for the screen's refresh */
} display_options;

typedef struct display {
    display_options options;
    SDL_Window *window;
    SDL_Surface *surface;
    scene drawn;
    double pixels_per_unit; /* of the window's coordinates */
} display;

/* These report their errors through cli_fail(). Close the display even if it did not open. */
lvds_status display_open(cli *run, display *screen, display_options options);
lvds_status display_draw(cli *run, display *screen, viewer *view);
/* Of a display in memory. */
lvds_status display_save(cli *run, const display *screen, const char *path);
void display_close(display *screen);

/* Tells the viewer the present size. */
void display_measure(display *screen, viewer *view);
/* Which of SDL's ways of drawing is in use. */
const char *display_renderer(const display *screen);

#endif
