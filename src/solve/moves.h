/* The neighbours of a link map: what one mistake at the bench would make of it. */
#ifndef LVDS_SOLVE_MOVES_H
#define LVDS_SOLVE_MOVES_H

#include "solve/evidence.h"
#include "solve/search.h"

/* Makes move number `index`. The direction of the slots and the number of links stay. */
lvds_move_result lvds_move_wiring(const lvds_evidence *evidence, size_t index, lvds_link_map *map);
/* Makes one of those moves that only put the links in another order. */
lvds_move_result lvds_move_links(size_t index, lvds_link_map *map);
/* Exchanges two colour slots of the mapping, which makes it a private one. */
lvds_move_result lvds_move_slots(size_t index, lvds_link_map *map);

#endif
