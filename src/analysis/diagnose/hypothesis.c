/* Turns faults into changes of a link map, and the difference of two maps back into faults. */
#include "analysis/diagnose/hypothesis.h"

#include <stdlib.h>
#include <string.h>

#include "base/code_length.h"
#include "base/context.h"
#include "link/priors.h"
#include "solve/difference.h"

enum { LANES = LVDS_MAX_LINKS * LVDS_MAX_LANES };

/* The next lane of the mode after `index` that a fault covers, or LANES. Start from -1. */
static int next_lane(const lvds_mode *mode, const lvds_fault *fault, int index)
{
    while (++index < (int)mode->links * LVDS_MAX_LANES) {
        unsigned lane = (unsigned)index % LVDS_MAX_LANES;
        if (lane < mode->mapping.lanes &&
            lvds_fault_covers(fault, (unsigned)index / LVDS_MAX_LANES, lane))
            return index;
    }
    return LANES;
}

/* The lane with which a swap exchanges one that it covers. */
static int partner(const lvds_fault *swap, int index)
{
    return (swap->link == LVDS_EVERY ? index / LVDS_MAX_LANES : swap->other_link) * LVDS_MAX_LANES +
           (swap->lane == LVDS_EVERY ? index % LVDS_MAX_LANES : swap->other_lane);
}

static lvds_lane_wiring *lane_at(lvds_link_map *map, int index)
{
    return &map->wiring.lane[index / LVDS_MAX_LANES][index % LVDS_MAX_LANES];
}

void lvds_hypothesis_init(const lvds_mode *mode, lvds_hypothesis *hypothesis)
{
    *hypothesis = (lvds_hypothesis){{*mode}};
    for (int i = 0; i < LANES; i++)
        lane_at(&hypothesis->map, i)->trace = i;
}

static void rewire(lvds_link_map *map, const lvds_fault *fault)
{
    for (int i = -1; (i = next_lane(&map->mode, fault, i)) < LANES;) {
        lvds_lane_wiring *lane = lane_at(map, i);
        lvds_lane_wiring was = *lane;
        if (fault->kind == LVDS_FAULT_INVERTED_LANE) {
            lane->inverted = !was.inverted;
        } else if (fault->kind == LVDS_FAULT_BIT_SLIP) {
            lane->delay = was.delay == fault->amount ? 0 : fault->amount;
        } else {
            *lane = *lane_at(map, partner(fault, i));
            *lane_at(map, partner(fault, i)) = was;
        }
    }
}

static void toggle_in_list(lvds_faults *faults, const lvds_fault *fault)
{
    bool had = false;
    for (size_t i = faults->count; i-- > 0;) {
        const lvds_fault *old = &faults->items[i];
        if (LVDS_MAX(old->kind, LVDS_FAULT_DEPTH) != LVDS_MAX(fault->kind, LVDS_FAULT_DEPTH) ||
            old->slot != fault->slot ||
            !(lvds_fault_covers(fault, (unsigned)old->link, (unsigned)old->lane) ||
              (old->kind <= LVDS_FAULT_COLOUR_SWAP && old->link == LVDS_EVERY)))
            continue;
        had |= old->link == fault->link && old->lane == fault->lane &&
               old->amount == fault->amount && old->mapping == fault->mapping &&
               old->repeats == fault->repeats;
        lvds_faults_remove(faults, i);
    }
    if (!had)
        lvds_faults_add(faults, fault);
}

void lvds_hypothesis_toggle(lvds_hypothesis *hypothesis, const lvds_fault *fault)
{
    lvds_mode *mode = &hypothesis->map.mode;
    lvds_fault_kind kind = fault->kind;
    bool everywhere = fault->link == LVDS_EVERY && fault->lane == LVDS_EVERY;
    if (kind == LVDS_FAULT_MAPPING && everywhere && fault->mapping->lanes == mode->mapping.lanes &&
        !fault->repeats)
        mode->mapping = *fault->mapping;
    else if (kind == LVDS_FAULT_MIRROR && everywhere)
        mode->mirror = !mode->mirror;
    else if (kind == LVDS_FAULT_LINK_SWAP || kind == LVDS_FAULT_LANE_SWAP ||
             kind == LVDS_FAULT_BIT_SLIP || kind == LVDS_FAULT_INVERTED_LANE)
        rewire(&hypothesis->map, fault);
    else
        toggle_in_list(&hypothesis->beyond, fault);
}

/* Lists and makes a swap if it brings most of the lanes that it covers to their trace, or for a
 * swap of links to its link. `bound` has, for each place, the trace at which its lane is due. */
