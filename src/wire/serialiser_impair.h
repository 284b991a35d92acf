/* Moves edges by jitter, skew and spread spectrum, and puts them back in order. */
#ifndef LVDS_WIRE_SERIALISER_IMPAIR_H
#define LVDS_WIRE_SERIALISER_IMPAIR_H

#include "wire/serialiser.h"

typedef struct lvds_impairer lvds_impairer;

lvds_status lvds_impairer_create(lvds_context *context, const lvds_row_layout *layout,
                                 const lvds_serial_timing *timing, lvds_impairer **impairer);
void lvds_impairer_free(lvds_impairer *impairer);

/* Takes a serial row for each of the next bits, and gives the changes that no later edge can come
 * before. With no bits it ends the stream. */
lvds_status lvds_impairer_feed(lvds_impairer *impairer, const uint8_t *rows, size_t bits,
                               lvds_change_handler handler, void *user);

#endif
