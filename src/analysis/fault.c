/* What each fault does to the table of routes. */
#include "analysis/fault.h"

#include <string.h>

enum { BIT_NUMBER = 0x0f };

const char *lvds_fault_name(lvds_fault_kind kind)
{
    static const char *const names[] = {
        "mapping",    "depth",       "colour-swap", "shift",         "link-swap",  "lane-swap",
        "mirror",     "bit-slip",    "late-bit",    "inverted-lane", "dead-lane",  "stuck-bit",
        "bit-errors", "unexplained", "layout",      "size",          "link-clock", "link-offset",
        "clock-word", "jitter",      "skew",        "spread"};
    return names[kind];
}

const char *lvds_colour_order(int order)
{
    static const char *const orders[] = {"rgb", "bgr", "grb", "rbg", "gbr", "brg"};
    return orders[order];
}

bool lvds_faults_add(lvds_faults *faults, const lvds_fault *fault)
{
    if (faults->count == LVDS_MAX_FAULTS)
        return false;
    size_t at = faults->count++;
    for (; at > 0 && faults->items[at - 1].kind > fault->kind; at--)
        faults->items[at] = faults->items[at - 1];
    faults->items[at] = *fault;
    return true;
}

void lvds_faults_remove(lvds_faults *faults, size_t index)
{
    faults->count--;
    memmove(faults->items + index, faults->items + index + 1,
            (faults->count - index) * sizeof *faults->items);
}

static int floor_divide(int value, int by)
{
    return value / by - (value % by < 0);
}

lvds_route lvds_route_shifted(const lvds_mode *mode, lvds_route route, int right)
{
    int group =
        (int)(mode->layout == LVDS_SPLIT && mode->links > 1 ? mode->links / 2 : mode->links);
    int place = route.link % group;
    int clocks = floor_divide(place - right, group);
    route.link = (uint8_t)(route.link - right - clocks * group);
    route.delay -= clocks;
    return route;
}

/* Bit `number` of ten of a colour, as a transmitter with the fault would have it. */
static uint8_t colour_bit(const lvds_mode *mode, const lvds_fault *fault, unsigned bit, int number)
{
    int depth = mode->mapping.depth;
    while (fault->repeats && number < LVDS_MAX_DEPTH - depth)
        number += depth;
    if (number < 0 || number >= LVDS_MAX_DEPTH)
        return LVDS_BIT_ZERO;
    return (uint8_t)((bit & ~(unsigned)BIT_NUMBER) | (unsigned)number);
}

static void send_mapping(const lvds_mode *mode, const lvds_fault *fault, unsigned link,
                         unsigned lane, lvds_route *routes)
{
    const lvds_mapping *mapping = fault->mapping;
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
        unsigned bit = LVDS_BIT_ZERO;
        if (lane < mapping->lanes)
            bit = mapping->slots[lane][mode->mirror ? LVDS_SLOTS - 1 - slot : slot];
        if (lvds_is_colour(bit))
            bit = colour_bit(mode, fault, bit,
                             (int)(bit & BIT_NUMBER) + LVDS_MAX_DEPTH - mapping->depth);
        routes[slot] = (lvds_route){.link = (uint8_t)link, .bit = (uint8_t)bit};
    }
}

static void change_colour(const lvds_mode *mode, const lvds_fault *fault, lvds_route *route)
{
    int number = route->bit & BIT_NUMBER;
    if (fault->kind == LVDS_FAULT_DEPTH) {
        route->bit =
            colour_bit(mode, fault, route->bit, number + mode->mapping.depth - fault->amount);
    } else if (fault->kind == LVDS_FAULT_COLOUR_SWAP) {
        char sent = lvds_colour_order(fault->amount)[route->bit >> 4];
        int colour = sent == 'r' ? LVDS_BIT_R : sent == 'g' ? LVDS_BIT_G : LVDS_BIT_B;
        route->bit = (uint8_t)(colour | number);
    } else {
        *route = lvds_route_shifted(mode, *route, fault->amount);
        route->delay += fault->down * (int)(mode->h.total / mode->links);
    }
}

static void exchange(lvds_route *a, lvds_route *b, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        lvds_route kept = a[i];
        a[i] = b[i];
        b[i] = kept;
    }
}

static void slip(lvds_route *routes, int late)
{
    lvds_route sent[LVDS_SLOTS];
    memcpy(sent, routes, sizeof sent);
    for (int slot = 0; slot < LVDS_SLOTS; slot++) {
        int clocks = floor_divide(slot - late, LVDS_SLOTS);
        routes[slot] = sent[slot - late - clocks * LVDS_SLOTS];
        routes[slot].delay -= clocks;
    }
}

