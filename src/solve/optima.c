#include "solve/optima.h"

#include <math.h>
#include <string.h>

#include "link/priors.h"
#include "solve/cost.h"
#include "solve/moves.h"

/* A move that pays over all pixels may not yet have paid for being stated at a glance. One that
 * adds more than two faults is not even glanced at. */
enum { HANDICAP_BITS = 2 * LVDS_FAULT_BITS + 1 };

/* A descent that studies only the moves that look good at a glance. */
typedef struct map_descent {
    lvds_evidence *evidence;
    lvds_pacemaker pace; /* of the best map so far */
} map_descent;

lvds_pacemaker lvds_pace_of(lvds_evidence *evidence, const lvds_link_map *map)
{
    return (lvds_pacemaker){
        .structure_bits = lvds_unaided_bits(lvds_cost_of_structure(evidence, map, LVDS_GLANCE)),
        .glance_bits = lvds_unaided_bits(lvds_cost_of(evidence, map, LVDS_GLANCE))};
}

bool lvds_keeps_pace(lvds_evidence *evidence, const lvds_link_map *map, lvds_pacemaker pace)
{
    return lvds_unaided_bits(lvds_cost_of_structure(evidence, map, LVDS_GLANCE)) <
               pace.structure_bits + HANDICAP_BITS &&
           lvds_unaided_bits(lvds_cost_of(evidence, map, LVDS_GLANCE)) <
               pace.glance_bits + HANDICAP_BITS;
}

static lvds_move_result move_wiring(void *user, size_t index, void *map)
{
    const map_descent *descent = user;
    return lvds_move_wiring(descent->evidence, index, map);
}

static double cost_if_promising(void *user, const void *map, double limit)
{
    map_descent *descent = user;
    if (!lvds_keeps_pace(descent->evidence, map, descent->pace))
        return INFINITY;
    double bits = lvds_total_bits(lvds_cost_of(descent->evidence, map, LVDS_STUDY));
    if (bits < limit)
        descent->pace = lvds_pace_of(descent->evidence, map);
    return bits;
}

static void gather_starts_of(lvds_evidence *evidence, const lvds_mapping *mapping, lvds_optima *all)
{
    for (int mirror = 0; mirror < 2; mirror++) {
        lvds_scored_map starts[LVDS_MAX_STARTS];
        const lvds_mode mode = {.mapping = *mapping, .mirror = mirror};
        size_t count = lvds_find_starts(evidence, &mode, starts);
        size_t singles = 0;
        for (size_t i = 0; i < count; i++)
            if (starts[i].map.mode.links > 1 || singles++ == 0 ||
                starts[i].bits < starts[0].bits + LVDS_SURE_BITS)
                lvds_keep_best(all->maps, &all->count, LVDS_MAX_OPTIMA, &starts[i].map,
                               starts[i].bits);
    }
}

static void gather_starts(lvds_evidence *evidence, lvds_optima *all)
{
    const lvds_declared *declared = evidence->declared;
    bool is_private = declared->keys & LVDS_KEY_MAPPING;
    for (size_t i = 0; lvds_mapping_at(i); i++) {
        gather_starts_of(evidence, lvds_mapping_at(i), all);
        is_private &= !lvds_mapping_equal(lvds_mapping_at(i), &declared->mode.mapping);
    }
    if (is_private)
        gather_starts_of(evidence, &declared->mode.mapping, all);
}

/* Whether an earlier start has the same mapping and links, so that moves can reach this. */
static bool has_better_kin(const lvds_optima *starts, size_t index)
{
    const lvds_link_map *map = &starts->maps[index].map;
    for (size_t i = 0; i < index; i++) {
        const lvds_link_map *earlier = &starts->maps[i].map;
        unsigned keys = lvds_compare_modes(&earlier->mode, &map->mode);
        if (!(keys & ~(unsigned)LVDS_KEY_LAYOUT))
            return true;
    }
    return false;
}

/* A start of several links was built one link at a time, so it may have lanes on the wrong link,
 * and cost far more than it will. The best of each number of links is therefore always tried. */
static bool has_prospects(const lvds_optima *starts, size_t index, double best_glance)
{
    bool is_first = true;
    for (size_t i = 0; i < index; i++)
        is_first &= starts->maps[i].map.mode.links < starts->maps[index].map.mode.links ||
                    __builtin_popcountll(lvds_map_traces(&starts->maps[i].map)) <
                        __builtin_popcountll(lvds_map_traces(&starts->maps[index].map));
    return is_first || starts->maps[index].bits < best_glance + HANDICAP_BITS;
}

/* Lists the start and where it leads, and gives the cost of that at a glance. */
static double descend_from(lvds_evidence *evidence, lvds_link_map map, bool stays,
                           lvds_optima *optima)
{
    map_descent descent = {.evidence = evidence, .pace = lvds_pace_of(evidence, &map)};
    const lvds_search search = {.size = sizeof map,
                                .move = move_wiring,
                                .cost = cost_if_promising,
                                .user = &descent,
                                .eager = true};
    lvds_link_map scratch[2];
    double start_bits = cost_if_promising(&descent, &map, INFINITY);
    lvds_keep_best(optima->maps, &optima->count, LVDS_MAX_OPTIMA, &map, start_bits);
    double bits = stays ? start_bits : lvds_descend(&search, &map, scratch);
    if (bits < start_bits)
        lvds_keep_best(optima->maps, &optima->count, LVDS_MAX_OPTIMA, &map, bits);
    return lvds_total_bits(lvds_cost_of(evidence, &map, LVDS_GLANCE));
}

/* Halves that are split need not agree with each other, so that layout can hide a link that is
 * wired wrongly, and no single move leads out of it. */
static void try_interleaving(lvds_evidence *evidence, lvds_optima *optima)
{
    lvds_scored_map start = optima->maps[0];
    if (optima->count == 0 || start.map.mode.layout != LVDS_SPLIT)
        return;
    lvds_arrange_links(evidence, LVDS_INTERLEAVED, &start);
    descend_from(evidence, start.map, false, optima);
}

void lvds_find_optima(lvds_evidence *evidence, lvds_optima *optima)
{
    lvds_optima starts = {0};
    double best_glance = INFINITY;
    gather_starts(evidence, &starts);
    optima->count = 0;
    for (size_t i = 0; i < starts.count; i++)
        if (has_prospects(&starts, i, best_glance))
            best_glance = fmin(best_glance, descend_from(evidence, starts.maps[i].map,
                                                         has_better_kin(&starts, i), optima));
    try_interleaving(evidence, optima);
}
