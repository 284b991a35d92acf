/* A decision-feedback equaliser with least mean squared error for a channel model: a feed-forward
 * filter with two taps a bit, and a table of what the last decisions leave in its output. */
#ifndef LVDS_WIRE_RECOVER_DFE_H
#define LVDS_WIRE_RECOVER_DFE_H

#include "wire/recover/channel_model.h"

enum { LVDS_FORWARD_BITS = LVDS_NOISE_LAGS, LVDS_FEEDBACK_BITS = 8 };

typedef struct lvds_dfe {
    float forward[2][LVDS_FORWARD_BITS];
    float feedback[1 << LVDS_FEEDBACK_BITS]; /* the latest decision is bit 0 of the index */
    double variance; /* of its output about 1 and -1, as the model predicts it */
} lvds_dfe;

void lvds_dfe_design(const lvds_channel_model *model, lvds_dfe *dfe);

typedef struct lvds_dfe_result {
    /* Of the output, where the lane moves or all over, whichever is more. */
    double variance;
    size_t transitions;
    double baseline; /* at the end */
} lvds_dfe_result;

/* Decides the training's bits from its voltages, and gives the output that each was decided by. */
lvds_dfe_result lvds_dfe_run(const lvds_dfe *dfe, const lvds_channel_model *model,
                             lvds_training *training, float *outputs);

#endif
