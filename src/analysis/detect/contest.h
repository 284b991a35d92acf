/* Chooses among the placements of every framing and number of links. */
#ifndef LVDS_ANALYSIS_DETECT_CONTEST_H
#define LVDS_ANALYSIS_DETECT_CONTEST_H

#include "analysis/detect/placement.h"

enum { LVDS_MAX_FRAMINGS = 64, LVDS_LINK_COUNTS = 3 };

/* Start from zeroes and the fields up to `margin`. */
typedef struct lvds_contest {
    lvds_context *context;
    const lvds_trace_info *info;
    const lvds_given *given;
    uint64_t traces; /* that may be lanes */
    size_t scene_count;
    lvds_scene *scenes[LVDS_SLOTS]; /* one for each place that DE may have in a symbol */
    double margin;                  /* a rival that scores less than this below casts doubt */

    size_t framing_count;
    lvds_framing framings[LVDS_MAX_FRAMINGS];
    lvds_judge *judge;
    size_t count;
    lvds_placement placements[LVDS_MAX_FRAMINGS * LVDS_LINK_COUNTS];
    lvds_placement chosen; /* without a framing if none suits */
    bool is_noise;
} lvds_contest;

/* Sets `chosen` and `is_noise`. Held again with more sites, it weighs only the close rivals. */
lvds_status lvds_contest_hold(lvds_contest *state);

/* Whether `chosen` owes its lead to weak carries, and has edges as rough as the rival's. */
bool lvds_is_as_gentle(const lvds_placement *rival, const lvds_placement *chosen);
/* Changes `chosen` to the mapping or order of lanes in which its edges are clearly less rough. */
void lvds_contest_prefer_gentle(lvds_contest *state);

#endif
