/* Stretches in which one leg is not driven or not probed, and falls from its common mode to 0 V. */
#ifndef LVDS_WIRE_RECOVER_DROPOUT_H
#define LVDS_WIRE_RECOVER_DROPOUT_H

#include "wire/recover/confidence.h"
#include "wire/recover/resampler.h"

/* Puts the low level in their place, and takes all margin from their bits. Otherwise the baseline
 * would follow them down, and a lane at rest would read high from then on. */
void lvds_fill_dropouts(lvds_half_bits *volts, const lvds_swing *swing, lvds_lane_bits *bits);

#endif
