/* The cost of a hypothesis, the moves between hypotheses, and where the search starts. */
#include "analysis/diagnose/causes.h"

#include <math.h>
#include <stdlib.h>

#include "link/priors.h"
#include "solve/search.h"

enum { MAX_CANDIDATES = 2048, MAX_VARIANTS = 20, MAX_BITS_LOST = 4 };

typedef struct search {
    const lvds_view *view;
    lvds_wire_costs *costs;
    lvds_hypothesis sound;
    lvds_fault candidates[MAX_CANDIDATES];
    size_t count;
    size_t whole;      /* so many of the first are faults of every lane of every link */
    bool may_stray;    /* a wire may pay not to follow its route */
    double least_bits; /* that any hypothesis needs for the wires; 0 until it is known */
    double to_beat;
    lvds_hypothesis scratch[2];
} search;

static bool vary_damage(const search *s, int variant, lvds_fault *fault)
{
    fault->slot = variant / 2;
    fault->amount = variant % 2;
    switch (fault->kind) {
    case LVDS_FAULT_LATE_BIT: /* A late DE is a shift. */
        fault->amount = 1 - 2 * fault->amount;
        return fault->slot < LVDS_SLOTS &&
               fault->lane * LVDS_SLOTS + fault->slot != s->view->anchor % (int)lvds_wire(1, 0, 0);
    case LVDS_FAULT_STUCK_BIT:
        return fault->slot < LVDS_SLOTS;
    case LVDS_FAULT_DEAD_LANE:
        return variant < 2;
    default:
        return fault->kind == LVDS_FAULT_INVERTED_LANE && variant == 0;
    }
}

/* Makes a fault, whose kind, link and lane are set, into one of its variants, if there is such. */
static bool vary(const search *s, int variant, lvds_fault *fault)
{
    const lvds_mode *mode = &s->sound.map.mode;
    int depth = mode->mapping.depth;
    bool of_link = fault->lane == LVDS_EVERY;
    bool all_links = fault->link == LVDS_EVERY;
    /* A transmitter may cut the picture to the mode's depth before it goes wrong, or not. */
    fault->repeats = fault->kind <= LVDS_FAULT_DEPTH && variant % 2;
    switch (fault->kind) {
    case LVDS_FAULT_MAPPING:
        fault->mapping = lvds_mapping_at((size_t)variant / 2);
        return of_link && fault->mapping && (!fault->repeats || fault->mapping->depth > depth);
    case LVDS_FAULT_DEPTH:
        fault->amount = depth - MAX_BITS_LOST + variant / 2;
        return of_link && fault->amount <= LVDS_MAX_DEPTH &&
               (fault->amount > depth || (fault->amount < depth && !fault->repeats));
    case LVDS_FAULT_COLOUR_SWAP:
        fault->amount = variant + 1;
        return of_link && fault->amount < LVDS_COLOUR_ORDERS;
    case LVDS_FAULT_LINK_SWAP:
        fault->link = variant % LVDS_MAX_LINKS;
        fault->other_link = variant / LVDS_MAX_LINKS;
        return of_link && all_links && fault->link < fault->other_link &&
               fault->other_link < (int)mode->links;
    case LVDS_FAULT_LANE_SWAP:
        variant += fault->lane + 1;
        fault->other_link = fault->link + variant / mode->mapping.lanes;
        fault->other_lane = variant % mode->mapping.lanes;
        return !of_link && fault->other_link < (all_links ? 0 : (int)mode->links);
    case LVDS_FAULT_BIT_SLIP: /* When everything slips, whole clocks make no difference. */
        fault->amount = (variant / 2 + 1) * (variant % 2 ? 1 : -1);
        return abs(fault->amount) <= (of_link && all_links ? LVDS_SLOTS / 2 : LVDS_SLOTS);
    default:
        return fault->kind == LVDS_FAULT_MIRROR ? variant == 0
                                                : !of_link && vary_damage(s, variant, fault);
    }
}

