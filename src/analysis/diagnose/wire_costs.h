/* What it costs, in bits, to describe a sample of each received wire. A hypothesis gives each wire
 * a route, so its cost is one look-up for each wire. A wire with no errors costs 0. */
#ifndef LVDS_ANALYSIS_WIRE_COSTS_H
#define LVDS_ANALYSIS_WIRE_COSTS_H

#include "analysis/diagnose/view.h"

enum { LVDS_SAMPLED_SPOTS = 64 };

/* The sample. Costs compare, wherever in the picture its lines are put, as long as it is one. */
typedef struct lvds_spots {
    size_t count;
    lvds_spot items[LVDS_SAMPLED_SPOTS];
} lvds_spots;

typedef struct lvds_wire_costs lvds_wire_costs;

/* Each band of the view gives a spot with detail, and one with errors. */
void lvds_choose_spots(const lvds_view *view, lvds_spots *spots);

/* NULL when out of memory; otherwise for free(). */
lvds_wire_costs *lvds_wire_costs_create(lvds_context *context, const lvds_view *view,
                                        const lvds_spots *spots);

/* For a wire that follows a route. Whatever working transmitters do with syncs, reserved slots and
 * DE beyond link 0 is no error. */
double lvds_follow_bits(lvds_wire_costs *costs, unsigned wire, lvds_route route);
/* For a wire of another picture: it may follow any bit of the expected one, or none, but must say
 * which. So a fault saves little on a wire that it only happens to suit. */
double lvds_foreign_bits(lvds_wire_costs *costs, unsigned wire);
/* No route does better than this, to speak of. */
double lvds_least_bits(lvds_wire_costs *costs, unsigned wire);

#endif
