/* The causes and remedies that diagnosis prints. */
#include "analysis/diagnose/words.h"

#include <stdlib.h>

#include "base/number.h"

unsigned lvds_setup_pin(const lvds_setup *setup, unsigned link, unsigned lane)
{
    return setup->panel ? setup->panel->lane_pin[link][lane] : 0;
}

lvds_origin lvds_setup_origin(const lvds_setup *setup, const lvds_fault *fault, int slot)
{
    return lvds_slot_origin(&setup->mode, setup->causes, fault->link, (unsigned)fault->lane,
                            (unsigned)slot);
}

static void add_pins(const lvds_setup *setup, int link, int lane, lvds_string *out)
{
    const lvds_fault place = {.link = link, .lane = lane};
    size_t count = 0;
    for (unsigned each = 0; each < setup->mode.links; each++) {
        for (unsigned pair = 0; pair < setup->mode.mapping.lanes; pair++) {
            unsigned pin = lvds_setup_pin(setup, each, pair);
            if (pin && lvds_fault_covers(&place, each, pair))
                lvds_string_add(out, "%s%u/%u", count++ ? ", " : " (pins ", pin, pin + 1);
        }
    }
    if (count > 0)
        lvds_string_add(out, ")");
}

static void add_clock(const lvds_setup *setup, int link, lvds_string *out)
{
    unsigned pin = setup->panel ? setup->panel->clock_pin[link] : 0;
    lvds_string_add(out, "the clock of link %d", link);
    if (pin)
        lvds_string_add(out, " (pins %u/%u)", pin, pin + 1);
}

void lvds_describe_place(const lvds_setup *setup, int link, int lane, lvds_string *out)
{
    if (lane == LVDS_CLOCK_PAIR) {
        add_clock(setup, link, out);
        return;
    }
    if (link == LVDS_EVERY && lane == LVDS_EVERY) {
        lvds_string_add(out, "every lane");
        return;
    }
    if (lane == LVDS_EVERY)
        lvds_string_add(out, "link %d", link);
    else if (link == LVDS_EVERY && setup->mode.links > 1)
        lvds_string_add(out, "lane %d of every link", lane);
    else
        lvds_string_add(out, "link %d lane %d", LVDS_MAX(link, 0), lane);
    add_pins(setup, link, lane, out);
}

static void add_sender(const lvds_fault *fault, lvds_string *out)
{
    if (fault->link == LVDS_EVERY)
        lvds_string_add(out, "the stream");
    else
        lvds_string_add(out, "link %d", fault->link);
}

/* A strap helps if it selects the mapping that was sent, or has selected the one that was not. */
static void add_strap(const lvds_setup *setup, const lvds_mapping *sent, lvds_string *remedy)
{
    const lvds_panel *panel = setup->panel;
    for (size_t i = 0; panel && i < panel->strap_count; i++) {
        const lvds_strap *strap = &panel->straps[i];
        bool selects = lvds_same_word(strap->mapping, sent->name);
        if (selects || (strap->mapping[0] && lvds_mapping_equal(sent, &panel->mode.mapping)))
            lvds_string_add(remedy, ", or pull %s, pin %u, %s", strap->name, strap->pin,
                            selects == strap->mapping_when_high ? "high" : "low");
    }
}

static void describe_mapping(const lvds_setup *setup, const lvds_fault *fault, lvds_string *cause,
                             lvds_string *remedy)
{
    const lvds_mapping *own = &setup->mode.mapping;
    const lvds_mapping *sent = fault->mapping;
    add_sender(fault, cause);
    if (sent->name[0]) {
        lvds_string_add(cause, " is %s, not %s", sent->name, own->name);
        lvds_string_add(remedy, "set data-mapping = \"%s\" at the transmitter", own->name);
        if (fault->link == LVDS_EVERY)
            add_strap(setup, sent, remedy);
        return;
    }
    lvds_string_add(cause, " is not %s, nor any built-in mapping, but", own->name);
    for (unsigned lane = 0; lane < sent->lanes; lane++) {
        lvds_string_add(cause, "%s lane %u =", lane ? "," : "", lane);
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            lvds_string_add(cause, " %s", lvds_bit_name(sent->slots[lane][slot]));
    }
    lvds_string_add(remedy,
                    "reorder the transmitter's bits to %s or, if the table is meant, save it with "
                    "--write-mapping FILE and read the capture with --mapping FILE",
                    own->name);
}

static void describe_depth(const lvds_setup *setup, const lvds_fault *fault, lvds_string *cause,
                           lvds_string *remedy)
{
    int depth = setup->mode.mapping.depth;
    add_sender(fault, cause);
    if (fault->amount < depth) {
        lvds_string_add(cause, " has %d-bit colour in the low bits of %d, so white is dim",
                        fault->amount, depth);
        lvds_string_add(remedy, "send %d bits of each colour, or move the %d to the top bits",
                        depth, fault->amount);
    } else {
        lvds_string_add(cause, " has the low %d bits of %d-bit colour, so ramps wrap", depth,
                        fault->amount);
        lvds_string_add(remedy, "send bits %d-%d of each colour instead of %d-0", fault->amount - 1,
                        fault->amount - depth, depth - 1);
    }
}

