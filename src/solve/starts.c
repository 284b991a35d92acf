/* One start takes the traces in their order. Another is built link by link, and each link lane by
 * lane from its top bits down, by a beam search on the same cost. */
#include "solve/starts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "link/priors.h"
#include "solve/cost.h"
#include "solve/moves.h"

typedef struct start_builder {
    lvds_evidence *evidence;
    lvds_link_map empty;
    unsigned lanes;
    unsigned
        sequence[LVDS_MAX_LANES]; /* the control lane, then the others from the top bits down */
    unsigned de_slot;
} start_builder;

typedef struct map_beam {
    size_t count;
    lvds_scored_map maps[LVDS_BEAM];
    double least_structure; /* among the maps that were offered */
    bool is_surveying;      /* they are offered once to find that, and again to be kept */
} map_beam;

void lvds_keep_best(lvds_scored_map *list, size_t *count, size_t room, const lvds_link_map *map,
                    double bits)
{
    size_t place = *count;
    while (place > 0 && bits < list[place - 1].bits)
        place--;
    if (place == room || isinf(bits))
        return;
    *count += *count < room;
    memmove(&list[place + 1], &list[place], (*count - 1 - place) * sizeof *list);
    list[place] = (lvds_scored_map){*map, bits};
}

static double glance_at(lvds_evidence *evidence, const lvds_link_map *map)
{
    return lvds_total_bits(lvds_cost_of(evidence, map, LVDS_GLANCE));
}

/* A lane that is two faults worse than another, in all but its pixels, is not looked at. */
static void offer(lvds_evidence *evidence, map_beam *beam, const lvds_link_map *map)
{
    lvds_cost cost = lvds_cost_of_structure(evidence, map, LVDS_GLANCE);
    double structure = lvds_unaided_bits(cost);
    beam->least_structure = fmin(beam->least_structure, structure);
    if (!beam->is_surveying && structure < beam->least_structure + 2 * LVDS_FAULT_BITS)
        lvds_keep_best(beam->maps, &beam->count, LVDS_BEAM, map,
                       lvds_link_excess_bits(evidence, map, cost));
}

/* Of traces that are the same, only the first need be tried. */
static uint64_t distinct(const lvds_evidence *evidence, uint64_t traces)
{
    uint64_t twins = 0;
    for (uint64_t left = traces; left; left &= left - 1) {
        uint64_t twin = (uint64_t)1 << evidence->facts[__builtin_ctzll(left)].twin;
        traces &= twins & twin ? ~(left & -left) : UINT64_MAX;
        twins |= twin;
    }
    return traces;
}

static void offer_traces(const start_builder *builder, lvds_link_map map, unsigned lane,
                         int lateness, map_beam *beam)
{
    lvds_evidence *evidence = builder->evidence;
    uint64_t free_traces = distinct(evidence, evidence->traces & ~lvds_map_traces(&map));
    for (; free_traces; free_traces &= free_traces - 1) {
        int trace = __builtin_ctzll(free_traces);
        for (int inverted = 0; inverted < 2; inverted++) {
            map.wiring.lane[0][lane] =
                (lvds_lane_wiring){.trace = trace,
                                   .inverted = inverted,
                                   .delay = lateness + evidence->declared->delay[trace]};
            offer(evidence, beam, &map);
        }
    }
}

static lvds_lane_wiring wire_to_plane(const start_builder *builder, const lvds_de_plane *plane)
{
    return (lvds_lane_wiring){.trace = plane->trace,
                              .inverted = plane->inverted,
                              .delay = plane->bit - (int)builder->de_slot};
}

/* A control lane has DE, or else goes by the DE of the `first` link. */
static void offer_control_lanes(const start_builder *builder, const lvds_link_map *first,
                                map_beam *beam)
{
    lvds_evidence *evidence = builder->evidence;
    const lvds_de_raster *raster = evidence->sample.raster;
    uint64_t traces = distinct(evidence, evidence->traces);
    lvds_link_map map = builder->empty;
    int lateness = first ? lvds_link_lateness(evidence->declared, first, 0) : 0;
    if (first)
        offer_traces(builder, map, builder->sequence[0], lateness, beam);
    for (size_t i = 0; i < raster->plane_count; i++) {
        lvds_lane_wiring wire = wire_to_plane(builder, &raster->planes[i]);
        map.wiring.lane[0][builder->sequence[0]] = wire;
        if (traces >> wire.trace & 1 &&
            (!first || wire.delay - evidence->declared->delay[wire.trace] != lateness))
            offer(evidence, beam, &map);
    }
}

