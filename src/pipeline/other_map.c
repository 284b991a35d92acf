/* Checks a link map, and carries over to it what a reading knows of clocks. */
#include "pipeline/other_map.h"

#include <stdio.h>

#include "link/mode.h"

lvds_status lvds_link_map_check(lvds_context *context, const lvds_link_map *map,
                                const lvds_trace_info *info)
{
    LVDS_TRY(lvds_mode_check_partial(context, &map->mode));
    const unsigned lanes = map->mode.mapping.lanes;
    for (unsigned i = 0; i < map->mode.links * lanes; i++) {
        const lvds_lane_wiring *wire = &map->wiring.lane[i / lanes][i % lanes];
        if (wire->trace == LVDS_NO_TRACE)
            continue;
        if (wire->trace < 0 || (size_t)wire->trace >= info->count ||
            !info->traces[wire->trace].name)
            return lvds_fail(context, LVDS_ERROR_USAGE,
                             "%s: the link map puts lane %u of link %u on trace %d, which the "
                             "capture lacks; use a trace that lvds_source_channel() names, or "
                             "LVDS_NO_TRACE",
                             info->name, i % lanes, i / lanes, wire->trace);
        if (wire->delay < -LVDS_MAX_DELAY || wire->delay > LVDS_MAX_DELAY)
            return lvds_fail(context, LVDS_ERROR_USAGE,
                             "%s: the link map delays lane %u of link %u by %d bit times; give "
                             "from -%d to %d",
                             info->name, i % lanes, i / lanes, wire->delay, LVDS_MAX_DELAY,
                             LVDS_MAX_DELAY);
    }
    return LVDS_OK;
}

typedef struct trace_clocking {
    unsigned clock;
    int slip_bits; /* as lvds_reading.clock_slip */
} trace_clocking;

/* A lane keeps its link's clock wherever a map puts it. Any other trace has the one that it was
 * sampled with. */
static trace_clocking clocking_of(const lvds_reading *reading, const lvds_trace_info *info,
                                  int trace)
{
    const unsigned lanes = reading->map.mode.mapping.lanes;
    for (unsigned i = 0; i < reading->map.mode.links * lanes; i++) {
        const lvds_lane_wiring *wire = &reading->map.wiring.lane[i / lanes][i % lanes];
        if (lvds_lane_is_probed(wire) && wire->trace == trace)
            return (trace_clocking){reading->clocks[reading->clock_count > 1 ? i / lanes : 0],
                                    reading->clock_slip[i / lanes][i % lanes]};
    }
    return (trace_clocking){info->traces[trace].clock};
}

/* A link gets the clock that most of its lanes have. */
static void clock_link(const lvds_reading *reading, const lvds_trace_info *info, unsigned link,
                       lvds_reading *other)
{
    unsigned votes[LVDS_MAX_LINKS] = {0};
    unsigned best = 0;
    for (unsigned lane = 0; lane < other->map.mode.mapping.lanes; lane++) {
        const lvds_lane_wiring *wire = &other->map.wiring.lane[link][lane];
        other->clock_slip[link][lane] = 0;
        if (!lvds_lane_is_probed(wire))
            continue;
        const trace_clocking own = clocking_of(reading, info, wire->trace);
        other->clock_slip[link][lane] = own.slip_bits;
        if (++votes[own.clock] > votes[best])
            best = own.clock;
    }
    if (votes[best])
        other->clocks[link] = best;
}

static bool has_one_clock(const lvds_reading *reading)
{
    unsigned used = 0;
    for (unsigned link = 0; link < reading->map.mode.links; link++)
        used |= 1U << reading->clocks[link];
    return used == 1U << reading->clocks[0];
}

static void name_mapping(lvds_reading *reading)
{
    const lvds_mapping *mapping = &reading->map.mode.mapping;
    const lvds_mapping *built_in = NULL;
    reading->mapping_option[0] = '\0';
    for (size_t i = 0; (built_in = lvds_mapping_at(i)); i++)
        if (lvds_mapping_equal(mapping, built_in))
            snprintf(reading->mapping_option, sizeof reading->mapping_option, "--mapping %s",
                     built_in->name);
}

void lvds_reading_with_map(const lvds_reading *reading, const lvds_trace_info *info,
                           const lvds_link_map *map, lvds_reading *other)
{
    *other = *reading;
    other->map = *map;
    other->given |= LVDS_KEY_MAPPING | LVDS_KEY_LINKS | LVDS_KEY_LAYOUT | LVDS_KEY_MIRROR |
                    LVDS_KEY_LANES | LVDS_KEY_INVERTED | LVDS_KEY_DELAY | LVDS_KEY_DE_ACTIVE;
    if (!lvds_mapping_equal(&map->mode.mapping, &reading->map.mode.mapping))
        name_mapping(other);
    for (unsigned link = 0; link < map->mode.links; link++)
        clock_link(reading, info, link, other);
    if (reading->clock_count > 0)
        other->clock_count = has_one_clock(other) ? 1 : map->mode.links;
}
