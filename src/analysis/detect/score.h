/* How well a placement of traces explains a scene. Scores are logarithms of likelihood ratios. */
#ifndef LVDS_ANALYSIS_DETECT_SCORE_H
#define LVDS_ANALYSIS_DETECT_SCORE_H

#include "analysis/detect/scene.h"

/* A reading is sure when every other one scores at least so much less. */
#define LVDS_SURE 8.0

typedef struct lvds_bit_place {
    uint8_t lane;
    uint8_t slot;
} lvds_bit_place;

/* A way to read the symbols of a scene, whichever traces carry them. */
typedef struct lvds_framing {
    lvds_scene *scene;
    lvds_mode mode;        /* its mapping and mirror */
    unsigned control_lane; /* the one with DE */
    int phase;             /* the delay that puts DE in its slot */
    uint8_t de;            /* masks of slots */
    uint8_t syncs[LVDS_MAX_LANES];
    uint8_t reserved[LVDS_MAX_LANES];
    uint8_t colours[LVDS_MAX_LANES];
    lvds_bit_place place[3][LVDS_MAX_DEPTH]; /* of each colour's bits, the top one first */
    unsigned number;       /* below 64, and different for each framing that one judge sees */
    double black_blanking; /* how much it counts that the blanking reads as black */
} lvds_framing;

void lvds_framing_init(lvds_framing *framing, lvds_scene *scene, const lvds_mapping *mapping,
                       bool mirror);

/* The lanes of one link. A lane's delay is its slip from the rest of the link. */
typedef struct lvds_link_wiring {
    lvds_lane_wiring lane[LVDS_MAX_LANES];
} lvds_link_wiring;

/* The delay at which to view a lane: the word phase, its link's offset and its own slip. */
int lvds_lane_delay(const lvds_framing *framing, const lvds_link_wiring *link, unsigned lane);

const lvds_trace_view *lvds_lane_view(const lvds_framing *framing, const lvds_link_wiring *link,
                                      unsigned lane);

typedef struct lvds_link_score {
    double carries[LVDS_MAX_LANES]; /* how well each lane's bits continue those above them */
    double attainable;              /* the most that all those could add up to */
    double repeats;                 /* for low bits that repeat the top ones */
    double palette;                 /* for greys and for colours at full scale or zero */
    double brightest;               /* as a share of full scale, idle lanes aside */
} lvds_link_score;

/* What a lane's control slots, reserved slots and blanking say against its place: 0 or less. */
double lvds_lane_fit(const lvds_framing *framing, const lvds_link_wiring *link, unsigned lane);
/* What the first `sites` sites say. Lanes without a trace are left out. */
void lvds_score_link(const lvds_framing *framing, const lvds_link_wiring *link, size_t sites,
                     lvds_link_score *score);

/* The colours that a link carries in one clock, at the mapping's depth. */
void lvds_link_pixel(const lvds_framing *framing, const lvds_link_wiring *link, size_t clock,
                     uint16_t rgb[3]);

/* The colours at a site, before it and above it. */
void lvds_link_neighbours(const lvds_framing *framing, const lvds_link_wiring *link, size_t site,
                          uint16_t rgb[3][3]);

/* How far each colour at a site is from the one before it, and from the one above. */
enum { LVDS_SITE_STEPS = 6 };
void lvds_link_steps(const lvds_framing *framing, const lvds_link_wiring *link, size_t site,
                     int steps[LVDS_SITE_STEPS]);

#endif