static void offer_lanes(const start_builder *builder, const lvds_link_map *first, unsigned step,
                        const map_beam *beam, map_beam *next)
{
    if (step == 0)
        offer_control_lanes(builder, first, next);
    for (const lvds_scored_map *kept = beam->maps; kept < beam->maps + beam->count; kept++)
        offer_traces(builder, kept->map, builder->sequence[step],
                     lvds_link_lateness(builder->evidence->declared, &kept->map, 0), next);
}

/* The best single links that the evidence's traces make. */
static void build_link(const start_builder *builder, const lvds_link_map *first, map_beam *beam)
{
    /* The raster has priced the best control lane of any mapping, but for its blanking. */
    const double best_control = builder->evidence->sample.raster->rank_bits + LVDS_FREE_LANE_BITS;
    *beam = (map_beam){0};
    for (unsigned step = 0; step < builder->lanes; step++) {
        map_beam next = {.least_structure = step == 0 && !first ? best_control : INFINITY,
                         .is_surveying = true};
        offer_lanes(builder, first, step, beam, &next);
        next.is_surveying = false;
        offer_lanes(builder, first, step, beam, &next);
        *beam = next;
    }
}

static lvds_move_result move_links(void *user, size_t index, void *map)
{
    (void)user;
    return lvds_move_links(index, map);
}

static double cost_at_a_glance(void *evidence, const void *map, double limit)
{
    (void)limit;
    return glance_at(evidence, map);
}

void lvds_arrange_links(lvds_evidence *evidence, lvds_layout layout, lvds_scored_map *start)
{
    const lvds_search search = {
        .size = sizeof start->map, .move = move_links, .cost = cost_at_a_glance, .user = evidence};
    lvds_link_map scratch[2];
    start->map.mode.layout = layout;
    start->bits = lvds_descend(&search, &start->map, scratch);
}

static void add_start(lvds_evidence *evidence, lvds_link_map map, lvds_scored_map *starts,
                      size_t *count)
{
    const lvds_declared *declared = evidence->declared;
    if (declared->keys & LVDS_KEY_LANES &&
        (size_t)map.mode.links * map.mode.mapping.lanes != declared->count)
        return;
    lvds_scored_map start = {.map = map};
    lvds_scored_map split = {.map = map, .bits = INFINITY};
    lvds_arrange_links(evidence, LVDS_INTERLEAVED, &start);
    if (map.mode.links > 1)
        lvds_arrange_links(evidence, LVDS_SPLIT, &split);
    start = split.bits < start.bits ? split : start;
    lvds_keep_best(starts, count, LVDS_MAX_STARTS, &start.map, start.bits);
}

/* Builds the next link from the traces that the map leaves, as if they were all that there is. */
static bool add_link(const start_builder *builder, lvds_link_map *map)
{
    lvds_evidence *evidence = builder->evidence;
    uint64_t all = evidence->traces;
    map_beam beam = {0};
    evidence->traces &= ~lvds_map_traces(map);
    evidence->de_is_elsewhere = true;
    if ((unsigned)__builtin_popcountll(evidence->traces) >= builder->lanes)
        build_link(builder, map, &beam);
    evidence->traces = all;
    evidence->de_is_elsewhere = false;
    if (beam.count)
        memcpy(map->wiring.lane[map->mode.links++], beam.maps[0].map.wiring.lane[0],
               sizeof map->wiring.lane[0]);
    return beam.count > 0;
}

static void add_built_starts(const start_builder *builder, lvds_scored_map *starts, size_t *count)
{
    map_beam beam;
    build_link(builder, NULL, &beam);
    for (size_t i = 0; i < beam.count; i++)
        add_start(builder->evidence, beam.maps[i].map, starts, count);
    if (beam.count == 0)
        return;
    lvds_link_map map = beam.maps[0].map;
    while (map.mode.links < LVDS_MAX_LINKS && add_link(builder, &map))
        if (map.mode.links != 3)
            add_start(builder->evidence, map, starts, count);
}