static void list_candidates(search *s)
{
    const lvds_mode *mode = &s->sound.map.mode;
    for (int link = LVDS_EVERY; link < (mode->links > 1 ? (int)mode->links : 0); link++) {
        for (int lane = LVDS_EVERY; lane < mode->mapping.lanes; lane++) {
            for (int i = 0; i < (LVDS_FAULT_STUCK_BIT + 1) * MAX_VARIANTS; i++) {
                s->candidates[s->count] =
                    (lvds_fault){(lvds_fault_kind)(i / MAX_VARIANTS), link, lane};
                s->count += vary(s, i % MAX_VARIANTS, &s->candidates[s->count]);
            }
            s->whole = s->whole ? s->whole : s->count;
        }
    }
}

/* A wire follows its route, or pays to stray and be coded as one of another picture. That is free
 * for bits that the hypothesis says were altered, and for what a panel ignores. */
static double wire_bits(const search *s, const lvds_hypothesis *h, unsigned wire, lvds_route route,
                        double limit)
{
    bool colour = lvds_is_colour(route.bit);
    if (colour && lvds_is_altered(h, route.bit))
        return lvds_foreign_bits(s->costs, wire);
    route.inverted ^= colour && h->negative;
    double bits = lvds_follow_bits(s->costs, wire, route);
    bool needed = colour || (route.bit == LVDS_BIT_DE && route.link == 0);
    double stray = s->may_stray ? LVDS_STRAY_WIRE_BITS : INFINITY;
    if (h->altered == LVDS_ALL_ALTERED || (!needed && s->view->received->ignored[wire]))
        stray = 0;
    if (route.bit == LVDS_BIT_ZERO || bits <= stray || limit <= stray)
        return bits;
    return fmin(bits, stray + lvds_foreign_bits(s->costs, wire));
}

static double description_bits(const search *s, const lvds_hypothesis *h, const lvds_faults *faults,
                               double limit)
{
    const lvds_received *received = s->view->received;
    double bits = lvds_faults_bits(&received->mode, faults) + lvds_alteration_bits(h);
    if (bits + s->least_bits >= fmin(limit, s->to_beat) || faults->count == LVDS_MAX_FAULTS)
        return INFINITY;
    lvds_transfer transfer;
    lvds_view_transfer(s->view, faults, &transfer);
    for (size_t i = 0; i < received->wire_count && bits < limit; i++) {
        unsigned wire = received->wires[i];
        bits += wire_bits(s, h, wire, transfer.wires[wire], limit - bits);
    }
    return bits;
}

static double cost(void *user, const void *hypothesis, double limit)
{
    const search *s = user;
    lvds_faults faults;
    lvds_hypothesis_faults(&s->sound.map, hypothesis, &faults);
    return description_bits(s, hypothesis, &faults, limit);
}

/* One fault that only moves or inverts bits; or two faults of everything, since these can hide one
 * another so that neither pays alone. */
static lvds_move_result move_bits(void *user, size_t index, void *hypothesis)
{
    const search *s = user;
    if (index < s->count) {
        lvds_fault_kind kind = s->candidates[index].kind;
        lvds_hypothesis_toggle(hypothesis, &s->candidates[index]);
        return kind <= LVDS_FAULT_BIT_SLIP || kind == LVDS_FAULT_INVERTED_LANE ? LVDS_MOVE_MADE
                                                                               : LVDS_MOVE_SKIPPED;
    }
    index -= s->count;
    const lvds_fault *one = &s->candidates[index % s->whole];
    const lvds_fault *other = &s->candidates[index / s->whole];
    if (one->kind <= other->kind)
        return index < s->whole * s->whole ? LVDS_MOVE_SKIPPED : LVDS_NO_MORE_MOVES;
    lvds_hypothesis_toggle(hypothesis, one);
    lvds_hypothesis_toggle(hypothesis, other);
    return LVDS_MOVE_MADE;
}

