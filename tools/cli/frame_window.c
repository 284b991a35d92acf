#include "frame_window.h"

#include <stdlib.h>
#include <string.h>

/* Measuring frames takes up to three, and those of 8K over four links have under 10 million clocks.
 * More than this pile up only while DE is silent. */
enum { MOST_HELD_CLOCKS = 1 << 25 };

typedef struct held_run {
    struct held_run *next;
    uint64_t first_clock;
    lvds_symbols symbols;
    size_t room; /* in clocks */
} held_run;

struct frame_window {
    cli *run;
    lvds_mode mode;
    lvds_sink *sink;
    uint64_t first;
    uint64_t count;
    lvds_context *quiet; /* damage to lines is no concern of a copy */
    lvds_decoder *index;
    held_run *oldest;
    held_run *newest;
    held_run *unused; /* kept, since fresh memory takes longer to touch than a run does to copy */

    uint64_t complete; /* frames seen */
    bool begun;
    bool may_begin; /* the latest frame would be the first, but its end was not captured */
    /* In clocks of the stream. What is before `from` is dropped or has been written. */
    uint64_t from;
    uint64_t cut; /* after the latest frame */
    uint64_t fed;
};

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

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

static bool has_all_frames(const frame_window *window)
{
    return window->begun && window->complete - window->first >= window->count;
}

static lvds_status take_frame(void *user, const lvds_frame *frame)
{
    frame_window *window = user;
    const lvds_mode *mode = &window->mode;
    const lvds_line *top = frame->lines;
    const uint64_t h_blanking = (mode->h.total - mode->h.active) / mode->links;
    if (!window->begun) {
        const bool due = window->complete == window->first;
        const uint64_t lead = least(top->first_clock, h_blanking);
        const uint64_t start = least(window->cut, top->first_clock - lead);
        window->from = start > window->from ? start : window->from;
        window->begun = due && frame->complete;
        window->may_begin = due && top->state != LVDS_LINE_CUT && top->first_clock > h_blanking;
    }
    window->complete += frame->complete;
    window->cut = frame->end_clock + front_porch_clocks(mode);
    return has_all_frames(window) ? LVDS_END : LVDS_OK;
}

/* Writes what a run has from `from` up to `end`. */
static lvds_status write_part(frame_window *window, const lvds_symbols *symbols,
                              uint64_t first_clock, uint64_t end)
{
    end = least(end, first_clock + symbols->clocks);
    if (end <= window->from)
        return LVDS_OK;
    const lvds_symbols part = lvds_symbols_slice(symbols, (size_t)(window->from - first_clock),
                                                 (size_t)(end - window->from));
    window->from = end;
    return lvds_sink_write(window->sink, &part);
}

static void drop_oldest(frame_window *window)
{
    held_run *held = window->oldest;
    window->oldest = held->next;
    held->next = window->unused;
    window->unused = held;
}

/* Writes what is held up to `end`, and drops the runs that are used up. */
static lvds_status release(frame_window *window, uint64_t end)
{
    for (const held_run *held; (held = window->oldest); drop_oldest(window)) {
        CLI_TRY(write_part(window, &held->symbols, held->first_clock, end));
        if (window->from < held->first_clock + held->symbols.clocks)
            break;
    }
    return LVDS_OK;
}

static lvds_status append_run(frame_window *window, size_t clocks)
{
    held_run *held = window->unused ? window->unused : calloc(1, sizeof *held);
    if (!held)
        return cli_fail(window->run, "out of memory; free some and try again");
    window->unused = held->next;
    held->next = NULL;
    *(window->oldest ? &window->newest->next : &window->oldest) = held;
    window->newest = held;
    if (held->room == 0 || held->room < clocks) {
        lvds_symbols_release(&held->symbols);
        CLI_TRY(lvds_symbols_alloc(window->run->context, &window->mode, clocks, &held->symbols));
        held->room = clocks;
    }
    held->symbols.clocks = clocks;
    return LVDS_OK;
}

static lvds_status hold(frame_window *window, const lvds_symbols *symbols)
{
    CLI_TRY(append_run(window, symbols->clocks));
    held_run *held = window->newest;
    for (unsigned link = 0; link < window->mode.links; link++)
        for (unsigned lane = 0; lane < window->mode.mapping.lanes; lane++)
            memcpy(held->symbols.lane[link][lane], symbols->lane[link][lane], symbols->clocks);
    held->symbols.after_gap = symbols->after_gap;
    held->first_clock = window->fed;
    window->fed += symbols->clocks;
    return LVDS_OK;
}

static lvds_status check_index(frame_window *window, lvds_status status)
{
    return status < 0 ? cli_fail(window->run, "%s", lvds_context_error(window->quiet)) : LVDS_OK;
}

/* Up to where the stream is known to be in the window. */
static uint64_t known_end(const frame_window *window)
{
    if (!window->begun)
        return 0;
    return window->count ? window->cut : UINT64_MAX;
}

lvds_status frame_window_feed(frame_window *window, const lvds_symbols *symbols)
{
    CLI_TRY(hold(window, symbols));
    CLI_TRY(check_index(window, lvds_decoder_feed(window->index, symbols)));
    CLI_TRY(release(window, known_end(window)));
    if (window->count && has_all_frames(window) && window->fed >= window->cut)
        return LVDS_END;
    if (window->fed <= window->from + MOST_HELD_CLOCKS)
        return LVDS_OK;
    if (!window->begun)
        window->from = window->fed - MOST_HELD_CLOCKS;
    return release(window, window->fed - MOST_HELD_CLOCKS);
}

lvds_status frame_window_finish(frame_window *window, window_outcome *outcome)
{
    CLI_TRY(check_index(window, lvds_decoder_finish(window->index)));
    *outcome = WINDOW_MISSED;
    if (!window->begun && !window->may_begin)
        return LVDS_OK;
    const bool whole = !window->count || (has_all_frames(window) && window->fed >= window->cut);
    *outcome = whole ? WINDOW_WHOLE : WINDOW_CUT_SHORT;
    return release(window, whole && window->count ? window->cut : UINT64_MAX);
}

lvds_status frame_window_open(cli *run, const lvds_mode *mode, uint64_t first, uint64_t count,
                              lvds_sink *sink, frame_window **window)
{
    frame_window *made = *window = malloc(sizeof *made);
    if (made)
        *made = (frame_window){run, *mode, sink, first, count, lvds_context_create()};
    if (!made || !made->quiet)
        return cli_fail(run, "out of memory; free some and try again");
    return check_index(
        made, lvds_decoder_create_index(made->quiet, mode, take_frame, made, &made->index));
}

void frame_window_free(frame_window *window)
{
    if (!window)
        return;
    while (window->oldest)
        drop_oldest(window);
    for (held_run *held; (held = window->unused); free(held)) {
        window->unused = held->next;
        lvds_symbols_release(&held->symbols);
    }
    lvds_decoder_free(window->index);
    lvds_context_free(window->quiet);
    free(window);
}
