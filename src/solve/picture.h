/* The picture that a map makes of the sampled pixels. */
#ifndef LVDS_SOLVE_PICTURE_H
#define LVDS_SOLVE_PICTURE_H

#include "solve/evidence.h"

/* Each link's sampled pixels with their neighbours, valid until the next call. */
lvds_pixel_run lvds_read_pixels(lvds_evidence *evidence, const lvds_link_map *map, lvds_look look);

/* Where links take turns and a lane is idle or not probed on some only, gives those the lane of
 * another. Says whether it did, and in `dead` how many of them were probed. */
bool lvds_borrow_for_dead_lanes(lvds_evidence *evidence, lvds_link_map *map, unsigned *dead);

/* Whether the links of each clock mostly differ by no more than a usual step within one link. */
bool lvds_links_look_alike(lvds_evidence *evidence, const lvds_link_map *map);

/* How many more edges the strips have in the map's layout than if each link were a picture by
 * itself. Links that take turns in the right order share their edges, so it is negative. */
int lvds_extra_edges(lvds_evidence *evidence, const lvds_link_map *map);

/* Whether two maps give the same colours in the same columns, wherever either was sampled. */
bool lvds_same_picture(const lvds_sample *sample, const lvds_link_map *one,
                       const lvds_link_map *other);

#endif
