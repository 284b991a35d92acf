/* Doubt is the gap in cost between the best map and its rivals. */
#ifndef LVDS_SOLVE_DOUBTS_H
#define LVDS_SOLVE_DOUBTS_H

#include "solve/cost.h"
#include "solve/optima.h"
#include "solve/solver.h"

typedef struct lvds_rivalry {
    lvds_evidence *evidence;
    lvds_link_map best;
    lvds_cost cost;
    size_t sharp_edges;
    lvds_pacemaker pace;
    lvds_doubts doubts; /* but for the candidates */
    size_t count;
    lvds_scored_map rivals[LVDS_MAX_CANDIDATES];
} lvds_rivalry;

/* Weighs the best of the optima against the others, and against its own neighbours. */
void lvds_rivalry_start(lvds_rivalry *rivalry, lvds_evidence *evidence, const lvds_optima *optima);
/* Weighs it against the best map of other lines, too. */
void lvds_rivalry_add_raster(lvds_rivalry *rivalry, lvds_link_map map, double gap_bits);
/* Fills in the map and the doubts. */
void lvds_rivalry_finish(const lvds_rivalry *rivalry, lvds_solution *solution);

/* Counts whole clocks of delay from link 0's control lane, and clears the lanes that are not there.
 */
void lvds_anchor_delays(const lvds_declared *declared, lvds_link_map *map);

#endif
