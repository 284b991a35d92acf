/* A reading in the capture's terms: its channels, and the options that reproduce it. */
#ifndef VIEW_OPTIONS_H
#define VIEW_OPTIONS_H

#include "state/loader.h"
#include "state/reading.h"

/* The channel that a lane of the reading comes from, or NULL if it has none. */
const char *lane_channel(const loader *load, const reading *current, unsigned link, unsigned lane);
/* Whether that channel is read inverted, by the source or by the reading but not both. */
bool lane_is_inverted(const loader *load, const reading *current, unsigned link, unsigned lane);

/* Gives text that is quoted for a shell, and for free(). `exact` says whether options can say all
 * of the reading. */
lvds_status reading_options(lvds_context *context, const loader *load, const reading *current,
                            char **text, bool *exact);

#endif
