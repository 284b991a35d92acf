/* From pulses of DE to lines, which it passes to a framer. */
#ifndef LVDS_RASTER_LINES_H
#define LVDS_RASTER_LINES_H

#include "raster/framer.h"
#include "raster/pulses.h"

/* Starts from zeroes, but for the framer, whose context and handlers it shares. */
typedef struct lvds_line_finder {
    lvds_framer framer;
    lvds_line_shape shape; /* its anchor follows the latest good line */
    uint32_t jitter;       /* the most by which a good line has come late */

    bool anchored;    /* no break has come since the anchor */
    bool has_line;    /* nor since the latest line */
    bool was_good;    /* that line */
    int64_t position; /* where that line starts, which may be before the capture does */
    uint64_t opening; /* the latest break */
    uint64_t glitches;
} lvds_line_finder;

void lvds_lines_start(lvds_line_finder *finder, const lvds_line_shape *shape,
                      const lvds_pulse *pulses, size_t count);

/* Takes as many of the pulses as can be judged, given that no other starts before `known`, and
 * says how many in `used`. The first one left may have lost its front. */
lvds_status lvds_lines_take(lvds_line_finder *finder, lvds_pulse *pulses, size_t count,
                            uint64_t known, size_t *used);

#endif
