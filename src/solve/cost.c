#include "solve/cost.h"

#include <math.h>

#include "base/random.h"
#include "link/priors.h"
#include "solve/levels.h"
#include "solve/picture.h"
#include "wire/wiring.h"

/* If the code were the true model of pictures, every bit would count in full. It is not, and its
 * errors repeat wherever a picture repeats itself, so they grow as the sum does and not as its
 * root. Beyond a few pixels, the sum is therefore scaled to grow as a standard score would. */
static double weight_among(size_t clocks)
{
    return 1 / sqrt(1 + (double)clocks / LVDS_INDEPENDENT_PIXELS);
}

double lvds_sample_weight(const lvds_sample *sample, lvds_look look)
{
    return weight_among(lvds_looked_at(sample, look));
}

static double fault_if(bool is_faulty)
{
    return is_faulty ? LVDS_FAULT_BITS : 0;
}

/* A view as its lane's wiring reads it. */
typedef struct lane_levels {
    const lvds_trace_view *view;
    uint8_t in_lines;
    uint8_t low; /* in the blanking */
    uint8_t high;
} lane_levels;

static lane_levels levels_of(lvds_evidence *evidence, const lvds_lane_wiring *wire)
{
    const lvds_trace_view *view = lvds_evidence_view(evidence, wire->trace, wire->delay);
    uint8_t flips = lvds_lane_flips(wire);
    uint8_t exchanged = (view->blanking[false] ^ view->blanking[true]) & flips;
    return (lane_levels){.view = view,
                         .in_lines = view->in_lines ^ flips,
                         .low = view->blanking[false] ^ exchanged,
                         .high = view->blanking[true] ^ exchanged};
}

/* Slots that carry no colour do not change within the lines. A sync seldom pulses for a whole
 * blanking, and a reserved slot never. */
static double quiet_slot_bits(const lane_levels *lane, uint8_t syncs, uint8_t reserved)
{
    uint8_t as_in_lines = (lane->in_lines & lane->high) | (~lane->in_lines & lane->low);
    uint8_t opposite = (lane->low | lane->high) & ~as_in_lines;
    unsigned faulty = ((syncs | reserved) & ~lane->view->steady) | (reserved & ~as_in_lines);
    return LVDS_FAULT_BITS * __builtin_popcount(faulty) +
           LVDS_SYNC_IS_DE_BITS * __builtin_popcount(syncs & opposite) +
           (reserved & lane->in_lines ? LVDS_RESERVED_HIGH_BITS : 0);
}

static double change_bits(const lvds_trace_view *view, uint8_t slots, lvds_look look)
{
    double bits = 0;
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
        bits += slots & lvds_slot_mask(slot) ? view->change_bits[look][slot] : 0;
    return bits;
}

/* Syncs that are not sent are 0. */
static double unsent_sync_bits(const lvds_evidence *evidence, const lane_levels *lane,
                               uint8_t syncs)
{
    unsigned changing = evidence->facts[lane->view->trace].changing;
    unsigned phase = (unsigned)(lane->view->delay % LVDS_SLOTS + LVDS_SLOTS) % LVDS_SLOTS;
    changing = changing << phase | changing >> (LVDS_SLOTS - phase);
    return !(changing & syncs) && lane->in_lines & syncs ? LVDS_IDLE_SYNCS_HIGH_BITS : 0;
}

typedef enum de_state { DE_PULSES, DE_STAYS_LOW, DE_IS_SOMETHING_ELSE } de_state;

static de_state state_of_de(const lane_levels *lane, uint8_t de)
{
    return !(lane->low & lane->view->steady & de) ? DE_IS_SOMETHING_ELSE
           : lane->in_lines & de                  ? DE_PULSES
                                                  : DE_STAYS_LOW;
}

/* Links after the first may do without DE, but some link must have drawn the lines. */
static double de_bits(const size_t states[3], de_state first, bool is_whole)
{
    if (is_whole && states[DE_PULSES] == 0)
        return INFINITY;
    return 2 * LVDS_FAULT_BITS * (double)states[DE_IS_SOMETHING_ELSE] +
           (states[DE_STAYS_LOW] ? LVDS_DE_ON_ONE_LINK_BITS : 0) +
           fault_if(is_whole && first == DE_STAYS_LOW);
}

