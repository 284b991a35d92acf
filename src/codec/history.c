/* Keeps the clocks of a line that is split between runs. */
#include "codec/history.h"

#include <string.h>

#include "base/context.h"

static void move_clocks(const lvds_mode *mode, const lvds_symbols *to, size_t to_at,
                        const lvds_symbols *from, size_t from_at, size_t clocks)
{
    for (unsigned link = 0; clocks && link < mode->links; link++)
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++)
            memmove(to->lane[link][lane] + to_at, from->lane[link][lane] + from_at, clocks);
}

/* Drops what is before the horizon, and leaves as much room again so that this stays rare. */
static lvds_status make_room(lvds_context *context, lvds_history *history, const lvds_mode *mode,
                             uint64_t horizon, uint64_t end)
{
    lvds_symbols old = history->symbols;
    lvds_symbols room = old;
    const size_t wanted = 2 * (size_t)(end - horizon);
    const bool grow = wanted > old.clocks;
    if (grow)
        LVDS_TRY(lvds_symbols_alloc(context, mode, wanted, &room));
    move_clocks(mode, &room, 0, &old, (size_t)(horizon - history->first),
                (size_t)(history->end - horizon));
    if (grow)
        lvds_symbols_release(&old);
    history->symbols = room;
    history->first = horizon;
    return LVDS_OK;
}

lvds_status lvds_history_keep(lvds_context *context, lvds_history *history, const lvds_mode *mode,
                              const lvds_symbols *run, uint64_t horizon)
{
    const uint64_t end = history->end + run->clocks;
    if (horizon >= history->end)
        history->first = history->end = horizon;
    if (end - history->first > history->symbols.clocks)
        LVDS_TRY(make_room(context, history, mode, horizon, end));
    const size_t clocks = (size_t)(end - history->end);
    move_clocks(mode, &history->symbols, (size_t)(history->end - history->first), run,
                run->clocks - clocks, clocks);
    history->end = end;
    return LVDS_OK;
}

void lvds_history_release(lvds_history *history)
{
    lvds_symbols_release(&history->symbols);
}
