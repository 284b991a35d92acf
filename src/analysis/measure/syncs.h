/* Times the pulses of HS and VS against DE, in link clocks. */
#ifndef LVDS_ANALYSIS_SYNCS_H
#define LVDS_ANALYSIS_SYNCS_H

#include "analysis/measure/spread.h"

/* The times that a sync spends at one level. Which level is the pulse shows only later. */
typedef struct lvds_pulse_times {
    lvds_spread front_porch;
    lvds_spread length;
    lvds_spread back_porch;
    lvds_spread period;
    uint64_t lines; /* that started at this level */
    uint64_t began; /* the latest time; 0 if none since the capture's start or a gap */
} lvds_pulse_times;

typedef struct lvds_control {
    unsigned lane;
    uint8_t mask; /* 0 if the mapping has no such slot */
    bool level;
    uint64_t first_edge;
    lvds_pulse_times at[2];
} lvds_control;

typedef struct lvds_syncs {
    lvds_control controls[3]; /* DE, HS and VS */
    uint64_t clocks;
} lvds_syncs;

void lvds_syncs_init(lvds_syncs *syncs, const lvds_mode *mode);
void lvds_syncs_feed(lvds_syncs *syncs, const lvds_symbols *symbols);
/* Takes the stream to start again where it ends. */
void lvds_syncs_loop(lvds_syncs *syncs);

/* Fills in the porches, syncs and their states, and a frame's length if only VS shows it.
 * `line` is the mean length of a line. */
void lvds_syncs_read(const lvds_syncs *syncs, double line, lvds_measurements *m);

#endif
