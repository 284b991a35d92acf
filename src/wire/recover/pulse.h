/* A pulse response: what the instrument shows of one bit. */
#ifndef LVDS_WIRE_RECOVER_PULSE_H
#define LVDS_WIRE_RECOVER_PULSE_H

#include <stddef.h>

enum {
    /* Bits. They hold a pulse at a sixth of the bit rate in bandwidth, and its first ringing. */
    LVDS_PRECURSORS = 4,
    LVDS_POSTCURSORS = 7,
    LVDS_PULSE_BITS = LVDS_PRECURSORS + 1 + LVDS_POSTCURSORS
};

/* Volts that a 1 adds and a 0 takes away: phase[0][k] at the centre of the bit that comes
 * k - LVDS_PRECURSORS later, and phase[1][k] at its end. */
typedef struct lvds_pulse_response {
    double phase[2][LVDS_PULSE_BITS];
} lvds_pulse_response;

/* A bit of that amplitude behind a Gaussian filter. */
lvds_pulse_response lvds_pulse_gaussian(double volts, double sigma_bits, double late_bits);
lvds_pulse_response lvds_pulse_delayed(const lvds_pulse_response *pulse, double late_bits);

/* From the middle to either level, after a long run. */
double lvds_pulse_amplitude(const lvds_pulse_response *pulse);
/* How late the middle of its main lobe is. */
double lvds_pulse_centre_bits(const lvds_pulse_response *pulse);
/* The squared distance between two, as a part of the second's squared amplitude. */
double lvds_pulse_distance(const lvds_pulse_response *pulse, const lvds_pulse_response *from);
/* The -3 dB point as a part of the bit rate; infinite if it lies above a half. */
double lvds_pulse_bandwidth(const lvds_pulse_response *pulse);
/* How far the bits around an edge can move it, either way: the peak distortion. */
double lvds_pulse_interference_bits(const lvds_pulse_response *pulse);

#endif
