/* A greedy search over single faults, from several starts. */
#include "analysis/diagnose/search.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/diagnose/derive.h"
#include "analysis/diagnose/weigh.h"

enum { MAX_MOVES = 12, MAX_CANDIDATES = 1024, STARTS = 4, MAX_DEPTH_ERROR = 4 };

typedef struct search {
    lvds_evidence *evidence;
    const lvds_view *view;
    size_t count;
    lvds_fault candidates[MAX_CANDIDATES];
    lvds_faults best;
    lvds_weight weight;
} search;

static void offer(search *s, lvds_fault fault)
{
    s->candidates[s->count++] = fault;
}

/* A transmitter may cut the picture to the mode's depth before it goes wrong, or not. */
static void offer_colour_faults(search *s, int link)
{
    const lvds_mapping *own = &s->view->window->mode.mapping;
    lvds_fault fault = {LVDS_FAULT_MAPPING, link, LVDS_EVERY};
    for (size_t i = 0; (fault.mapping = lvds_mapping_at(i / 2)); i++) {
        fault.repeats = i % 2;
        if (!lvds_mapping_equal(fault.mapping, own) &&
            (!fault.repeats || fault.mapping->depth > own->depth))
            offer(s, fault);
    }
    fault.kind = LVDS_FAULT_DEPTH;
    for (int error = -MAX_DEPTH_ERROR; error <= LVDS_MAX_DEPTH - own->depth; error++) {
        fault.amount = own->depth + error;
        for (int repeats = 0; repeats <= (error > 0) && error != 0; repeats++) {
            fault.repeats = repeats;
            offer(s, fault);
        }
    }
    fault.kind = LVDS_FAULT_COLOUR_SWAP;
    for (fault.amount = 1; fault.amount < LVDS_COLOUR_ORDERS; fault.amount++)
        offer(s, fault);
}

static void offer_lane_faults(search *s, int link)
{
    const lvds_mode *mode = &s->view->window->mode;
    int lanes = mode->mapping.lanes;
    for (int lane = LVDS_EVERY; lane < lanes; lane++) {
        offer(s, (lvds_fault){LVDS_FAULT_MIRROR, link, lane});
        /* When everything slips, whole clocks make no difference. */
        int most = link == LVDS_EVERY && lane == LVDS_EVERY ? LVDS_SLOTS / 2 : LVDS_SLOTS;
        for (int late = -most; late <= most; late++)
            if (late != 0)
                offer(s, (lvds_fault){LVDS_FAULT_BIT_SLIP, link, lane, .amount = late});
        for (int other = 0; other < lane; other++)
            offer(s, (lvds_fault){LVDS_FAULT_LANE_SWAP, link, other, 0, link, lane});
    }
    for (int other = 0; other < link; other++) {
        offer(s, (lvds_fault){LVDS_FAULT_LINK_SWAP, other, LVDS_EVERY, 0, link});
        for (int pair = 0; pair < lanes * lanes; pair++)
            offer(s,
                  (lvds_fault){LVDS_FAULT_LANE_SWAP, other, pair / lanes, 0, link, pair % lanes});
    }
}

static lvds_weight weigh(const search *s, const lvds_faults *moves, uint64_t limit)
{
    return lvds_weigh(s->evidence, s->view, moves, limit, NULL);
}

static lvds_faults with(const lvds_faults *moves, const lvds_fault *fault)
{
    lvds_faults more = *moves;
    lvds_faults_add(&more, fault);
    return more;
}

/* Whether another cause could still pay its price. */
static bool leaves_doubt(lvds_weight weight)
{
    return weight.errors * LVDS_ERROR_COST > LVDS_LEAST_PRICE || weight.causes > 0;
}

/* A link has one mapping, one depth and one order of colours. */
static bool clashes(const lvds_faults *moves, const lvds_fault *fault)
{
    for (const lvds_fault *move = moves->items; move < moves->items + moves->count; move++)
        if (move->kind == fault->kind && fault->kind <= LVDS_FAULT_COLOUR_SWAP &&
            (move->link == fault->link || move->link == LVDS_EVERY || fault->link == LVDS_EVERY))
            return true;
    return false;
}