/* Exchanges two slots of the mapping, which makes it a private one. */
static lvds_move_result exchange_slots(void *user, size_t index, void *hypothesis)
{
    (void)user;
    lvds_mapping *mapping = &((lvds_hypothesis *)hypothesis)->map.mode.mapping;
    size_t slots = mapping->lanes * (size_t)LVDS_SLOTS;
    if (index == slots * slots)
        return LVDS_NO_MORE_MOVES;
    uint8_t *one = &mapping->slots[index / slots / LVDS_SLOTS][index / slots % LVDS_SLOTS];
    uint8_t *other = &mapping->slots[index % slots / LVDS_SLOTS][index % LVDS_SLOTS];
    uint8_t kept = *one;
    if (one >= other || (*one > LVDS_BIT_DE && *other > LVDS_BIT_DE))
        return LVDS_MOVE_SKIPPED;
    *one = *other;
    *other = kept;
    mapping->name[0] = '\0';
    return LVDS_MOVE_MADE;
}

/* Any fault; more or less alteration, if there is some; and the slots of a private mapping. */
static lvds_move_result any_move(void *user, size_t index, void *hypothesis)
{
    const search *s = user;
    lvds_hypothesis *h = hypothesis;
    if (index < s->count)
        lvds_hypothesis_toggle(h, &s->candidates[index]);
    else if (index - s->count > LVDS_LOW_BITS_ALTERED)
        return h->map.mode.mapping.name[0]
                   ? LVDS_NO_MORE_MOVES
                   : exchange_slots(user, index - s->count - LVDS_LOW_BITS_ALTERED - 1, h);
    else if (h->altered)
        h->altered = (int)(index - s->count);
    return LVDS_MOVE_MADE;
}

static double descend(search *s, lvds_move_result (*move)(void *, size_t, void *),
                      lvds_hypothesis *h)
{
    return lvds_descend(&(lvds_search){sizeof *h, move, cost, s}, h, s->scratch);
}

static void keep(search *s, const lvds_hypothesis *h, double bits, lvds_causes *best)
{
    if (bits < s->to_beat) {
        best->hypothesis = *h;
        best->bits = s->to_beat = bits;
    }
}

/* Most links have one fault or none, and no noise. That is found without coding foreign wires. */
static bool try_single_faults(search *s, lvds_causes *best)
{
    for (size_t i = 0; i <= s->count; i++) {
        lvds_hypothesis h = s->sound;
        if (i > 0)
            lvds_hypothesis_toggle(&h, &s->candidates[i - 1]);
        double limit = fmin(s->to_beat, LVDS_STRAY_WIRE_BITS);
        double bits = cost(s, &h, limit);
        keep(s, &h, bits < limit ? bits : INFINITY, best);
    }
    return best->bits < INFINITY;
}

/* A stray wire costs the same however nearly right it is, which leaves no slope to follow where
 * several faults spoil the same wires. So one start is found with every wire made to follow. */
static void try_starts(search *s, lvds_causes *best)
{
    lvds_hypothesis starts[] = {s->sound, s->sound, s->sound, s->sound};
    s->may_stray = false;
    descend(s, move_bits, &starts[1]);
    s->may_stray = true;
    descend(s, exchange_slots, &starts[2]);
    starts[3].negative = true;
    double plain = cost(s, &s->sound, INFINITY);
    double least = INFINITY;
    for (size_t i = 0; i < LVDS_COUNT(starts); i++) {
        if (i > 0 && cost(s, &starts[i], plain) >= plain)
            continue;
        double bits = descend(s, any_move, &starts[i]);
        keep(s, &starts[i], bits, best);
        best->nearest = bits < least ? starts[i] : best->nearest;
        least = fmin(least, bits);
    }
    /* What seemed to be damage to lanes and bits may be an alteration of the picture. */
    lvds_hypothesis h = best->nearest;
    while (h.beyond.count > 0 && h.beyond.items[h.beyond.count - 1].kind >= LVDS_FAULT_LATE_BIT)
        h.beyond.count--;
    h.altered = LVDS_LOW_BITS_ALTERED;
    keep(s, &h, descend(s, any_move, &h), best);
}

