/* Wiring: which trace is which lane, and what must be undone to read it. */
#ifndef LVDS_WIRE_WIRING_H
#define LVDS_WIRE_WIRING_H

#include "base/context.h"
#include "wire/traces.h"

enum { LVDS_NO_TRACE = -1, LVDS_MAX_DELAY = 64 * LVDS_SLOTS };

typedef struct lvds_lane_wiring {
    int trace; /* LVDS_NO_TRACE for a lane that was not probed */
    bool inverted;
    /* How many bit times late the lane's symbols start in the trace, up to LVDS_MAX_DELAY either
     * way. It covers a wrong word phase, and whole clocks between links. */
    int delay;
    uint8_t silent; /* bits that read as 0: the colours of a lane that only lends its DE */
} lvds_lane_wiring;

typedef struct lvds_wiring {
    lvds_lane_wiring lane[LVDS_MAX_LINKS][LVDS_MAX_LANES];
} lvds_wiring;

/* Turns blocks of traces into runs of symbols. */
typedef struct lvds_rewirer lvds_rewirer;

lvds_status lvds_rewirer_create(lvds_context *context, const lvds_wiring *wiring, unsigned links,
                                unsigned lanes, lvds_rewirer **rewirer);
void lvds_rewirer_free(lvds_rewirer *rewirer);
/* How many clocks of earlier blocks are held back for a delayed lane to catch up. Those at the end
 * of a capture or before a gap never come out. */
size_t lvds_rewirer_held(const lvds_rewirer *rewirer);
/* How many clocks are left out at the start, and after each gap, as an early lane lacks them. */
size_t lvds_rewirer_skipped(const lvds_rewirer *rewirer);
/* `out` is read-only, valid until the next call or the block goes, and may be empty. */
lvds_status lvds_rewirer_apply(lvds_rewirer *rewirer, const lvds_trace_block *block,
                               lvds_symbols *out);
/* A lane's margins in that run, valid as long. NULL if its trace had none. */
const int8_t *lvds_rewirer_margins(const lvds_rewirer *rewirer, unsigned link, unsigned lane);

#endif