static bool add_best(const search *s, lvds_faults *moves, lvds_weight *weight)
{
    /* Among many errors, chance alone gains about their square root. */
    uint64_t chance = (uint64_t)(LVDS_ERROR_COST * sqrt((double)weight->errors));
    lvds_weight before = *weight;
    const lvds_fault *chosen = NULL;
    for (size_t i = 0; i < s->count; i++) {
        if (clashes(moves, &s->candidates[i]))
            continue;
        lvds_faults more = with(moves, &s->candidates[i]);
        lvds_weight other = weigh(s, &more, weight->cost);
        if (other.cost < weight->cost &&
            (other.cost + chance < before.cost || other.causes <= before.causes)) {
            *weight = other;
            chosen = &s->candidates[i];
        }
    }
    return chosen && lvds_faults_add(moves, chosen);
}

static void drop_needless(const search *s, lvds_faults *moves, lvds_weight *weight)
{
    for (size_t i = moves->count; i-- > 0;) {
        lvds_faults fewer = *moves;
        lvds_faults_remove(&fewer, i);
        lvds_weight other = weigh(s, &fewer, weight->cost);
        if (other.cost <= weight->cost) {
            *moves = fewer;
            *weight = other;
        }
    }
}

static void descend(search *s, lvds_faults moves)
{
    lvds_weight weight = weigh(s, &moves, UINT64_MAX);
    for (int step = 0; step < MAX_MOVES && leaves_doubt(weight) && add_best(s, &moves, &weight);
         step++)
        drop_needless(s, &moves, &weight);
    drop_needless(s, &moves, &weight);
    if (weight.cost < s->weight.cost) {
        s->best = moves;
        s->weight = weight;
    }
}

typedef struct start {
    lvds_faults moves;
    uint64_t cost;
} start;

static int stage_of(const lvds_fault *fault)
{
    if (fault->link != LVDS_EVERY || fault->lane != LVDS_EVERY)
        return -1;
    return fault->kind == LVDS_FAULT_MAPPING ? LVDS_FAULT_DEPTH : (int)fault->kind;
}

/* Faults of the whole link can hide one another, so that none helps alone. This tries them in
 * every combination, taking one candidate or none from each stage, and keeps the best few. */
static void find_starts(const search *s, start starts[STARTS])
{
    static const int stages[] = {LVDS_FAULT_DEPTH, LVDS_FAULT_COLOUR_SWAP, LVDS_FAULT_MIRROR,
                                 LVDS_FAULT_BIT_SLIP};
    const lvds_fault *choices[LVDS_COUNT(stages)][32] = {0};
    size_t counts[LVDS_COUNT(stages)];
    size_t combinations = 1;
    for (size_t stage = 0; stage < LVDS_COUNT(stages); stage++) {
        counts[stage] = 1;
        for (size_t i = 0; i < s->count && counts[stage] < LVDS_COUNT(choices[0]); i++)
            if (stage_of(&s->candidates[i]) == stages[stage])
                choices[stage][counts[stage]++] = &s->candidates[i];
        combinations *= counts[stage];
    }
    for (size_t index = 1; index < combinations; index++) {
        start next = {0};
        for (size_t stage = 0, rest = index; stage < LVDS_COUNT(stages); rest /= counts[stage++])
            if (choices[stage][rest % counts[stage]])
                lvds_faults_add(&next.moves, choices[stage][rest % counts[stage]]);
        next.cost = lvds_weigh_loosely(s->evidence, s->view, &next.moves) + next.moves.count;
        size_t worst = 0;
        for (size_t i = 1; i < STARTS; i++)
            worst = starts[i].cost > starts[worst].cost ? i : worst;
        if (next.cost < starts[worst].cost)
            starts[worst] = next;
    }
}

static bool could_be_simpler(const search *s)
{
    return s->weight.cost > 2 * LVDS_LEAST_PRICE;
}

