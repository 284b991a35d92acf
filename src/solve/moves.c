#include "solve/moves.h"

#include <limits.h>
#include <stdlib.h>

#include "solve/map_prior.h"

/* A lane that is more than half a clock late looks like one that is early in the next clock. */
enum { FURTHEST_SLIP = LVDS_SLOTS / 2 };

/* A move's number is read as digits of mixed radix, one for each choice. */
static unsigned choose(size_t *number, size_t options)
{
    size_t digit = *number % options;
    *number /= options;
    return (unsigned)digit;
}

typedef struct link_range {
    unsigned first;
    unsigned end;
} link_range;

/* Each link, each half of four, and all. */
static size_t link_ranges(const lvds_link_map *map)
{
    return 2 * (size_t)map->mode.links - 1;
}

static link_range choose_links(size_t *number, const lvds_link_map *map)
{
    unsigned index = choose(number, link_ranges(map));
    unsigned size = 1;
    for (; index >= map->mode.links / size; size *= 2)
        index -= map->mode.links / size;
    return (link_range){index * size, (index + 1) * size};
}

/* The delay of a link stays with the place, and that which was declared goes with the trace. */
static void put(const lvds_evidence *evidence, lvds_lane_wiring *place, int trace, bool inverted)
{
    const int *delay = evidence->declared->delay;
    place->delay += delay[trace] - delay[place->trace];
    place->trace = trace;
    place->inverted = inverted;
}

/* Bits 0 and 1 of `turned` also invert the one and the other. */
static bool exchange(const lvds_evidence *evidence, lvds_lane_wiring *one, lvds_lane_wiring *other,
                     unsigned turned)
{
    if (one >= other || one->trace == LVDS_NO_TRACE || other->trace == LVDS_NO_TRACE)
        return false;
    lvds_lane_wiring kept = *one;
    put(evidence, one, other->trace, other->inverted != (turned & 1));
    put(evidence, other, kept.trace, kept.inverted != (turned >> 1));
    return true;
}

static lvds_lane_wiring *choose_lane(size_t *number, lvds_link_map *map)
{
    unsigned link = choose(number, map->mode.links);
    return &map->wiring.lane[link][choose(number, map->mode.mapping.lanes)];
}

static bool exchange_two_lanes(const lvds_evidence *evidence, size_t *number, lvds_link_map *map)
{
    lvds_lane_wiring *one = choose_lane(number, map);
    lvds_lane_wiring *other = choose_lane(number, map);
    return exchange(evidence, one, other, choose(number, 4));
}

static bool exchange_on_all_links(const lvds_evidence *evidence, size_t *number, lvds_link_map *map)
{
    unsigned one = choose(number, map->mode.mapping.lanes);
    unsigned other = choose(number, map->mode.mapping.lanes);
    unsigned turned = choose(number, 4);
    bool made = map->mode.links > 1;
    for (unsigned link = 0; link < map->mode.links; link++)
        made &= exchange(evidence, &map->wiring.lane[link][one], &map->wiring.lane[link][other],
                         turned);
    return made;
}

/* Some lanes of a link, or of a half, change places with the same lanes of another. */
static bool exchange_between_links(const lvds_evidence *evidence, size_t *number,
                                   lvds_link_map *map)
{
    link_range links = choose_links(number, map);
    unsigned distance = choose(number, map->mode.links);
    unsigned lanes = choose(number, 1U << map->mode.mapping.lanes);
    unsigned size = links.end - links.first;
    if (distance < size || links.end + distance > map->mode.links ||
        size * (unsigned)__builtin_popcount(lanes) < 2)
        return false;
    bool made = true;
    for (unsigned link = links.first; link < links.end; link++)
        for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++)
            if (lanes >> lane & 1)
                made &= exchange(evidence, &map->wiring.lane[link][lane],
                                 &map->wiring.lane[link + distance][lane], 0);
    return made;
}

/* Two links are the negative of each other but for their control lanes, which DE holds upright. */
static bool turn_two_links(const lvds_evidence *evidence, size_t *number, lvds_link_map *map)
{
    unsigned control = lvds_control_lane(&map->mode);
    lvds_lane_wiring *one = map->wiring.lane[2 * *number];
    lvds_lane_wiring *other = map->wiring.lane[2 * *number + 1];
    for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++) {
        one[lane].inverted ^= lane != control;
        other[lane].inverted ^= lane != control;
    }
    return exchange(evidence, &one[control], &other[control], 0);
}

static bool take_a_spare_trace(const lvds_evidence *evidence, size_t *number, lvds_link_map *map)
{
    uint64_t spare = evidence->traces & ~lvds_map_traces(map);
    lvds_lane_wiring *place = choose_lane(number, map);
    bool inverted = choose(number, 2);
    for (size_t skipped = 0; skipped < *number; skipped++)
        spare &= spare - 1;
    if (place->trace == LVDS_NO_TRACE)
        return false;
    put(evidence, place, __builtin_ctzll(spare), inverted);
    return true;
}

