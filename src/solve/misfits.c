#include "solve/misfits.h"

#include <math.h>

#include "link/priors.h"
#include "solve/cost.h"
#include "solve/levels.h"
#include "solve/moves.h"
#include "solve/picture.h"

static uint64_t bit_of(int trace)
{
    return trace == LVDS_NO_TRACE ? 0 : (uint64_t)1 << trace;
}

/* A picture saves at least half a bit of each level against sending them as they are. */
static bool is_noise(lvds_evidence *evidence, const lvds_link_map *map)
{
    lvds_pixel_run run = lvds_read_pixels(evidence, map, LVDS_STUDY);
    run.surprise_bits = 0;
    lvds_fit_depth(&run);
    return evidence->sample.details >= LVDS_FEW_PIXELS &&
           lvds_code_pixels(&evidence->colour_prior, &run).bits >
               (3.0 * run.depth - 1.5) * (double)run.count;
}

static uint64_t lanes_that_differ(const lvds_link_map *map, const lvds_mapping *other)
{
    uint64_t traces = 0;
    for (unsigned link = 0; link < map->mode.links; link++)
        for (unsigned lane = 0; lane < other->lanes; lane++)
            for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
                if (map->mode.mapping.slots[lane][slot] != other->slots[lane][slot])
                    traces |= bit_of(map->wiring.lane[link][lane].trace);
    return traces;
}

/* A private mapping is a rival like any other, but there are too many to search. One exchange of
 * two slots that pays for itself is enough to show that the table is not the right one. */
static uint64_t find_rough_lanes(lvds_evidence *evidence, const lvds_link_map *map)
{
    lvds_link_map best = *map;
    double least = lvds_cost_of(evidence, map, LVDS_GLANCE).pixels;
    lvds_move_result result = LVDS_MOVE_SKIPPED;
    for (size_t index = 0; result != LVDS_NO_MORE_MOVES; index++) {
        lvds_link_map other = *map;
        result = lvds_move_slots(index, &other);
        double bits = result == LVDS_MOVE_MADE ? lvds_cost_of(evidence, &other, LVDS_GLANCE).pixels
                                               : INFINITY;
        if (bits < least) {
            least = bits;
            best = other;
        }
    }
    double saving = lvds_cost_of(evidence, map, LVDS_STUDY).pixels -
                    lvds_cost_of(evidence, &best, LVDS_STUDY).pixels;
    return saving > LVDS_PRIVATE_SLOTS_BITS ? lanes_that_differ(map, &best.mode.mapping) : 0;
}

/* Lanes whose control slots change within the lines, or whose reserved ones change with them. */
static uint64_t find_restless_lanes(lvds_evidence *evidence, const lvds_link_map *map)
{
    const lvds_slot_table *table = lvds_evidence_table(evidence, &map->mode);
    uint64_t traces = 0;
    for (unsigned link = 0; link < map->mode.links; link++) {
        for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++) {
            const lvds_lane_wiring *wire = &map->wiring.lane[link][lane];
            if (wire->trace == LVDS_NO_TRACE)
                continue;
            const lvds_trace_view *view = lvds_evidence_view(evidence, wire->trace, wire->delay);
            if ((table->colour_slots[lane] | view->steady) != LVDS_SYMBOL_MASK ||
                table->reserved_slots[lane] & ~view->held)
                traces |= bit_of(wire->trace);
        }
    }
    return traces;
}

/* Whether the picture is varied and has every colour's top bit both ways, so that all bits below
 * should change too. */
static bool fills_the_range(lvds_evidence *evidence, const lvds_link_map *map)
{
    const uint32_t top_bits = lvds_pack_colour(1, 1, 1) << (LVDS_MAX_DEPTH - 1);
    lvds_pixel_run run = lvds_read_pixels(evidence, map, LVDS_STUDY);
    uint32_t changing = 0;
    for (size_t i = 0; i < run.count; i++)
        changing |= run.pixels[i].colour[LVDS_HERE] ^ run.pixels[0].colour[LVDS_HERE];
    return evidence->sample.details >= LVDS_FEW_PIXELS && (changing & top_bits) == top_bits;
}

/* Links that take turns carry much the same pixels, so a lane is busy on all or on none. */
static bool is_busy_on_another_link(lvds_evidence *evidence, const lvds_link_map *map,
                                    unsigned lane)
{
    const lvds_slot_table *table = lvds_evidence_table(evidence, &map->mode);
    bool busy = false;
    for (unsigned link = 0; link < map->mode.links; link++) {
        const lvds_lane_wiring *wire = &map->wiring.lane[link][lane];
        busy |= wire->trace != LVDS_NO_TRACE &&
                table->colour_slots[lane] &
                    ~lvds_evidence_view(evidence, wire->trace, wire->delay)->steady;
    }
    return busy && map->mode.layout == LVDS_INTERLEAVED &&
           evidence->sample.details >= LVDS_FEW_PIXELS / 4;
}

static uint64_t find_idle_lanes(lvds_evidence *evidence, const lvds_link_map *map)
{
    uint64_t idle = 0;
    for (unsigned link = 0; link < map->mode.links; link++) {
        for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++) {
            int trace = map->wiring.lane[link][lane].trace;
            if (trace != LVDS_NO_TRACE && !evidence->facts[trace].changing &&
                (is_busy_on_another_link(evidence, map, lane) || fills_the_range(evidence, map)))
                idle |= bit_of(trace);
        }
    }
    return idle;
}

lvds_misfits lvds_find_misfits(lvds_evidence *evidence, const lvds_link_map *map)
{
    return (lvds_misfits){.is_noise = is_noise(evidence, map),
                          .stray = lvds_stray_lanes(evidence, map),
                          .rough =
                              find_rough_lanes(evidence, map) | find_restless_lanes(evidence, map),
                          .idle = find_idle_lanes(evidence, map)};
}
