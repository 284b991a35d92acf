/* Tallying edges and voltages. */
#include "wire/measure/meter.h"

#include <math.h>
#include <stdlib.h>

bool lvds_meter_is_on(const lvds_signal_meter *meter)
{
    return meter->everything || !meter->detected;
}

void lvds_meter_cycles(lvds_signal_meter *meter, size_t cycles, double time, bool after_gap)
{
    meter->cycles += (double)cycles;
    meter->time += time;
    meter->relocks += after_gap;
    meter->segment = meter->waves->start;
}

static void add_events(const lvds_signal_meter *meter, lvds_event_count *events, uint64_t count,
                       int64_t time)
{
    if (count > 0)
        *events = (lvds_event_count){events->count + count,
                                     lvds_waves_seconds(meter->waves, (double)time)};
}

void lvds_meter_loss(lvds_signal_meter *meter, size_t clock, int64_t time)
{
    add_events(meter, &meter->clocks[clock].losses, 1, time);
}

void lvds_meter_glitch(lvds_signal_meter *meter, size_t clock, int64_t time)
{
    add_events(meter, &meter->clocks[clock].glitches, 1, time);
}

void lvds_meter_relock(lvds_signal_meter *meter, int64_t lost)
{
    if (meter->segment == meter->waves->start)
        lvds_meter_loss(meter, meter->plan->reference, lost);
}

void lvds_meter_batch(lvds_signal_meter *meter, const lvds_batch *batch,
                      const lvds_recovered_clock *recovered)
{
    const lvds_cdr *cdr = &recovered->cdr;
    lvds_event_count *glitches = &meter->clocks[meter->plan->reference].glitches;
    add_events(meter, glitches, cdr->glitches - glitches->count, cdr->latest_glitch);
    if (batch->first && meter->batches > 0)
        lvds_meter_relock(meter, meter->reached);
    lvds_meter_cycles(meter, batch->clocks, lvds_batch_time(batch, batch->clocks) - batch->start[0],
                      batch->first && meter->batches > 0);
    meter->batches++;
    meter->reach = recovered->reach;
    meter->reached = recovered->reached;
    meter->locked = !batch->last;
    lvds_ssc_add(&meter->ssc, batch, lvds_waves_unit(meter->waves));
}

void lvds_meter_count_cycles(lvds_signal_meter *meter, size_t clock, size_t edges)
{
    meter->clocks[clock].edges += (double)edges;
}

static void scatter_add(lvds_scatter *scatter, double time)
{
    scatter->least = scatter->count > 0 ? LVDS_MIN(scatter->least, time) : time;
    scatter->most = scatter->count > 0 ? LVDS_MAX(scatter->most, time) : time;
    scatter->count++;
    scatter->sum += time;
    scatter->squares += time * time;
}

/* Adds `centre` plus `scale` times each residue. Whole numbers let the compiler use vectors. */
static void scatter_add_residues(lvds_scatter *scatter, lvds_positions positions, double centre,
                                 double scale)
{
    if (positions.count == 0)
        return;
    int16_t least = INT16_MAX;
    int16_t most = INT16_MIN;
    int64_t sum = 0;
    int64_t squares = 0;
    for (size_t i = 0; i < positions.count; i++) {
        int16_t residue = (int16_t)lvds_residue(positions.at[i]);
        least = LVDS_MIN(least, residue);
        most = LVDS_MAX(most, residue);
        sum += residue;
        squares += (uint32_t)(residue * residue);
    }
    double count = (double)positions.count;
    scatter->least = fmin(scatter->count > 0 ? scatter->least : INFINITY, centre + least * scale);
    scatter->most = fmax(scatter->count > 0 ? scatter->most : -INFINITY, centre + most * scale);
    scatter->count += count;
    scatter->sum += count * centre + (double)sum * scale;
    scatter->squares +=
        count * centre * centre + (2 * centre * (double)sum + (double)squares * scale) * scale;
}

/* The positions that count. Where a lock starts and ends, the recovered clock has only one side to
 * go by, and is less exact. */
static void sure_range(const lvds_batch *batch, int32_t *from, int32_t *to)
{
    enum { RIM = LVDS_WIDEST_FIT * LVDS_SPAN_BITS };
    int32_t bits = (int32_t)batch->clocks * LVDS_SLOTS;
    int32_t rim = batch->first && batch->last ? LVDS_MIN(RIM, bits / 8) : RIM;
    *from = batch->first ? rim * LVDS_ONE_BIT : INT32_MIN;
    *to = batch->last ? (bits - rim) * LVDS_ONE_BIT : INT32_MAX;
}

static lvds_positions sure_part(const lvds_batch *batch, lvds_positions positions)
{
    int32_t from = 0;
    int32_t to = 0;
    sure_range(batch, &from, &to);
    for (; positions.count && positions.at[0] < from; positions.count--)
        positions.at++;
    while (positions.count && positions.at[positions.count - 1] >= to)
        positions.count--;
    return positions;
}

/* Only the reference clock has a CDR loop to count its glitches. Like that, this lets an edge
 * chatter. */
