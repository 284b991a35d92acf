/* Room for a block of rows that a reader or a merge puts together. */
#ifndef LVDS_FORMATS_CAPTURE_ROW_BLOCK_H
#define LVDS_FORMATS_CAPTURE_ROW_BLOCK_H

#include "wire/signal.h"

enum { LVDS_BLOCK_BYTES = 1 << 17 /* small enough to stay in the cache until it is used */ };

typedef struct lvds_row_block {
    size_t capacity;
    size_t count;
    size_t stride; /* up to 8 it is a power of two */
    size_t analog_count;
    int64_t *ticks; /* NULL unless timed */
    uint8_t *logic; /* 8 bytes may be stored at the start of any row, here and in `undefined` */
    uint8_t *undefined;
    bool any_undefined;
    float **analog;
    float *volts; /* what `analog` points into */
} lvds_row_block;

lvds_status lvds_row_block_init(lvds_context *context, lvds_row_block *block, size_t logic_count,
                                size_t analog_count, bool timed);
void lvds_row_block_release(lvds_row_block *block);
/* Shows the rows and leaves the block empty for the next ones. LVDS_END if there are none. */
lvds_status lvds_row_block_deliver(lvds_row_block *block, int64_t first_tick, lvds_rows *rows);

#endif
