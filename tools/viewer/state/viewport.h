/* Which part of an image is on the screen and how large, and the scaling that puts it there. */
#ifndef VIEW_VIEWPORT_H
#define VIEW_VIEWPORT_H

#include "state/image.h"

typedef struct viewport {
    bool fit;
    double zoom; /* screen pixels for each of the image's */
    double centre_x;
    double centre_y;
    box screen;
    box content;
} viewport;

/* Says where the view is on the screen and what area the image has. */
void viewport_place(viewport *port, box screen, box content);
void viewport_fit(viewport *port);
/* These keep what is under the screen position (x, y) there. */
void viewport_set_zoom(viewport *port, double zoom, int x, int y);
void viewport_step_zoom(viewport *port, int step, int x, int y);
/* Moves the image by screen pixels. */
void viewport_pan(viewport *port, int right, int down);
/* These centre the view on a pixel of the image: always, or unless it is in sight. */
void viewport_centre(viewport *port, int x, int y);
void viewport_reveal(viewport *port, int x, int y);

/* The image's pixel at a screen position. False if there is none. */
bool viewport_pixel_at(const viewport *port, int screen_x, int screen_y, int *x, int *y);
/* Where an area of the image is on the screen, in sight or not. */
box viewport_project(const viewport *port, box area);

/* Makes `out` the part of the screen that the image covers. Enlarging repeats pixels. Reducing
 * averages them, since dropping every other column would hide a whole link. */
bool viewport_render(const viewport *port, const image *source, image *out);

#endif