static double control_bits(lvds_evidence *evidence, const lvds_link_map *map, lvds_look look)
{
    const lvds_slot_table *table = lvds_evidence_table(evidence, &map->mode);
    size_t states[3] = {0};
    de_state first = DE_PULSES;
    double bits = 0;
    double changes = 0;
    for (unsigned link = 0; link < map->mode.links; link++) {
        for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++) {
            const lvds_lane_wiring *wire = &map->wiring.lane[link][lane];
            if (wire->trace == LVDS_NO_TRACE)
                continue;
            lane_levels levels = levels_of(evidence, wire);
            bits += quiet_slot_bits(&levels, table->sync_slots[lane], table->reserved_slots[lane]);
            changes += change_bits(levels.view, (uint8_t)~table->colour_slots[lane], look);
            if (lane != table->control_lane)
                continue;
            bits += unsent_sync_bits(evidence, &levels, table->sync_slots[lane]);
            de_state state = state_of_de(&levels, lvds_slot_mask(table->de_slot));
            states[state]++;
            first = link == 0 ? state : first;
        }
    }
    return bits + de_bits(states, first, !evidence->de_is_elsewhere) +
           changes * lvds_sample_weight(&evidence->sample, look);
}

/* A transmitter has one habit for all its lanes, and a lane that breaks it is a fault. */
static double blanking_bits(lvds_evidence *evidence, const lvds_link_map *map)
{
    const lvds_slot_table *table = lvds_evidence_table(evidence, &map->mode);
    double black = 0;
    double held = LVDS_HELD_BLANKING_BITS;
    double white = LVDS_WHITE_BLANKING_BITS;
    double anything = LVDS_FREE_BLANKING_BITS;
    for (unsigned link = 0; link < map->mode.links; link++) {
        for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++) {
            const lvds_lane_wiring *wire = &map->wiring.lane[link][lane];
            if (wire->trace == LVDS_NO_TRACE)
                continue;
            lane_levels levels = levels_of(evidence, wire);
            uint8_t slots = table->colour_slots[lane];
            black += fault_if(slots & ~levels.low);
            held += fault_if(slots & ~levels.view->held);
            white += fault_if(slots & ~levels.high);
            anything += LVDS_FREE_LANE_BITS;
        }
    }
    return fmin(fmin(black, held), fmin(white, anything));
}

static bool has_twin_among(const lvds_evidence *evidence, int trace, uint64_t traces)
{
    for (; traces; traces &= traces - 1)
        if (evidence->facts[__builtin_ctzll(traces)].twin == evidence->facts[trace].twin)
            return true;
    return false;
}

static bool looks_like_a_lane(const lvds_evidence *evidence, const lvds_trace_view *view)
{
    bool rests = view->held == LVDS_SYMBOL_MASK ||
                 (view->blanking[false] | view->blanking[true]) == LVDS_SYMBOL_MASK;
    bool has_de = false;
    for (size_t i = 0; i < evidence->sample.raster->plane_count; i++)
        has_de |= evidence->sample.raster->planes[i].trace == view->trace;
    return evidence->facts[view->trace].changing != LVDS_SYMBOL_MASK || has_de ||
           (rests && !view->slow);
}

/* What it costs to say that a trace is no lane, unless it is the copy of one. */
static double spare_bits(const lvds_evidence *evidence, const lvds_trace_view *view)
{
    uint8_t symbol = view->symbols[0][LVDS_HERE];
    if (evidence->declared->named_lanes >> view->trace & 1)
        return LVDS_STRAY_LANE_BITS;
    if (evidence->facts[view->trace].changing)
        return looks_like_a_lane(evidence, view) ? LVDS_STRAY_LANE_BITS : LVDS_STRANGER_BITS;
    return symbol == 0 || symbol == LVDS_SYMBOL_MASK ? LVDS_IDLE_SPARE_BITS
                                                     : LVDS_STRANGER_BITS + LVDS_SLOTS;
}

static const lvds_trace_view *left_out_view(lvds_evidence *evidence, const lvds_link_map *map,
                                            int trace)
{
    const lvds_declared *declared = evidence->declared;
    return lvds_evidence_view(evidence, trace,
                              declared->delay[trace] + lvds_link_lateness(declared, map, 0));
}