/* As jeida-24 is to a link that takes jeida-18. */
static bool is_harmless(const lvds_mapping *own, const lvds_mapping *sent)
{
    bool same = sent->lanes >= own->lanes;
    for (unsigned i = 0; i < own->lanes * (unsigned)LVDS_SLOTS; i++) {
        int bit = own->slots[i / LVDS_SLOTS][i % LVDS_SLOTS];
        same &= sent->slots[i / LVDS_SLOTS][i % LVDS_SLOTS] ==
                bit + (lvds_is_colour((unsigned)bit) ? sent->depth - own->depth : 0);
    }
    return same;
}

/* Tries each fault that moves bits in the place of each that was found, or alone if none was. */
static void find_rivals(search *s, lvds_causes *best)
{
    double limit = s->to_beat = best->bits + LVDS_SURE_BITS;
    lvds_faults faults;
    lvds_hypothesis_faults(&s->sound.map, &best->hypothesis, &faults);
    unsigned kinds = ~0U << (LVDS_FAULT_BIT_SLIP + 1);
    for (size_t i = 0; i < faults.count; i++)
        kinds |= 1U << faults.items[i].kind;
    for (size_t i = 0; i < LVDS_MAX(faults.count, 1) * s->count; i++) {
        const lvds_fault *fault = &s->candidates[i % s->count];
        if (kinds >> fault->kind & 1 || best->rival_count == LVDS_MAX_RIVALS ||
            (fault->mapping && is_harmless(&s->sound.map.mode.mapping, fault->mapping)))
            continue;
        lvds_faults others = faults;
        if (others.count > 0)
            lvds_faults_remove(&others, i / s->count);
        lvds_faults_add(&others, fault);
        if (description_bits(s, &best->hypothesis, &others, limit) < limit) {
            best->rivals[best->rival_count++] = *fault;
            kinds |= 1U << fault->kind;
        }
    }
    lvds_move_result result =
        best->hypothesis.map.mode.mapping.name[0] ? LVDS_NO_MORE_MOVES : LVDS_MOVE_SKIPPED;
    for (size_t i = 0; result != LVDS_NO_MORE_MOVES; i++) {
        lvds_hypothesis h = best->hypothesis;
        result = exchange_slots(s, i, &h);
        best->other_tables_fit |= result == LVDS_MOVE_MADE && cost(s, &h, limit) < limit;
    }
}

static void find_causes(search *s, double limit, lvds_causes *best)
{
    const lvds_received *received = s->view->received;
    lvds_faults place = {0};
    lvds_view_faults(s->view, &place);
    double place_bits = lvds_faults_bits(&received->mode, &place);
    s->to_beat = limit - place_bits;
    if (!try_single_faults(s, best) || place.count > 0) {
        /* Another picture altogether has no place in this one to pay for. */
        lvds_hypothesis other = s->sound;
        other.altered = LVDS_ALL_ALTERED;
        double to_beat = s->to_beat;
        s->to_beat = INFINITY;
        double bits = cost(s, &other, INFINITY) - place_bits;
        s->to_beat = to_beat;
        keep(s, &other, bits, best);
        for (size_t i = 0; i < received->wire_count; i++)
            s->least_bits += lvds_least_bits(s->costs, received->wires[i]);
        if (s->least_bits < s->to_beat)
            try_starts(s, best);
    }
    if (best->bits < INFINITY && best->hypothesis.altered != LVDS_ALL_ALTERED)
        find_rivals(s, best);
    best->bits += place_bits;
}

lvds_status lvds_search_causes(lvds_context *context, const lvds_view *view,
                               const lvds_spots *spots, double limit, lvds_causes *causes)
{
    search *s = lvds_alloc(context, 1, sizeof *s);
    lvds_wire_costs *costs = s ? lvds_wire_costs_create(context, view, spots) : NULL;
    if (costs) {
        s->view = view;
        s->costs = costs;
        s->may_stray = true;
        lvds_hypothesis_init(&view->received->mode, &s->sound);
        list_candidates(s);
        *causes = (lvds_causes){*view, s->sound, INFINITY, s->sound};
        find_causes(s, limit, causes);
    }
    free(s);
    free(costs);
    return costs ? LVDS_OK : LVDS_ERROR_MEMORY;
}
