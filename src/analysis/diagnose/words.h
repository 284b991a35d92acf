/* A fault in words: where it is, on which pins, and what mends it. */
#ifndef LVDS_ANALYSIS_WORDS_H
#define LVDS_ANALYSIS_WORDS_H

#include "analysis/fault.h"
#include "link/panel.h"

/* What a capture is judged against. */
typedef struct lvds_setup {
    lvds_mode mode;            /* with the size of the picture that was sent */
    const lvds_panel *panel;   /* or NULL */
    const lvds_faults *causes; /* those found so far, which may rename a slot; or NULL */
} lvds_setup;

/* In place of a lane, the clock pair of a link. */
enum { LVDS_CLOCK_PAIR = -2 };

/* The links, as bits, whose clock has the duty cycle of an inverted one. */
typedef struct lvds_crossed_clocks {
    unsigned corrected;  /* the reading made up for it, so the symbols do not show it */
    unsigned suspect;    /* it was read as the user said */
    unsigned short_word; /* it is not inverted, but its word is 1100001 */
    bool shared;         /* all links were read with link 0's */
} lvds_crossed_clocks;

/* For every kind but bit-errors and unexplained. A fault of size has the pixels and lines that
 * were seen, where they differ, in `amount` and `down`. */
void lvds_describe_fault(const lvds_setup *setup, const lvds_fault *fault, lvds_string *cause,
                         lvds_string *remedy);
/* Warns that the picture shows detection to be wrong by this much. */
void lvds_tell_correction(lvds_context *context, const lvds_setup *setup, const lvds_fault *fault);
/* Appends "link 1 lane 2 (pins 16/17)", or as much of it as applies. */
void lvds_describe_place(const lvds_setup *setup, int link, int lane, lvds_string *out);
/* The transmitter's input that a fault of one slot, or a slot of a fault's lane, is about. */
lvds_origin lvds_setup_origin(const lvds_setup *setup, const lvds_fault *fault, int slot);
/* The connector pin of a lane's negative leg, or 0. */
unsigned lvds_setup_pin(const lvds_setup *setup, unsigned link, unsigned lane);

#endif
