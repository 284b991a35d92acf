#include "wire/recover/plane_reader.h"

#include <math.h>

/* Puts the centres of the bits in the kernel's terms, if they fit. */
static bool convert_spans(const lvds_waves *waves, const lvds_batch *batch, size_t count,
                          lvds_sample_span *spans)
{
    enum { ONE = 1 << LVDS_SPAN_FRACTION, POSITIVE = 1 << 28 };
    double first = floor(batch->start[0]);
    if (batch->start[count] - first > 0x1p29 / ONE)
        return false;
    int32_t base = (int32_t)(batch->origin + (int64_t)first - waves->base) * ONE - POSITIVE;
    for (size_t s = 0; s < count; s++) {
        double step = batch->step[s] * ONE;
        int32_t rounded = (int32_t)(step + 0.5);
        /* Anchored in the middle, where the rounding of the step does least harm. */
        double start = (batch->start[s] - first) * ONE + step * 14 - rounded * 13.5;
        spans[s] = (lvds_sample_span){(int32_t)(start + POSITIVE) + base, rounded};
    }
    return true;
}

static void shift_in(uint8_t *symbols, size_t bit, unsigned value)
{
    uint8_t *symbol = symbols + bit / LVDS_SLOTS;
    *symbol = (uint8_t)(((unsigned)*symbol << 1 | value) & LVDS_SYMBOL_MASK);
}

static void sample_slowly(const lvds_waves *waves, const lvds_batch *batch,
                          const lvds_plane_read *read, size_t span)
{
    for (unsigned bit = 0; bit < LVDS_SPAN_BITS; bit++) {
        double time = batch->start[span] + (bit + 0.5) * batch->step[span] + read->offset;
        shift_in(read->symbols + span * LVDS_SPAN_CLOCKS, bit,
                 lvds_wave_sample(waves, read->wave, batch->origin + (int64_t)floor(time)));
    }
}

/* The spans at either end of a lock may reach past the samples, so they go the slow way. */
void lvds_read_planes(const lvds_waves *waves, const lvds_batch *batch,
                      const lvds_plane_read *reads, size_t count)
{
    enum { END_SPANS = 2 };
    lvds_sample_span spans[LVDS_MOST_SPANS];
    size_t all = (batch->clocks + LVDS_SPAN_CLOCKS - 1) / LVDS_SPAN_CLOCKS;
    size_t from = !convert_spans(waves, batch, all, spans)
                      ? all
                      : LVDS_MIN(all, batch->first ? END_SPANS : 0);
    size_t to = LVDS_MAX(from, all - LVDS_MIN(all, batch->last ? END_SPANS : 0));
    lvds_sample_lane lanes[2 * LVDS_MAX_TRACES];
    for (size_t i = 0; i < count; i++) {
        for (size_t s = 0; s < from; s++)
            sample_slowly(waves, batch, &reads[i], s);
        for (size_t s = to; s < all; s++)
            sample_slowly(waves, batch, &reads[i], s);
        lanes[i] = (lvds_sample_lane){
            .plane = (const uint8_t *)lvds_wave_plane(waves, reads[i].wave),
            .offset = 2 * (int32_t)(reads[i].offset * (1 << (LVDS_SPAN_FRACTION - 1))),
            .symbols = reads[i].symbols};
    }
    waves->kernels.sample_spans(spans, from, to, lanes, count);
}

enum { PLACES = 64 }; /* that are told apart between two samples */

static void tabulate_offsets(double sample_bits, int8_t *offsets)
{
    for (int place = 0; place < PLACES; place++) {
        double after_bits = (0.5 - (place + 0.5) / PLACES) * sample_bits;
        offsets[place] = (int8_t)lround(fmin(
            fmax(after_bits * LVDS_OFFSET_SCALE, 1 - LVDS_OFFSET_SCALE), LVDS_OFFSET_SCALE - 1));
    }
}

/* A time at which a sample starts to hold, near `time`. Both count from the batch's origin. */
static double grid_near(const lvds_waves *waves, const lvds_batch *batch, lvds_sample_grid grid,
                        double time)
{
    if (!waves->signals->info->timed)
        return (double)(-(batch->origin % waves->scale));
    size_t edge = lvds_wave_find(grid.clock, batch->origin + (int64_t)time);
    return (double)(grid.clock->times[LVDS_MIN(edge, grid.clock->count - 1)] - batch->origin);
}

static void read_listed(const lvds_wave *wave, const lvds_batch *batch, const int64_t *times,
                        size_t span, uint8_t *symbols)
{
    size_t edge = lvds_wave_find(wave, batch->origin + times[0]);
    for (size_t bit = 0; bit < LVDS_SPAN_BITS; bit++) {
        while (edge < wave->count && wave->times[edge] <= batch->origin + times[bit])
            edge++;
        shift_in(symbols + span * LVDS_SPAN_CLOCKS, bit, lvds_wave_level(wave, edge));
    }
}

void lvds_read_nearest(const lvds_waves *waves, const lvds_batch *batch, lvds_sample_grid grid,
                       const lvds_plane_read *read, int8_t *margins)
{
    int8_t table[PLACES];
    tabulate_offsets(grid.period / batch->bit, table);
    for (size_t s = 0; s * LVDS_SPAN_CLOCKS < batch->clocks; s++) {
        double zero = grid_near(waves, batch, grid, batch->start[s]);
        double first = (batch->start[s] + batch->step[s] / 2 + read->offset - zero) / grid.period;
        double whole = floor(first);
        float step = (float)(batch->step[s] / grid.period * PLACES);
        float part = (float)((first - whole) * PLACES);
        int64_t times[LVDS_SPAN_BITS];
        for (int bit = 0; bit < LVDS_SPAN_BITS; bit++) {
            uint32_t place = (uint32_t)(int32_t)(part + (float)bit * step);
            uint32_t sample = place / PLACES;
            margins[s * LVDS_SPAN_BITS + (size_t)bit] = table[place % PLACES];
            times[bit] = (int64_t)floor(zero + (whole + sample + 0.5) * grid.period);
        }
        if (read->wave->listed)
            read_listed(read->wave, batch, times, s, read->symbols);
        for (size_t bit = 0; !read->wave->listed && bit < LVDS_SPAN_BITS; bit++)
            shift_in(read->symbols + s * LVDS_SPAN_CLOCKS, bit,
                     lvds_wave_sample(waves, read->wave, batch->origin + times[bit]));
    }
}
