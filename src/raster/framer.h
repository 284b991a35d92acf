/* From lines to frames: holds lines until their rows are known, and reports their damage. */
#ifndef LVDS_RASTER_FRAMER_H
#define LVDS_RASTER_FRAMER_H

#include "raster/frames.h"

/* Starts from zeroes, but for the first three fields. */
typedef struct lvds_framer {
    lvds_context *context;
    lvds_geometry expected;
    lvds_raster_handlers handlers;
    uint32_t width;
    uint32_t period;
    uint32_t tallest;
    lvds_frame_shape shape; /* is being measured while its height is 0 */

    lvds_found_line *held;
    size_t count;
    size_t room;
    size_t run;  /* of lines since the latest blank one or break */
    size_t gaps; /* between the lines held for measuring */
    uint32_t owed;
    lvds_line *rows;
    size_t row_room;

    uint64_t frames;
    uint64_t complete_frames;
    uint64_t damaged[LVDS_LINE_CUT]; /* lines, by state */
    uint64_t reported[LVDS_LINE_CUT];
    uint64_t odd_heights;
} lvds_framer;

typedef enum lvds_blank_end {
    LVDS_BLANK_SO_FAR,
    LVDS_BLANK_THEN_LINE,
    LVDS_BLANK_THEN_BREAK
} lvds_blank_end;

void lvds_framer_start(lvds_framer *framer, uint32_t width, uint32_t period);
/* Says how many blank lines follow the latest line. */
lvds_status lvds_framer_blank(lvds_framer *framer, uint32_t lines, lvds_blank_end end);
lvds_status lvds_framer_add(lvds_framer *framer, const lvds_found_line *line);
/* Comes after a break. */
lvds_status lvds_framer_finish(lvds_framer *framer);
void lvds_framer_release(lvds_framer *framer);

#endif
