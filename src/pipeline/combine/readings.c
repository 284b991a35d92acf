#include "pipeline/combine/readings.h"

#include <stdlib.h>

static void fill(const uint8_t *symbols, const int8_t *margins, size_t clocks, int zero,
                 uint8_t *restrict readings)
{
    for (size_t bit = 0; bit < clocks * LVDS_SLOTS; bit++)
        readings[bit] = (uint8_t)(2 * (margins ? margins[bit] + zero : LVDS_FULL_MARGIN));
    for (size_t clock = 0; clock < clocks; clock++, readings += LVDS_SLOTS)
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            readings[slot] |= symbols[clock] >> (LVDS_SLOTS - 1 - slot) & 1;
}

lvds_status lvds_readings_add(lvds_context *context, lvds_readings *readings,
                              const lvds_trace_block *block, bool undersampled)
{
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++) {
        if (!block->trace[t]) {
            lvds_readings_drop_trace(readings, t);
            continue;
        }
        LVDS_TRY(lvds_reserve(context, &readings->trace[t], &readings->room[t],
                              readings->clocks + block->clocks, LVDS_SLOTS));
        fill(block->trace[t], block->margins[t], block->clocks,
             undersampled ? LVDS_OFFSET_SCALE : 0,
             readings->trace[t] + readings->clocks * LVDS_SLOTS);
    }
    readings->clocks += block->clocks;
    return LVDS_OK;
}

void lvds_readings_drop_trace(lvds_readings *readings, size_t trace)
{
    free(readings->trace[trace]);
    readings->trace[trace] = NULL;
    readings->room[trace] = 0;
}

void lvds_readings_release(lvds_readings *readings)
{
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++)
        lvds_readings_drop_trace(readings, t);
    readings->clocks = 0;
}
