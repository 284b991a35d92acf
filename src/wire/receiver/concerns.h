/* Warnings about single traces. They wait until it is known which traces are lanes. */
#ifndef LVDS_WIRE_RECEIVER_CONCERNS_H
#define LVDS_WIRE_RECEIVER_CONCERNS_H

#include "base/context.h"
#include "wire/traces.h"

/* Each is raised once for a trace. */
typedef enum lvds_concern {
    LVDS_CONCERN_EYE,
    LVDS_CONCERN_SKEW,
    LVDS_CONCERN_GLITCH,
    LVDS_CONCERN_UNDEFINED,
    LVDS_CONCERN_COUNT
} lvds_concern;

typedef struct lvds_concerns {
    lvds_context *context;
    const lvds_trace_info *info;
    uint64_t lanes; /* the traces that are known as lanes */
    char texts[LVDS_MAX_TRACES][LVDS_CONCERN_COUNT][240];
} lvds_concerns;

/* The text goes on from the trace's name. */
void lvds_raise_concern(lvds_concerns *concerns, size_t trace, lvds_concern concern,
                        const char *format, ...) LVDS_PRINTF(4, 5);
/* Gives the warnings that waited for these traces, and later ones at once. */
void lvds_confirm_lanes(lvds_concerns *concerns, uint64_t lanes);

#endif
