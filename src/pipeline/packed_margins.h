/* A block's margins, times and lateness as one run of bytes, for keeping them on disk. */
#ifndef LVDS_PIPELINE_PACKED_MARGINS_H
#define LVDS_PIPELINE_PACKED_MARGINS_H

#include "base/context.h"
#include "wire/traces.h"

/* Start from {0}, and free `bytes`. */
typedef struct lvds_packed_margins {
    uint8_t *bytes;
    size_t size;
    size_t room;
} lvds_packed_margins;

lvds_status lvds_margins_pack(lvds_context *context, const lvds_trace_block *block,
                              lvds_packed_margins *packed);
/* Makes room for the caller to read back `size` packed bytes. */
lvds_status lvds_margins_resize(lvds_context *context, lvds_packed_margins *packed, size_t size);
/* Sets the block's `clocks` and `after_gap`, and points its margins, times and lateness into
 * `packed`. */
lvds_status lvds_margins_unpack(lvds_context *context, lvds_packed_margins *packed,
                                lvds_trace_block *block);

#endif
