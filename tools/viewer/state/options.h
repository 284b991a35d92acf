/* The command-line options that reproduce a reading. */
#ifndef VIEW_OPTIONS_H
#define VIEW_OPTIONS_H

#include "state/loader.h"
#include "state/reading.h"

/* The channel that a lane of the reading comes from, or NULL if it has none. */
const char *lane_channel(const loader *load, const reading *current, unsigned link, unsigned lane);
/* Whether that channel is read inverted, by the source or by the reading but not both. */
bool lane_is_inverted(const loader *load, const reading *current, unsigned link, unsigned lane);

/* Whether options can say all of it. A receiver's pins are not listed lane by lane, so their links
 * cannot be put in another order, nor a fifth lane added. */
bool reading_has_options(const loader *load, const reading *current);
/* Quoted for a shell, and for free(). NULL when out of memory. */
char *reading_options(const loader *load, const reading *current);

#endif
