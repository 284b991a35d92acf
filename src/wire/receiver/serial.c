/* The order of a batch's steps, and the blocks that come of them. */
#include "wire/receiver/serial.h"

#include <math.h>
#include <stdlib.h>

/* Samples in a clock up to which planes are quicker than edges. */
enum { DENSEST_PERIOD = 224 };

/* Bounded jitter beyond this shuts the eye anyway. */
static const double WIDEST_JITTER_BITS = 0.3;
/* Shapes are tabulated again when the sampling interval in bits has changed by this part. */
static const double SHAPE_TOLERANCE = 0.05;

/* A voltage that the user gave a threshold for is sliced there. */
static bool wants_equaliser(const lvds_plan *plan)
{
    return plan->info.kind == LVDS_SIGNAL_ANALOG && !plan->signals->info->timed &&
           !plan->info.undersampled && isnan(plan->threshold) &&
           plan->period < LVDS_SLOTS * LVDS_FINEST_RESAMPLED;
}

static lvds_status start_clock(lvds_serial *serial)
{
    const lvds_plan *plan = serial->plan;
    double scale = (double)serial->waves->scale;
    if (plan->info.clock_count == 0) {
        serial->lane_clock = lvds_alloc(plan->context, 1, sizeof *serial->lane_clock);
        if (!serial->lane_clock)
            return LVDS_ERROR_MEMORY;
        lvds_lane_clock_init(serial->lane_clock, serial->waves, plan->period * scale / LVDS_SLOTS,
                             plan->sample_period * LVDS_SLOTS / plan->period);
        return LVDS_OK;
    }
    const lvds_trace_clock *reference = &plan->info.clocks[plan->reference];
    lvds_clock_model model = {.wave = plan->reference,
                              .name = reference->name,
                              .inverted = reference->inverted,
                              .period = plan->period * scale,
                              .low = plan->low,
                              .low_error = plan->low_error,
                              .sample_period = plan->sample_period * scale,
                              .undersampled = plan->info.undersampled,
                              .expects_noise = plan->purpose == LVDS_FOR_VOTES};
    /* Votes outlast noise that would break the lock. The clock's shorter pulse is three bits, so a
     * mean over two keeps its edges and takes most of that noise away. */
    if (model.expects_noise && serial->volts)
        serial->waves->wave[plan->reference].mean.length =
            (size_t)fmin(round(2 * plan->period / LVDS_SLOTS), LVDS_LONGEST_MEAN);
    lvds_recovered_clock_init(&serial->recovered, serial->waves, &model);
    return LVDS_OK;
}

lvds_status lvds_serial_start(lvds_serial *serial)
{
    const lvds_plan *plan = serial->plan;
    lvds_waves *waves = serial->waves;
    if (plan->period <= DENSEST_PERIOD)
        lvds_waves_prefer_planes(waves, plan->reference);
    waves->lag = waves->scale > 1 ? (int64_t)(plan->period * (double)waves->scale / 2) : 0;
    waves->keep_samples = wants_equaliser(plan);
    serial->correction.kernels = lvds_recovery_kernels_for(plan->context->cpu);
    serial->all_lanes = lvds_alloc(plan->context, plan->info.count + 1, sizeof *serial->all_lanes);
    if (waves->keep_samples)
        serial->volts = lvds_alloc(plan->context, 1, sizeof *serial->volts);
    if (!serial->all_lanes || (waves->keep_samples && !serial->volts))
        return LVDS_ERROR_MEMORY;
    if (serial->volts)
        serial->volts->resampler.kernels = serial->volts->training.kernels =
            serial->correction.kernels;
    for (size_t t = 0; t < plan->info.count; t++) {
        serial->all_lanes[t].trace = t;
        serial->all_lanes[t].wave = lvds_plan_wave(plan, t);
    }
    return start_clock(serial);
}

void lvds_serial_release(lvds_serial *serial)
{
    for (size_t t = 0; serial->all_lanes && t < serial->plan->info.count; t++)
        free(serial->all_lanes[t].placed.edges.at);
    if (serial->volts)
        lvds_resampler_release(&serial->volts->resampler);
    lvds_word_aligner_release(&serial->aligner);
    free(serial->all_lanes);
    free(serial->volts);
    free(serial->lane_clock);
    free(serial->clock_edges.edges.at);
    free(serial->scratch.edges.at);
}

static void list_lanes(lvds_serial *serial)
{
    serial->lane_count = 0;
    serial->corrected = serial->rivals.any = false;
    for (size_t t = 0; t < serial->plan->info.count; t++) {
        lvds_lane *lane = &serial->all_lanes[t];
        lane->is_placed = lane->is_read = false;
        if (serial->waves->wave[lane->wave].wanted)
            serial->lanes[serial->lane_count++] = lane;
    }
}

/* A logic edge lies anywhere between two samples. A voltage's is interpolated, more or less well,
 * and a synchronous sampler's is always at the same place.
 */
