/* Weighs explanations. The faults within a lane need no search: each lane is judged by itself. */
#include "analysis/diagnose/weigh.h"

#include <string.h>

static const uint8_t prices[] = {
    [LVDS_FAULT_MAPPING] = 30,       [LVDS_FAULT_LINK_SWAP] = 31, [LVDS_FAULT_DEAD_LANE] = 32,
    [LVDS_FAULT_INVERTED_LANE] = 33, [LVDS_FAULT_MIRROR] = 34,    [LVDS_FAULT_LANE_SWAP] = 35,
    [LVDS_FAULT_COLOUR_SWAP] = 36,   [LVDS_FAULT_BIT_SLIP] = 37,  [LVDS_FAULT_DEPTH] = 38,
    [LVDS_FAULT_STUCK_BIT] = 39,     [LVDS_FAULT_LATE_BIT] = 42};

/* A private table can stand for many known causes, which are the better answer if they fit. */
enum { PRIVATE_MAPPING_PRICE = 400 };

typedef enum slot_state { SOUND, STUCK_LOW, STUCK_HIGH, LATE, EARLY } slot_state;

/* Without padding, so that two can be compared as bytes. */
typedef struct lane_state {
    uint8_t inverted;
    uint8_t dead; /* SOUND, STUCK_LOW or STUCK_HIGH */
    uint8_t slots[LVDS_SLOTS];
} lane_state;

typedef struct lane_verdict {
    lane_state state;
    uint32_t errors;
    uint32_t price;
    uint32_t causes;
} lane_verdict;

static uint32_t price_of(const lvds_mode *mode, const lvds_fault *fault)
{
    uint32_t price = prices[fault->kind];
    if (fault->kind == LVDS_FAULT_MAPPING && fault->mapping->name[0] == '\0')
        return PRIVATE_MAPPING_PRICE;
    if (fault->kind == LVDS_FAULT_MAPPING && fault->mapping->lanes != mode->mapping.lanes)
        price += fault->mapping->lanes == mode->mapping.lanes + 1 ? 7 : 10;
    if (fault->kind == LVDS_FAULT_LANE_SWAP)
        price += fault->link != fault->other_link ? 4 : 0;
    else
        price += fault->lane != LVDS_EVERY ? 6 : 0;
    if (fault->kind == LVDS_FAULT_BIT_SLIP && (fault->amount < -3 || fault->amount > 3))
        price++;
    return price + (fault->link != LVDS_EVERY && fault->kind != LVDS_FAULT_LINK_SWAP ? 2 : 0);
}

static uint32_t cost_of(const lane_verdict *verdict)
{
    return verdict->errors * LVDS_ERROR_COST + verdict->price;
}

/* A fault of one slot must at least halve its errors, or any unlike picture would have some. */
static void judge_slot(lvds_evidence *evidence, unsigned wire, lvds_route route,
                       lane_verdict *verdict)
{
    uint32_t errors = lvds_evidence_errors(evidence, wire, route);
    uint32_t best = errors * LVDS_ERROR_COST;
    uint32_t price = 0;
    for (unsigned state = STUCK_LOW; state <= EARLY && best > LVDS_LEAST_PRICE; state++) {
        lvds_route moved = route;
        moved.delay += state == LATE ? 1 : -1;
        if (state >= LATE && !lvds_is_colour(route.bit))
            break;
        uint32_t left = state >= LATE ? lvds_evidence_errors(evidence, wire, moved)
                                      : lvds_evidence_stuck(evidence, wire, state == STUCK_HIGH);
        uint32_t asked = prices[state >= LATE ? LVDS_FAULT_LATE_BIT : LVDS_FAULT_STUCK_BIT];
        if (2 * left * LVDS_ERROR_COST + asked < best) {
            best = 2 * left * LVDS_ERROR_COST + asked;
            errors = left;
            price = asked;
            verdict->state.slots[wire % LVDS_SLOTS] = (uint8_t)state;
        }
    }
    verdict->errors += errors;
    verdict->price += price;
    verdict->causes += price > 0;
}

static lane_verdict judge_live_lane(lvds_evidence *evidence, unsigned first,
                                    const lvds_route *routes, bool inverted)
{
    lane_verdict verdict = {
        {inverted}, 0, inverted ? prices[LVDS_FAULT_INVERTED_LANE] : 0, inverted};
    for (unsigned wire = first; wire < first + LVDS_SLOTS; wire++) {
        lvds_route route = routes[wire];
        route.inverted = inverted;
        judge_slot(evidence, wire, route, &verdict);
    }
    return verdict;
}

static lane_verdict judge_lane(lvds_evidence *evidence, unsigned first, const lvds_route *routes)
{
    lane_verdict best = judge_live_lane(evidence, first, routes, false);
    if (cost_of(&best) <= LVDS_LEAST_PRICE)
        return best;
    lane_verdict others[3] = {judge_live_lane(evidence, first, routes, true)};
    for (unsigned state = STUCK_LOW; state <= STUCK_HIGH; state++) {
        others[state] =
            (lane_verdict){{.dead = (uint8_t)state}, 0, prices[LVDS_FAULT_DEAD_LANE], 1};
        for (unsigned wire = first; wire < first + LVDS_SLOTS; wire++)
            others[state].errors += lvds_evidence_stuck(evidence, wire, state == STUCK_HIGH);
    }
    for (size_t i = 0; i < LVDS_COUNT(others); i++)
        best = cost_of(&others[i]) < cost_of(&best) ? others[i] : best;
    return best;
}

