/* Neighbouring pixels of all links, as evidence of the links' order. */
#ifndef LVDS_ANALYSIS_DETECT_WINDOWS_H
#define LVDS_ANALYSIS_DETECT_WINDOWS_H

#include "analysis/detect/placement.h"

enum { LVDS_MAX_WINDOWS = 4096, LVDS_MAX_SEAMS = 512, LVDS_WINDOW_TABLE = 16384 };

typedef struct lvds_link_pixels {
    uint16_t rgb[LVDS_MAX_LINKS][3];
} lvds_link_pixels;

/* Two successive clocks of every link, or the last and the first clock of a line. */
typedef struct lvds_window {
    lvds_link_pixels first;
    lvds_link_pixels second;
    bool seam;
    unsigned times; /* it was seen; copies are not independent evidence */
    /* At a * links + b, the cost of link b's pixel of the first clock, or of the second, next to
     * link a's of the first. */
    float same[LVDS_MAX_LINKS * LVDS_MAX_LINKS];
    float onward[LVDS_MAX_LINKS * LVDS_MAX_LINKS];
} lvds_window;

/* Start from zeroes, and add the seams first. No two windows are alike. */
typedef struct lvds_windows {
    const lvds_placement *placement;
    uint16_t ignored[3]; /* bits of each colour that some link lacks */
    size_t count;
    size_t seams;
    size_t tried;
    lvds_window windows[LVDS_MAX_SEAMS + LVDS_MAX_WINDOWS];
    uint16_t table[LVDS_WINDOW_TABLE]; /* 1 + the index of a window, by its hash */
} lvds_windows;

void lvds_windows_start(lvds_windows *state, const lvds_placement *placement);
void lvds_windows_add_seams(lvds_windows *state);
/* These two stop when there are `wanted` windows besides the seams. */
void lvds_windows_add_spread(lvds_windows *state, size_t wanted);
void lvds_windows_add_edges(lvds_windows *state, size_t wanted);

/* The cost of two colours side by side. */
float lvds_window_cost(const lvds_windows *state, const uint16_t *a, const uint16_t *b);

#endif
