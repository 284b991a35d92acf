/* A source's reading with another link map: a candidate, or one that the caller made. */
#ifndef LVDS_PIPELINE_OTHER_MAP_H
#define LVDS_PIPELINE_OTHER_MAP_H

#include "analysis/detect/detect.h"

/* Fails unless the map can be read from these traces. */
lvds_status lvds_link_map_check(lvds_context *context, const lvds_link_map *map,
                                const lvds_trace_info *info);

/* Makes `other` the reading with `map` in place of its own, and the clocks that go with that. */
void lvds_reading_with_map(const lvds_reading *reading, const lvds_trace_info *info,
                           const lvds_link_map *map, lvds_reading *other);

#endif