/* The same fault on every link is one fault. */
static void add_local(lvds_faults *all, lvds_fault fault, unsigned links)
{
    size_t twins[LVDS_MAX_LINKS];
    size_t count = 0;
    for (size_t i = 0; i < all->count; i++) {
        const lvds_fault *other = &all->items[i];
        if (other->kind == fault.kind && other->lane == fault.lane && other->slot == fault.slot &&
            other->amount == fault.amount)
            twins[count++] = i;
    }
    if (links > 1 && count == links - 1) {
        while (count > 0)
            lvds_faults_remove(all, twins[--count]);
        fault.link = LVDS_EVERY;
    }
    lvds_faults_add(all, &fault);
}

static void list_lane(const lane_state *state, unsigned first, unsigned links, lvds_faults *all)
{
    lvds_fault fault = {LVDS_FAULT_INVERTED_LANE, (int)lvds_wire_link(first),
                        (int)lvds_wire_lane(first)};
    if (state->inverted)
        add_local(all, fault, links);
    fault.kind = LVDS_FAULT_DEAD_LANE;
    fault.amount = state->dead == STUCK_HIGH;
    if (state->dead)
        add_local(all, fault, links);
    for (fault.slot = 0; fault.slot < LVDS_SLOTS; fault.slot++) {
        unsigned slot = state->slots[fault.slot];
        fault.kind = slot >= LATE ? LVDS_FAULT_LATE_BIT : LVDS_FAULT_STUCK_BIT;
        fault.amount = slot == EARLY ? -1 : slot != STUCK_LOW;
        if (slot != SOUND)
            add_local(all, fault, links);
    }
}

static lvds_weight weigh_view(lvds_evidence *evidence, const lvds_view *view,
                              const lvds_faults *moves, uint64_t limit, lvds_faults *all)
{
    const lvds_window *window = view->window;
    lvds_transfer transfer;
    lvds_view_transfer(view, moves, &transfer);
    lvds_weight weight = {.causes = moves->count, .lead = view->lead};
    for (size_t i = 0; i < moves->count; i++)
        weight.cost += price_of(&window->mode, &moves->items[i]);
    lane_state before[LVDS_MAX_LANES] = {0};
    for (size_t i = 0; i < window->wire_count && weight.cost <= limit; i += LVDS_SLOTS) {
        unsigned first = window->wires[i];
        lane_verdict verdict = judge_lane(evidence, first, transfer.wires);
        lane_state *twin = &before[lvds_wire_lane(first)];
        if (memcmp(twin, &verdict.state, sizeof *twin) == 0)
            verdict.price = verdict.causes = 0;
        *twin = verdict.state;
        weight.cost += cost_of(&verdict);
        weight.errors += verdict.errors;
        weight.causes += verdict.causes;
        if (all)
            list_lane(&verdict.state, first, window->mode.links, all);
    }
    return weight;
}

lvds_weight lvds_weigh(lvds_evidence *evidence, const lvds_view *view, const lvds_faults *moves,
                       uint64_t limit, lvds_faults *all)
{
    lvds_view led = *view;
    led.lead = 0;
    lvds_weight best = weigh_view(evidence, &led, moves, limit, NULL);
    for (led.lead = -1; led.lead <= 1 && view->anchor == LVDS_NO_ANCHOR; led.lead += 2) {
        lvds_weight weight = weigh_view(evidence, &led, moves, limit, NULL);
        best = weight.cost < best.cost ? weight : best;
    }
    if (all) {
        *all = *moves;
        led.lead = best.lead;
        weigh_view(evidence, &led, moves, limit, all);
    }
    return best;
}

uint64_t lvds_weigh_loosely(lvds_evidence *evidence, const lvds_view *view,
                            const lvds_faults *moves)
{
    const lvds_window *window = view->window;
    lvds_transfer transfer;
    lvds_view_transfer(view, moves, &transfer);
    uint64_t total = 0;
    /* Such faults are the same on all links, so one link's lanes tell enough. */
    for (size_t i = 0; i < window->wire_count && i < LVDS_MAX_LANES * LVDS_SLOTS; i += LVDS_SLOTS) {
        uint32_t least = UINT32_MAX;
        for (size_t way = 0; way < 2 * window->wire_count; way += 2 * LVDS_SLOTS) {
            uint32_t errors[2] = {0};
            for (unsigned slot = 0; slot < 2 * LVDS_SLOTS; slot++) {
                lvds_route route = transfer.wires[window->wires[way / 2 + slot / 2]];
                route.inverted = slot % 2;
                errors[slot % 2] +=
                    lvds_evidence_errors(evidence, window->wires[i + slot / 2], route);
            }
            least = LVDS_MIN(least, LVDS_MIN(errors[0], errors[1]));
        }
        total += least;
    }
    return total;
}
