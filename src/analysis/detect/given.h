/* What the user and the file say before the signals are looked at. */
#ifndef LVDS_ANALYSIS_DETECT_GIVEN_H
#define LVDS_ANALYSIS_DETECT_GIVEN_H

#include "analysis/detect/detect.h"
#include "raster/find_de.h"

typedef struct lvds_given {
    lvds_reading reading; /* `given` says which keys count; the wiring is not filled in */
    bool as_wired;        /* faults must stay as they are, and go unmentioned */
    bool overridden;      /* the settings change the mode that a stream states */
    bool de_active_low;
    size_t order_count; /* with LVDS_KEY_LANES, the traces that are the lanes, link by link */
    int order[LVDS_MAX_LINKS * LVDS_MAX_LANES];
    unsigned order_links; /* how many links they make, if their names say so */
    int delay[LVDS_MAX_TRACES];
} lvds_given;

/* Fails if the settings contradict each other or the number of traces. */
lvds_status lvds_given_read(lvds_context *context, const lvds_trace_info *info,
                            const lvds_mode *stored, const lvds_settings *settings,
                            lvds_given *given);

/* The same in the solver's terms. */
void lvds_given_declare(const lvds_given *given, const lvds_trace_info *info,
                        lvds_declared *declared);

static inline bool lvds_given_lists_lanes(const lvds_given *given)
{
    return given->reading.given & LVDS_KEY_LANES;
}

/* Whether the given width makes lines of fewer link clocks than that. */
static inline bool lvds_given_is_narrower(const lvds_given *given, unsigned clocks)
{
    const lvds_mode *mode = &given->reading.map.mode;
    return mode->h.active && mode->h.active < clocks * LVDS_MAX(mode->links, 1U);
}

/* Whether so many links of so many lanes agree with what is given and with the traces. */
bool lvds_given_allows(const lvds_given *given, unsigned links, unsigned lanes);

/* With LVDS_KEY_LANES, the trace of a lane when links have `lanes` lanes, or LVDS_NO_TRACE. */
int lvds_given_trace(const lvds_given *given, unsigned lanes, unsigned link, unsigned lane);

/* Sets the mapping of a reading, and the option that names it. */
void lvds_reading_set_mapping(lvds_reading *reading, const lvds_mapping *mapping);

#endif
