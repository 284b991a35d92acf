/* Received lines laid over rows of the picture that was sent. */
#ifndef LVDS_ANALYSIS_VIEW_H
#define LVDS_ANALYSIS_VIEW_H

#include "analysis/diagnose/frames.h"

typedef struct lvds_view {
    const lvds_received *received;
    const lvds_expected *expected;
    const int64_t *starts; /* of the lines */
    int count;
    int anchor;    /* the wire that those starts came from */
    int first_row; /* of the first line */
    int lead;      /* with no anchor: how many clocks later the lines really start */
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

static inline int lvds_view_spots(const lvds_view *view)
{
    return view->count * lvds_view_words(view);
}

/* The spots in turn, line by line. */
static inline lvds_spot lvds_view_spot(const lvds_view *view, int index)
{
    int words = lvds_view_words(view);
    return (lvds_spot){index / words, index % words * LVDS_WORD - LVDS_MARGIN};
}

/* Where a spot starts among the received clocks. */
static inline int64_t lvds_view_clock(const lvds_view *view, lvds_spot spot)
{
    return view->starts[spot.line] + view->lead + spot.clock;
}

static inline uint64_t lvds_view_received(const lvds_view *view, unsigned wire, lvds_spot spot)
{
    return lvds_received_bits(view->received, wire, lvds_view_clock(view, spot));
}

/* The clocks of a spot that were captured. */
static inline uint64_t lvds_view_captured(const lvds_view *view, lvds_spot spot)
{
    return lvds_between(lvds_view_clock(view, spot), 0, view->received->clocks);
}

/* The pixels that a route brings to a spot: the first of their planes, from its clock `at` on. */
typedef struct lvds_pixels {
    const uint64_t *planes;
    int64_t at;
    uint64_t valid; /* the clocks that were captured, and lie within the picture */
} lvds_pixels;

lvds_pixels lvds_view_pixels(const lvds_view *view, lvds_route route, lvds_spot spot);

static inline uint64_t lvds_pixel_bits(const lvds_view *view, lvds_pixels pixels, unsigned index)
{
    const lvds_expected *expected = view->expected;
    return lvds_plane_bits(pixels.planes + index * expected->row_words, expected->clocks,
                           pixels.at);
}

/* The bits that a route brings to a spot. `valid` gets the clocks that can be judged. */
uint64_t lvds_view_sent(const lvds_view *view, lvds_route route, lvds_spot spot, uint64_t *valid);

/* Adds the faults that put the picture where the view has it: a shift, and the other layout. */
void lvds_view_faults(const lvds_view *view, lvds_faults *faults);
/* The table of these faults, or of none for NULL, with delays counted from the lines' starts. */
void lvds_view_transfer(const lvds_view *view, const lvds_faults *faults, lvds_transfer *transfer);

/* The clocks of a spot at which a wire is not what the table says. */
uint64_t lvds_view_errors(const lvds_view *view, const lvds_transfer *transfer, unsigned wire,
                          lvds_spot spot, uint64_t *valid);
/* How many there are on all wires. */
unsigned lvds_count_errors(const lvds_view *view, const lvds_transfer *transfer, lvds_spot spot);

/* How often a wire changes within a spot's pixels. */
unsigned lvds_view_edges(const lvds_view *view, unsigned wire, lvds_spot spot);
/* The index of a spot with much detail, in one of so many bands of the view. */
int lvds_view_detail(const lvds_view *view, int band, int bands);

#endif
