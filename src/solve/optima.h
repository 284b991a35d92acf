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

/* The cost at a glance from which a map has no prospect against one that costs `bits` so. */
double lvds_hopeless_glance(double bits);

#endif
