/* Reads the ident pattern. Along its strips every colour bit of every link spells a word of its
 * own, so each slot says what it carries, whatever the mapping. */
#ifndef LVDS_SOLVE_IDENT_H
#define LVDS_SOLVE_IDENT_H

#include "solve/evidence.h"

/* Whether the lines show the pattern, and then the map. A table that is not known is "derived". */
bool lvds_read_ident(const lvds_evidence *evidence, lvds_link_map *map);

#endif
