/* Finding DE among readings that are noisy, or that miss many bits. */
#ifndef LVDS_PIPELINE_COMBINE_DE_PULSES_H
#define LVDS_PIPELINE_COMBINE_DE_PULSES_H

#include "pipeline/combine/readings.h"

/* One slot of one trace. */
typedef struct lvds_plane {
    size_t trace;
    unsigned slot;
    unsigned active; /* its level within a line */
} lvds_plane;

/* Times are clocks. Where readings are missing, a pulse may start and end a few clocks late, or run
 * on into the next. Start from {0}. */
typedef struct lvds_de_pulses {
    lvds_plane plane;
    double line; /* from one to the next */
    size_t count;
    uint32_t
        *edges; /* the start and the end of each, with those of the capture where it cuts one */
    size_t room;
} lvds_de_pulses;

/* DE is the slot whose even pulses pause for more than a line, and fill the most time. A colour bit
 * with the same pulses serves as well. `count` stays 0 if there is none. */
lvds_status lvds_find_de_pulses(lvds_context *context, const lvds_readings *readings,
                                bool undersampled, lvds_de_pulses *found);

static inline double lvds_pulse_start(const lvds_de_pulses *pulses, size_t index)
{
    return pulses->edges[2 * index];
}

/* How long DE rests before a pulse. The one after the last is at the end of the readings. */
static inline double lvds_pause_before(const lvds_de_pulses *pulses, size_t index)
{
    return lvds_pulse_start(pulses, index) - (index ? pulses->edges[2 * index - 1] : 0);
}

#endif
