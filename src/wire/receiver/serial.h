/* Serial lanes to symbols, a batch at a time: time is recovered, corrected where the bits lack
 * margin, and each lane is read. Links run in step, so one clock is tracked, and the others only
 * say how late their links are. That also keeps the links paired across gaps. */
#ifndef LVDS_WIRE_RECEIVER_SERIAL_H
#define LVDS_WIRE_RECEIVER_SERIAL_H

#include "wire/measure/meter.h"
#include "wire/recover/deferred_warnings.h"
#include "wire/recover/edge_reader.h"
#include "wire/recover/lane_clock.h"
#include "wire/recover/phase_correction.h"
#include "wire/recover/volt_reader.h"
#include "wire/recover/word_aligner.h"

typedef struct lvds_secondary_clock {
    double offset; /* against the reference clock */
    double weight;
    bool reported;
} lvds_secondary_clock;

typedef struct lvds_lane {
    size_t trace;
    size_t wave;
    double anchor; /* how late its clock was when its eye was found; positions count from there */
    lvds_eye eye;
    lvds_eye earlier_eye; /* without this batch */
    lvds_pulse_widths pulses;
    lvds_equaliser equaliser;
    lvds_placed placed;
    bool is_placed; /* all its edges in this batch are */
    bool is_read;
    uint8_t symbols[LVDS_MOST_CLOCKS];
    uint8_t late_symbols[LVDS_MOST_CLOCKS];
    int8_t margins[LVDS_MOST_CLOCKS * LVDS_SLOTS];
} lvds_lane;

typedef struct lvds_serial {
    lvds_plan *plan;
    lvds_waves *waves;
    lvds_deferred_warnings *deferred;
    lvds_signal_meter *meter;

    lvds_recovered_clock recovered; /* with a clock lane, */
    lvds_lane_clock *lane_clock;    /* and without */
    lvds_word_aligner aligner;
    lvds_batch batch;
    lvds_batch uncorrected; /* valid if `corrected` */
    bool corrected;
    uint64_t batches;
    bool after_gap; /* of the next block */

    lvds_secondary_clock clocks[LVDS_MAX_LINKS];
    lvds_eye clock_eye;
    lvds_placed clock_edges;
    lvds_placed scratch;
    lvds_edge_shapes clock_shapes;
    lvds_edge_shapes lane_shapes;
    lvds_phase_correction correction;
    lvds_rival_timings rivals;
    lvds_volt_reader *volts; /* NULL unless voltages are equalised */

    lvds_lane *all_lanes;
    lvds_lane *lanes[LVDS_MAX_TRACES]; /* those that are wanted */
    size_t lane_count;
    lvds_bit_doubts doubts;
    double times[LVDS_MOST_CLOCKS + 1];
    double lateness[LVDS_MAX_TRACES];
} lvds_serial;

/* `serial` is zeroed but for its first four fields. */
lvds_status lvds_serial_start(lvds_serial *serial);
void lvds_serial_release(lvds_serial *serial);
lvds_status lvds_serial_read(lvds_serial *serial, lvds_trace_block *block);
/* These two are of the traces whose bits are set in `lanes`. The second tells the meter. */
void lvds_serial_tell_doubts(lvds_serial *serial, uint64_t lanes);
void lvds_serial_describe_instrument(const lvds_serial *serial, uint64_t lanes);

/* The steps of a batch. */

/* Times a clock against the reference clock, and says if it is not in step. */
lvds_status lvds_serial_time_clock(lvds_serial *serial, size_t clock);
/* Makes the batch from the lanes' edges. */
lvds_status lvds_serial_track_lanes(lvds_serial *serial);
/* Keeps the eyes up to date, and corrects the batch unless every bit has margin to spare. */
lvds_status lvds_serial_time_lanes(lvds_serial *serial);
/* Reads the lanes that are not yet read. */
lvds_status lvds_serial_read_lanes(lvds_serial *serial);

/* Places all of a lane's edges in the batch, unless they are. */
lvds_status lvds_serial_place(lvds_serial *serial, lvds_lane *lane);
/* Adds those edges to its eye. */
lvds_status lvds_serial_learn_eye(lvds_serial *serial, lvds_lane *lane);
/* How late a lane's bits are against the batch, in the waves' time. */
double lvds_serial_offset(const lvds_serial *serial, const lvds_lane *lane);
/* NaN where edges have exact times. */
double lvds_serial_samples_per_bit(const lvds_serial *serial);
/* Whether this batch's voltages go through the equaliser. */
bool lvds_serial_equalises(const lvds_serial *serial, size_t wave);

#endif