static void describe_colours(const lvds_fault *fault, lvds_string *cause, lvds_string *remedy)
{
    static const char *const effects[LVDS_COLOUR_ORDERS] = {
        "",
        "red and blue exchanged",
        "red and green exchanged",
        "green and blue exchanged",
        "green for red, blue for green and red for blue",
        "blue for red, red for green and green for blue"};
    add_sender(fault, cause);
    lvds_string_add(cause, " has %s (%s)", effects[fault->amount],
                    lvds_colour_order(fault->amount));
    lvds_string_add(remedy, "correct the pixel format, or the colour order at the transmitter");
}

static void add_amount(int amount, const char *unit, const char *more, const char *less,
                       lvds_string *out)
{
    lvds_string_add(out, "%d %s%s %s", abs(amount), unit, abs(amount) == 1 ? "" : "s",
                    amount > 0 ? more : less);
}

static void describe_shift(const lvds_fault *fault, lvds_string *cause, lvds_string *remedy)
{
    lvds_string_add(cause, "the picture is shifted ");
    if (fault->amount != 0)
        add_amount(fault->amount, "pixel", "right", "left", cause);
    if (fault->amount != 0 && fault->down != 0)
        lvds_string_add(cause, " and ");
    if (fault->down != 0)
        add_amount(fault->down, "line", "down", "up", cause);
    lvds_string_add(remedy, "give DE the same pipeline delay as the colours, and check the back "
                            "porches and the frame buffer's start address");
}

static void describe_size(const lvds_setup *setup, const lvds_fault *fault, lvds_string *cause,
                          lvds_string *remedy)
{
    const lvds_mode *mode = &setup->mode;
    if (fault->amount > 0) {
        lvds_string_add(cause, "lines have %d pixels, but the picture has %u", fault->amount,
                        mode->h.active);
        lvds_string_add(remedy,
                        "make DE last %u link clocks, and check the number of links and that "
                        "this is the picture that was sent",
                        mode->h.active / mode->links);
    } else {
        lvds_string_add(cause, "a frame has %d lines, but the picture has %u", fault->down,
                        mode->v.active);
        lvds_string_add(remedy, "check the vertical timing, and that no line loses its DE");
    }
}

static void describe_clock(const lvds_setup *setup, const lvds_fault *fault, lvds_string *cause,
                           lvds_string *remedy)
{
    lvds_describe_place(setup, fault->link, LVDS_CLOCK_PAIR, cause);
    if (fault->size < 0.01)
        lvds_string_add(cause, " is dead");
    else
        lvds_string_add(cause, " makes %s times as many cycles as it should",
                        lvds_decimal(fault->size, 3).text);
    lvds_string_add(cause, ", so a panel loses that link's columns");
    lvds_string_add(remedy, "look for an open or shorted clock pair or a loose probe, and drive "
                            "every link's clock from one PLL and divider");
}

static void describe_offset(const lvds_fault *fault, lvds_string *cause, lvds_string *remedy)
{
    lvds_string_add(cause, "link %d is ", fault->link);
    add_amount(fault->amount, "clock", "behind", "ahead of", cause);
    lvds_string_add(cause, " link 0");
    lvds_string_add(remedy, "give the links the same pipeline delay and reset them together; if "
                            "the probes made the offset, give it with --delay");
}

static void describe_slot(const lvds_setup *setup, const lvds_fault *fault, lvds_string *cause,
                          lvds_string *remedy)
{
    lvds_origin origin = lvds_setup_origin(setup, fault, fault->slot);
    const char *bit = lvds_bit_name(origin.bit);
    lvds_string_add(cause, "%s, slot %d of ", bit, fault->slot);
    lvds_describe_place(setup, fault->link, fault->lane, cause);
    if (fault->kind == LVDS_FAULT_STUCK_BIT) {
        lvds_string_add(cause, ", is stuck at %d", fault->amount);
        lvds_string_add(remedy, "the pair works, so look for an open or shorted %s", bit);
    } else {
        lvds_string_add(cause, ", is one clock %s", fault->amount > 0 ? "late" : "early");
        lvds_string_add(remedy, "check the registers, and the setup and hold times, of %s", bit);
    }
    lvds_string_add(remedy, " at the transmitter's parallel input");
    if (setup->mode.mapping.lanes == 4)
        lvds_string_add(remedy, " (TxIN%u of a 28-bit chip)",
                        lvds_pin_of_slot(origin.lane, origin.slot));
}

static void describe_slip(const lvds_fault *fault, lvds_string *cause, lvds_string *remedy)
{
    lvds_string_add(cause, " is ");
    add_amount(fault->amount, "bit time", "late", "early", cause);
    lvds_string_add(cause, " against the clock");
    if (fault->lane != LVDS_EVERY || abs(fault->amount) == LVDS_SLOTS)
        lvds_string_add(remedy, "reset the serialisers together, and match the pairs' lengths");
    else
        lvds_string_add(remedy, "send the clock as 1100011 over slots 0 to 6: a symbol starts two "
                                "bit times after the clock rises, not with it");
}

