/* Where frames start and end in a list of lines. Nothing here keeps state. */
#ifndef LVDS_RASTER_FRAMES_H
#define LVDS_RASTER_FRAMES_H

#include "raster/raster.h"

typedef struct lvds_found_line {
    lvds_line line;
    uint32_t before; /* blank lines seen on either side */
    uint32_t after;
    bool opens; /* a break comes before those, so there may have been more */
    bool closes;
    int64_t slot; /* counts lines, the blank ones too */
} lvds_found_line;

typedef struct lvds_line_list {
    const lvds_found_line *lines;
    size_t count;
    bool growing;     /* the last line's `after` is not final */
    uint32_t owed;    /* blank lines before the first that belong to the frame before */
    uint32_t tallest; /* no frame is higher */
    const lvds_geometry *expected;
} lvds_line_list;

typedef struct lvds_frame_shape {
    uint32_t height; /* 0 if unknown */
    uint32_t blank;  /* lines between frames; 0 if unknown */
    uint32_t least;  /* fewer blank lines than this are missing ones */
} lvds_frame_shape;

/* The first frame of a list. */
typedef struct lvds_frame_cut {
    size_t count;    /* of lines */
    int64_t span;    /* from the first of them to the last */
    uint32_t height; /* rows */
    int64_t top;     /* the first line's row; negative if lines are left over above */
    int64_t bottom;  /* rows after the last line; likewise */
    bool bounded;    /* blanking was seen above and below */
} lvds_frame_cut;

lvds_frame_shape lvds_frame_shape_of(uint32_t height, uint32_t blank);

/* False if only more lines, or more blanking, can tell. */
bool lvds_cut_frame(const lvds_line_list *list, const lvds_frame_shape *shape, lvds_frame_cut *cut);
void lvds_skip_frame(lvds_line_list *list, const lvds_frame_cut *cut);

/* The shape that explains a list, whose last line closes, with the least damage. `cost` is below 0
 * when whole frames confirm it. */
lvds_frame_shape lvds_measure_frames(const lvds_line_list *list, int64_t *cost);

#endif