/* The plane of a trace that is nearest to `bit`, or NULL. */
static const lvds_de_plane *plane_of(const lvds_de_raster *raster, int trace, int bit)
{
    const lvds_de_plane *nearest = NULL;
    for (const lvds_de_plane *plane = raster->planes; plane < raster->planes + raster->plane_count;
         plane++)
        if (plane->trace == trace && (!nearest || abs(plane->bit - bit) < abs(nearest->bit - bit)))
            nearest = plane;
    return nearest;
}

static void wire_in_order(const start_builder *builder, unsigned link, lvds_link_map *map)
{
    const lvds_evidence *evidence = builder->evidence;
    const lvds_declared *declared = evidence->declared;
    const lvds_de_raster *raster = evidence->sample.raster;
    const int *order = declared->order + link * builder->lanes;
    int control = order[builder->sequence[0]];
    int on_time =
        LVDS_SLOTS * lvds_clocks_late(evidence->sample.streams, raster->planes, (size_t)control);
    const lvds_de_plane *own = plane_of(raster, control, on_time + (int)builder->de_slot);
    const lvds_de_plane *plane = own ? own : raster->planes;
    int lateness = wire_to_plane(builder, plane).delay - declared->delay[plane->trace];
    for (unsigned lane = 0; lane < builder->lanes; lane++) {
        int trace = order[lane];
        if (evidence->traces >> trace & 1)
            map->wiring.lane[link][lane] = (lvds_lane_wiring){
                .trace = trace,
                .inverted =
                    own && trace == control ? own->inverted : declared->inverted >> trace & 1,
                .delay = lateness + declared->delay[trace]};
    }
}

static void add_starts_in_order(const start_builder *builder, lvds_scored_map *starts,
                                size_t *count)
{
    lvds_link_map map = builder->empty;
    for (unsigned link = 0; link < LVDS_MAX_LINKS; link++) {
        if ((link + 1) * builder->lanes > builder->evidence->declared->count)
            return;
        map.mode.links = link + 1;
        wire_in_order(builder, link, &map);
        if (map.mode.links != 3)
            add_start(builder->evidence, map, starts, count);
    }
}

/* The lane whose highest bit is highest comes first, whatever the colour. */
static void order_by_significance(start_builder *builder, const lvds_slot_table *table)
{
    unsigned count = 0;
    unsigned listed = 1U << table->control_lane;
    builder->sequence[count++] = table->control_lane;
    for (unsigned bit = LVDS_MAX_DEPTH; bit-- > 0;) {
        for (unsigned lane = builder->lanes; lane-- > 0;) {
            if (listed >> lane & 1 ||
                !(table->colours[lane][LVDS_SYMBOL_MASK] & lvds_pack_colour(1, 1, 1) << bit))
                continue;
            listed |= 1U << lane;
            builder->sequence[count++] = lane;
        }
    }
    for (unsigned lane = 0; lane < builder->lanes; lane++)
        if (!(listed >> lane & 1))
            builder->sequence[count++] = lane;
}

size_t lvds_find_starts(lvds_evidence *evidence, const lvds_mode *mode,
                        lvds_scored_map starts[LVDS_MAX_STARTS])
{
    const lvds_slot_table *table = lvds_evidence_table(evidence, mode);
    start_builder builder = {
        .evidence = evidence,
        .empty.mode = {.mapping = mode->mapping, .mirror = mode->mirror, .links = 1},
        .lanes = mode->mapping.lanes,
        .de_slot = table->de_slot};
    for (unsigned link = 0; link < LVDS_MAX_LINKS; link++)
        for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++)
            builder.empty.wiring.lane[link][lane].trace = LVDS_NO_TRACE;
    order_by_significance(&builder, table);
    size_t count = 0;
    size_t probed = (size_t)__builtin_popcountll(evidence->traces);
    add_starts_in_order(&builder, starts, &count);
    if (probed == evidence->declared->count && probed >= builder.lanes)
        add_built_starts(&builder, starts, &count);
    return count;
}
