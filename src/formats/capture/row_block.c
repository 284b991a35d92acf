/* Sizing and handing over a block of rows. */
#include "formats/capture/row_block.h"

#include <stdlib.h>

lvds_status lvds_row_block_init(lvds_context *context, lvds_row_block *block, size_t logic_count,
                                size_t analog_count, bool timed)
{
    size_t stride = LVDS_MAX((logic_count + 7) / 8, 1U);
    while (stride < 8 && (stride & (stride - 1)) != 0)
        stride++;
    size_t row_bytes = stride + analog_count * sizeof(float) + (timed ? sizeof(int64_t) : 0);
    size_t capacity = LVDS_MAX(LVDS_BLOCK_BYTES / row_bytes / 8 * 8, 8U);
    *block = (lvds_row_block){
        .capacity = capacity,
        .stride = stride,
        .analog_count = analog_count,
        .ticks = timed ? lvds_alloc(context, capacity, sizeof(int64_t)) : NULL,
        .logic = lvds_alloc(context, capacity * stride + 8, 1),
        .undefined = lvds_alloc(context, capacity * stride + 8, 1),
        .analog = lvds_alloc(context, analog_count, sizeof(float *)),
        .volts = lvds_alloc(context, analog_count * capacity, sizeof(float)),
    };
    if ((timed && !block->ticks) || !block->logic || !block->undefined || !block->analog ||
        !block->volts)
        return LVDS_ERROR_MEMORY;
    for (size_t i = 0; i < analog_count; i++)
        block->analog[i] = block->volts + i * capacity;
    return LVDS_OK;
}

void lvds_row_block_release(lvds_row_block *block)
{
    free(block->ticks);
    free(block->logic);
    free(block->undefined);
    free(block->analog);
    free(block->volts);
    *block = (lvds_row_block){0};
}

lvds_status lvds_row_block_deliver(lvds_row_block *block, int64_t first_tick, lvds_rows *rows)
{
    if (block->count == 0)
        return LVDS_END;
    *rows = (lvds_rows){.count = block->count,
                        .first_tick = block->ticks ? block->ticks[0] : first_tick,
                        .ticks = block->ticks,
                        .stride = block->stride,
                        .logic = block->logic,
                        .undefined = block->any_undefined ? block->undefined : NULL,
                        .analog = (const float *const *)block->analog};
    block->count = 0;
    block->any_undefined = false;
    return LVDS_OK;
}
