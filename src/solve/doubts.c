#include "solve/doubts.h"

#include <math.h>
#include <string.h>

#include "link/priors.h"
#include "solve/cost.h"
#include "solve/levels.h"
#include "solve/moves.h"
#include "solve/picture.h"
#include "wire/wiring.h"

void lvds_anchor_delays(const lvds_declared *declared, lvds_link_map *map)
{
    const lvds_lane_wiring *anchor = &map->wiring.lane[0][lvds_control_lane(&map->mode)];
    int lateness = anchor->trace == LVDS_NO_TRACE ? lvds_link_lateness(declared, map, 0)
                                                  : anchor->delay - declared->delay[anchor->trace];
    int surplus = LVDS_SLOTS * (int)lround((double)lateness / LVDS_SLOTS);
    for (unsigned link = 0; link < LVDS_MAX_LINKS; link++) {
        for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++) {
            lvds_lane_wiring *wire = &map->wiring.lane[link][lane];
            wire->delay =
                LVDS_MIN(LVDS_MAX(wire->delay - surplus, -LVDS_MAX_DELAY), LVDS_MAX_DELAY);
            if (link >= map->mode.links || lane >= map->mode.mapping.lanes ||
                wire->trace == LVDS_NO_TRACE)
                *wire = (lvds_lane_wiring){.trace = LVDS_NO_TRACE};
        }
    }
}

/* A map that lacks its last lane is shown as the shallower one, which has all the bits that there
 * are at full scale. Gives the deeper mapping, or NULL if the map is shown as it is. */
static const lvds_mapping *show_whole(const lvds_declared *declared, lvds_link_map *map)
{
    bool is_given = declared->keys & LVDS_KEY_MAPPING &&
                    lvds_mapping_equal(&declared->mode.mapping, &map->mode.mapping);
    if (is_given || !lvds_lacks_last_lane(declared, map))
        return NULL;
    const lvds_mapping *deeper = lvds_mapping_find(map->mode.mapping.name);
    map->mode.mapping = *lvds_shallower_mapping(deeper);
    return deeper;
}

static unsigned differences(const lvds_rivalry *rivalry, lvds_link_map rival)
{
    lvds_link_map best = rivalry->best;
    lvds_anchor_delays(rivalry->evidence->declared, &best);
    lvds_anchor_delays(rivalry->evidence->declared, &rival);
    return lvds_compare_maps(&best, &rival).keys;
}

/* Keeps the cheapest map of each picture. */
static void list_candidate(lvds_rivalry *rivalry, const lvds_link_map *rival, double bits)
{
    lvds_scored_map *rivals = rivalry->rivals;
    if (rivalry->count == LVDS_MAX_CANDIDATES && bits >= rivals[rivalry->count - 1].bits)
        return;
    for (size_t i = 0; i < rivalry->count; i++) {
        if (!lvds_same_picture(&rivalry->evidence->sample, &rivals[i].map, rival))
            continue;
        if (bits >= rivals[i].bits)
            return;
        memmove(&rivals[i], &rivals[i + 1], (--rivalry->count - i) * sizeof *rivals);
        break;
    }
    lvds_keep_best(rivals, &rivalry->count, LVDS_MAX_CANDIDATES, rival, bits);
}

static void admit(lvds_rivalry *rivalry, const lvds_link_map *rival, unsigned keys, double bits)
{
    rivalry->doubts.ambiguous |= keys;
    if (keys && !lvds_same_picture(&rivalry->evidence->sample, &rivalry->best, rival))
        list_candidate(rivalry, rival, bits);
}

/* By how much the pixel code may favour the best map over a rival for no good reason.
 * Mappings differ by a rotation of each level's bits, which is hard to see in smoothed text: its
 * steps are large either way, and its low bits have patterns of their own.
 * With lanes on other links, each detail may repeat a neighbour by chance and so be free. The
 * allowance is one standard deviation of that. */
static double chance_bits(const lvds_rivalry *rivalry, const lvds_link_map *rival)
{
    const lvds_sample *sample = &rivalry->evidence->sample;
    const lvds_link_map *best = &rivalry->best;
    unsigned keys = lvds_compare_maps(best, rival).keys;
    double bits = 0;
    if (keys & LVDS_KEY_MAPPING && rival->mode.mapping.lanes == best->mode.mapping.lanes)
        bits += LVDS_SHARP_EDGE_BITS * (double)rivalry->sharp_edges;
    if (keys & (LVDS_KEY_LANES | LVDS_KEY_LAYOUT) && best->mode.links > 1)
        bits += sample->surprise_bits * sqrt((double)sample->details);
    return bits * lvds_sample_weight(sample, LVDS_STUDY);
}

static double gap_bits(const lvds_rivalry *rivalry, const lvds_link_map *rival, lvds_cost cost)
{
    double lead = fmax(cost.pixels - rivalry->cost.pixels, 0);
    return lvds_total_bits(cost) - lvds_total_bits(rivalry->cost) -
           fmin(lead, chance_bits(rivalry, rival));
}

