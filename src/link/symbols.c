/* Room for runs of symbols, and views of them. */
#include <stdlib.h>

#include "link/mode.h"

lvds_status lvds_symbols_alloc(lvds_context *context, const lvds_mode *mode, size_t clocks,
                               lvds_symbols *symbols)
{
    *symbols = (lvds_symbols){0};
    unsigned lanes = mode->mapping.lanes;
    if (mode->links < 1 || mode->links > LVDS_MAX_LINKS || lanes < 1 || lanes > LVDS_MAX_LANES ||
        clocks > SIZE_MAX / 2)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "cannot make room for %zu clocks of %u links with %u lanes", clocks,
                         mode->links, lanes);
    /* An odd number of cache lines apart, so that the lanes do not compete for one cache set. */
    size_t spacing = ((clocks + 63) / 64 | 1) * 64;
    uint8_t *memory = lvds_alloc(context, (size_t)mode->links * lanes, spacing);
    if (!memory)
        return LVDS_ERROR_MEMORY;
    symbols->clocks = clocks;
    symbols->lane[0][0] = memory;
    for (unsigned i = 1; i < mode->links * lanes; i++)
        symbols->lane[i / lanes][i % lanes] = memory + i * spacing;
    return LVDS_OK;
}

void lvds_symbols_release(lvds_symbols *symbols)
{
    free(symbols->lane[0][0]);
    *symbols = (lvds_symbols){0};
}

lvds_symbols lvds_symbols_slice(const lvds_symbols *symbols, size_t first, size_t clocks)
{
    lvds_symbols slice = {.clocks = clocks, .after_gap = symbols->after_gap && first == 0};
    for (unsigned link = 0; link < LVDS_MAX_LINKS; link++)
        for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++)
            if (symbols->lane[link][lane])
                slice.lane[link][lane] = symbols->lane[link][lane] + first;
    return slice;
}
