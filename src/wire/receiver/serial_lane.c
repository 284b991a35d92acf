/* What the steps of a batch need to know of a lane. */
#include <math.h>

#include "wire/receiver/serial.h"

lvds_status lvds_serial_place(lvds_serial *serial, lvds_lane *lane)
{
    enum { MOST_SKEW_BITS = 3 }; /* with what the correction may add */
    const lvds_batch *batch = &serial->batch;
    if (lane->is_placed)
        return LVDS_OK;
    lane->is_placed = true;
    lvds_edge_range range = {.wave = lane->wave,
                             .offset = lane->anchor,
                             .lead = MOST_SKEW_BITS * batch->bit,
                             .trail = MOST_SKEW_BITS * batch->bit,
                             .clocks = batch->spans * LVDS_SPAN_CLOCKS,
                             .most = SIZE_MAX};
    return lvds_place_edges(serial->waves, batch, range, &lane->placed);
}

lvds_status lvds_serial_learn_eye(lvds_serial *serial, lvds_lane *lane)
{
    LVDS_TRY(lvds_serial_place(serial, lane));
    lvds_phase_counts counts = lvds_count_phases(lane->placed.edges, &serial->lane_shapes);
    lvds_eye_learn(&lane->eye, &serial->lane_shapes, &counts, false);
    return LVDS_OK;
}

double lvds_serial_offset(const lvds_serial *serial, const lvds_lane *lane)
{
    return lane->anchor + lane->eye.skew_bits * serial->batch.bit;
}

double lvds_serial_samples_per_bit(const lvds_serial *serial)
{
    double sample_period = serial->plan->sample_period * (double)serial->waves->scale;
    return sample_period > 0 ? serial->batch.bit / sample_period : NAN;
}

bool lvds_serial_equalises(const lvds_serial *serial, size_t wave)
{
    return serial->volts && serial->waves->wave[wave].analog &&
           serial->waves->wave[wave].sample_count > 0 &&
           lvds_serial_samples_per_bit(serial) < 2 * LVDS_FINEST_RESAMPLED;
}
