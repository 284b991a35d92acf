/* What an instrument's probe and amplifier make of an edge. The filters are integrated from their
 * poles, so they share nothing with the receiver's idea of a pulse. */
#ifndef LVDS_TESTS_FRONT_END_H
#define LVDS_TESTS_FRONT_END_H

typedef enum filter_shape {
    FILTER_BESSEL,      /* fourth order, like most oscilloscopes below 1 GHz */
    FILTER_BUTTERWORTH, /* fourth order, like those with a flat response */
    FILTER_ONE_POLE,    /* a probe's or an input's capacitance */
    FILTER_FOUR_POLES,  /* equal real ones, nearly Gaussian */
    FILTER_PEAKED,      /* second order with a Q of 1, like a long ground lead */
    FILTER_SHAPES
} filter_shape;

enum { STEP_POINTS_A_BIT = 64, STEP_BITS = 24 };

typedef struct front_end {
    double bit;   /* seconds */
    double delay; /* until the step is halfway */
    float step[STEP_BITS * STEP_POINTS_A_BIT + 1];
} front_end;

/* `bandwidth` is the -3 dB point as a part of the bit rate. The driver's edges take a quarter of a
 * bit, and the part `echo` of each comes again 1.4 bits later. */
void front_end_init(front_end *front, filter_shape shape, double bandwidth, double echo,
                    double bit);
/* From 0 to 1, so long after the step is halfway. */
double front_end_step(const front_end *front, double seconds);
const char *filter_name(filter_shape shape);

#endif
