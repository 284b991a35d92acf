/* What the pointer does to the viewer. */
#include <stdlib.h>

#include "state/input.h"

enum { CLICK_SLACK = 4, SCROLL_STEP = 54 }; /* points */

static void scrub(viewer *view)
{
    box track = view->parts.track;
    uint64_t count = view->range.end - view->range.first;
    if (count == 0 || track.width == 0)
        return;
    uint64_t along = (uint64_t)CLAMP(view->pointer.x - track.x, 0, track.width - 1);
    player_go_to(&view->play,
                 view->range.first + ((count - 1) * along * 2 + (uint64_t)track.width) /
                                         (2 * (uint64_t)MAX(track.width - 1, 1)));
}

void input_move(viewer *view, point position)
{
    point from = view->drag == DRAG_CLICK ? view->pressed_at : view->pointer;
    view->pointer = position;
    if (view->drag == DRAG_CLICK && abs(position.x - from.x) + abs(position.y - from.y) >
                                        layout_pixels(&view->parts, CLICK_SLACK))
        view->drag = DRAG_PICTURE;
    if (view->drag == DRAG_PICTURE)
        viewport_pan(&view->port, position.x - from.x, position.y - from.y);
    else if (view->drag == DRAG_TRACK)
        scrub(view);
}

static bool points_at(const viewer *view, box area)
{
    return box_holds(area, view->pointer.x, view->pointer.y);
}

void input_press(viewer *view)
{
    const layout *parts = &view->parts;
    view->pressed_at = view->pointer;
    if (view->help_shown || points_at(view, parts->help_button)) {
        input_key(view, '?');
    } else if (points_at(view, parts->play_button)) {
        input_key(view, ' ');
    } else if (points_at(view, inset(parts->track, -layout_pixels(parts, MARGIN), 0))) {
        view->drag = DRAG_TRACK;
        scrub(view);
    } else if (points_at(view, parts->stage)) {
        view->drag = DRAG_CLICK;
    } else {
        for (int tab = 0; tab < TAB_COUNT; tab++)
            if (points_at(view, parts->tabs[tab]))
                choose_view(view, (view_kind)tab);
    }
}

void input_release(viewer *view)
{
    if (view->drag == DRAG_CLICK) {
        point position = {0};
        bool same = viewer_pointed_at(view, &position) && view->pinned &&
                    position.x == view->pin.x && position.y == view->pin.y;
        view->pinned = !same && viewer_pointed_at(view, &view->pin);
    }
    view->drag = DRAG_NONE;
}

void input_wheel(viewer *view, int notches)
{
    if (view->help_shown)
        return;
    if (points_at(view, view->parts.side))
        view->side_scroll =
            MAX(view->side_scroll - notches * layout_pixels(&view->parts, SCROLL_STEP), 0);
    else if (points_at(view, view->parts.transport))
        player_step(&view->play, &view->range, -notches);
    else if (points_at(view, view->parts.stage))
        for (int i = 0; i < abs(notches); i++)
            viewport_step_zoom(&view->port, notches, view->pointer.x, view->pointer.y);
}
