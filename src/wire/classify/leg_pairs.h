/* Analog legs that belong together, found before they are sliced. */
#ifndef LVDS_WIRE_CLASSIFY_LEG_PAIRS_H
#define LVDS_WIRE_CLASSIFY_LEG_PAIRS_H

#include "wire/samples/slicer.h"

/* These subtract each negative leg from its positive one, and take it out of `probes`. */

size_t lvds_pair_named_legs(const lvds_signal_info *info, lvds_probe *probes, size_t count);
/* For probes whose swings are known. It pairs none unless a common mode wanders, since legs that
 * can be sliced alone are paired by their edges. Of two legs, the first in the file is taken as the
 * positive one, unless `reversed`. */
lvds_status lvds_pair_wandering_legs(lvds_context *context, const lvds_signals *signals,
                                     bool reversed, lvds_probe *probes, size_t *count);

#endif
