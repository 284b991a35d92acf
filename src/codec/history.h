/* The latest clocks of a stream, kept from one run to the next. */
#ifndef LVDS_CODEC_HISTORY_H
#define LVDS_CODEC_HISTORY_H

#include <lvds/mode.h>

/* Starts from zeroes. */
typedef struct lvds_history {
    lvds_symbols symbols; /* `clocks` is the room */
    uint64_t first;       /* the stream's clock at the start of `symbols` */
    uint64_t end;         /* and after the last one kept */
} lvds_history;

/* Appends the stream's next run. Clocks before `horizon` need not be kept. */
lvds_status lvds_history_keep(lvds_context *context, lvds_history *history, const lvds_mode *mode,
                              const lvds_symbols *run, uint64_t horizon);
void lvds_history_release(lvds_history *history);

#endif
