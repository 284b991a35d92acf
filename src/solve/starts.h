/* The maps from which the search sets out. */
#ifndef LVDS_SOLVE_STARTS_H
#define LVDS_SOLVE_STARTS_H

#include "solve/evidence.h"

typedef struct lvds_scored_map {
    lvds_link_map map;
    double bits;
} lvds_scored_map;

/* Both ways for each number of links, and the runners-up among single links. */
enum { LVDS_BEAM = 8, LVDS_MAX_STARTS = 2 * 3 + LVDS_BEAM };

/* Gives maps with the mapping and the direction of `mode`, of any number of links that the traces
 * allow, with their costs at a glance. */
size_t lvds_find_starts(lvds_evidence *evidence, const lvds_mode *mode,
                        lvds_scored_map starts[LVDS_MAX_STARTS]);

/* Puts the links in their best order for a layout, at a glance. */
void lvds_arrange_links(lvds_evidence *evidence, lvds_layout layout, lvds_scored_map *start);

/* Puts a map into a list that is sorted by cost and has so much room, if it is good enough. */
void lvds_keep_best(lvds_scored_map *list, size_t *count, size_t room, const lvds_link_map *map,
                    double bits);

#endif
