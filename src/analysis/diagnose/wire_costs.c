/* Codes the sampled bits of a wire against a source, when that is first asked for. */
#include "analysis/diagnose/wire_costs.h"

#include <math.h>

#include "base/code_length.h"
#include "link/priors.h"

enum {
    SPOTS = LVDS_SAMPLED_SPOTS,
    DELAYS = 2 * LVDS_MARGIN + 1,
    SOURCES = LVDS_COLOUR_BITS + LVDS_BIT_ZERO - LVDS_BIT_DE + 1 /* colours, then controls */
};

/* One bit of one link at one delay, as it should arrive. */
typedef struct source {
    bool fetched;
    uint64_t bits[SPOTS];
    uint64_t valid[SPOTS];
    float costs[LVDS_MAX_WIRES][2]; /* as it is, and inverted; plus 1, so that 0 is unknown */
} source;

typedef struct sampled_wire {
    uint64_t bits[SPOTS];
    uint64_t blanking[SPOTS]; /* its level before the line, and in the second half that after it */

    double foreign_bits; /* 0 until known */
    lvds_route foreign_source;
    double least_bits; /* against the best source, without naming it */
} sampled_wire;

struct lvds_wire_costs {
    lvds_view view;
    lvds_spots spots;
    /* The captured clocks of the lines; then the same with one more at each end, which show
     * whether a wire that is not a colour keeps its level or has the edges of DE. */
    uint64_t coded[2][SPOTS];
    unsigned clocks;
    float flag_bits[SPOTS * LVDS_WORD / 2 + 1]; /* for so many of those; 0 until known */
    sampled_wire wires[LVDS_MAX_WIRES];
    source sources[][SOURCES][DELAYS]; /* by link */
};

void lvds_choose_spots(const lvds_view *view, lvds_spots *spots)
{
    int64_t total = lvds_view_spots(view);
    int64_t bands = LVDS_MIN(SPOTS / 2, (total + 1) / 2);
    lvds_transfer transfer;
    lvds_view_transfer(view, NULL, &transfer);
    spots->count = 0;
    for (int band = 0; band < bands; band++) {
        int first = (int)(band * total / bands);
        int length = (int)((band + 1) * total / bands) - first;
        int detail = lvds_view_detail(view, band, (int)bands) - first;
        spots->items[spots->count++] = lvds_view_spot(view, first + detail);
        for (int step = 1; step < length; step++) {
            lvds_spot spot = lvds_view_spot(view, first + (detail + step) % length);
            if (step == length - 1 || lvds_count_errors(view, &transfer, spot) > 0) {
                spots->items[spots->count++] = spot;
                break;
            }
        }
    }
}

/* By the majority of three clocks, as one may be an error, or a pixel that is early or late. */
static bool blanking_level(const lvds_view *view, unsigned wire, lvds_spot spot)
{
    return lvds_ones(lvds_view_received(view, wire, spot) & 7) >= 2;
}

static void sample_spot(lvds_wire_costs *costs, size_t index, lvds_spot spot)
{
    const lvds_view *view = &costs->view;
    int64_t width = view->expected->clocks;
    uint64_t captured = lvds_view_captured(view, spot);
    for (int more = 0; more < 2; more++)
        costs->coded[more][index] = captured & lvds_between(spot.clock, -more, width + more);
    costs->clocks += lvds_ones(costs->coded[1][index]);
    uint64_t left = lvds_before(spot.clock, width / 2);
    for (size_t i = 0; i < view->received->wire_count; i++) {
        unsigned wire = view->received->wires[i];
        bool before = blanking_level(view, wire, (lvds_spot){spot.line, -3});
        bool after = blanking_level(view, wire, (lvds_spot){spot.line, width});
        costs->wires[wire].bits[index] = lvds_view_received(view, wire, spot);
        costs->wires[wire].blanking[index] = (before ? left : 0) | (after ? ~left : 0);
    }
}

/* To say which of the sample's clocks are meant, less the cost of saying that none is. More than
 * half of them cost as much as half. */
static double flag_bits(lvds_wire_costs *costs, uint64_t set)
{
    set = LVDS_MIN(set, costs->clocks / 2);
    if (set > 0 && costs->flag_bits[set] == 0)
        costs->flag_bits[set] =
            (float)(lvds_flag_bits((double)set, costs->clocks) - lvds_flag_bits(0, costs->clocks));
    return costs->flag_bits[set];
}

