/* What the user and the file say of a link before its signals are looked at. */
#ifndef LVDS_SOLVE_DECLARED_H
#define LVDS_SOLVE_DECLARED_H

#include "solve/difference.h"
#include "wire/traces.h"

typedef struct lvds_declared {
    unsigned keys; /* which of the rest was said; with LVDS_KEY_LANES, every trace is a lane */
    lvds_mode mode;
    bool de_active_low;
    bool clock_reversed; /* it was found so, and then every probe may be */
    size_t count;
    int order[LVDS_MAX_TRACES]; /* the traces that may be lanes, in the order that they should be */
    uint64_t inverted;          /* by trace, as bits */
    uint64_t named_lanes;       /* traces whose names say that they are lanes */
    int delay[LVDS_MAX_TRACES]; /* by trace, in bit times */
} lvds_declared;

#endif
