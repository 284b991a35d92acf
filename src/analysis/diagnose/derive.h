/* Reads a mapping that is not built in from which bit each slot follows. */
#ifndef LVDS_ANALYSIS_DERIVE_H
#define LVDS_ANALYSIS_DERIVE_H

#include "analysis/diagnose/evidence.h"

/* Makes the best table with the mode's lanes and depth, and no name. Returns whether the picture
 * tells all its colour bits apart. */
bool lvds_derive_mapping(lvds_evidence *evidence, const lvds_window *window, lvds_mapping *mapping);

#endif
