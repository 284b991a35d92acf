/* The search for the next doubtful pixel. */
#include "state/doubt_search.h"

#include <limits.h>

static bool pin_next(viewer *view, int step, bool from_pin)
{
    point at = from_pin ? view->pin : (point){0, step > 0 ? -1 : INT_MAX};
    uint64_t rank = doubtful_pixels_step(&view->doubtful, step, &at.x, &at.y);
    if (rank == 0)
        return false;
    view->pin = at;
    view->pinned = true;
    at = viewer_turn(view, at);
    viewport_reveal(&view->port, at.x, at.y);
    viewer_hint(view, "Doubtful pixel %ju of %ju in frame %ju.", (uintmax_t)rank,
                (uintmax_t)view->doubtful.count, (uintmax_t)view->shown.number);
    return true;
}

/* The last frame that starts at or before a clock. */
static bool frame_at(const viewer *view, uint64_t clock, uint64_t *number)
{
    uint64_t low = view->range.first;
    for (uint64_t high = view->range.end; low < high;) {
        uint64_t middle = low + (high - low) / 2;
        frame_entry entry;
        if (indexer_entry(view->index, middle, &entry) && entry.first_clock > (int64_t)clock)
            high = middle;
        else
            low = middle + 1;
    }
    *number = low - 1;
    return low > view->range.first;
}

/* The nearest other frame with a doubtful bit, which may yet prove to be in its blanking. */
static bool find_frame(const viewer *view, int step, uint64_t *number)
{
    uint64_t shown = view->shown.number;
    uint64_t boundary = MAX(step > 0 ? shown + 1 : shown, view->range.first);
    frame_entry entry;
    uint64_t clock = 0;
    return boundary < view->range.end && indexer_entry(view->index, boundary, &entry) &&
           doubts_find(&view->load->store.doubts, (uint64_t)MAX(entry.first_clock, 0), step,
                       &clock) &&
           frame_at(view, clock, number) && (step > 0 ? *number > shown : *number < shown);
}

static void turn_to_another_frame(viewer *view)
{
    doubt_search *search = &view->search;
    if (!find_frame(view, search->step, &search->frame)) {
        viewer_hint(view, "There is no doubtful pixel %s this%s.",
                    search->step > 0 ? "after" : "before", view->range.growing ? " so far" : "");
        search->frame = search->home;
        search->in_vain = true;
    }
    player_go_to(&view->play, search->frame);
    journal_wake(&view->log);
}

void doubt_search_start(viewer *view, int step)
{
    if (!view->has_frame || view->shown.entry.height == 0)
        return;
    player_go_to(&view->play, view->shown.number);
    if (pin_next(view, step, view->pinned))
        return;
    view->search = (doubt_search){step, .home = view->shown.number};
    turn_to_another_frame(view);
}

void doubt_search_continue(viewer *view)
{
    doubt_search *search = &view->search;
    if (search->step == 0)
        return;
    /* Another frame is shown if the user has scrubbed, or a pipe has overwritten that one. */
    if (search->in_vain || view->shown.number != search->frame ||
        pin_next(view, search->step, false))
        search->step = 0;
    else
        turn_to_another_frame(view);
}
