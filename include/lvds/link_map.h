/* The link map: which bit of which captured channel carries what. */
#ifndef LVDS_LINK_MAP_H
#define LVDS_LINK_MAP_H

#include <lvds/mode.h>

/* A trace is the symbols of one captured channel, before it is known as a lane. */
enum { LVDS_NO_TRACE = -1 };

/* Where a lane was captured, and what must be undone to read it. */
typedef struct lvds_lane_wiring {
    int trace; /* LVDS_NO_TRACE for a lane that was not probed */
    bool inverted;
    /* How many bit times late the lane's symbols start in the trace; negative if early. It covers
     * a wrong word phase, and whole clocks between links. */
    int delay;
    uint8_t silent;  /* bits of a symbol that read as 0: the colours of a lane that lends its DE */
    uint8_t negated; /* bits that the transmitter sends the wrong way up, such as DE active low */
    uint8_t spare[6];
} lvds_lane_wiring;

typedef struct lvds_wiring {
    lvds_lane_wiring lane[LVDS_MAX_LINKS][LVDS_MAX_LANES];
} lvds_wiring;

/* The mode says what each slot of a lane carries, and the wiring where each lane is. */
typedef struct lvds_link_map {
    lvds_mode mode;
    lvds_wiring wiring;
    uint64_t spare[4];
} lvds_link_map;

#endif
