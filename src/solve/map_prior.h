/* The bits that it takes to state a link map. */
#ifndef LVDS_SOLVE_MAP_PRIOR_H
#define LVDS_SOLVE_MAP_PRIOR_H

#include "solve/declared.h"

typedef struct lvds_map_prior {
    double mode;
    double order;
    double polarity;
    double delay;
    double against_given;
} lvds_map_prior;

lvds_map_prior lvds_price_map(const lvds_declared *declared, const lvds_link_map *map);

/* Bit times by which most lanes of a link are later than was declared. */
int lvds_link_lateness(const lvds_declared *declared, const lvds_link_map *map, unsigned link);
/* Whether the last lane is missing on every link, and the user did not say so. */
bool lvds_lacks_last_lane(const lvds_declared *declared, const lvds_link_map *map);

#endif
