/* Serial lanes to symbols, a batch at a time. Links run in step, so one clock is tracked, and the
 * others only say how late their links are. That also keeps the links paired across gaps. */
#ifndef LVDS_WIRE_RECOVER_SERIAL_H
#define LVDS_WIRE_RECOVER_SERIAL_H

#include "wire/measure/meter.h"
#include "wire/recover/deferred_warnings.h"

typedef struct lvds_secondary_clock {
    double offset; /* against the reference clock */
    double weight;
    bool reported;
} lvds_secondary_clock;

typedef struct lvds_serial {
    lvds_plan *plan;
    lvds_waves *waves;
    lvds_deferred_warnings *deferred;
    lvds_meter *meter;
    lvds_recovered_clock recovered;
    lvds_batch batch;
    uint64_t batches;
    bool coarse; /* so few samples a bit that the lanes may have to help to keep time */
    bool helped; /* they do in this batch */
    lvds_secondary_clock clocks[LVDS_MAX_LINKS];
    lvds_eye eyes[LVDS_MAX_TRACES];
    lvds_circle circle;
    lvds_pulls pulls;
    lvds_sample_span spans[LVDS_MOST_SPANS];
    int32_t *positions;
    size_t position_room;
    uint8_t symbols[LVDS_MAX_TRACES][LVDS_MOST_CLOCKS];
    uint8_t early_symbols[LVDS_MAX_TRACES][LVDS_MOST_CLOCKS];
} lvds_serial;

/* `serial` is zeroed but for its first four fields. */
void lvds_serial_start(lvds_serial *serial);
void lvds_serial_release(lvds_serial *serial);
lvds_status lvds_serial_read(lvds_serial *serial, lvds_trace_block *block);

/* The first `most` edges of a wave that is `offset` late, in the batch's first `clocks`. */
lvds_status lvds_serial_place(lvds_serial *serial, size_t wave, double offset, size_t clocks,
                              size_t most, lvds_edges *edges, lvds_positions *positions);
/* Times a clock against the reference clock, and says if it is not in step. */
lvds_status lvds_serial_time_clock(lvds_serial *serial, size_t clock);

#endif
