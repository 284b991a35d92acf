/* How a channel's edges scatter about the boundaries of its bits. This is the dual-Dirac idea with
 * a flat top: a uniform part, from sampling and bounded jitter, plus a normal part. A family of
 * such shapes is tabulated once, and each channel's edges say which it has. */
#ifndef LVDS_WIRE_RECOVER_EDGE_SHAPES_H
#define LVDS_WIRE_RECOVER_EDGE_SHAPES_H

#include <stddef.h>

enum {
    LVDS_PHASE_BINS = 64, /* in the period after which a channel's boundaries repeat */
    LVDS_DISTANCES = LVDS_PHASE_BINS / 2 + 1, /* from the nearest boundary, in those bins */
    LVDS_SHAPE_WIDTHS = 11,
    LVDS_SHAPE_SIGMAS = 20,
    LVDS_SHAPES = LVDS_SHAPE_WIDTHS * LVDS_SHAPE_SIGMAS,
    LVDS_SAMPLING_SHAPE = 7 /* as wide as the sampling, with a usual 0.04 bits of jitter */
};

/* A pulse that may have been this long could be a whole bit. */
#define LVDS_BIT_PULSE_BITS 0.8

typedef struct lvds_edge_shape {
    double half_width_bits;
    double sigma_bits;
} lvds_edge_shape;

typedef struct lvds_edge_shapes {
    double period_bits;
    double sample_bits; /* the uncertainty of an edge through sampling alone, from end to end */
    lvds_edge_shape shape[LVDS_SHAPES];
    float log_density[LVDS_DISTANCES][LVDS_SHAPES];
    float odds_wrong[LVDS_DISTANCES][LVDS_SHAPES]; /* that the edge is the other boundary's */
} lvds_edge_shapes;

/* `widest_bits` is the largest half width that is to be tried. */
void lvds_edge_shapes_init(lvds_edge_shapes *shapes, double period_bits, double sample_bits,
                           double widest_bits);

/* The mean of max(x, 0), where x is normal with that mean and deviation. */
double lvds_normal_excess(double mean, double sigma);

#endif