static void list_swap(const lvds_mode *mode, lvds_fault swap, int *bound, lvds_faults *faults)
{
    int unit = swap.kind == LVDS_FAULT_LINK_SWAP ? LVDS_MAX_LANES : 1;
    int votes = 0;
    for (int i = -1; (i = next_lane(mode, &swap, i)) < LANES;)
        votes += bound[partner(&swap, i)] / unit == i / unit ? 1 : -1;
    if (votes <= 0)
        return;
    lvds_faults_add(faults, &swap);
    for (int i = -1; (i = next_lane(mode, &swap, i)) < LANES;) {
        int kept = bound[i];
        bound[i] = bound[partner(&swap, i)];
        bound[partner(&swap, i)] = kept;
    }
}

/* Sorts the lanes into their places: by whole links, then on every link at once, then singly. */
static void list_swaps(const lvds_mode *mode, int *bound, lvds_faults *faults)
{
    for (int link = 0; link < (int)mode->links; link++)
        for (int other = link + 1; other < (int)mode->links; other++)
            list_swap(mode, (lvds_fault){LVDS_FAULT_LINK_SWAP, link, LVDS_EVERY, 0, other}, bound,
                      faults);
    for (int lane = 0; lane < mode->mapping.lanes; lane++)
        for (int other = lane + 1; other < mode->mapping.lanes; other++)
            list_swap(mode,
                      (lvds_fault){LVDS_FAULT_LANE_SWAP, LVDS_EVERY, lane, 0, LVDS_EVERY, other},
                      bound, faults);
    for (int i = 0; i < LANES; i++)
        for (int other = i + 1; other < LANES && bound[i] != i; other++)
            if (bound[other] == i)
                list_swap(mode,
                          (lvds_fault){LVDS_FAULT_LANE_SWAP, i / LVDS_MAX_LANES, i % LVDS_MAX_LANES,
                                       0, other / LVDS_MAX_LANES, other % LVDS_MAX_LANES},
                          bound, faults);
}

/* Lists the lanes' amounts, in one fault wherever all lanes that it could cover have the same. */
static void list_shared(const lvds_mode *mode, lvds_fault_kind kind, int *amounts,
                        lvds_faults *faults)
{
    lvds_fault fault = {kind, .lane = kind == LVDS_FAULT_BIT_SLIP ? LVDS_EVERY : 0};
    for (; fault.lane < mode->mapping.lanes; fault.lane++) {
        for (fault.link = LVDS_EVERY; fault.link < (int)mode->links; fault.link++) {
            fault.amount =
                amounts[LVDS_MAX(fault.link, 0) * LVDS_MAX_LANES + LVDS_MAX(fault.lane, 0)];
            bool shared = fault.amount != 0;
            for (int i = -1; shared && (i = next_lane(mode, &fault, i)) < LANES;)
                shared = amounts[i] == fault.amount;
            for (int i = -1; shared && (i = next_lane(mode, &fault, i)) < LANES;)
                amounts[i] = 0;
            if (shared)
                lvds_faults_add(faults, &fault);
        }
    }
}

void lvds_hypothesis_faults(const lvds_link_map *declared, const lvds_hypothesis *hypothesis,
                            lvds_faults *faults)
{
    const lvds_mode *found = &hypothesis->map.mode;
    lvds_map_difference difference = lvds_compare_maps(declared, &hypothesis->map);
    lvds_fault fault = {LVDS_FAULT_MAPPING, LVDS_EVERY, LVDS_EVERY, .mapping = &found->mapping};
    faults->count = 0;
    if (difference.keys & LVDS_KEY_MAPPING)
        lvds_faults_add(faults, &fault);
    if (difference.keys & LVDS_KEY_MIRROR)
        lvds_faults_add(faults, &(lvds_fault){LVDS_FAULT_MIRROR, LVDS_EVERY, LVDS_EVERY});
    int bound[LANES];
    int late[LANES];
    int inverted[LANES];
    for (int i = 0; i < LANES; i++) {
        const lvds_lane_difference *lane = &difference.lane[i / LVDS_MAX_LANES][i % LVDS_MAX_LANES];
        bound[i] = lane->compared && lane->rightful != LVDS_NO_TRACE ? lane->rightful : i;
        late[i] = lane->late;
        inverted[i] = lane->inverted;
    }
    if (difference.keys & LVDS_KEY_LANES)
        list_swaps(found, bound, faults);
    if (difference.keys & LVDS_KEY_DELAY)
        list_shared(found, LVDS_FAULT_BIT_SLIP, late, faults);
    if (difference.keys & LVDS_KEY_INVERTED)
        list_shared(found, LVDS_FAULT_INVERTED_LANE, inverted, faults);
    for (size_t i = 0; i < hypothesis->beyond.count; i++)
        lvds_faults_add(faults, &hypothesis->beyond.items[i]);
}