/* A lane or two may have a second probe. Enough copies for a link are one, with like pixels. */
static uint64_t second_probes(const lvds_evidence *evidence, uint64_t used)
{
    enum { FEWEST_LANES = 3 };
    uint64_t copies = 0;
    for (uint64_t left = evidence->traces & ~used & ~evidence->declared->named_lanes; left;
         left &= left - 1) {
        int trace = __builtin_ctzll(left);
        if (evidence->facts[trace].changing && has_twin_among(evidence, trace, used))
            copies |= (uint64_t)1 << trace;
    }
    return __builtin_popcountll(copies) < FEWEST_LANES ? copies : 0;
}

uint64_t lvds_stray_lanes(lvds_evidence *evidence, const lvds_link_map *map)
{
    uint64_t used = lvds_map_traces(map);
    uint64_t strays = 0;
    for (uint64_t left = evidence->traces & ~used & ~second_probes(evidence, used); left;
         left &= left - 1) {
        int trace = __builtin_ctzll(left);
        if (evidence->facts[trace].changing &&
            looks_like_a_lane(evidence, left_out_view(evidence, map, trace)))
            strays |= (uint64_t)1 << trace;
    }
    return strays;
}

static double left_out_bits(lvds_evidence *evidence, const lvds_link_map *map, lvds_look look)
{
    uint64_t used = lvds_map_traces(map);
    uint64_t copies = second_probes(evidence, used);
    double bits = LVDS_STRANGER_BITS * __builtin_popcountll(copies);
    for (uint64_t left = evidence->traces & ~used & ~copies; left; left &= left - 1) {
        const lvds_trace_view *view = left_out_view(evidence, map, __builtin_ctzll(left));
        bits += spare_bits(evidence, view);
        if (evidence->facts[view->trace].changing)
            bits += view->stranger_bits[look] * lvds_sample_weight(&evidence->sample, look);
    }
    return bits;
}

/* The colour of the background is one fact, however many pixels have it, and counts in full. */
static double coded_bits(const lvds_evidence *evidence, const lvds_pixel_run *run, lvds_look look)
{
    lvds_pixel_cost cost = lvds_code_pixels(&evidence->colour_prior, run);
    double weight = lvds_sample_weight(&evidence->sample, look);
    return weight * cost.bits + (1 - weight) * cost.background_bits;
}

typedef struct picture_cost {
    double levels;
    double pixels;
} picture_cost;

static picture_cost cheaper(picture_cost one, picture_cost other)
{
    return other.levels + other.pixels < one.levels + one.pixels ? other : one;
}

static picture_cost price_picture(lvds_evidence *evidence, const lvds_link_map *map, lvds_look look)
{
    lvds_pixel_run run = lvds_read_pixels(evidence, map, look);
    double bits = run.wraps ? lvds_fit_wraps(&run) : 0;
    double shallow_bits = lvds_fit_depth(&run);
    bits += lvds_fit_range(&run);
    picture_cost cost = {.levels = bits + shallow_bits, .pixels = coded_bits(evidence, &run, look)};
    if (shallow_bits == 0 || evidence->sample.details >= LVDS_FEW_PIXELS)
        return cost;
    /* A few colours may look shallow by chance, and then it is cheaper not to say so. */
    run.shift[0] = run.shift[1] = run.shift[2] = LVDS_MAX_DEPTH - run.depth;
    return cheaper(cost,
                   (picture_cost){.levels = bits, .pixels = coded_bits(evidence, &run, look)});
}

/* A lane that is dead on one link would make neighbours differ in every layout but the wrong one,
 * so the picture is also tried with that lane's bits taken from another link. */
static picture_cost price_pixels(lvds_evidence *evidence, const lvds_link_map *map, lvds_look look)
{
    picture_cost cost = price_picture(evidence, map, look);
    lvds_link_map mended = *map;
    unsigned dead = 0;
    if (!lvds_borrow_for_dead_lanes(evidence, &mended, &dead))
        return cost;
    picture_cost mended_cost = price_picture(evidence, &mended, look);
    /* In a varied picture one such lane is a fault in any layout, and so counts for none. */
    dead -= dead > 0 && evidence->sample.details >= LVDS_FEW_PIXELS;
    mended_cost.levels += LVDS_FAULT_BITS * dead;
    return cheaper(cost, mended_cost);
}