static bool invert_lanes(const lvds_evidence *evidence, size_t *number, lvds_link_map *map)
{
    (void)evidence;
    link_range links = choose_links(number, map);
    unsigned lanes = choose(number, 1U << map->mode.mapping.lanes);
    for (unsigned link = links.first; link < links.end; link++)
        for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++)
            map->wiring.lane[link][lane].inverted ^= lanes >> lane & 1;
    return lanes != 0;
}

static bool is_in_step(const lvds_evidence *evidence, const lvds_lane_wiring *lanes, unsigned count)
{
    int earliest = INT_MAX;
    int latest = INT_MIN;
    for (const lvds_lane_wiring *wire = lanes; wire < lanes + count; wire++) {
        if (wire->trace == LVDS_NO_TRACE)
            continue;
        earliest = LVDS_MIN(earliest, wire->delay - evidence->declared->delay[wire->trace]);
        latest = LVDS_MAX(latest, wire->delay - evidence->declared->delay[wire->trace]);
    }
    return earliest <= latest && latest - earliest <= FURTHEST_SLIP;
}

/* One lane slips, or all, or all but the control lane. The last is how a slip of that lane shows
 * where its DE has set the word phase. */
static bool slip_lanes(const lvds_evidence *evidence, size_t *number, lvds_link_map *map)
{
    unsigned lanes = map->mode.mapping.lanes;
    unsigned control = lvds_control_lane(&map->mode);
    link_range links = choose_links(number, map);
    unsigned chosen = choose(number, lanes + 2);
    int bits = (int)choose(number, 2 * FURTHEST_SLIP + 1) - FURTHEST_SLIP;
    bool made = bits != 0;
    for (unsigned link = links.first; link < links.end; link++) {
        for (unsigned lane = 0; lane < lanes; lane++)
            if (lane == chosen || chosen == lanes || (chosen > lanes && lane != control))
                map->wiring.lane[link][lane].delay += bits;
        made &= is_in_step(evidence, map->wiring.lane[link], lanes);
    }
    return made;
}

/* DE reads as before, and the colours of its lane as their opposites, or those of every lane. */
static bool negate_de(const lvds_evidence *evidence, size_t *number, lvds_link_map *map)
{
    (void)evidence;
    bool is_whole = choose(number, 2);
    unsigned control = lvds_control_lane(&map->mode);
    lvds_map_negate_de(map, !lvds_map_negates_de(map));
    for (unsigned link = 0; link < map->mode.links; link++)
        for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++)
            map->wiring.lane[link][lane].inverted ^= is_whole || lane == control;
    return true;
}

/* Puts some lanes of the links in any order, by the swaps of a Fisher-Yates shuffle. */
static bool permute_links(size_t *number, lvds_link_map *map, unsigned first_lane,
                          unsigned end_lane)
{
    bool made = false;
    for (unsigned link = 0; link + 1 < map->mode.links; link++) {
        unsigned other = link + choose(number, map->mode.links - link);
        for (unsigned lane = first_lane; lane < end_lane; lane++) {
            lvds_lane_wiring kept = map->wiring.lane[link][lane];
            map->wiring.lane[link][lane] = map->wiring.lane[other][lane];
            map->wiring.lane[other][lane] = kept;
        }
        made |= other != link;
    }
    return made;
}

static bool arrange_links(const lvds_evidence *evidence, size_t *number, lvds_link_map *map)
{
    (void)evidence;
    bool turned = choose(number, 2);
    if (turned)
        map->mode.layout = map->mode.layout == LVDS_SPLIT ? LVDS_INTERLEAVED : LVDS_SPLIT;
    return permute_links(number, map, 0, LVDS_MAX_LANES) || (turned && map->mode.links > 1);
}

/* One lane is dealt out anew among four links. Backwards and upside down, it takes the same steps
 * as it does the right way, and no exchange of two would help. */
static bool deal_lane(const lvds_evidence *evidence, size_t *number, lvds_link_map *map)
{
    unsigned lane = choose(number, map->mode.mapping.lanes);
    bool turned = choose(number, 2);
    lvds_link_map dealt = *map;
    bool made = permute_links(number, &dealt, lane, lane + 1);
    for (unsigned link = 0; link < map->mode.links; link++) {
        const lvds_lane_wiring *wire = &dealt.wiring.lane[link][lane];
        made &= wire->trace != LVDS_NO_TRACE;
    }
    for (unsigned link = 0; link < map->mode.links && made; link++) {
        const lvds_lane_wiring *wire = &dealt.wiring.lane[link][lane];
        put(evidence, &map->wiring.lane[link][lane], wire->trace, wire->inverted != turned);
    }
    return made;
}

static void set_mapping(lvds_link_map *map, const lvds_mapping *mapping)
{
    bool negated = lvds_map_negates_de(map);
    lvds_map_negate_de(map, false);
    map->mode.mapping = *mapping;
    lvds_map_negate_de(map, negated);
}

