#include "solve/map_prior.h"

#include <math.h>

#include "base/code_length.h"
#include "base/context.h"
#include "link/mode.h"
#include "link/priors.h"

bool lvds_lacks_last_lane(const lvds_declared *declared, const lvds_link_map *map)
{
    bool lacks = !(declared->keys & LVDS_KEY_LANES);
    for (unsigned link = 0; link < map->mode.links; link++)
        lacks &= map->wiring.lane[link][map->mode.mapping.lanes - 1].trace == LVDS_NO_TRACE;
    return lacks;
}

static double mode_bits(const lvds_declared *declared, const lvds_link_map *map)
{
    const lvds_mode *mode = &map->mode;
    /* The VESA tables of 24 and 30 bits start with the lowest bits, and go on to higher ones. */
    bool is_vesa = mode->mapping.lanes > 3 && mode->mapping.slots[0][0] == LVDS_BIT_G;
    double bits = is_vesa ? 0 : LVDS_OTHER_MAPPING_BITS;
    bits += mode->mapping.lanes == LVDS_MAX_LANES ? LVDS_TEN_BIT_BITS : 0;
    bits += mode->mirror ? LVDS_MIRROR_BITS : 0;
    bits += mode->links > 1 && mode->layout == LVDS_SPLIT ? LVDS_SPLIT_BITS : 0;
    bits += lvds_map_negates_de(map) != declared->de_active_low ? LVDS_DE_ACTIVE_LOW_BITS : 0;
    if (lvds_lacks_last_lane(declared, map))
        bits += mode->mapping.lanes == 4 ? LVDS_FOURTH_LANE_MISSING_BITS : LVDS_FAULT_BITS;
    return bits;
}

/* To say which `count` of `all` flags are set, beyond what it takes to say that none is. */
static double exception_bits(unsigned count, unsigned all)
{
    return lvds_flag_bits(count, all) - lvds_flag_bits(0, all);
}

static double log2_factorial(size_t count)
{
    double product = 1;
    for (; count > 1; count--)
        product *= (double)count;
    return log2(product);
}

/* Each lane is on the next trace that is left, or else says on which other it is. */
static double order_bits(const lvds_declared *declared, const lvds_link_map *map)
{
    uint64_t left = lvds_map_traces(map);
    unsigned lanes = (unsigned)__builtin_popcountll(left);
    unsigned breaks = 0;
    double bits = 0;
    size_t next = 0;
    for (unsigned link = 0; link < map->mode.links; link++) {
        for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++) {
            int trace = map->wiring.lane[link][lane].trace;
            if (trace == LVDS_NO_TRACE)
                continue;
            while (!(left >> declared->order[next] & 1))
                next = (next + 1) % declared->count;
            if (declared->order[next] != trace) {
                breaks++;
                bits += log2(__builtin_popcountll(left) - 1);
            }
            while (declared->order[next] != trace)
                next = (next + 1) % declared->count;
            left &= ~((uint64_t)1 << trace);
        }
    }
    if (breaks == 0)
        return 0;
    /* Out of order, it must also be said where the other traces are. */
    double any_order = log2_factorial(lanes);
    size_t all = declared->count;
    return LVDS_DISORDER_BITS + log2_factorial(all) - any_order - log2_factorial(all - lanes) +
           lvds_either_bits(exception_bits(breaks, lanes - 1) + bits, any_order) + 1;
}

