/* Each cycle of a link's clock is paired with the nearest of link 0's. Only DE can show that it
 * belongs with another. */
#ifndef LVDS_PIPELINE_PAIRING_H
#define LVDS_PIPELINE_PAIRING_H

#include "analysis/detect/detect.h"
#include "wire/quality.h"

/* Warns of each link without DE whose clock is so far from link 0's that the pairing is a guess. */
void lvds_warn_of_pairing(lvds_context *context, const lvds_trace_sample *sample,
                          const lvds_quality *quality, const lvds_reading *reading);

#endif
