#include "frame_window.h"

/* Where the mode knows its porches, a frame ends with the front ones, as the encoder ends it. */
static uint64_t front_porch_clocks(const lvds_mode *mode)
{
    const lvds_timing *h = &mode->h;
    const lvds_timing *v = &mode->v;
    uint64_t line = h->total / mode->links;
    uint32_t before = v->active + v->sync + v->back_porch;
    if (v->active == 0 || before == v->active || before >= v->total)
        return line;
    return (v->total - before) * line +
           (h->total - h->active - h->sync - h->back_porch) / mode->links;
}

frame_window frame_window_make(const lvds_mode *mode, uint64_t first, uint64_t count)
{
    const uint64_t most = INT64_MAX / 2;
    frame_window window = {.first = (int64_t)(first < most ? first : most),
                           .h_blanking = (mode->h.total - mode->h.active) / mode->links,
                           .cut_after = front_porch_clocks(mode)};
    window.end = window.first + (int64_t)(count > 0 && count < most ? count : most);
    for (unsigned i = 0; i < mode->mapping.lanes * (unsigned)LVDS_SLOTS; i++) {
        if (lvds_mode_bit(mode, i / LVDS_SLOTS, i % LVDS_SLOTS) == LVDS_BIT_DE) {
            window.de_lane = i / LVDS_SLOTS;
            window.de_mask = (uint8_t)(0x40U >> i % LVDS_SLOTS);
        }
    }
    return window;
}

/* A stream starts with a frame only if its first blanking is longer than a line's. */
static void start(frame_window *window, const uint8_t *lane, size_t clocks)
{
    for (size_t i = 0; i < clocks && i <= window->h_blanking; i++)
        if (lane[i] & window->de_mask)
            window->frame = -1;
    window->started = clocks > 0;
}

lvds_symbols frame_window_pass(frame_window *window, const lvds_symbols *symbols)
{
    const uint8_t *lane = symbols->lane[0][window->de_lane];
    if (!window->started)
        start(window, lane, symbols->clocks);
    size_t from = 0;
    size_t at = 0;
    for (; at < symbols->clocks && window->frame < window->end; at++) {
        bool de = lane[at] & window->de_mask;
        if (window->frame < window->first)
            from = at + 1;
        window->has_lines |= de;
        window->low = de ? 0 : window->low + 1;
        if (window->low == window->cut_after && window->has_lines) {
            window->frame++;
            window->has_lines = false;
        }
    }
    return lvds_symbols_slice(symbols, from, at - from);
}
