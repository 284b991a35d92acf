/* Bits from voltages, through an equaliser that adapts to each lane by its own decisions. */
#ifndef LVDS_WIRE_RECOVER_VOLT_READER_H
#define LVDS_WIRE_RECOVER_VOLT_READER_H

#include "wire/recover/confidence.h"
#include "wire/recover/dfe.h"

/* What is known of one lane. Start from {0}. */
typedef struct lvds_equaliser {
    bool started;
    bool is_guess; /* other bits behind another pulse would explain its voltages as well */
    lvds_channel_model model;
    lvds_dfe dfe;
    double variance;     /* of the output, when it was last trained */
    double transitions;  /* that it has been trained on */
    uint64_t untrained;  /* batches since then */
    uint64_t searches;   /* from scratch, that did not open the eye */
    uint64_t unsearched; /* batches since the last of them */
} lvds_equaliser;

/* What the lanes share. Start from {0} but for the kernels of the resampler and the training. */
typedef struct lvds_volt_reader {
    lvds_resampler resampler;
    lvds_training training;
    float outputs[LVDS_MOST_BITS];
    /* An instrument's channels are much alike, so one whose bits are known shows what to expect of
     * the others. That is the clock, where one was probed. */
    bool has_example;
    bool lacks_scale; /* no lane has shown the full swing, so there can be no example yet */
    lvds_channel_model example;
    double example_sigma_bits; /* of the Gaussian pulse that is most like it */
} lvds_volt_reader;

/* Takes the clock, whose voltages the training holds, as the example. */
void lvds_learn_from_clock(lvds_volt_reader *reader, bool inverted);

/* Takes the lane that was just read. */
void lvds_learn_from_lane(lvds_volt_reader *reader, const lvds_equaliser *equaliser);

/* What else is known of the lane whose voltages the training holds. */
typedef struct lvds_volt_hints {
    const lvds_swing *swing;
    double skew_bits; /* of its threshold crossings */
    bool crosses;     /* it has any in this batch */
    double samples_per_bit;
} lvds_volt_hints;

void lvds_read_volts(lvds_volt_reader *reader, lvds_equaliser *equaliser,
                     const lvds_volt_hints *hints, lvds_lane_bits *bits);
/* Whether it has seen so many transitions that its pulse is the lane's own. */
bool lvds_equaliser_is_trained(const lvds_equaliser *equaliser);

#endif