/* Each edge costs a bit. */
static double edge_bits(lvds_evidence *evidence, const lvds_link_map *map)
{
    size_t clocks = evidence->sample.strip_count * LVDS_STRIP_CLOCKS;
    return clocks ? lvds_extra_edges(evidence, map) * weight_among(clocks) : 0;
}

lvds_cost lvds_cost_of_structure(lvds_evidence *evidence, const lvds_link_map *map, lvds_look look)
{
    return (lvds_cost){.prior = lvds_price_map(evidence->declared, map),
                       .raster = evidence->sample.raster->bits,
                       .control = control_bits(evidence, map, look),
                       .blanking = blanking_bits(evidence, map)};
}

static lvds_cost price_all(lvds_evidence *evidence, const lvds_link_map *map, lvds_look look)
{
    lvds_cost cost = lvds_cost_of_structure(evidence, map, look);
    if (isinf(cost.control))
        return cost;
    cost.left_out = left_out_bits(evidence, map, look);
    picture_cost picture = price_pixels(evidence, map, look);
    cost.levels = picture.levels;
    cost.pixels = picture.pixels;
    cost.edges = edge_bits(evidence, map);
    return cost;
}

static uint64_t mixed(uint64_t hash, int value)
{
    hash ^= (uint32_t)value;
    return lvds_random(&hash);
}

static uint64_t key_of(const lvds_link_map *map, size_t pixels)
{
    const lvds_mode *mode = &map->mode;
    uint64_t key = mixed(mixed((uint64_t)pixels << 32, (int)mode->links),
                         (int)mode->layout * 2 + mode->mirror);
    for (unsigned lane = 0; lane < mode->mapping.lanes; lane++) {
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            key = mixed(key, mode->mapping.slots[lane][slot]);
        for (unsigned link = 0; link < mode->links; link++) {
            const lvds_lane_wiring *wire = &map->wiring.lane[link][lane];
            key = mixed(mixed(key, wire->trace),
                        wire->delay * (1 << LVDS_SLOTS) + lvds_lane_flips(wire));
        }
    }
    return key;
}

lvds_cost lvds_cost_of(lvds_evidence *evidence, const lvds_link_map *map, lvds_look look)
{
    uint64_t key = key_of(map, lvds_looked_at(&evidence->sample, look));
    lvds_kept_cost *kept = &evidence->costs[key % LVDS_KEPT_COSTS];
    if (kept->key != key)
        *kept = (lvds_kept_cost){.key = key, .cost = price_all(evidence, map, look)};
    return kept->cost;
}

/* In a varied picture, a lane that is too quiet for its place would pass for a good one. So there
 * it counts that a busy trace would be dear to leave out, and that a steady slot which is taken for
 * colour will be missed as a sync or a reserved one, at a bit for each pixel. */
double lvds_link_excess_bits(lvds_evidence *evidence, const lvds_link_map *map, lvds_cost structure)
{
    picture_cost picture = price_picture(evidence, map, LVDS_GLANCE);
    const lvds_slot_table *table = lvds_evidence_table(evidence, &map->mode);
    double weight = lvds_sample_weight(&evidence->sample, LVDS_GLANCE);
    double details = (double)LVDS_MIN(evidence->sample.details, LVDS_GLANCED);
    double bits = lvds_total_bits(structure) + picture.levels + picture.pixels;
    for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++) {
        const lvds_lane_wiring *wire = &map->wiring.lane[0][lane];
        if (wire->trace == LVDS_NO_TRACE)
            continue;
        const lvds_trace_view *view = lvds_evidence_view(evidence, wire->trace, wire->delay);
        bits += weight * (details * __builtin_popcount(view->steady & table->colour_slots[lane]) -
                          view->own_bits);
        bits -= spare_bits(evidence, view) * details / LVDS_GLANCED;
    }
    return bits;
}

double lvds_total_bits(lvds_cost cost)
{
    const lvds_map_prior *prior = &cost.prior;
    return prior->mode + prior->order + prior->polarity + prior->delay + prior->against_given +
           cost.raster + cost.control + cost.blanking + cost.left_out + cost.levels + cost.pixels +
           cost.edges;
}
