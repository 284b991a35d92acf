/* Reading each lane of a batch by what its samples allow, and keeping count of the doubts. */
#include <math.h>
#include <string.h>

#include "wire/receiver/serial.h"
#include "wire/recover/plane_reader.h"

enum {
    TELLING_EDGES = 32,   /* that show a lane's skew well enough to warn of it */
    MEASURED_PULSES = 512 /* edges of each batch; their widths change slowly */
};

/* Beyond this, a receiver could take either neighbour for the lane's bit. */
static const double HALF_BIT_SKEW = 0.47;

/* The bit of the batch whose centre is the first after `time`, or nearly. */
static size_t bit_after(const lvds_batch *batch, int64_t time, size_t near_clock)
{
    double bits =
        ((double)(time - batch->origin) - lvds_batch_time(batch, near_clock)) / batch->bit;
    double bit = ceil((double)(near_clock * LVDS_SLOTS) + bits - 0.5);
    return (size_t)fmin(fmax(bit, 0), (double)(batch->clocks * LVDS_SLOTS));
}

static lvds_lane_bits start_bits(const lvds_serial *serial, lvds_lane *lane)
{
    const lvds_batch *batch = &serial->batch;
    const lvds_waves *waves = serial->waves;
    lvds_lane_bits bits = {.clocks = batch->clocks,
                           .symbols = lane->symbols,
                           .recorded_to = batch->clocks * LVDS_SLOTS,
                           .weakest_nats = INFINITY,
                           .glitch_bit = SIZE_MAX};
    if (batch->first)
        bits.recorded_from = bit_after(batch, waves->start - (int64_t)lane->anchor, 0);
    if (batch->last && waves->ended)
        bits.recorded_to = bit_after(batch, waves->end - (int64_t)lane->anchor, batch->clocks);
    if (serial->plan->purpose != LVDS_FOR_SYMBOLS)
        bits.margins = memset(lane->margins, LVDS_FULL_MARGIN, batch->clocks * LVDS_SLOTS);
    return bits;
}

static lvds_status read_edges(lvds_serial *serial, lvds_lane *lane, lvds_lane_bits *bits)
{
    LVDS_TRY(lvds_serial_place(serial, lane));
    lvds_positions some = lane->placed.edges;
    some.count = LVDS_MIN(some.count, MEASURED_PULSES);
    lvds_pulse_widths_add(&lane->pulses, &lane->eye, some);
    lvds_edge_reader reader = {.kernels = &serial->waves->kernels,
                               .shapes = &serial->lane_shapes,
                               .eye = &lane->eye,
                               .pulses = &lane->pulses,
                               .rivals = &serial->rivals};
    lvds_read_edges(&reader, lane->placed.edges, bits);
    lane->is_placed = false;
    if (bits->glitch_bit == SIZE_MAX || serial->plan->purpose == LVDS_FOR_VOTES)
        return LVDS_OK;
    int64_t when = lvds_batch_when(&serial->batch, (int32_t)bits->glitch_bit * LVDS_ONE_BIT);
    lvds_warn_of_trace(serial->deferred, lane->trace, LVDS_WARN_GLITCH,
                       "has a glitch where it is sampled, first at %s; that bit is wrong",
                       lvds_waves_when(serial->waves, when).text);
    return LVDS_OK;
}

static lvds_status resample(lvds_serial *serial, size_t wave, double offset)
{
    return lvds_resample(&serial->volts->resampler, serial->waves, wave, &serial->batch, offset,
                         &serial->volts->training.volts);
}

static lvds_status read_volts(lvds_serial *serial, lvds_lane *lane, lvds_lane_bits *bits)
{
    LVDS_TRY(resample(serial, lane->wave, lane->anchor));
    lvds_volt_hints hints = {.swing = &serial->waves->wave[lane->wave].probe.swing,
                             .skew_bits = lane->eye.skew_bits,
                             .crosses = lane->placed.edges.count > 0,
                             .samples_per_bit = lvds_serial_samples_per_bit(serial)};
    lvds_read_volts(serial->volts, &lane->equaliser, &hints, bits);
    return LVDS_OK;
}

static void read_nearest(const lvds_serial *serial, lvds_lane *lane)
{
    const lvds_waves *waves = serial->waves;
    lvds_sample_grid grid = {&waves->wave[serial->plan->reference],
                             serial->plan->sample_period * (double)waves->scale};
    lvds_plane_read read = {&waves->wave[lane->wave], lane->anchor, lane->symbols};
    lvds_read_nearest(waves, &serial->batch, grid, &read, lane->margins);
}

static void check_skew(lvds_serial *serial, const lvds_lane *lane)
{
    const lvds_eye *eye = &lane->eye;
    if (serial->lane_clock || eye->counts.total < TELLING_EDGES ||
        !lvds_eye_is_coherent(eye, &serial->lane_shapes) || fabs(eye->skew_bits) < HALF_BIT_SKEW)
        return;
    /* Too little bandwidth moves the crossings of a flat colour, but not its pulse. */
    if (lane->equaliser.started &&
        fabs(lvds_pulse_centre_bits(&lane->equaliser.model.pulse)) < HALF_BIT_SKEW)
        return;
    lvds_warn_of_trace(serial->deferred, lane->trace, LVDS_WARN_SKEW,
                       "changes half a bit from its clock, where a receiver samples; it is read "
                       "between its edges, but may be a bit early or late, which --delay undoes");
}

/* The lane with the widest swing has had the longest runs, and among those the busiest shows most.
 */
static lvds_lane *most_telling_lane(const lvds_serial *serial)
{
    lvds_lane *best = NULL;
    double most = 0;
    for (size_t i = 0; i < serial->lane_count; i++) {
        lvds_lane *lane = serial->lanes[i];
        const lvds_swing *swing = &serial->waves->wave[lane->wave].probe.swing;
        double energy = pow(swing->high - swing->low, 2) * (double)lane->placed.edges.count;
        if (energy > most && lvds_serial_equalises(serial, lane->wave)) {
            most = energy;
            best = lane;
        }
    }
    return best;
}

static lvds_status learn_example(lvds_serial *serial)
{
    size_t reference = serial->plan->reference;
    if (serial->lane_clock) {
        lvds_lane *lane = serial->volts->has_example ? NULL : most_telling_lane(serial);
        if (!lane)
            return LVDS_OK;
        lvds_lane_bits bits = start_bits(serial, lane);
        LVDS_TRY(read_volts(serial, lane, &bits));
        lvds_learn_from_lane(serial->volts, &lane->equaliser);
    } else if (serial->batch.first && lvds_serial_equalises(serial, reference)) {
        LVDS_TRY(resample(serial, reference, 0));
        lvds_learn_from_clock(serial->volts, serial->plan->info.clocks[reference].inverted);
    }
    return LVDS_OK;
}

lvds_status lvds_serial_read_lanes(lvds_serial *serial)
{
    if (serial->volts)
        LVDS_TRY(learn_example(serial));
    for (size_t i = 0; i < serial->lane_count; i++) {
        lvds_lane *lane = serial->lanes[i];
        lvds_lane_bits bits = start_bits(serial, lane);
        if (serial->plan->info.undersampled)
            read_nearest(serial, lane);
        else if (lvds_serial_equalises(serial, lane->wave))
            LVDS_TRY(read_volts(serial, lane, &bits));
        else if (!lane->is_read)
            LVDS_TRY(read_edges(serial, lane, &bits));
        if (serial->corrected)
            check_skew(serial, lane);
        lvds_doubts_add(&serial->doubts.trace[lane->trace], &bits, &serial->batch);
    }
    return LVDS_OK;
}
