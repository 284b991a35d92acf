/* What reading the lanes has shown of the instrument, for warnings and for error bars. */
#include <math.h>

#include "wire/receiver/serial.h"

enum { DEVIATIONS = 3 }; /* that an error bar covers */

static const lvds_pulse_response *trained_pulse(const lvds_lane *lane)
{
    return lvds_equaliser_is_trained(&lane->equaliser) ? &lane->equaliser.model.pulse : NULL;
}

/* The least of any lane. */
static double find_bandwidth_hz(const lvds_serial *serial, uint64_t lanes)
{
    double least = INFINITY;
    for (size_t i = 0; i < serial->lane_count; i++) {
        const lvds_pulse_response *pulse = trained_pulse(serial->lanes[i]);
        if (pulse && lanes >> serial->lanes[i]->trace & 1)
            least = fmin(least, lvds_pulse_bandwidth(pulse));
    }
    return isfinite(least) ? least / (serial->batch.bit * lvds_waves_unit(serial->waves)) : NAN;
}

void lvds_serial_tell_doubts(lvds_serial *serial, uint64_t lanes)
{
    if (!lvds_doubts_are_due(&serial->doubts, lanes))
        return;
    lvds_instrument instrument = {.info = &serial->plan->info,
                                  .waves = serial->waves,
                                  .samples_per_bit = lvds_serial_samples_per_bit(serial),
                                  .bandwidth_hz = find_bandwidth_hz(serial, lanes)};
    lvds_doubts_tell(&serial->doubts, lanes, &instrument);
}

static lvds_blur blur_of(const lvds_pulse_response *pulse)
{
    return (lvds_blur){.edge_bits = lvds_pulse_interference_bits(pulse),
                       .swing = 2 * lvds_pulse_amplitude(pulse)};
}

void lvds_serial_describe_instrument(const lvds_serial *serial, uint64_t lanes)
{
    lvds_signal_meter *meter = serial->meter;
    meter->quality.confidence = lvds_doubts_sum(&serial->doubts, lanes);
    meter->quality.bandwidth_hz = find_bandwidth_hz(serial, lanes);
    meter->quality.rate_error = DEVIATIONS * serial->aligner.mender.counter.error;
    if (serial->volts && serial->volts->has_example)
        meter->clock_blur = blur_of(&serial->volts->example.pulse);
    for (size_t i = 0; i < serial->lane_count; i++) {
        const lvds_lane *lane = serial->lanes[i];
        const lvds_pulse_response *pulse = trained_pulse(lane);
        /* One edge of a single bit may make all of its narrowing. */
        lvds_blur blur = {.edge_bits = lvds_pulse_narrowing_bits(&lane->pulses)};
        if (lane->equaliser.started)
            blur.edge_bits = meter->clock_blur.edge_bits;
        meter->lane_blurs[lane->trace] = pulse ? blur_of(pulse) : blur;
    }
}