static void change_slot(const lvds_mode *mode, const lvds_fault *fault, int slot, lvds_route *route)
{
    bool named = slot == fault->slot;
    if (fault->kind <= LVDS_FAULT_SHIFT && lvds_is_colour(route->bit))
        change_colour(mode, fault, route);
    else if (fault->kind == LVDS_FAULT_LATE_BIT && named)
        route->delay += fault->amount;
    else if (fault->kind == LVDS_FAULT_INVERTED_LANE)
        route->inverted = !route->inverted;
    else if (fault->kind == LVDS_FAULT_DEAD_LANE || (fault->kind == LVDS_FAULT_STUCK_BIT && named))
        *route = (lvds_route){.bit = LVDS_BIT_ZERO, .inverted = fault->amount != 0};
}

static void change_lane(const lvds_mode *mode, const lvds_fault *fault, unsigned link,
                        unsigned lane, lvds_transfer *transfer)
{
    lvds_route *routes = transfer->wires + lvds_wire(link, lane, 0);
    switch (fault->kind) {
    case LVDS_FAULT_MAPPING:
        send_mapping(mode, fault, link, lane, routes);
        break;
    case LVDS_FAULT_LINK_SWAP:
    case LVDS_FAULT_LANE_SWAP:
        link = fault->link == LVDS_EVERY ? link : (unsigned)fault->other_link;
        lane = fault->lane == LVDS_EVERY ? lane : (unsigned)fault->other_lane;
        exchange(routes, transfer->wires + lvds_wire(link, lane, 0), LVDS_SLOTS);
        break;
    case LVDS_FAULT_MIRROR:
        for (unsigned slot = 0; slot < LVDS_SLOTS / 2; slot++)
            exchange(routes + slot, routes + LVDS_SLOTS - 1 - slot, 1);
        break;
    case LVDS_FAULT_BIT_SLIP:
        slip(routes, fault->amount);
        break;
    default:
        for (int slot = 0; slot < LVDS_SLOTS; slot++)
            change_slot(mode, fault, slot, routes + slot);
    }
}

static void apply(const lvds_mode *mode, const lvds_fault *fault, lvds_transfer *transfer)
{
    for (unsigned link = 0; link < mode->links; link++)
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++)
            if (lvds_fault_covers(fault, link, lane))
                change_lane(mode, fault, link, lane, transfer);
}

void lvds_transfer_build(const lvds_mode *mode, const lvds_fault *faults, size_t count,
                         lvds_transfer *transfer)
{
    const lvds_fault sound = {LVDS_FAULT_MAPPING, LVDS_EVERY, LVDS_EVERY,
                              .mapping = &mode->mapping};
    apply(mode, &sound, transfer);
    for (size_t i = 0; i < count; i++)
        apply(mode, faults + i, transfer);
}

/* The wire of a sound link whose bit the faults between transmitter and receiver bring to `wire`.
 */
static unsigned trace_back(const lvds_mode *mode, const lvds_faults *faults, unsigned wire)
{
    /* Each route is marked with its own place, which the faults move about. */
    lvds_transfer transfer;
    for (unsigned each = 0; each < LVDS_MAX_WIRES; each++)
        transfer.wires[each] = (lvds_route){.bit = (uint8_t)each};
    for (size_t i = 0; faults && i < faults->count; i++)
        if (faults->items[i].kind >= LVDS_FAULT_LINK_SWAP &&
            faults->items[i].kind <= LVDS_FAULT_BIT_SLIP)
            apply(mode, &faults->items[i], &transfer);
    return transfer.wires[wire].bit;
}

lvds_origin lvds_slot_origin(const lvds_mode *mode, const lvds_faults *faults, int link,
                             unsigned lane, unsigned slot)
{
    unsigned wire = trace_back(mode, faults, lvds_wire((unsigned)LVDS_MAX(link, 0), lane, slot));
    lvds_origin origin = {lvds_wire_lane(wire), wire % LVDS_SLOTS};
    lvds_mode sent = *mode;
    for (size_t i = 0; faults && i < faults->count; i++) {
        const lvds_fault *fault = &faults->items[i];
        if (fault->kind == LVDS_FAULT_MAPPING && origin.lane < fault->mapping->lanes &&
            lvds_fault_covers(fault, lvds_wire_link(wire), origin.lane))
            sent.mapping = *fault->mapping;
    }
    origin.bit = lvds_mode_bit(&sent, origin.lane, origin.slot);
    return origin;
}
