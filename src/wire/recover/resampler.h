/* Voltages at two instants in each bit, interpolated as a band-limited signal. */
#ifndef LVDS_WIRE_RECOVER_RESAMPLER_H
#define LVDS_WIRE_RECOVER_RESAMPLER_H

#include "simd/recovery.h"
#include "wire/recover/batch.h"

enum {
    LVDS_BITS_AROUND = 2 * LVDS_SPAN_BITS, /* resampled before a batch and after it */
    LVDS_MOST_BITS = LVDS_MOST_CLOCKS * LVDS_SLOTS + 2 * LVDS_BITS_AROUND,
    /* Samples a bit. Finer ones are read by their edges, since filtering them would be slow. */
    LVDS_FINEST_RESAMPLED = 64
};

/* phase[0][k] is at the centre of bit k - LVDS_BITS_AROUND, and phase[1][k] at its end. */
typedef struct lvds_half_bits {
    size_t count; /* the batch's bits and those around them */
    /* The bits that show a running link, from which alone anything is learnt. Beyond the capture
     * its ends are repeated, and beyond a lock the transmitter may be off. */
    size_t live_from;
    size_t live_to;
    float phase[2][LVDS_MOST_BITS];
} lvds_half_bits;

/* Start from {0} but for the kernels. */
typedef struct lvds_resampler {
    const lvds_recovery_kernels *kernels;
    double samples_per_bit; /* that the bank is made for */
    size_t length;
    float *taps;
    size_t tap_room;
    float *padded;
    size_t padded_room;
    uint32_t places[2][LVDS_MOST_BITS];
} lvds_resampler;

void lvds_resampler_release(lvds_resampler *resampler);
/* Of a wave whose samples are kept, and which is `offset` late. */
lvds_status lvds_resample(lvds_resampler *resampler, const lvds_waves *waves, size_t wave,
                          const lvds_batch *batch, double offset, lvds_half_bits *half_bits);

#endif
