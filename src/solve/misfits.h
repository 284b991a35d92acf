/* Whether the best map is a good one. */
#ifndef LVDS_SOLVE_MISFITS_H
#define LVDS_SOLVE_MISFITS_H

#include "solve/evidence.h"
#include "solve/solver.h"

lvds_misfits lvds_find_misfits(lvds_evidence *evidence, const lvds_link_map *map);

#endif
