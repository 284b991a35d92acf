/* The one cost: the bits that it takes to state a link map, and then to describe the traces by it.
 */
#ifndef LVDS_SOLVE_COST_H
#define LVDS_SOLVE_COST_H

#include "solve/evidence.h"
#include "solve/map_prior.h"

lvds_cost lvds_cost_of(lvds_evidence *evidence, const lvds_link_map *map, lvds_look look);
/* All but the pixels and the traces left out, which take far longer. */
lvds_cost lvds_cost_of_structure(lvds_evidence *evidence, const lvds_link_map *map, lvds_look look);
/* What one link costs at a glance beyond what its traces cost each by itself. Lanes that belong
 * together save most, however smooth others are. Lanes may be missing. */
double lvds_link_excess_bits(lvds_evidence *evidence, const lvds_link_map *map,
                             lvds_cost structure);
double lvds_total_bits(lvds_cost cost);

/* The total without what a map pays for contradicting the user. */
static inline double lvds_unaided_bits(lvds_cost cost)
{
    return lvds_total_bits(cost) - cost.prior.against_given;
}

/* The traces that are left out, but keep to the slots or the lines as only a lane would. */
uint64_t lvds_stray_lanes(lvds_evidence *evidence, const lvds_link_map *map);
/* What one bit of the sampled pixels' description counts for. */
double lvds_sample_weight(const lvds_sample *sample, lvds_look look);

#endif
