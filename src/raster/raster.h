/* Finding lines and frames from DE alone. It knows nothing of pixels, and what it finds does not
 * depend on how the stream is split. */
#ifndef LVDS_RASTER_RASTER_H
#define LVDS_RASTER_RASTER_H

#include <lvds/codec.h>

/* The size of a raster. 0 is unknown. */
typedef struct lvds_geometry {
    uint32_t width;   /* clocks for which DE is high in a line */
    uint32_t h_total; /* clocks from a line to the next; the median if they vary */
    uint32_t height;  /* lines */
    uint32_t v_total;
    uint32_t v_start; /* lines of vertical sync and back porch; never measured */
} lvds_geometry;

/* The geometry that a mode states. */
lvds_geometry lvds_geometry_of(const lvds_mode *mode);

/* How many of the first `clocks` symbols have the bit `mask` at `level`, before one does not. */
size_t lvds_level_run(const uint8_t *lane, size_t clocks, uint8_t mask, bool level);

/* Measures a sample in which the bit `mask` is DE, saying nothing. What the sample does not show
 * whole stays 0: everything if DE is stuck or noise. */
lvds_status lvds_raster_measure(lvds_context *context, const uint8_t *lane, size_t clocks,
                                uint8_t mask, lvds_geometry *geometry);

static inline bool lvds_is_damaged(lvds_line_state state)
{
    return state != LVDS_LINE_GOOD && state != LVDS_LINE_CUT;
}

/* A frame as the wire has it, whatever size was expected. */
typedef struct lvds_raster_frame {
    /* Rows outside the capture are LVDS_LINE_CUT with no clocks. */
    const lvds_line *lines;
    uint32_t height;
    uint64_t index;
    bool complete;
    uint32_t damaged_lines;
    /* The frame uses up the oldest `used` lines that `on_line` was given. The first `dropped` of
     * them lie above it; the next ones are its rows that have clocks; any others lie below it. */
    size_t used;
    size_t dropped;
} lvds_raster_frame;

/* Either handler may be NULL. Any status but LVDS_OK is passed on to the caller. */
typedef struct lvds_raster_handlers {
    /* A line, long before its row is known. */
    lvds_status (*on_line)(void *user, const lvds_line *line);
    lvds_status (*on_frame)(void *user, const lvds_raster_frame *frame);
    void *user;
} lvds_raster_handlers;

typedef struct lvds_raster lvds_raster;

/* `expected` only settles what the wire leaves open. Damage is reported as warnings; give a quiet
 * context to hear none. */
lvds_status lvds_raster_create(lvds_context *context, const lvds_geometry *expected,
                               const lvds_raster_handlers *handlers, lvds_raster **raster);
void lvds_raster_free(lvds_raster *raster);

/* Takes the next symbols of the lane in which the bit `mask` is DE. */
lvds_status lvds_raster_feed(lvds_raster *raster, const uint8_t *lane, size_t clocks, uint8_t mask,
                             bool after_gap);
lvds_status lvds_raster_finish(lvds_raster *raster);

/* What the wire has shown so far. The width is set before the first line is handed over; when no
 * line is whole, it is the expected width or else the longest piece. */
lvds_geometry lvds_raster_geometry(const lvds_raster *raster);
/* No line still to be handed over starts before this clock, which is never far behind. */
uint64_t lvds_raster_horizon(const lvds_raster *raster);

#endif
