/* Reading each lane at the centre of its own eye. */
#include "wire/recover/serial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    DENSEST_PERIOD = 224, /* samples in a clock up to which planes are quicker than edges */
    GLANCED_EDGES = 64,   /* of a lane whose eye is known and wide, */
    GLANCE_EVERY = 4      /* in one of this many batches */
};

static const double COARSE_RATIO = 3.45;
static const double SPIKE_RATIO = 3.3; /* above it, a pulse of one sample is a glitch */
static const double MARGIN = 0.12;     /* of a bit, either side of a sampling point */

void lvds_serial_start(lvds_serial *serial)
{
    const lvds_plan *plan = serial->plan;
    lvds_waves *waves = serial->waves;
    double scale = (double)waves->scale;
    const lvds_trace_clock *reference = &plan->info.clocks[plan->reference];
    lvds_clock_model model = {plan->reference,      reference->name, reference->inverted,
                              plan->period * scale, plan->low,       plan->sample_period * scale};
    if (plan->period <= DENSEST_PERIOD)
        lvds_waves_prefer_planes(waves, plan->reference);
    waves->lag = waves->scale > 1 ? (int64_t)(model.period / 2) : 0;
    double ratio = plan->period / LVDS_SLOTS / plan->sample_period;
    serial->coarse = ratio > 1.2 && ratio < COARSE_RATIO;
    lvds_recovered_clock_init(&serial->recovered, waves, &model);
    lvds_circle_init(&serial->circle);
}

void lvds_serial_release(lvds_serial *serial)
{
    free(serial->positions);
}

lvds_status lvds_serial_place(lvds_serial *serial, size_t wave, double offset, size_t clocks,
                              size_t most, lvds_edges *edges, lvds_positions *positions)
{
    const lvds_batch *batch = &serial->batch;
    LVDS_TRY(lvds_waves_edges(serial->waves, wave, lvds_batch_tick(batch, 0, offset),
                              lvds_batch_tick(batch, clocks, offset), most, edges));
    LVDS_TRY(lvds_reserve(serial->plan->context, &serial->positions, &serial->position_room,
                          edges->count, sizeof *serial->positions));
    lvds_batch_place(batch, *edges, offset, serial->positions);
    *positions = (lvds_positions){serial->positions, edges->count};
    return LVDS_OK;
}

static double offset_of(const lvds_serial *serial, size_t trace)
{
    return serial->clocks[serial->plan->info.traces[trace].clock].offset + serial->eyes[trace].skew;
}

/* Moves a trace to the clock that it has clearly the least skew against. */
static void choose_clock(lvds_serial *serial, size_t trace)
{
    double bit = serial->batch.bit;
    double offset = offset_of(serial, trace);
    lvds_eye *eye = &serial->eyes[trace];
    for (unsigned c = 0; c < serial->plan->info.clock_count; c++) {
        double skew = remainder(offset - serial->clocks[c].offset, bit);
        if (fabs(skew) < fabs(eye->skew) - 0.1 * bit) {
            eye->skew = skew;
            serial->plan->info.traces[trace].clock = c;
        }
    }
}

/* Keeps a lane's eye up to date. `thorough` gets whether all its edges deserve a look. */
static lvds_status find_eye(lvds_serial *serial, size_t trace, bool *thorough)
{
    const lvds_batch *batch = &serial->batch;
    lvds_eye *eye = &serial->eyes[trace];
    eye->weight = batch->first ? 0 : eye->weight;
    bool young = lvds_eye_is_young(eye);
    *thorough = young || serial->helped || eye->narrow;
    if (!*thorough && (serial->batches + trace) % GLANCE_EVERY)
        return LVDS_OK;
    lvds_edges edges;
    lvds_positions positions;
    LVDS_TRY(lvds_serial_place(serial, lvds_plan_wave(serial->plan, trace),
                               offset_of(serial, trace), batch->spans * LVDS_SPAN_CLOCKS,
                               *thorough ? SIZE_MAX : GLANCED_EDGES, &edges, &positions));
    if (edges.count == 0) {
        *thorough = false;
        return LVDS_OK;
    }
    double moved = lvds_eye_learn(eye, &serial->circle, positions, batch->bit);
    if (serial->helped && eye->coherent)
        lvds_pulls_add(&serial->pulls, &serial->circle, positions, moved);
    if (young && serial->plan->any_clock[trace])
        choose_clock(serial, trace);
    if (eye->weight > 32 && eye->coherent && fabs(eye->skew) > 0.47 * batch->bit)
        lvds_warn_of_trace(
            serial->deferred, trace, LVDS_WARN_SKEW,
            "changes half a bit from its clock, where a receiver samples; it is read "
            "between its edges, but may be a bit early or late, which --delay undoes");
    *thorough |= eye->narrow;
    return LVDS_OK;
}