/* Bit errors are scattered and rare, and are coded one by one. Where a picture differs it does so
 * in runs, which are coded by their edges and by whether each spot starts with an error. */
static double code_errors(lvds_wire_costs *costs, const uint64_t *bits, const uint64_t *due,
                          const uint64_t *coded, bool may_run)
{
    uint64_t errors = 0;
    uint64_t edges = 0;
    for (size_t i = 0; i < SPOTS; i++) {
        uint64_t wrong = bits[i] ^ due[i];
        errors += lvds_ones(wrong & coded[i]);
        edges += lvds_ones((wrong ^ wrong << 1) & coded[i] & coded[i] << 1);
    }
    uint64_t rare = LVDS_MIN(errors, costs->clocks >> LVDS_BIT_ERROR_BITS);
    double singly = flag_bits(costs, rare) + (double)(errors - rare) * LVDS_BIT_ERROR_BITS;
    if (!may_run || errors == 0)
        return singly;
    double starts = singly * (double)costs->spots.count / costs->clocks;
    return fmin(singly, LVDS_ERROR_RUNS_BITS + flag_bits(costs, edges) + starts);
}

lvds_wire_costs *lvds_wire_costs_create(lvds_context *context, const lvds_view *view,
                                        const lvds_spots *spots)
{
    size_t sources = view->received->mode.links * sizeof(source[SOURCES][DELAYS]);
    lvds_wire_costs *costs = lvds_alloc(context, 1, sizeof *costs + sources);
    if (!costs)
        return NULL;
    costs->view = *view;
    costs->spots = *spots;
    for (size_t i = 0; i < spots->count; i++)
        sample_spot(costs, i, spots->items[i]);
    return costs;
}

/* A steady level is due throughout. Where a colour or DE brings nothing, the wire is due to be as
 * in its blanking, which is black or holds a pixel. */
static double code_wire(lvds_wire_costs *costs, const sampled_wire *wire, const source *from,
                        lvds_route route)
{
    uint64_t flip = route.inverted ? UINT64_MAX : 0;
    uint64_t steady = route.bit > LVDS_BIT_DE ? UINT64_MAX : 0;
    uint64_t due[SPOTS];
    for (size_t i = 0; i < SPOTS; i++) {
        uint64_t valid = from->valid[i] | steady;
        due[i] = ((from->bits[i] ^ flip) & valid) | (wire->blanking[i] & ~valid);
    }
    /* No picture shows through a slot that nothing drives. */
    bool undriven = route.bit == LVDS_BIT_ZERO;
    return code_errors(costs, wire->bits, due, costs->coded[undriven || route.bit == LVDS_BIT_DE],
                       !undriven);
}

static double source_bits(lvds_wire_costs *costs, unsigned wire, lvds_route route)
{
    if (route.delay < -LVDS_MARGIN || route.delay > LVDS_MARGIN)
        return INFINITY;
    unsigned index = lvds_is_colour(route.bit)
                         ? lvds_colour_index(route.bit)
                         : LVDS_COLOUR_BITS + route.bit - (unsigned)LVDS_BIT_DE;
    source *from = &costs->sources[route.link][index][route.delay + LVDS_MARGIN];
    lvds_route upright = {route.link, route.bit, false, route.delay};
    for (size_t i = 0; i < costs->spots.count && !from->fetched; i++)
        from->bits[i] =
            lvds_view_sent(&costs->view, upright, costs->spots.items[i], &from->valid[i]);
    from->fetched = true;
    float *bits = &from->costs[wire][route.inverted];
    if (*bits == 0)
        *bits = 1 + (float)code_wire(costs, &costs->wires[wire], from, route);
    return *bits - 1;
}

double lvds_follow_bits(lvds_wire_costs *costs, unsigned wire, lvds_route route)
{
    if (lvds_is_colour(route.bit) || route.bit == LVDS_BIT_ZERO ||
        (route.bit == LVDS_BIT_DE && route.link == 0))
        return source_bits(costs, wire, route);
    lvds_route steady = {0, LVDS_BIT_RESERVED, route.inverted};
    lvds_route other = route.bit == LVDS_BIT_DE ? route : steady;
    other.inverted ^= route.bit != LVDS_BIT_DE;
    return fmin(source_bits(costs, wire, steady), source_bits(costs, wire, other));
}