static void tabulate_shapes(lvds_serial *serial, double bit)
{
    double interval_bits = serial->plan->sample_period * (double)serial->waves->scale / bit;
    bool exact = serial->plan->info.kind == LVDS_SIGNAL_ANALOG || serial->plan->synchronous;
    double sample_bits = exact ? 0 : interval_bits;
    if (serial->lane_shapes.period_bits > 0 &&
        fabs(sample_bits - serial->lane_shapes.sample_bits) <= SHAPE_TOLERANCE * sample_bits)
        return;
    lvds_edge_shapes_init(&serial->lane_shapes, 1, sample_bits,
                          sample_bits / 2 + WIDEST_JITTER_BITS);
    /* The clock's edges are told apart by their order, so they may stray by more than half a bit.
     */
    if (!serial->lane_clock)
        lvds_edge_shapes_init(&serial->clock_shapes, interval_bits > 1 ? 4 : 2, sample_bits,
                              fmax(sample_bits / 2 + WIDEST_JITTER_BITS, interval_bits / 2));
}

static lvds_status follow_clocks(lvds_serial *serial)
{
    const lvds_batch *batch = &serial->batch;
    LVDS_TRY(lvds_recovered_clock_next(&serial->recovered, &serial->batch));
    if (batch->first)
        tabulate_shapes(serial, batch->bit);
    lvds_meter_batch(serial->meter, batch, &serial->recovered);
    for (size_t c = 0; c < serial->plan->info.clock_count; c++) {
        if (c == serial->plan->reference)
            lvds_meter_count_cycles(serial->meter, c, 2 * batch->clocks);
        else
            LVDS_TRY(lvds_serial_time_clock(serial, c));
        if (lvds_meter_is_on(serial->meter) && !serial->clocks[c].reported)
            LVDS_TRY(lvds_meter_clock(serial->meter, c, batch, &serial->recovered,
                                      serial->clocks[c].offset));
    }
    return LVDS_OK;
}

/* Lanes are measured against the clock lane alone, as a panel would see them. */
static lvds_status measure_lanes(lvds_serial *serial)
{
    const lvds_batch *batch =
        serial->corrected && !serial->lane_clock ? &serial->uncorrected : &serial->batch;
    bool measured = lvds_meter_is_on(serial->meter) && !serial->plan->info.undersampled;
    serial->waves->keep_readings = measured;
    for (size_t i = 0; measured && i < serial->lane_count; i++) {
        const lvds_lane *lane = serial->lanes[i];
        double offset = lvds_serial_offset(serial, lane);
        double clock = serial->clocks[serial->plan->info.traces[lane->trace].clock].offset;
        LVDS_TRY(lvds_meter_lane(serial->meter, lane->trace, batch, offset, offset - clock));
    }
    return LVDS_OK;
}

static lvds_status read_batch(lvds_serial *serial)
{
    list_lanes(serial);
    if (serial->lane_clock) {
        tabulate_shapes(serial, serial->lane_clock->bit);
        LVDS_TRY(lvds_serial_track_lanes(serial));
    } else {
        LVDS_TRY(follow_clocks(serial));
    }
    LVDS_TRY(lvds_serial_time_lanes(serial));
    LVDS_TRY(lvds_serial_read_lanes(serial));
    LVDS_TRY(measure_lanes(serial));
    lvds_correction_advance(&serial->correction, &serial->batch, serial->corrected);
    if (serial->lane_clock)
        lvds_lane_clock_finish(serial->lane_clock, &serial->batch);
    serial->after_gap |= serial->batch.first && serial->batches > 0;
    serial->batches++;
    return LVDS_OK;
}

/* The batch's words from `first` up to `end`. Without `all_times` only the outer two are filled. */
static lvds_words words_of(lvds_serial *serial, size_t first, size_t end, bool all_times)
{
    lvds_words words = {.clocks = end - first, .times = serial->times + first};
    for (size_t clock = first; clock <= end; clock += all_times ? 1 : LVDS_MAX(end - first, 1))
        serial->times[clock] = lvds_batch_time(&serial->batch, clock);
    for (size_t i = 0; i < serial->lane_count; i++) {
        lvds_lane *lane = serial->lanes[i];
        words.symbols[lane->trace] = lane->symbols + first;
        if (serial->plan->purpose != LVDS_FOR_SYMBOLS)
            words.margins[lane->trace] = lane->margins + first * LVDS_SLOTS;
    }
    return words;
}

/* How long before a word and after it the samples must reach. To the centres of its outer bits is
 * enough, unless the bandwidth is so low that a bit is decided from its neighbours' voltages. */
static double needed_around(const lvds_serial *serial)
{
    bool narrow = false;
    for (size_t i = 0; i < serial->lane_count; i++) {
        const lvds_equaliser *equaliser = &serial->lanes[i]->equaliser;
        narrow |= equaliser->started && isfinite(lvds_pulse_bandwidth(&equaliser->model.pulse));
    }
    return (narrow ? LVDS_PULSE_BITS : -0.5) * serial->batch.bit;
}