/* Probes in no order were clipped on blindly, and as likely as not some are reversed. */
static double polarity_bits(const lvds_declared *declared, const lvds_link_map *map, bool is_blind)
{
    unsigned lanes = 0;
    unsigned reversed = 0;
    for (unsigned link = 0; link < map->mode.links; link++) {
        for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++) {
            const lvds_lane_wiring *wire = &map->wiring.lane[link][lane];
            if (wire->trace == LVDS_NO_TRACE)
                continue;
            lanes++;
            reversed += wire->inverted != (declared->inverted >> wire->trace & 1);
        }
    }
    if (reversed == 0)
        return 0;
    if (reversed == lanes && declared->clock_reversed)
        return LVDS_INVERSION_BITS;
    if (is_blind)
        return LVDS_BLIND_INVERSION_BITS * reversed -
               (lanes - reversed) * log2(1 - exp2(-LVDS_BLIND_INVERSION_BITS));
    return LVDS_INVERSION_BITS + exception_bits(reversed, lanes) +
           LVDS_INVERTED_LANE_BITS * reversed;
}

static unsigned count_lanes_late_by(const lvds_declared *declared, const lvds_link_map *map,
                                    unsigned link, int lateness, bool equal)
{
    unsigned count = 0;
    for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++) {
        const lvds_lane_wiring *wire = &map->wiring.lane[link][lane];
        count += wire->trace != LVDS_NO_TRACE &&
                 (wire->delay - declared->delay[wire->trace] == lateness) == equal;
    }
    return count;
}

int lvds_link_lateness(const lvds_declared *declared, const lvds_link_map *map, unsigned link)
{
    unsigned most = 0;
    int usual = 0;
    for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++) {
        const lvds_lane_wiring *wire = &map->wiring.lane[link][lane];
        if (wire->trace == LVDS_NO_TRACE)
            continue;
        int lateness = wire->delay - declared->delay[wire->trace];
        unsigned count = count_lanes_late_by(declared, map, link, lateness, true);
        if (count > most) {
            most = count;
            usual = lateness;
        }
    }
    return usual;
}

/* Whole clocks that all links share mean nothing, as lines may be counted from any clock. */
static double delay_bits(const lvds_declared *declared, const lvds_link_map *map)
{
    int first = lvds_link_lateness(declared, map, 0);
    double bits = first % LVDS_SLOTS ? LVDS_WORD_PHASE_BITS : 0;
    for (unsigned link = 0; link < map->mode.links; link++) {
        int lateness = lvds_link_lateness(declared, map, link);
        if (lateness != first)
            bits += (lateness - first) % LVDS_SLOTS ? LVDS_WORD_PHASE_BITS : LVDS_LINK_OFFSET_BITS;
        bits += LVDS_SLIPPED_LANE_BITS * count_lanes_late_by(declared, map, link, lateness, false);
    }
    return bits;
}

static unsigned contradicted_keys(const lvds_declared *declared, const lvds_link_map *map,
                                  const lvds_map_prior *prior)
{
    unsigned keys = lvds_compare_modes(&declared->mode, &map->mode) & ~(unsigned)LVDS_KEY_LAYOUT;
    keys |= map->mode.links > 1 && map->mode.layout != declared->mode.layout ? LVDS_KEY_LAYOUT : 0;
    keys |= lvds_map_negates_de(map) != declared->de_active_low ? LVDS_KEY_DE_ACTIVE : 0;
    keys |= prior->order > 0 ? LVDS_KEY_LANES : 0;
    keys |= prior->polarity > 0 ? LVDS_KEY_INVERTED : 0;
    keys |= prior->delay > 0 ? LVDS_KEY_DELAY : 0;
    /* Whoever lists the lanes has probed them with care, and so vouches for their polarity too. */
    return keys & (declared->keys | (declared->keys & LVDS_KEY_LANES ? LVDS_KEY_INVERTED : 0));
}

lvds_map_prior lvds_price_map(const lvds_declared *declared, const lvds_link_map *map)
{
    lvds_map_prior prior = {.mode = mode_bits(declared, map),
                            .order = order_bits(declared, map),

                            .delay = delay_bits(declared, map)};
    prior.polarity = polarity_bits(declared, map, prior.order > 0);
    prior.against_given =
        LVDS_AGAINST_GIVEN_BITS * __builtin_popcount(contradicted_keys(declared, map, &prior));
    return prior;
}
