/* Received lines laid over rows of the picture that was sent, and how the two differ. */
#ifndef LVDS_ANALYSIS_VIEW_H
#define LVDS_ANALYSIS_VIEW_H

#include "analysis/diagnose/grid.h"

typedef struct lvds_view {
    const lvds_window *window;
    const lvds_expected *expected;
    const lvds_grid_line *lines;
    int count;
    int anchor;    /* the wire that the lines' starts came from */
    int lead;      /* with no anchor: how many clocks too late those starts are */
    int first_row; /* of the first line */
    int right;     /* how far the picture has moved, in pixels and lines */
    int down;
} lvds_view;

/* 64 clocks of one line, from `clock` on. */
typedef struct lvds_spot {
    int line;
    int64_t clock;
} lvds_spot;

/* A line's spots start this far before it, to take in DE's edges. */
enum { LVDS_MARGIN = 2 };

static inline int lvds_view_words(const lvds_view *view)
{
    return (int)((view->expected->clocks + 2 * LVDS_MARGIN + LVDS_WORD - 1) / LVDS_WORD);
}

/* The spots in turn, line by line. */
static inline lvds_spot lvds_view_spot(const lvds_view *view, int index)
{
    int words = lvds_view_words(view);
    return (lvds_spot){index / words, index % words * LVDS_WORD - LVDS_MARGIN};
}

static inline uint64_t lvds_view_received(const lvds_view *view, unsigned wire, lvds_spot spot)
{
    return lvds_window_bits(view->window, wire, view->lines[spot.line].start + spot.clock);
}

/* What a route brings to a spot. `valid` gets the clocks that were captured and can be judged. */
uint64_t lvds_view_sent(const lvds_view *view, lvds_route route, lvds_spot spot, uint64_t *valid);

/* The table of these faults, with delays counted from the view's starts of lines. */
void lvds_view_transfer(const lvds_view *view, const lvds_faults *faults, lvds_transfer *transfer);

/* The clocks of a spot at which a wire is not what the table says. */
uint64_t lvds_view_errors(const lvds_view *view, const lvds_transfer *transfer, unsigned wire,
                          lvds_spot spot, uint64_t *valid);

typedef struct lvds_tally {
    uint64_t bits[LVDS_MAX_WIRES];
    uint64_t errors[LVDS_MAX_WIRES];
    uint64_t total;      /* of errors */
    uint64_t neighbours; /* errors that follow another on their wire */
    uint64_t pixels;
    uint64_t wrong_pixels;
    int first_row; /* of those with errors */
    int last_row;
} lvds_tally;

void lvds_view_tally(const lvds_view *view, const lvds_faults *faults, lvds_tally *tally);
/* Whether the errors, if any, are as scattered as those of a noisy line. */
bool lvds_tally_is_noise(const lvds_tally *tally);

/* Lights up, in a black picture of the expected size, each colour that is wrong for a decoder
 * that allows for `meant`. */
void lvds_view_draw_difference(const lvds_view *view, const lvds_faults *meant,
                               const lvds_picture *picture);

#endif
