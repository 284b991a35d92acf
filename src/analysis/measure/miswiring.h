/* How the lanes differ from what a panel needs. Detection makes up for it, so the symbols cannot
 * show it, but a panel makes up for nothing. */
#ifndef LVDS_ANALYSIS_MISWIRING_H
#define LVDS_ANALYSIS_MISWIRING_H

#include "analysis/detect/detect.h"
#include "wire/quality.h"

#define LVDS_NEEDS_IDENT "this picture does not show it; the pattern ident would"

typedef enum lvds_finding { LVDS_RIGHT, LVDS_UNDECIDED, LVDS_WRONG } lvds_finding;

typedef struct lvds_lane_miswiring {
    lvds_finding phase;
    int late;          /* whole bits, from where the clock starts a symbol */
    bool alone;        /* not all lanes of its link are that late, so it is skew */
    const char *doubt; /* why `late` may not be the link's fault, or NULL */
    lvds_finding polarity;
    lvds_finding place;
    const char *rightful; /* the channel that belongs in a wrong place */
} lvds_lane_miswiring;

typedef struct lvds_miswiring {
    bool listed; /* only then are polarity and place not the probes' doing */
    lvds_lane_miswiring lanes[LVDS_MAX_LINKS][LVDS_MAX_LANES];
    lvds_finding clocks[LVDS_MAX_LINKS]; /* the polarity of each of the capture's */
    lvds_finding de_level;               /* wrong if DE is active low */
} lvds_miswiring;

/* `listed` says that the user gave the lanes, and `inverts` the polarities. */
void lvds_measure_miswiring(const lvds_reading *reading, const lvds_trace_info *traces,
                            const lvds_quality *quality, bool listed, bool inverts,
                            lvds_miswiring *miswiring);

#endif
