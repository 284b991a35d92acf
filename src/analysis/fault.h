/* Faults, and the table of which sent bit arrives in which slot. The injector sends symbols
 * through such a table; diagnosis looks for the faults whose table fits a capture. */
#ifndef LVDS_ANALYSIS_FAULT_H
#define LVDS_ANALYSIS_FAULT_H

#include "link/mode.h"

/* Faults take effect in this order, whatever the order of their list. */
typedef enum lvds_fault_kind {
    LVDS_FAULT_MAPPING,
    LVDS_FAULT_DEPTH,
    LVDS_FAULT_COLOUR_SWAP,
    LVDS_FAULT_SHIFT,
    LVDS_FAULT_LINK_SWAP,
    LVDS_FAULT_LANE_SWAP,
    LVDS_FAULT_MIRROR,
    LVDS_FAULT_BIT_SLIP,
    LVDS_FAULT_LATE_BIT,
    LVDS_FAULT_INVERTED_LANE,
    LVDS_FAULT_DEAD_LANE,
    LVDS_FAULT_STUCK_BIT,
    /* No table describes the rest. */
    LVDS_FAULT_BIT_ERRORS,
    LVDS_FAULT_UNEXPLAINED,
    LVDS_FAULT_LAYOUT,
    LVDS_FAULT_SIZE,
    LVDS_FAULT_LINK_CLOCK,
    LVDS_FAULT_LINK_OFFSET,
    LVDS_FAULT_CLOCK_WORD,
    LVDS_FAULT_JITTER,
    LVDS_FAULT_SKEW,
    LVDS_FAULT_SPREAD
} lvds_fault_kind;

enum {
    LVDS_EVERY = -1, /* for a link or lane */
    LVDS_MAX_FAULTS = 48,
    LVDS_MAX_WIRES = LVDS_MAX_LINKS * LVDS_MAX_LANES * LVDS_SLOTS,
    LVDS_COLOUR_ORDERS = 6,
    LVDS_BIT_ZERO = LVDS_BIT_RESERVED + 1 /* a slot that nothing drives */
};

typedef struct lvds_fault {
    lvds_fault_kind kind;
    int link;
    int lane;
    int slot;
    int other_link; /* of an exchange */
    int other_lane;
    /* The depth sent, a colour order, pixels to the right, bit times or clocks late, or a level. */
    int amount;
    int down;     /* lines of a shift */
    bool repeats; /* bits below the mode's depth repeat the top ones instead of the picture's own */
    const lvds_mapping *mapping;
    double size; /* an error rate, a time, the depth of spreading, or a clock's pace */
    double rate; /* of spreading */
} lvds_fault;

typedef struct lvds_faults {
    size_t count;
    lvds_fault items[LVDS_MAX_FAULTS];
} lvds_faults;

/* What arrives in one slot. Colour bits are numbered as if there were ten: the top one is 9. */
typedef struct lvds_route {
    uint8_t link;
    uint8_t bit;
    bool inverted;
    int32_t delay; /* link clocks */
} lvds_route;

/* A wire is one slot of one lane of one link. */
typedef struct lvds_transfer {
    lvds_route wires[LVDS_MAX_WIRES];
} lvds_transfer;

/* Where a bit leaves the transmitter, and which it is in the mapping that is really sent. */
typedef struct lvds_origin {
    unsigned lane;
    unsigned slot;
    unsigned bit;
} lvds_origin;

static inline unsigned lvds_wire(unsigned link, unsigned lane, unsigned slot)
{
    return (link * LVDS_MAX_LANES + lane) * LVDS_SLOTS + slot;
}

static inline unsigned lvds_wire_link(unsigned wire)
{
    return wire / (LVDS_MAX_LANES * LVDS_SLOTS);
}

static inline unsigned lvds_wire_lane(unsigned wire)
{
    return wire / LVDS_SLOTS % LVDS_MAX_LANES;
}

static inline bool lvds_is_colour(unsigned bit)
{
    return bit < LVDS_BIT_DE;
}

static inline bool lvds_fault_covers(const lvds_fault *fault, unsigned link, unsigned lane)
{
    return (fault->link == LVDS_EVERY || fault->link == (int)link) &&
           (fault->lane == LVDS_EVERY || fault->lane == (int)lane);
}

/* As reports and --fault spell it. */
const char *lvds_fault_name(lvds_fault_kind kind);
/* What is sent in the places of red, green and blue, as "bgr". Order 0 is "rgb". */
const char *lvds_colour_order(int order);

/* Puts the fault in its place in the order. False if the list is full. */
bool lvds_faults_add(lvds_faults *faults, const lvds_fault *fault);
void lvds_faults_remove(lvds_faults *faults, size_t index);

/* The table of a link in `mode` with these faults. */
void lvds_transfer_build(const lvds_mode *mode, const lvds_fault *faults, size_t count,
                         lvds_transfer *transfer);
/* The transmitter's input that ends up in a slot, with these faults, or none if NULL. */
lvds_origin lvds_slot_origin(const lvds_mode *mode, const lvds_faults *faults, int link,
                             unsigned lane, unsigned slot);
/* Moves a route's picture `right` pixels. */
lvds_route lvds_route_shifted(const lvds_mode *mode, lvds_route route, int right);

#endif