static void inspect(lvds_serial *serial, size_t trace, lvds_edges edges, lvds_positions positions)
{
    lvds_eye_faults faults = lvds_eye_inspect(&serial->eyes[trace], positions);
    if (faults.glitch < edges.count)
        lvds_warn_of_trace(serial->deferred, trace, LVDS_WARN_GLITCH,
                           "has a glitch where it is sampled, first at %s; that bit is wrong",
                           lvds_waves_when(serial->waves, edges.times[faults.glitch]).text);
    if (faults.closed < edges.count)
        lvds_warn_of_trace(serial->deferred, trace, LVDS_WARN_EYE,
                           "has a closed eye: it changes where it is sampled, first at %s, so bits "
                           "may be wrong; %scheck the probe, the threshold and the clock",
                           lvds_waves_when(serial->waves, edges.times[faults.closed]).text,
                           serial->coarse ? "use a higher sample rate, or " : "");
}

/* Puts the centres of the bits in the kernel's terms, if they fit. */
static bool convert_spans(lvds_serial *serial, size_t count)
{
    enum { ONE = 1 << LVDS_SPAN_FRACTION, POSITIVE = 1 << 28 };
    const lvds_batch *batch = &serial->batch;
    double first = floor(batch->start[0]);
    if (batch->start[count] - first > 0x1p29 / ONE)
        return false;
    int32_t base = (int32_t)(batch->origin + (int64_t)first - serial->waves->base) * ONE - POSITIVE;
    for (size_t s = 0; s < count; s++) {
        double step = batch->step[s] * ONE;
        int32_t rounded = (int32_t)(step + 0.5);
        /* Anchored in the middle, where the rounding of the step does least harm. */
        double start = (batch->start[s] - first) * ONE + step * 14 - rounded * 13.5;
        serial->spans[s] = (lvds_sample_span){(int32_t)(start + POSITIVE) + base, rounded};
    }
    return true;
}

static void sample_slowly(const lvds_serial *serial, size_t trace, double offset, size_t span,
                          uint8_t *symbols)
{
    const lvds_batch *batch = &serial->batch;
    const lvds_wave *wave = &serial->waves->wave[lvds_plan_wave(serial->plan, trace)];
    symbols += span * LVDS_SPAN_CLOCKS;
    for (unsigned bit = 0; bit < LVDS_SPAN_BITS; bit++) {
        double time = batch->start[span] + (bit + 0.5) * batch->step[span] + offset;
        unsigned value =
            lvds_wave_sample(serial->waves, wave, batch->origin + (int64_t)floor(time));
        symbols[bit / LVDS_SLOTS] =
            (uint8_t)(((unsigned)symbols[bit / LVDS_SLOTS] << 1 | value) & 0x7f);
    }
}

/* Reads the lanes so many bits `late`. The spans at either end of a lock may reach past the
 * samples, so they go the slow way. */
static void sample_planes(lvds_serial *serial, double late, uint8_t (*symbols)[LVDS_MOST_CLOCKS])
{
    enum { END_SPANS = 2 };
    const lvds_waves *waves = serial->waves;
    size_t count = (serial->batch.clocks + LVDS_SPAN_CLOCKS - 1) / LVDS_SPAN_CLOCKS;
    size_t from = !convert_spans(serial, count)
                      ? count
                      : LVDS_MIN(count, serial->batch.first ? END_SPANS : 0);
    size_t to = LVDS_MAX(from, count - LVDS_MIN(count, serial->batch.last ? END_SPANS : 0));
    lvds_sample_lane lanes[LVDS_MAX_TRACES];
    size_t lane_count = 0;
    for (size_t t = 0; t < serial->plan->info.count; t++) {
        const lvds_wave *wave = &waves->wave[lvds_plan_wave(serial->plan, t)];
        if (!wave->wanted)
            continue;
        double offset = offset_of(serial, t) + late * serial->batch.bit;
        for (size_t s = 0; s < from; s++)
            sample_slowly(serial, t, offset, s, symbols[t]);
        for (size_t s = to; s < count; s++)
            sample_slowly(serial, t, offset, s, symbols[t]);
        lanes[lane_count++] =
            (lvds_sample_lane){(const uint8_t *)lvds_wave_plane(waves, wave),
                               2 * (int32_t)(offset * (1 << (LVDS_SPAN_FRACTION - 1))), symbols[t]};
    }
    waves->kernels.sample_spans(serial->spans, from, to, lanes, lane_count);
}

/* Whether every lane reads the same a little early and a little late, so that a better recovered
 * clock would change nothing. Planes tell that far sooner than the lanes' edges could help. */
static bool has_margin(lvds_serial *serial)
{
    if (!serial->waves->dense)
        return false;
    sample_planes(serial, -MARGIN, serial->early_symbols);
    sample_planes(serial, MARGIN, serial->symbols);
    for (size_t t = 0; t < serial->plan->info.count; t++)
        if (serial->waves->wave[lvds_plan_wave(serial->plan, t)].wanted &&
            memcmp(serial->early_symbols[t], serial->symbols[t], serial->batch.clocks) != 0)
            return false;
    return true;
}

