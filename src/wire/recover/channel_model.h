/* What a probe makes of a lane's bits: a pulse for each, a baseline, and noise. It is estimated by
 * least squares from voltages and the bits that they are taken to be. */
#ifndef LVDS_WIRE_RECOVER_CHANNEL_MODEL_H
#define LVDS_WIRE_RECOVER_CHANNEL_MODEL_H

#include "wire/recover/pulse.h"
#include "wire/recover/resampler.h"

enum { LVDS_NOISE_LAGS = 8 }; /* bits */

typedef struct lvds_channel_model {
    lvds_pulse_response pulse;
    double baseline; /* volts */
    /* The part of its error by which the baseline is corrected in each clock. */
    double baseline_gain;
    /* noise[a][b][lag] is the covariance of phase a with phase b, `lag` bits later. It takes in
     * whatever the pulse does not explain: jitter, aliasing and far echoes. */
    double noise[2][2][LVDS_NOISE_LAGS];
} lvds_channel_model;

/* Voltages and their bits, with room to work in. */
typedef struct lvds_training {
    const lvds_recovery_kernels *kernels;
    lvds_half_bits volts;
    float bits[LVDS_MOST_BITS]; /* 1 or -1 */
    float work[3][LVDS_MOST_BITS];
} lvds_training;

/* A guess, with noise enough to allow for its being one. */
lvds_channel_model lvds_channel_guess(lvds_pulse_response pulse, double baseline);
/* The mean of both phases' variances. */
double lvds_channel_noise(const lvds_channel_model *model);

/* Fits the model. Where the bits vary too little to show the pulse, it stays near `prior`, which
 * counts for as much as `prior_bits` random bits. Too short a batch changes nothing. */
void lvds_channel_fit(lvds_training *training, const lvds_pulse_response *prior, double prior_bits,
                      lvds_channel_model *model);
/* Of Gaussian pulses, the width and amplitude that fit best. */
lvds_pulse_response lvds_channel_fit_gaussian(lvds_training *training, double *sigma_bits);

#endif
