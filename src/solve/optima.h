/* The search among link maps, in one raster. */
#ifndef LVDS_SOLVE_OPTIMA_H
#define LVDS_SOLVE_OPTIMA_H

#include "solve/starts.h"

enum { LVDS_MAX_OPTIMA = 24 };

/* Maps that no move improves, and starts that were near them, the cheapest first. */
typedef struct lvds_optima {
    size_t count;
    lvds_scored_map maps[LVDS_MAX_OPTIMA];
} lvds_optima;

void lvds_find_optima(lvds_evidence *evidence, lvds_optima *optima);

/* Costs of a map that others are measured against, without what it pays for contradicting the
 * user. */
typedef struct lvds_pacemaker {
    double structure_bits;
    double glance_bits;
} lvds_pacemaker;

lvds_pacemaker lvds_pace_of(lvds_evidence *evidence, const lvds_link_map *map);
/* Whether a map is near enough to that one, in its structure and at a glance, to be studied. */
bool lvds_keeps_pace(lvds_evidence *evidence, const lvds_link_map *map, lvds_pacemaker pace);

#endif
