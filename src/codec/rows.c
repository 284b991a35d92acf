/* Builds the kernels' bit maps from a mode, and hands them the halves of a row. */
#include "codec/rows.h"

#include <string.h>

#include "base/context.h"
#include "codec/picture.h"
#include "link/mode.h"

enum { COLOUR_STEP = LVDS_BIT_G - LVDS_BIT_R };

static bool sync_level(lvds_sync polarity, bool pulse)
{
    return polarity != LVDS_SYNC_NONE && pulse == (polarity == LVDS_SYNC_POSITIVE);
}

uint8_t lvds_control_symbol(const lvds_mode *mode, unsigned lane, bool de, bool h_sync, bool v_sync)
{
    uint8_t symbol = 0;
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
        unsigned bit = lvds_mode_bit(mode, lane, slot);
        if ((bit == LVDS_BIT_DE && de) || (bit == LVDS_BIT_RESERVED && mode->reserved_high) ||
            (bit == LVDS_BIT_HS && sync_level(mode->h.polarity, h_sync)) ||
            (bit == LVDS_BIT_VS && sync_level(mode->v.polarity, v_sync)))
            symbol |= lvds_slot_mask(slot);
    }
    return symbol;
}

static void init_layout(lvds_row_coder *coder, const lvds_mode *mode, lvds_pixel_format format)
{
    coder->format = format;
    coder->lanes = mode->mapping.lanes;
    coder->halves = mode->layout == LVDS_SPLIT && mode->links > 1 ? 2 : 1;
    coder->ways = mode->links / coder->halves;
    memset(coder->map.source, LVDS_MAP_ZERO, sizeof coder->map.source);
}

/* Where in a pixel a colour has the bit of `rank`, counting from its top bit. */
static unsigned pixel_bit(const lvds_pixel_layout *layout, unsigned colour, unsigned rank)
{
    return 8U * (rank < 8 ? layout->high : layout->low)[colour] + 7 - rank % 8;
}

void lvds_row_encoder_init(lvds_row_coder *coder, lvds_cpu cpu, const lvds_mode *mode,
                           lvds_pixel_format format)
{
    const lvds_pixel_layout *layout = lvds_pixel_layout_of(format);
    init_layout(coder, mode, format);
    coder->kernel = lvds_pixel_kernels_for(cpu).encode;
    coder->map.inputs = layout->size;
    coder->map.outputs = coder->lanes;
    for (unsigned lane = 0; lane < coder->lanes; lane++) {
        uint8_t control = lvds_control_symbol(mode, lane, true, false, false);
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
            unsigned bit = lvds_mode_bit(mode, lane, slot);
            uint8_t *source = &coder->map.source[lane][LVDS_SLOTS - 1 - slot];
            if (bit < LVDS_BIT_DE)
                *source = (uint8_t)pixel_bit(layout, bit / COLOUR_STEP,
                                             mode->mapping.depth - 1U - bit % COLOUR_STEP);
            else if (control & lvds_slot_mask(slot))
                *source = LVDS_MAP_ONE;
        }
    }
    lvds_bit_map_prepare(&coder->map);
}

void lvds_row_decoder_init(lvds_row_coder *coder, lvds_cpu cpu, const lvds_mode *mode,
                           lvds_pixel_format format)
{
    const lvds_pixel_layout *layout = lvds_pixel_layout_of(format);
    const unsigned depth = mode->mapping.depth;
    init_layout(coder, mode, format);
    coder->kernel = lvds_pixel_kernels_for(cpu).decode;
    coder->map.inputs = coder->lanes;
    coder->map.outputs = layout->size;
    if (layout->alpha)
        memset(coder->map.source[layout->alpha], LVDS_MAP_ONE, 8);
    for (unsigned colour = 0; colour < 3; colour++) {
        unsigned ranks = layout->high[colour] == layout->low[colour] ? 8 : 16;
        for (unsigned rank = 0; rank < ranks; rank++) {
            unsigned lane = 0;
            unsigned slot = 0;
            unsigned to = pixel_bit(layout, colour, rank);
            lvds_mode_find_bit(mode, colour * COLOUR_STEP + depth - 1 - rank % depth, &lane, &slot);
            coder->map.source[to / 8][to % 8] = (uint8_t)(8 * lane + LVDS_SLOTS - 1 - slot);
        }
    }
    lvds_bit_map_prepare(&coder->map);
}

void lvds_row_code(const lvds_row_coder *coder, const lvds_row_span *span)
{
    const size_t clock_size = coder->ways * lvds_pixel_size(coder->format);
    lvds_kernel_run run;
    run.ways = coder->ways;
    run.clocks = span->clocks;
    run.blanking = span->blanking;
    run.next_pixels = span->next_row;
    run.next_symbols = span->next_symbols;
    for (unsigned half = 0; half < coder->halves; half++) {
        run.pixels = span->row + (half * span->row_clocks + span->first) * clock_size;
        for (unsigned way = 0; way < coder->ways; way++)
            for (unsigned lane = 0; lane < coder->lanes; lane++)
                run.lane[way][lane] =
                    span->symbols->lane[half * coder->ways + way][lane] + span->at;
        coder->kernel(&coder->map, &run);
    }
}

lvds_status lvds_lanes_check(lvds_context *context, const lvds_mode *mode,
                             const lvds_symbols *symbols)
{
    for (unsigned link = 0; link < mode->links; link++)
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++)
            if (!symbols->lane[link][lane])
                return lvds_fail(context, LVDS_ERROR_USAGE,
                                 "the symbols have no lane %u on link %u; make them with "
                                 "lvds_symbols_alloc() for the same mode",
                                 lane, link);
    return LVDS_OK;
}
