#include "wire/recover/batch.h"

#include <math.h>

double lvds_batch_time(const lvds_batch *batch, size_t clock)
{
    size_t span = clock / LVDS_SPAN_CLOCKS;
    return batch->start[span] + (double)(clock % LVDS_SPAN_CLOCKS * LVDS_SLOTS) * batch->step[span];
}

int64_t lvds_batch_tick(const lvds_batch *batch, size_t clock, double offset)
{
    return batch->origin + (int64_t)ceil(lvds_batch_time(batch, clock) + offset);
}

void lvds_batch_place(const lvds_batch *batch, lvds_edges edges, double offset, int32_t *positions)
{
    size_t i = 0;
    for (size_t s = 0; s < batch->spans && i < edges.count; s++) {
        int64_t end = s + 1 < batch->spans ? batch->origin + (int64_t)(batch->start[s + 1] + offset)
                                           : LVDS_NEVER;
        double start = batch->start[s] + offset;
        double scale = (1 << LVDS_BIT_FRACTION) / batch->step[s];
        int32_t first = (int32_t)(s * LVDS_SPAN_BITS << LVDS_BIT_FRACTION);
        for (; i < edges.count && edges.times[i] < end; i++)
            positions[i] =
                first + (int32_t)(((double)(edges.times[i] - batch->origin) - start) * scale);
    }
}

int64_t lvds_batch_when(const lvds_batch *batch, int32_t position)
{
    size_t clock = (size_t)LVDS_MAX(position, 0) / (LVDS_SLOTS * LVDS_ONE_BIT);
    clock = LVDS_MIN(clock, batch->clocks);
    double bits = (double)position / LVDS_ONE_BIT - (double)(clock * LVDS_SLOTS);
    return lvds_batch_tick(batch, clock, bits * batch->bit);
}

lvds_status lvds_place_edges(lvds_waves *waves, const lvds_batch *batch, lvds_edge_range range,
                             lvds_placed *placed)
{
    lvds_edges edges;
    LVDS_TRY(lvds_waves_edges(
        waves, range.wave, lvds_batch_tick(batch, 0, range.offset - range.lead),
        lvds_batch_tick(batch, range.clocks, range.offset + range.trail), range.most, &edges));
    LVDS_TRY(lvds_reserve(waves->context, &placed->edges.at, &placed->room, edges.count,
                          sizeof *placed->edges.at));
    lvds_batch_place(batch, edges, range.offset, placed->edges.at);
    placed->times = edges.times;
    placed->edges.count = edges.count;
    placed->edges.level = edges.level;
    return LVDS_OK;
}