static void weigh(lvds_rivalry *rivalry, lvds_link_map rival)
{
    lvds_evidence *evidence = rivalry->evidence;
    lvds_doubts *doubts = &rivalry->doubts;

    lvds_cost cost = lvds_cost_of(evidence, &rival, LVDS_STUDY);
    double gap = gap_bits(rivalry, &rival, cost);
    bool is_close = gap < LVDS_SURE_BITS;
    if (!is_close &&
        gap - cost.prior.against_given + rivalry->cost.prior.against_given >= LVDS_SURE_BITS)
        return;
    const lvds_mapping *deeper = show_whole(evidence->declared, &rival);
    unsigned keys = differences(rivalry, rival);
    doubts->unproven |= keys;
    if (!is_close)
        return;
    if (deeper && !doubts->deeper && !(keys & LVDS_KEY_MAPPING))
        doubts->deeper = deeper;
    admit(rivalry, &rival, keys, lvds_total_bits(cost));
}

static void weigh_neighbours(lvds_rivalry *rivalry, const lvds_link_map *map)
{
    for (size_t index = 0;; index++) {
        lvds_link_map rival = *map;
        lvds_move_result result = lvds_move_wiring(rivalry->evidence, index, &rival);
        if (result == LVDS_NO_MORE_MOVES)
            return;
        if (result == LVDS_MOVE_MADE && lvds_keeps_pace(rivalry->evidence, &rival, rivalry->pace))
            weigh(rivalry, rival);
    }
}

/* Ordered dither makes a pixel more like the next but one than like its neighbour, so links that
 * take turns look split. The pixel code knows nothing of dither, so its word is not taken. */
static void weigh_dither(lvds_rivalry *rivalry)
{
    lvds_scored_map rival = {.map = rivalry->best};
    bool is_given = rivalry->evidence->declared->keys & LVDS_KEY_LAYOUT;
    if (rival.map.mode.layout != LVDS_SPLIT ||
        !lvds_links_look_alike(rivalry->evidence, &rival.map))
        return;
    rivalry->doubts.unproven |= LVDS_KEY_LAYOUT;
    lvds_arrange_links(rivalry->evidence, LVDS_INTERLEAVED, &rival);
    if (!is_given)
        admit(rivalry, &rival.map, differences(rivalry, rival.map),
              lvds_total_bits(rivalry->cost) + LVDS_SPLIT_BITS);
}

void lvds_rivalry_start(lvds_rivalry *rivalry, lvds_evidence *evidence, const lvds_optima *optima)
{
    const lvds_link_map *best = &optima->maps[0].map;
    *rivalry = (lvds_rivalry){.evidence = evidence,
                              .best = *best,
                              .cost = lvds_cost_of(evidence, best, LVDS_STUDY),
                              .pace = lvds_pace_of(evidence, best)};
    lvds_pixel_run run = lvds_read_pixels(evidence, best, LVDS_STUDY);
    rivalry->sharp_edges = lvds_count_large_steps(&run);
    rivalry->doubts.deeper = show_whole(evidence->declared, &rivalry->best);
    rivalry->doubts.wraps = rivalry->doubts.deeper;
    for (size_t i = 1; i < optima->count; i++)
        weigh(rivalry, optima->maps[i].map);

    weigh_neighbours(rivalry, best);
    weigh_dither(rivalry);
}

void lvds_rivalry_add_raster(lvds_rivalry *rivalry, lvds_link_map map, double gap)
{
    lvds_doubts *doubts = &rivalry->doubts;
    if (gap >= LVDS_SURE_BITS)
        return;
    show_whole(rivalry->evidence->declared, &map);
    unsigned keys = differences(rivalry, map) | LVDS_KEY_WIDTH;
    doubts->ambiguous |= keys;
    doubts->unproven |= keys;
    lvds_keep_best(rivalry->rivals, &rivalry->count, LVDS_MAX_CANDIDATES, &map,
                   lvds_total_bits(rivalry->cost) + gap);
}

void lvds_rivalry_finish(const lvds_rivalry *rivalry, lvds_solution *solution)
{
    const lvds_declared *declared = rivalry->evidence->declared;
    lvds_doubts *doubts = &solution->doubts;
    solution->map = rivalry->best;
    lvds_anchor_delays(declared, &solution->map);
    *doubts = rivalry->doubts;
    if (doubts->deeper) {
        doubts->ambiguous |= LVDS_KEY_MAPPING;
        doubts->unproven |= LVDS_KEY_MAPPING;
        lvds_pixel_run run = lvds_read_pixels(rivalry->evidence, &rivalry->best, LVDS_STUDY);
        doubts->deeper = lvds_has_two_bit_levels(&run) ? NULL : doubts->deeper;
    }
    for (; doubts->candidate_count < rivalry->count; doubts->candidate_count++) {
        lvds_link_map *candidate = &doubts->candidates[doubts->candidate_count];
        *candidate = rivalry->rivals[doubts->candidate_count].map;
        lvds_anchor_delays(declared, candidate);
    }
}