/* A private table is stated as the slots in which it differs from the nearest known one. */
static double mapping_bits(const lvds_mapping *own, const lvds_mapping *sent)
{
    if (sent->name[0] && sent->lanes != own->lanes)
        return sent->lanes == own->lanes + 1 ? LVDS_MORE_LANES_BITS : LVDS_OTHER_LANES_BITS;
    if (sent->name[0])
        return 0;
    int fewest = LVDS_MAX_WIRES;
    const lvds_mapping *known = own;
    for (size_t index = 0; known; known = lvds_mapping_at(index++)) {
        int moved = 0;
        for (int i = 0; i < sent->lanes * LVDS_SLOTS; i++)
            moved += sent->slots[i / LVDS_SLOTS][i % LVDS_SLOTS] !=
                     known->slots[i / LVDS_SLOTS][i % LVDS_SLOTS];
        fewest = LVDS_MIN(fewest, moved);
    }
    return LVDS_PRIVATE_MAPPING_BITS + fewest * LVDS_MOVED_SLOT_BITS;
}

static double fault_bits(const lvds_mode *mode, const lvds_fault *fault)
{
    static const uint8_t kinds[] = {[LVDS_FAULT_MAPPING] = LVDS_WRONG_MAPPING_BITS,
                                    [LVDS_FAULT_DEPTH] = LVDS_WRONG_DEPTH_BITS,
                                    [LVDS_FAULT_COLOUR_SWAP] = LVDS_COLOUR_SWAP_BITS,
                                    [LVDS_FAULT_SHIFT] = LVDS_SHIFT_BITS,
                                    [LVDS_FAULT_LINK_SWAP] = LVDS_LINK_SWAP_BITS,
                                    [LVDS_FAULT_LANE_SWAP] = LVDS_LANE_SWAP_BITS,
                                    [LVDS_FAULT_MIRROR] = LVDS_WRONG_MIRROR_BITS,
                                    [LVDS_FAULT_BIT_SLIP] = LVDS_BIT_SLIP_BITS,
                                    [LVDS_FAULT_LATE_BIT] = LVDS_LATE_BIT_BITS,
                                    [LVDS_FAULT_INVERTED_LANE] = LVDS_CROSSED_LEGS_BITS,
                                    [LVDS_FAULT_DEAD_LANE] = LVDS_DEAD_LANE_BITS,
                                    [LVDS_FAULT_STUCK_BIT] = LVDS_STUCK_BIT_BITS,
                                    [LVDS_FAULT_LAYOUT] = LVDS_WRONG_LAYOUT_BITS};
    lvds_fault_kind kind = fault->kind;
    double bits = kinds[kind];
    if (kind == LVDS_FAULT_MAPPING)
        bits += mapping_bits(&mode->mapping, fault->mapping);
    if (kind == LVDS_FAULT_SHIFT)
        bits += lvds_number_bits(abs(fault->amount)) + lvds_number_bits(abs(fault->down));
    if (kind == LVDS_FAULT_BIT_SLIP && abs(fault->amount) > LVDS_SLOTS / 2)
        bits += LVDS_LONG_SLIP_BITS;
    if ((kind == LVDS_FAULT_BIT_SLIP || kind == LVDS_FAULT_MIRROR) && fault->lane != LVDS_EVERY)
        bits += LVDS_ONE_LANE_BITS;
    if (kind == LVDS_FAULT_LANE_SWAP && fault->other_link != fault->link)
        bits += LVDS_ONE_LINK_BITS;
    return bits +
           (fault->link != LVDS_EVERY && kind != LVDS_FAULT_LINK_SWAP ? LVDS_ONE_LINK_BITS : 0);
}

double lvds_faults_bits(const lvds_mode *mode, const lvds_faults *faults)
{
    double bits = 0;
    for (size_t i = 0; i < faults->count; i++)
        bits += fault_bits(mode, &faults->items[i]);
    return bits;
}

double lvds_alteration_bits(const lvds_hypothesis *hypothesis)
{
    if (hypothesis->altered == LVDS_ALL_ALTERED)
        return LVDS_OTHER_PICTURE_BITS;
    return (hypothesis->altered ? LVDS_ALTERED_PICTURE_BITS : 0) +
           (hypothesis->negative ? LVDS_NEGATIVE_PICTURE_BITS : 0);
}