/* Leaves out the symbols at either end whose bits were not all recorded. */
static lvds_words recorded_words(lvds_serial *serial)
{
    const lvds_batch *batch = &serial->batch;
    const lvds_waves *waves = serial->waves;
    double earliest = 0;
    double latest = 0;
    for (size_t c = 0; c < LVDS_MAX_LINKS; c++) {
        earliest = fmin(earliest, serial->clocks[c].offset);
        latest = fmax(latest, serial->clocks[c].offset);
    }
    size_t first = 0;
    size_t end = batch->clocks;
    double needed = batch->first || batch->last ? needed_around(serial) : 0;
    while (batch->first && first + 1 < end &&
           lvds_batch_time(batch, first) + earliest - needed <
               (double)(waves->start - batch->origin))
        first++;
    while (batch->last && waves->ended && first + 1 < end &&
           lvds_batch_time(batch, end) + latest + needed > (double)(waves->end - batch->origin))
        end--;
    return words_of(serial, first, end, serial->plan->purpose != LVDS_FOR_SYMBOLS);
}

static uint64_t coherent_lanes(const lvds_serial *serial)
{
    uint64_t lanes = 0;
    for (size_t i = 0; i < serial->lane_count; i++) {
        const lvds_eye *eye = &serial->lanes[i]->eye;
        if (!eye->fitted || lvds_eye_is_coherent(eye, &serial->lane_shapes) || serial->volts)
            lanes |= (uint64_t)1 << serial->lanes[i]->trace;
    }
    return lanes;
}

static void warn_of_unsure_gap(const lvds_serial *serial)
{
    lvds_warn(
        serial->plan->context,
        "%s: no lane moves for a while before %s, and it is unsure for how many bits, so words may "
        "be cut in the wrong place; probe the clock lane, or turn spread spectrum off",
        serial->plan->info.name,
        lvds_waves_when(serial->waves, lvds_batch_when(&serial->batch, 0)).text);
}

static lvds_status read_aligned(lvds_serial *serial, lvds_words *words)
{
    lvds_context *context = serial->plan->context;
    for (;;) {
        const lvds_words *aligned = NULL;
        LVDS_TRY(lvds_word_aligner_take(context, &serial->aligner,
                                        LVDS_BATCH_SPANS * LVDS_SPAN_CLOCKS, &aligned));
        if (aligned->clocks > 0) {
            *words = *aligned;
            break;
        }
        LVDS_TRY(read_batch(serial));
        lvds_words unaligned = words_of(serial, 0, serial->batch.clocks, true);
        bool was_sure = !serial->aligner.unsure;
        LVDS_TRY(lvds_word_aligner_put(context, &serial->aligner, &unaligned,
                                       coherent_lanes(serial), serial->batch.last));
        if (was_sure && serial->aligner.unsure)
            warn_of_unsure_gap(serial);
    }
    lvds_meter_cycles(serial->meter, words->clocks, words->times[words->clocks] - words->times[0],
                      serial->after_gap);
    return LVDS_OK;
}

/* Tells where the samples under each bit are. */
static void add_times(lvds_serial *serial, const lvds_words *words, lvds_trace_block *block)
{
    double unit = lvds_waves_unit(serial->waves);
    if (serial->plan->purpose == LVDS_FOR_SYMBOLS || isnan(unit))
        return;
    for (size_t clock = 0; clock <= words->clocks; clock++)
        serial->times[clock] =
            lvds_waves_seconds(serial->waves, (double)serial->batch.origin + words->times[clock]);
    for (size_t i = 0; i < serial->lane_count; i++)
        serial->lateness[serial->lanes[i]->trace] =
            lvds_serial_offset(serial, serial->lanes[i]) * unit;
    block->times = serial->times;
    block->lateness = serial->lateness;
}

lvds_status lvds_serial_read(lvds_serial *serial, lvds_trace_block *block)
{
    const lvds_waves *waves = serial->waves;
    lvds_words words = {0};
    if (serial->lane_clock) {
        LVDS_TRY(read_aligned(serial, &words));
    } else {
        LVDS_TRY(read_batch(serial));
        words = recorded_words(serial);
    }
    double length = words.times[words.clocks] - words.times[0];
    *block = (lvds_trace_block){
        .clocks = words.clocks,
        .start = lvds_waves_seconds(waves, (double)serial->batch.origin + words.times[0]),
        .period = length / (double)words.clocks * lvds_waves_unit(waves),
        .after_gap = serial->after_gap};
    serial->after_gap = false;
    for (size_t t = 0; t < serial->plan->info.count; t++) {
        bool wanted = waves->wave[lvds_plan_wave(serial->plan, t)].wanted;
        block->trace[t] = wanted ? words.symbols[t] : NULL;
        block->margins[t] = wanted ? words.margins[t] : NULL;
    }
    add_times(serial, &words, block);
    return LVDS_OK;
}
