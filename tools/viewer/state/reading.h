/* A reading: how the symbols that the source gave are taken for a picture. It starts as the
 * source's own and changes with the user's keys. */
#ifndef VIEW_READING_H
#define VIEW_READING_H

#include "state/common.h"

typedef struct reading {
    lvds_mode mode;
    unsigned source_lanes;                         /* a mapping's lanes past these read as 0 */
    uint8_t source_link[LVDS_MAX_LINKS];           /* which of the source's links each link is */
    bool inverted[LVDS_MAX_LINKS][LVDS_MAX_LANES]; /* by the source's links */
    bool rotated;
} reading;

/* Where DE is in the source's symbols. Readings that agree on it find the same frames. */
typedef struct de_place {
    unsigned link;
    unsigned lane;
    unsigned slot;
    bool inverted;
} de_place;

bool mapping_equal(const lvds_mapping *a, const lvds_mapping *b);
const char *layout_name(lvds_layout layout);

reading reading_of_source(const lvds_mode *mode);
bool reading_equal(const reading *a, const reading *b);

/* `step` is 1 or -1. Mappings come in this order: the source's, the others with as many lanes,
 * then the rest. */
void reading_step_mapping(reading *current, const lvds_mapping *source, int step);
/* Goes through every order of the links, the likely ones first. */
void reading_step_link_order(reading *current, int step);

/* What to XOR a lane's symbols with. */
uint8_t reading_flip(const reading *current, unsigned link, unsigned lane);
/* The source's symbols for a lane of the reading, or NULL if it has no such lane. */
const uint8_t *reading_lane(const reading *current, const lvds_symbols *source, unsigned link,
                            unsigned lane);

de_place reading_find_de(const reading *current);
bool de_place_equal(de_place a, de_place b);

#endif
