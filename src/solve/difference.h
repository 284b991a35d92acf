/* The one difference between two link maps. It tells a rival from the best map, and what the
 * signals show from what was declared. */
#ifndef LVDS_SOLVE_DIFFERENCE_H
#define LVDS_SOLVE_DIFFERENCE_H

#include <lvds/link_map.h>

/* The parts of a reading, as bits. */
enum {
    LVDS_KEY_MAPPING = 1 << 0,
    LVDS_KEY_LINKS = 1 << 1,
    LVDS_KEY_LAYOUT = 1 << 2,
    LVDS_KEY_MIRROR = 1 << 3,
    LVDS_KEY_LANES = 1 << 4, /* which traces, in which order, link order included */
    LVDS_KEY_INVERTED = 1 << 5,
    LVDS_KEY_DELAY = 1 << 6,
    LVDS_KEY_WIDTH = 1 << 7, /* which pulses are the lines */
    LVDS_KEY_DE_ACTIVE = 1 << 8,
    LVDS_KEY_HEIGHT = 1 << 9,
    LVDS_KEY_CLOCK = 1 << 10 /* which clock is which link's; the picture does not depend on it */
};

/* One lane of the declared map. Polarity and delay belong to a trace, in whichever place it is. */
typedef struct lvds_lane_difference {
    bool compared; /* the lane was probed, and both maps use its trace */
    bool inverted; /* the trace was found the other way up */
    int late;      /* bit times by which it was found later */
    int rightful;  /* another trace that was found in this place, or LVDS_NO_TRACE */
} lvds_lane_difference;

typedef struct lvds_map_difference {
    unsigned keys;
    lvds_lane_difference lane[LVDS_MAX_LINKS][LVDS_MAX_LANES];
} lvds_map_difference;

lvds_map_difference lvds_compare_maps(const lvds_link_map *declared, const lvds_link_map *found);
/* The keys of that in which the modes differ. */
unsigned lvds_compare_modes(const lvds_mode *declared, const lvds_mode *found);

/* Whether a lane has a trace of its own, and not only another link's DE. */
static inline bool lvds_lane_is_probed(const lvds_lane_wiring *wire)
{
    return wire->trace != LVDS_NO_TRACE && !wire->silent;
}

/* The lane that has a trace for its own, or NULL. */
const lvds_lane_wiring *lvds_map_find_trace(const lvds_link_map *map, int trace);
/* The traces that a map uses, as bits. */
uint64_t lvds_map_traces(const lvds_link_map *map);
/* Whether the map takes DE to be active low. */
bool lvds_map_negates_de(const lvds_link_map *map);
/* Makes it do so, or not. */
void lvds_map_negate_de(lvds_link_map *map, bool negated);

#endif
