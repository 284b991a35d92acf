/* Pulses of DE, and the shape of a line as a sample of them shows it. */
#ifndef LVDS_RASTER_PULSES_H
#define LVDS_RASTER_PULSES_H

#include "raster/raster.h"

/* A stretch of clocks with DE high. One of no length marks a break: a place where the capture
 * ends, or lost clocks. */
typedef struct lvds_pulse {
    uint64_t start;
    uint32_t length;
    bool cut_start; /* at a break, so it may have been longer */
    bool cut_end;
} lvds_pulse;

typedef struct lvds_line_shape {
    uint32_t width;  /* 0 if the pulses are not lines */
    uint32_t period; /* 0 if unknown */
    uint32_t votes;  /* whole pulses of that width */
    bool guessed;    /* there are none, and it is not the expected width either */
    uint64_t anchor; /* where one of those starts */
} lvds_line_shape;

lvds_status lvds_measure_pulses(lvds_context *context, const lvds_pulse *pulses, size_t count,
                                const lvds_geometry *expected, lvds_line_shape *shape);

static inline uint64_t lvds_pulse_end(const lvds_pulse *pulse)
{
    return pulse->start + pulse->length;
}

#endif
