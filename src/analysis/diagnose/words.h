/* A fault in words: where it is, on which pins, and what mends it. */
#ifndef LVDS_ANALYSIS_WORDS_H
#define LVDS_ANALYSIS_WORDS_H

#include "analysis/fault.h"
#include "link/panel.h"

/* What a capture is judged against. */
typedef struct lvds_setup {
    lvds_mode mode;          /* with the size of the picture that was sent */
    const lvds_panel *panel; /* or NULL */
} lvds_setup;

/* For every kind but bit-errors and unexplained. A fault of size has the pixels and lines that
 * were seen, where they differ, in `amount` and `down`. */
void lvds_describe_fault(const lvds_setup *setup, const lvds_fault *fault, lvds_string *cause,
                         lvds_string *remedy);
/* Appends "link 1 lane 2 (pins 16/17)", or as much of it as applies. */
void lvds_describe_place(const lvds_setup *setup, int link, int lane, lvds_string *out);
/* The connector pin of a lane's negative leg, or 0. */
unsigned lvds_setup_pin(const lvds_setup *setup, unsigned link, unsigned lane);

#endif
