/* Warnings about single traces. They wait until it is known which traces are lanes. */
#ifndef LVDS_WIRE_RECOVER_DEFERRED_WARNINGS_H
#define LVDS_WIRE_RECOVER_DEFERRED_WARNINGS_H

#include "base/context.h"
#include "wire/traces.h"

/* Each is raised once for a trace. */
typedef enum lvds_trace_warning {
    LVDS_WARN_TIMING,
    LVDS_WARN_SKEW,
    LVDS_WARN_GLITCH,
    LVDS_WARN_UNDEFINED,
    LVDS_WARN_COUNT
} lvds_trace_warning;

typedef struct lvds_deferred_warnings {
    lvds_context *context;
    const lvds_trace_info *info;
    uint64_t lanes; /* the traces that are known as lanes */
    char texts[LVDS_MAX_TRACES][LVDS_WARN_COUNT][240];
} lvds_deferred_warnings;

/* The text goes on from the trace's name. */
void lvds_warn_of_trace(lvds_deferred_warnings *deferred, size_t trace, lvds_trace_warning kind,
                        const char *format, ...) LVDS_PRINTF(4, 5);
/* Gives the warnings that waited for these traces, and later ones at once. */
void lvds_confirm_lanes(lvds_deferred_warnings *deferred, uint64_t lanes);

#endif