/* Checks and measures a lane's edges as far as is due, and reads it if it is not in a plane. */
static lvds_status read_lane(lvds_serial *serial, size_t trace, bool thorough)
{
    const lvds_batch *batch = &serial->batch;
    lvds_waves *waves = serial->waves;
    size_t wave = lvds_plan_wave(serial->plan, trace);
    double offset = offset_of(serial, trace);
    bool listed = waves->wave[wave].listed;
    bool measured = lvds_meter_is_on(serial->meter);
    thorough = thorough || listed ||
               (batch->bit > SPIKE_RATIO &&
                lvds_waves_has_spike(waves, wave, lvds_batch_tick(batch, 0, offset),
                                     lvds_batch_tick(batch, batch->clocks, offset)));
    lvds_edges edges = {0};
    lvds_positions positions = {0};
    if (thorough || measured)
        LVDS_TRY(
            lvds_serial_place(serial, wave, offset, batch->clocks, SIZE_MAX, &edges, &positions));
    if (thorough)
        inspect(serial, trace, edges, positions);
    if (measured)
        lvds_meter_lane(serial->meter, trace, batch, positions, offset, serial->eyes[trace].skew);
    if (listed)
        lvds_read_edges(&waves->kernels, positions, edges.level, batch->clocks,
                        serial->symbols[trace]);
    return LVDS_OK;
}

static lvds_status follow_clocks(lvds_serial *serial)
{
    const lvds_batch *batch = &serial->batch;
    lvds_meter_batch(serial->meter, batch, &serial->recovered);
    for (size_t c = 0; c < serial->plan->info.clock_count; c++) {
        if (c == serial->plan->reference)
            lvds_meter_count_cycles(serial->meter, c, 2 * batch->clocks);
        else
            LVDS_TRY(lvds_serial_time_clock(serial, c));
        if (!lvds_meter_is_on(serial->meter) || serial->clocks[c].reported)
            continue;
        lvds_edges edges;
        lvds_positions positions;
        double offset = serial->clocks[c].offset;
        LVDS_TRY(lvds_serial_place(serial, c, offset, batch->clocks, SIZE_MAX, &edges, &positions));
        lvds_meter_clock(serial->meter, c, batch, &serial->recovered, edges, positions, offset);
    }
    return LVDS_OK;
}

/* Leaves out the symbols at either end whose bits were not all recorded. */
static void fill_block(const lvds_serial *serial, lvds_trace_block *block)
{
    const lvds_batch *batch = &serial->batch;
    const lvds_waves *waves = serial->waves;
    double earliest = 0;
    double latest = 0;
    for (size_t c = 0; c < LVDS_MAX_LINKS; c++) {
        earliest = fmin(earliest, serial->clocks[c].offset);
        latest = fmax(latest, serial->clocks[c].offset);
    }
    size_t first = batch->first && batch->start[0] + earliest + batch->bit / 2 <
                                       (double)(waves->start - batch->origin);
    size_t end = batch->clocks;
    if (batch->last && waves->ended)
        end -= lvds_batch_time(batch, end) + latest - batch->bit / 2 >
               (double)(waves->end - batch->origin);
    *block = (lvds_trace_block){
        .clocks = end - first,
        .start = lvds_waves_seconds(waves, (double)batch->origin + lvds_batch_time(batch, first)),
        .period = batch->bit * LVDS_SLOTS * lvds_waves_unit(waves),
        .after_gap = batch->first && serial->batches > 0};
    for (size_t t = 0; t < serial->plan->info.count; t++)
        if (waves->wave[lvds_plan_wave(serial->plan, t)].wanted)
            block->trace[t] = serial->symbols[t] + first;
}

lvds_status lvds_serial_read(lvds_serial *serial, lvds_trace_block *block)
{
    const lvds_plan *plan = serial->plan;
    const lvds_wave *lanes = serial->waves->wave + lvds_plan_wave(plan, 0);
    lvds_batch *batch = &serial->batch;
    LVDS_TRY(lvds_recovered_clock_next(&serial->recovered, batch));
    LVDS_TRY(follow_clocks(serial));
    /* At the ends of a lock the recovered clock has only one side to go by. */
    serial->helped =
        batch->first || batch->last || ((serial->coarse || batch->noisy) && !has_margin(serial));
    if (serial->helped)
        serial->pulls = (lvds_pulls){0};
    bool thorough[LVDS_MAX_TRACES] = {0};
    for (size_t t = 0; t < plan->info.count; t++)
        if (lanes[t].wanted)
            LVDS_TRY(find_eye(serial, t, &thorough[t]));
    if (serial->helped)
        lvds_pulls_apply(&serial->pulls, batch);

    for (size_t t = 0; t < plan->info.count; t++)
        if (lanes[t].wanted)
            LVDS_TRY(read_lane(serial, t, thorough[t]));
    if (serial->waves->dense)
        sample_planes(serial, 0, serial->symbols);
    fill_block(serial, block);
    serial->batches++;
    return LVDS_OK;
}