static void describe_dead_lane(const lvds_setup *setup, const lvds_fault *fault, lvds_string *cause,
                               lvds_string *remedy)
{
    lvds_string_add(cause, " is dead: it stays at %d, losing", fault->amount);
    for (int slot = 0; slot < LVDS_SLOTS; slot++) {
        unsigned bit = lvds_setup_origin(setup, fault, slot).bit;
        if (bit != LVDS_BIT_RESERVED)
            lvds_string_add(cause, " %s", lvds_bit_name(bit));
    }
    lvds_string_add(remedy, "look for an open or shorted pair, and check that the transmitter "
                            "drives it");
    if (fault->lane >= 3)
        lvds_string_add(remedy, ": one set to %d bits a pixel does not", fault->lane * 6);
}

static void describe_lanes(const lvds_setup *setup, const lvds_fault *fault, lvds_string *cause,
                           lvds_string *remedy)
{
    lvds_describe_place(setup, fault->link, fault->lane, cause);
    switch (fault->kind) {
    case LVDS_FAULT_LINK_SWAP:
    case LVDS_FAULT_LANE_SWAP:
        lvds_string_add(cause, " and ");
        lvds_describe_place(setup, fault->other_link,
                            fault->lane == LVDS_EVERY ? LVDS_EVERY : fault->other_lane, cause);
        lvds_string_add(cause, " are exchanged");
        lvds_string_add(remedy,
                        fault->lane == LVDS_EVERY
                            ? "exchange them in the cable, or set the transmitter's odd/even "
                              "swap: link 0 carries the leftmost pixel"
                            : "exchange the two pairs in the cable or the pin assignment");
        break;
    case LVDS_FAULT_MIRROR:
        lvds_string_add(cause, " is mirrored: slot %s comes first", setup->mode.mirror ? "0" : "6");
        lvds_string_add(remedy,
                        "reverse the serialiser's bit order (data-mirror in a device tree)");
        break;
    case LVDS_FAULT_BIT_SLIP:
        describe_slip(fault, cause, remedy);
        break;
    case LVDS_FAULT_INVERTED_LANE:
        lvds_string_add(cause, " is inverted");
        lvds_string_add(remedy, "exchange the pair's two legs, or invert the lane at the "
                                "transmitter");
        break;
    default:
        describe_dead_lane(setup, fault, cause, remedy);
    }
}

void lvds_describe_fault(const lvds_setup *setup, const lvds_fault *fault, lvds_string *cause,
                         lvds_string *remedy)
{
    const char *layout = lvds_layout_name(setup->mode.layout);
    switch (fault->kind) {
    case LVDS_FAULT_MAPPING:
        describe_mapping(setup, fault, cause, remedy);
        break;
    case LVDS_FAULT_DEPTH:
        describe_depth(setup, fault, cause, remedy);
        break;
    case LVDS_FAULT_COLOUR_SWAP:
        describe_colours(fault, cause, remedy);
        break;
    case LVDS_FAULT_SHIFT:
        describe_shift(fault, cause, remedy);
        break;
    case LVDS_FAULT_SIZE:
        describe_size(setup, fault, cause, remedy);
        break;
    case LVDS_FAULT_LINK_CLOCK:
        describe_clock(setup, fault, cause, remedy);
        break;
    case LVDS_FAULT_LINK_OFFSET:
        describe_offset(fault, cause, remedy);
        break;
    case LVDS_FAULT_CLOCK_WORD:
        lvds_string_add(cause, "the clock word of link %d is 1100001, not 1100011", fault->link);
        lvds_string_add(remedy, "some receivers take that; if the panel's does not, keep the clock "
                                "high for four bit times");
        break;
    case LVDS_FAULT_LAYOUT:
        lvds_string_add(cause, "the pixel layout is %s, not %s",
                        lvds_layout_name((lvds_layout)fault->amount), layout);
        lvds_string_add(remedy, "set the transmitter to the %s layout", layout);
        break;
    case LVDS_FAULT_STUCK_BIT:
    case LVDS_FAULT_LATE_BIT:
        describe_slot(setup, fault, cause, remedy);
        break;
    default:
        describe_lanes(setup, fault, cause, remedy);
    }
}

void lvds_tell_correction(lvds_context *context, const lvds_setup *setup, const lvds_fault *fault)
{
    lvds_string cause = {0};
    lvds_string remedy = {0};
    lvds_describe_fault(setup, fault, &cause, &remedy);
    bool deeper =
        fault->kind == LVDS_FAULT_DEPTH ||
        (fault->kind == LVDS_FAULT_MAPPING && fault->mapping->lanes > setup->mode.mapping.lanes);
    lvds_warn(context,
              "the picture shows that detection was wrong: %s%s; that is no fault unless you give "
              "the mode and wiring that the link should have",
              lvds_string_text(&cause), deeper ? ", so a lane is dead or was not probed" : "");
    lvds_string_release(&cause);
    lvds_string_release(&remedy);
}