/* The two steady levels, then each colour bit of each link, either way up and at each delay. */
static lvds_route foreign_source(unsigned index)
{
    if (index < 2)
        return (lvds_route){0, LVDS_BIT_RESERVED, index};
    unsigned way = index / 2 - 1;
    return (lvds_route){(uint8_t)(way / (DELAYS * LVDS_COLOUR_BITS)),
                        lvds_indexed_colour(way % LVDS_COLOUR_BITS), index % 2,
                        (int32_t)(way / LVDS_COLOUR_BITS % DELAYS) - LVDS_MARGIN};
}

/* The mixture of the codes of all sources. It notes the source that has the most part in it. */
static double mixture_bits(lvds_wire_costs *costs, unsigned wire)
{
    sampled_wire *own = &costs->wires[wire];
    unsigned busy = 2 * DELAYS * LVDS_COLOUR_BITS * costs->view.received->mode.links;
    double naming[] = {1 + LVDS_BUSY_SOURCE_BITS, LVDS_BUSY_SOURCE_BITS + log2(busy)};
    double mixture = INFINITY;
    double least = own->least_bits = INFINITY;
    for (unsigned index = 0; index < 2 + busy; index++) {
        lvds_route route = foreign_source(index);
        double bits = naming[index >= 2] + source_bits(costs, wire, route);
        if (bits < least + LVDS_SURE_BITS)
            mixture = lvds_either_bits(mixture, bits);
        own->foreign_source = bits < least ? route : own->foreign_source;
        least = fmin(least, bits);
        own->least_bits = fmin(own->least_bits, bits - naming[index >= 2]);
    }
    return mixture;
}

/* The wire that a picture is likely to treat as it does this one, or -1: the same slot of the link
 * before, the same bit of the colour before, or the next higher bit of red. */
static int find_twin(const lvds_received *received, unsigned wire)
{
    unsigned lane = lvds_wire_lane(wire);
    unsigned slot = wire % LVDS_SLOTS;
    unsigned link = lvds_wire_link(wire);
    unsigned bit = lvds_mode_bit(&received->mode, lane, slot);
    unsigned other = bit >= LVDS_BIT_G ? bit - LVDS_BIT_G : bit + 1;
    if (link == 0 &&
        !(lvds_is_colour(bit) && lvds_mode_find_bit(&received->mode, other, &lane, &slot)))
        return -1;
    unsigned twin = lvds_wire(link - (link > 0), lane, slot);
    return received->planes[twin] ? (int)twin : -1;
}

/* A wire may also say that its source is the one that corresponds to its twin's. */
double lvds_foreign_bits(lvds_wire_costs *costs, unsigned wire)
{
    const lvds_received *received = costs->view.received;
    sampled_wire *own = &costs->wires[wire];
    if (own->foreign_bits > 0)
        return own->foreign_bits;
    own->foreign_bits = mixture_bits(costs, wire);
    int twin = find_twin(received, wire);
    if (twin < 0)
        return own->foreign_bits;
    lvds_foreign_bits(costs, (unsigned)twin);
    lvds_route same = costs->wires[twin].foreign_source;
    bool of_link = lvds_wire_link(wire) > 0;
    if (of_link)
        same.link = (uint8_t)((same.link + 1U) % received->mode.links);
    else if (lvds_is_colour(same.bit) &&
             lvds_mode_bit(&received->mode, lvds_wire_lane(wire), wire % LVDS_SLOTS) >= LVDS_BIT_G)
        same.bit = (uint8_t)((same.bit + LVDS_BIT_G) % LVDS_BIT_DE);
    double change = of_link ? LVDS_UNLIKE_LINK_BITS : LVDS_NEW_SOURCE_BITS;
    double kept = source_bits(costs, wire, same) - log2(1 - exp2(-change));
    if (kept < own->foreign_bits + change)
        own->foreign_source = same;
    own->foreign_bits = lvds_either_bits(kept, own->foreign_bits + change);
    return own->foreign_bits;
}

double lvds_least_bits(lvds_wire_costs *costs, unsigned wire)
{
    lvds_foreign_bits(costs, wire);
    return costs->wires[wire].least_bits;
}
