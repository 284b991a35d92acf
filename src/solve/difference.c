#include "solve/difference.h"

#include "link/mode.h"

const lvds_lane_wiring *lvds_map_find_trace(const lvds_link_map *map, int trace)
{
    for (unsigned link = 0; link < map->mode.links; link++) {
        for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++) {
            const lvds_lane_wiring *wire = &map->wiring.lane[link][lane];
            if (lvds_lane_is_probed(wire) && wire->trace == trace)
                return wire;
        }
    }
    return NULL;
}

uint64_t lvds_map_traces(const lvds_link_map *map)
{
    uint64_t traces = 0;
    for (unsigned link = 0; link < map->mode.links; link++)
        for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++)
            if (map->wiring.lane[link][lane].trace != LVDS_NO_TRACE)
                traces |= (uint64_t)1 << map->wiring.lane[link][lane].trace;
    return traces;
}

bool lvds_map_negates_de(const lvds_link_map *map)
{
    bool negated = false;
    for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++)
        negated |= map->wiring.lane[0][lane].negated != 0;
    return negated;
}

void lvds_map_negate_de(lvds_link_map *map, bool negated)
{
    unsigned lane = 0;
    unsigned slot = 0;
    lvds_mode_find_bit(&map->mode, LVDS_BIT_DE, &lane, &slot);
    for (unsigned link = 0; link < map->mode.links; link++)
        map->wiring.lane[link][lane].negated = negated ? lvds_slot_mask(slot) : 0;
}

unsigned lvds_compare_modes(const lvds_mode *declared, const lvds_mode *found)
{
    unsigned keys = 0;
    keys |= lvds_mapping_equal(&declared->mapping, &found->mapping) ? 0 : LVDS_KEY_MAPPING;
    keys |= declared->mirror != found->mirror ? LVDS_KEY_MIRROR : 0;
    keys |= declared->links != found->links ? LVDS_KEY_LINKS | LVDS_KEY_LAYOUT : 0;
    keys |= declared->layout != found->layout && declared->links > 1 ? LVDS_KEY_LAYOUT : 0;
    return keys;
}

static lvds_lane_difference compare_lane(const lvds_lane_wiring *declared,
                                         const lvds_link_map *found, unsigned link, unsigned lane)
{
    lvds_lane_difference difference = {.rightful = LVDS_NO_TRACE};
    if (!lvds_lane_is_probed(declared))
        return difference;
    const lvds_lane_wiring *there = &found->wiring.lane[link][lane];
    if (link < found->mode.links && lane < found->mode.mapping.lanes &&
        lvds_lane_is_probed(there) && there->trace != declared->trace)
        difference.rightful = there->trace;
    const lvds_lane_wiring *same = lvds_map_find_trace(found, declared->trace);
    if (same) {
        difference.compared = true;
        difference.inverted = same->inverted != declared->inverted;
        difference.late = same->delay - declared->delay;
    }
    return difference;
}

lvds_map_difference lvds_compare_maps(const lvds_link_map *declared, const lvds_link_map *found)
{
    lvds_map_difference all = {.keys = lvds_compare_modes(&declared->mode, &found->mode)};
    all.keys |=
        lvds_map_negates_de(declared) != lvds_map_negates_de(found) ? LVDS_KEY_DE_ACTIVE : 0;
    for (unsigned link = 0; link < declared->mode.links; link++) {
        for (unsigned lane = 0; lane < declared->mode.mapping.lanes; lane++) {
            lvds_lane_difference one =
                compare_lane(&declared->wiring.lane[link][lane], found, link, lane);
            all.lane[link][lane] = one;
            all.keys |= one.rightful != LVDS_NO_TRACE ? LVDS_KEY_LANES : 0;
            all.keys |= one.inverted ? LVDS_KEY_INVERTED : 0;
            all.keys |= one.late ? LVDS_KEY_DELAY : 0;
        }
    }
    return all;
}