/* Gives each link an idle trace for a further lane, the way up in which it is 0. */
static bool add_idle_lanes(const lvds_evidence *evidence, lvds_link_map *map, unsigned lane)
{
    unsigned link = 0;
    for (uint64_t spare = evidence->traces & ~lvds_map_traces(map); spare && link < map->mode.links;
         spare &= spare - 1) {
        int trace = __builtin_ctzll(spare);
        if (evidence->facts[trace].changing)
            continue;
        int delay =
            evidence->declared->delay[trace] + lvds_link_lateness(evidence->declared, map, link);
        map->wiring.lane[link++][lane] = (lvds_lane_wiring){
            .trace = trace,
            .inverted = evidence->sample.block->trace[trace][0] == LVDS_SYMBOL_MASK,
            .delay = delay};
    }
    return link == map->mode.links;
}

/* The same wires under another mapping, which may do without the last lane or have one more. That
 * one is idle, or has the top bits and was not probed. */
static bool change_mapping(const lvds_evidence *evidence, size_t *number, lvds_link_map *map)
{
    const lvds_mapping *own = &map->mode.mapping;
    bool is_unprobed = choose(number, 2);
    const lvds_mapping *other = lvds_mapping_at(*number);
    int more_lanes = other->lanes - own->lanes;
    if (abs(more_lanes) > !(evidence->declared->keys & LVDS_KEY_LANES) ||
        lvds_mapping_equal(own, other) ||
        (more_lanes >= 0 && lvds_lacks_last_lane(evidence->declared, map)))
        return false;
    const lvds_mapping *shallower = lvds_shallower_mapping(other);
    if (is_unprobed ? !shallower || !lvds_mapping_equal(shallower, own)
                    : more_lanes > 0 && !add_idle_lanes(evidence, map, own->lanes))
        return false;
    for (unsigned link = 0; link < map->mode.links && more_lanes < 0; link++)
        map->wiring.lane[link][other->lanes] = (lvds_lane_wiring){.trace = LVDS_NO_TRACE};
    set_mapping(map, other);
    return true;
}

typedef bool move_kind(const lvds_evidence *evidence, size_t *number, lvds_link_map *map);

lvds_move_result lvds_move_wiring(const lvds_evidence *evidence, size_t index, lvds_link_map *map)
{
    size_t links = map->mode.links;
    size_t lanes = map->mode.mapping.lanes;
    size_t places = links * lanes;
    size_t orders = links == 4 ? 4 * 3 * 2 : links;
    size_t spare = (size_t)__builtin_popcountll(evidence->traces & ~lvds_map_traces(map));
    const struct {
        move_kind *make;
        size_t count; /* the product of its choices */
    } kinds[] = {{invert_lanes, link_ranges(map) << lanes},
                 {exchange_two_lanes, places * places * 4},
                 {exchange_on_all_links, lanes * lanes * 4},
                 {exchange_between_links, link_ranges(map) * links << lanes},
                 {turn_two_links, links / 2},
                 {take_a_spare_trace, places * 2 * spare},
                 {deal_lane, links == 4 ? lanes * 2 * orders : 0},
                 {arrange_links, 2 * orders},
                 {slip_lanes, link_ranges(map) * (lanes + 2) * (2 * FURTHEST_SLIP + 1)},
                 {negate_de, 2},
                 {change_mapping, 2 * (size_t)LVDS_BUILT_IN_MAPPINGS}};
    for (size_t i = 0; i < LVDS_COUNT(kinds); index -= kinds[i++].count)
        if (index < kinds[i].count)
            return kinds[i].make(evidence, &index, map) ? LVDS_MOVE_MADE : LVDS_MOVE_SKIPPED;
    return LVDS_NO_MORE_MOVES;
}

lvds_move_result lvds_move_links(size_t index, lvds_link_map *map)
{
    bool made = permute_links(&index, map, 0, LVDS_MAX_LANES);
    return index ? LVDS_NO_MORE_MOVES : made ? LVDS_MOVE_MADE : LVDS_MOVE_SKIPPED;
}

lvds_move_result lvds_move_slots(size_t index, lvds_link_map *map)
{
    lvds_mapping *mapping = &map->mode.mapping;
    uint8_t *slots[2];
    for (int i = 0; i < 2; i++) {
        unsigned lane = choose(&index, mapping->lanes);
        slots[i] = &mapping->slots[lane][choose(&index, LVDS_SLOTS)];
    }
    if (index)
        return LVDS_NO_MORE_MOVES;
    if (slots[0] >= slots[1] || *slots[0] >= LVDS_BIT_DE || *slots[1] >= LVDS_BIT_DE)
        return LVDS_MOVE_SKIPPED;
    uint8_t kept = *slots[0];
    *slots[0] = *slots[1];
    *slots[1] = kept;
    return LVDS_MOVE_MADE;
}