static void find_causes(search *s, lvds_explanation *explanation)
{
    s->weight.cost = UINT64_MAX;
    descend(s, (lvds_faults){0});
    if (!could_be_simpler(s))
        return;
    start starts[STARTS];
    for (size_t i = 0; i < STARTS; i++)
        starts[i] = (start){.cost = UINT64_MAX};
    find_starts(s, starts);
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < STARTS; i++)
        least = LVDS_MIN(least, starts[i].cost);
    uint64_t plain = lvds_weigh_loosely(s->evidence, s->view, NULL);
    for (size_t i = 0; i < STARTS; i++)
        if (starts[i].cost <= least && least < plain)
            descend(s, starts[i].moves);
    explanation->derived_is_decided =
        lvds_derive_mapping(s->evidence, s->view->window, &explanation->derived);
    lvds_faults private = {
        1, {{LVDS_FAULT_MAPPING, LVDS_EVERY, LVDS_EVERY, .mapping = &explanation->derived}}};
    if (lvds_weigh_loosely(s->evidence, s->view, &private) < s->weight.errors)
        descend(s, private);
}

static bool is_new_kind(const lvds_explanation *explanation, lvds_fault_kind kind)
{
    for (size_t i = 0; i < explanation->rival_count; i++)
        if (explanation->rivals[i].kind == kind)
            return false;
    for (size_t i = 0; i < explanation->faults.count; i++)
        if (explanation->faults.items[i].kind == kind)
            return false;
    return explanation->rival_count < LVDS_MAX_RIVALS;
}

/* As jeida-24 is to a link that takes jeida-18. */
static bool is_harmless(const lvds_mode *mode, const lvds_fault *fault)
{
    if (fault->kind != LVDS_FAULT_MAPPING)
        return false;
    lvds_transfer sound;
    lvds_transfer sent;
    lvds_transfer_build(mode, NULL, 0, &sound);
    lvds_transfer_build(mode, fault, 1, &sent);
    unsigned first = lvds_wire((unsigned)LVDS_MAX(fault->link, 0), 0, 0);
    for (unsigned wire = first; wire < first + lvds_wire(0, mode->mapping.lanes, 0); wire++)
        if (sent.wires[wire].bit != sound.wires[wire].bit)
            return false;
    return true;
}

/* Tries each candidate in the place of each move, and then beside them all. */
static void find_rivals(const search *s, lvds_explanation *explanation)
{
    for (size_t place = 0; place <= s->best.count; place++) {
        lvds_faults others = s->best;
        if (place < others.count)
            lvds_faults_remove(&others, place);
        for (const lvds_fault *fault = s->candidates; fault < s->candidates + s->count; fault++) {
            if (!is_new_kind(explanation, fault->kind) ||
                is_harmless(&s->view->window->mode, fault))
                continue;
            lvds_faults moves = with(&others, fault);
            uint64_t limit = s->weight.cost + 2 * LVDS_LEAST_PRICE;
            lvds_weight weight = weigh(s, &moves, limit);
            if (weight.cost <= limit && weight.errors <= s->weight.errors &&
                weight.causes <= LVDS_MAX(s->weight.causes, 1))
                explanation->rivals[explanation->rival_count++] = *fault;
        }
    }
}

lvds_status lvds_search_causes(lvds_context *context, const lvds_view *view,
                               lvds_explanation *explanation)
{
    search *s = lvds_alloc(context, 1, sizeof *s);
    lvds_evidence *evidence = s ? lvds_evidence_gather(context, view) : NULL;
    if (!evidence) {
        free(s);
        return LVDS_ERROR_MEMORY;
    }
    s->evidence = evidence;
    s->view = view;
    int links = (int)view->window->mode.links;
    for (int link = LVDS_EVERY; link < (links > 1 ? links : 0); link++) {
        offer_colour_faults(s, link);
        offer_lane_faults(s, link);
    }
    *explanation = (lvds_explanation){*view, .flat = lvds_evidence_is_flat(evidence)};
    find_causes(s, explanation);
    explanation->view.lead =
        lvds_weigh(evidence, view, &s->best, UINT64_MAX, &explanation->faults).lead;
    find_rivals(s, explanation);
    free(evidence);
    free(s);
    return LVDS_OK;
}