static void find_glitch(lvds_signal_meter *meter, size_t clock, int64_t rise, double bit, bool sure)
{
    lvds_clock_meter *own = &meter->clocks[clock];
    double bits = (double)(rise - own->latest_rise) / bit;
    if (bits < 1)
        return;
    bool odd = sure && fabs(bits - LVDS_SLOTS) >= 2;
    if (odd && !own->in_glitch)
        lvds_meter_glitch(meter, clock, rise);
    own->in_glitch = odd;
    own->latest_rise = rise;
}

lvds_status lvds_meter_clock(lvds_signal_meter *meter, size_t clock, const lvds_batch *batch,
                             const lvds_recovered_clock *recovered, double offset)
{
    lvds_edge_range range = {
        .wave = clock, .offset = offset, .clocks = batch->clocks, .most = SIZE_MAX};
    LVDS_TRY(lvds_place_edges(meter->waves, batch, range, &meter->placed));
    const lvds_positions positions = meter->placed.edges;
    const lvds_edges edges = {meter->placed.times, positions.count, positions.level};
    lvds_clock_meter *own = &meter->clocks[clock];
    size_t steady = 0;
    int32_t from = 0;
    int32_t to = 0;
    sure_range(batch, &from, &to);
    for (size_t i = edges.level != meter->plan->info.clocks[clock].inverted; i < edges.count;
         i += 2) {
        double late = (double)(positions.at[i] % (LVDS_SLOTS * LVDS_ONE_BIT)) / LVDS_ONE_BIT -
                      recovered->rise_slot;
        double period = i < 2 ? 0 : (double)(edges.times[i] - edges.times[i - 2]);
        /* Glitches are counted, and are not jitter. */
        steady = fabs(late) < 1 && fabs(period / batch->bit - LVDS_SLOTS) < 2 ? steady + 1 : 0;
        bool sure = positions.at[i] >= from && positions.at[i] < to;
        if (clock != meter->plan->reference)
            find_glitch(meter, clock, edges.times[i], batch->bit,
                        sure && (i >= 2 || !batch->first));
        if (steady && sure)
            scatter_add(&own->rises, late * batch->bit + offset);
        if (steady > 1)
            own->widest_change =
                LVDS_MAX(own->widest_change,
                         fabs(period - (double)(edges.times[i - 2] - edges.times[i - 4])));
    }
    return LVDS_OK;
}

static size_t column_of(int32_t position)
{
    return (uint32_t)position % LVDS_ONE_BIT / (LVDS_ONE_BIT / LVDS_EYE_COLUMNS);
}

static void draw_eye(const lvds_wave *wave, const lvds_batch *batch, double offset,
                     lvds_trace_quality *quality)
{
    enum { AT_ONCE = 1024 };
    double swing = wave->probe.swing.high - wave->probe.swing.low;
    quality->eye_top = wave->probe.swing.high + swing / 3;
    quality->eye_bottom = wave->probe.swing.low - swing / 3;
    size_t next = lvds_wave_find_reading(wave, lvds_batch_tick(batch, 0, offset));
    size_t end = lvds_wave_find_reading(wave, lvds_batch_tick(batch, batch->clocks, offset));
    float top = (float)quality->eye_top;
    for (size_t count = 0; next < end && swing > 0; next += count) {
        float rows_a_volt = (float)(LVDS_EYE_ROWS / (quality->eye_top - quality->eye_bottom));
        int32_t positions[AT_ONCE];
        int32_t rows[AT_ONCE];
        count = LVDS_MIN(end - next, AT_ONCE);
        lvds_batch_place(batch, (lvds_edges){wave->reading_times + next, count, false}, offset,
                         positions);
        for (size_t i = 0; i < count; i++) {
            float row = LVDS_MAX((top - wave->readings[next + i]) * rows_a_volt, 0.0F);
            rows[i] = (int32_t)LVDS_MIN(row, LVDS_EYE_ROWS - 1.0F);
        }
        for (size_t i = 0; i < count; i++)
            quality->eye[rows[i]][column_of(positions[i])]++;
    }
}

lvds_status lvds_meter_lane(lvds_signal_meter *meter, size_t trace, const lvds_batch *batch,
                            double offset, double skew)
{
    lvds_edge_range range = {.wave = lvds_plan_wave(meter->plan, trace),
                             .offset = offset,
                             .clocks = batch->clocks,
                             .most = SIZE_MAX};
    LVDS_TRY(lvds_place_edges(meter->waves, batch, range, &meter->placed));
    const lvds_positions positions = meter->placed.edges;
    lvds_trace_quality *quality = &meter->quality.traces[trace];
    int32_t shift = (int32_t)(skew / batch->bit * LVDS_ONE_BIT);
    lvds_positions sure = sure_part(batch, positions);
    scatter_add_residues(&meter->lanes[trace], sure, skew, batch->bit / LVDS_ONE_BIT);
    for (size_t i = 0; i < sure.count; i++)
        quality->crossings[column_of(sure.at[i] + shift)]++;
    quality->edges += positions.count;
    const lvds_wave *wave = &meter->waves->wave[range.wave];
    if (wave->analog)
        draw_eye(wave, batch, offset - skew, quality);
    return LVDS_OK;
}

void lvds_meter_release(lvds_signal_meter *meter)
{
    free(meter->placed.edges.at);
}
