/* What the keys do to the viewer. The same table makes the help. */
#include <stdlib.h>

#include "state/candidates.h"
#include "state/doubt_search.h"
#include "state/input.h"
#include "state/options.h"
#include "state/save.h"

enum { PAGE_FRAMES = 10 };

void choose_view(viewer *view, view_kind kind)
{
    if (kind == VIEW_DIFFERENCE && !view->expected.name) {
        viewer_hint(view, "The difference view needs --expect and the picture that was sent.");
        return;
    }
    view->view = kind;
    view->repaint = true;
}

static void step_view(viewer *view, int step)
{
    choose_view(view, (view_kind)cycle((int)view->view, step, view->expected.name ? 3 : 2));
}

/* About the pointer if it is over the picture, or else about the middle. */
static point zoom_anchor(const viewer *view)
{
    box screen = view->parts.picture;
    if (box_holds(screen, view->pointer.x, view->pointer.y))
        return view->pointer;
    return (point){screen.x + screen.width / 2, screen.y + screen.height / 2};
}

static void fit_or_full_size(viewer *view, int step)
{
    if (step > 0)
        viewport_fit(&view->port);
    else
        viewport_set_zoom(&view->port, 1, zoom_anchor(view).x, zoom_anchor(view).y);
}

static void step_zoom(viewer *view, int step)
{
    viewport_step_zoom(&view->port, step, zoom_anchor(view).x, zoom_anchor(view).y);
}

static void move_pin(viewer *view, int right, int down)
{
    if (!view->has_frame)
        return;
    box area = view->painted.area;
    point at = {area.x + area.width / 2, area.y + area.height / 2};
    if (viewer_inspected(view, &view->pin))
        at = viewer_turn(view, view->pin);
    at = (point){CLAMP(at.x + right, area.x, area.x + area.width - 1),
                 CLAMP(at.y + down, area.y, area.y + area.height - 1)};
    view->pin = viewer_turn(view, at);
    view->pinned = true;
    viewport_reveal(&view->port, at.x, at.y);
}

static void move_pin_across(viewer *view, int step)
{
    move_pin(view, step, 0);
}

static void move_pin_down(viewer *view, int step)
{
    move_pin(view, 0, step);
}

static void step_frame(viewer *view, int step)
{
    player_step(&view->play, &view->range, step);
}

static void step_page(viewer *view, int step)
{
    player_step(&view->play, &view->range, step * PAGE_FRAMES);
}

static void go_to_either_end(viewer *view, int step)
{
    player_step(&view->play, &view->range, step * (int64_t)view->range.end);
}

static void step_mapping(viewer *view, int step)
{
    reading_step_mapping(&view->current, &view->load->map.mode.mapping, step);
    int depth = view->current.mode.mapping.depth;
    int lanes = view->current.mode.mapping.lanes;
    view->only.bit = view->only.bit < depth ? view->only.bit : EVERY;
    view->only.lane = view->only.lane < lanes ? view->only.lane : EVERY;
    view->chosen_lane = EVERY;
}

static bool has_links(viewer *view)
{
    if (view->current.mode.links == 1)
        viewer_hint(view, "There is only one link.");
    return view->current.mode.links > 1;
}

static void step_link_order(viewer *view, int step)
{
    if (has_links(view))
        reading_step_link_order(&view->current, step);
}

static void step_layout(viewer *view, int step)
{
    if (has_links(view))
        view->current.mode.layout = (lvds_layout)cycle((int)view->current.mode.layout, step, 2);
}

static void step_chosen_lane(viewer *view, int step)
{
    unsigned lanes = view->current.mode.mapping.lanes;
    int from = view->chosen_lane == EVERY && step < 0 ? 0 : view->chosen_lane;
    view->chosen_lane = cycle(from, step, (int)(view->current.mode.links * lanes));
    unsigned link = (unsigned)view->chosen_lane / lanes;
    unsigned lane = (unsigned)view->chosen_lane % lanes;
    const char *channel = lane_channel(view->load, &view->current, link, lane);
    viewer_hint(view, "Link %u lane %u (%s) is chosen; i inverts it.", link, lane,
                channel ? channel : "not probed");
}

static void invert_chosen_lane(viewer *view)
{
    reading *current = &view->current;
    unsigned link = (unsigned)MAX(view->chosen_lane, 0) / current->mode.mapping.lanes;
    unsigned lane = (unsigned)MAX(view->chosen_lane, 0) % current->mode.mapping.lanes;
    view->chosen_lane = MAX(view->chosen_lane, 0);
    if (lane_channel(view->load, current, link, lane))
        current->inverted[current->source_link[link]][lane] ^= true;
    else
        viewer_hint(view, "Link %u lane %u was not probed.", link, lane);
}

/* Steps from EVERY through the choices and back to it. */
static void step_choice(viewer *view, int *choice, int step, unsigned count)
{
    *choice = cycle(*choice + 1, step, (int)count + 1) - 1;
    view->repaint = true;
}

static void isolate_colour(viewer *view, int step)
{
    step_choice(view, &view->only.colour, step, COLOURS);
}

static void isolate_link(viewer *view, int step)
{
    if (has_links(view))
        step_choice(view, &view->only.link, step, view->current.mode.links);
}

static void isolate_lane(viewer *view, int step)
{
    step_choice(view, &view->only.lane, step, view->current.mode.mapping.lanes);
}

static void isolate_bit(viewer *view, int step)
{
    step_choice(view, &view->only.bit, step, view->current.mode.mapping.depth);
}

static void save(viewer *view, int step)
{
    if (!view->has_frame)
        viewer_hint(view, "There is no frame to save.");
    else if (step > 0 && view->shown.entry.height > 0)
        save_frame(view);
    else
        save_view(view);
}

static void copy_options(viewer *view)
{
    free(view->copied);
    bool exact = false;
    lvds_status status =
        reading_options(view->context, view->load, &view->current, &view->copied, &exact);
    journal_outcome(&view->log, view->context, status);
    if (status != LVDS_OK)
        return;
    journal_add(&view->log, SEVERITY_NOTE, "copied: %s", view->copied);
    viewer_hint(view, "Copied %s", view->copied);
    if (!exact)
        journal_add(&view->log, SEVERITY_WARNING,
                    "the copied options are not the whole reading: they cannot name a mapping "
                    "without a file, reorder the chips of --pins, or give a chip a fifth lane");
}

static void toggle_side(viewer *view)
{
    view->side_hidden = !view->side_hidden;
    viewer_resize(view, view->parts.window.width, view->parts.window.height, view->density);
}

static bool has_margins(viewer *view)
{
    if (!view->load->has_margins)
        viewer_hint(view, "Only a capture of serial lanes has samples and margins.");
    return view->load->has_margins;
}

static void toggle_doubt_marks(viewer *view)
{
    view->doubts_marked = has_margins(view) && !view->doubts_marked;
    view->repaint = true;
}

static void step_doubt(viewer *view, int step)
{
    if (!has_margins(view))
        return;
    view->repaint |= !view->doubts_marked;
    view->doubts_marked = true;
    doubt_search_start(view, step);
}

static void step_wave_style(viewer *view, int step)
{
    if (has_margins(view))
        view->waves_style = (wave_style)cycle((int)view->waves_style, step, WAVE_STYLES);
    viewer_resize(view, view->parts.window.width, view->parts.window.height, view->density);
}

static void toggle_play(viewer *view)
{
    player_toggle(&view->play);
}

static void toggle_mirror(viewer *view)
{
    view->current.mode.mirror ^= true;
}

static void toggle_rotation(viewer *view)
{
    view->current.rotated ^= true;
}

static void undo_reading(viewer *view)
{
    view->current = reading_of_source(&view->load->map.mode);
    view->only = NO_ISOLATION;
    view->chosen_lane = EVERY;
    view->repaint = true;
    candidates_leave(view);
}

static void show_all(viewer *view)
{
    view->only = NO_ISOLATION;
    view->repaint = true;
}

static void unpin(viewer *view)
{
    view->pinned = false;
}

static const binding bindings[] = {
    {NULL, "View"},
    {"v", "Picture, raster or difference", 'v', 'V', step_view},
    {"f  1", "Fit the window, or 1:1", 'f', '1', fit_or_full_size},
    {"+  -  wheel", "Zoom about the pointer", '+', '-', step_zoom},
    {"drag", "Pan"},
    {"click  Esc", "Pin a pixel, or let it go", KEY_ESCAPE, .act = unpin},
    {"Shift+arrows", "Move the pin", KEY_PIN_RIGHT, KEY_PIN_LEFT, move_pin_across},
    {NULL, NULL, KEY_PIN_DOWN, KEY_PIN_UP, move_pin_down},
    {"p", "Show or hide the side panel", 'p', .act = toggle_side},
    {NULL, "Frames"},
    {"Space", "Play or pause", ' ', .act = toggle_play},
    {"Left  Right", "A frame back or on", KEY_RIGHT, KEY_LEFT, step_frame},
    {NULL, NULL, '.', ',', step_frame},
    {"PgUp  PgDn", "Ten frames back or on", KEY_PAGE_DOWN, KEY_PAGE_UP, step_page},
    {"Home  End", "First or last frame", KEY_END, KEY_HOME, go_to_either_end},
    {"s  S", "Save the frame, or this view", 's', 'S', save},
    {NULL, "Confidence"},
    {"d", "Mark doubtful pixels", 'd', .act = toggle_doubt_marks},
    {"j", "Go to the next doubtful pixel", 'j', 'J', step_doubt},
    {"w", "Samples, larger, or ideal waves", 'w', 'W', step_wave_style},
    {NULL, "Reading"},
    {"g", "Candidates that also fit", 'g', 'G', candidates_step},
    {"m", "Mapping", 'm', 'M', step_mapping},
    {"o", "Order of the links", 'o', 'O', step_link_order},
    {"l", "Layout: interleaved or split", 'l', 'L', step_layout},
    {"x", "Mirror the slots", 'x', .act = toggle_mirror},
    {"Tab", "Choose a lane", KEY_TAB, KEY_BACK_TAB, step_chosen_lane},
    {NULL, NULL, ']', '[', step_chosen_lane},
    {"i", "Invert the chosen lane", 'i', .act = invert_chosen_lane},
    {"r", "Rotate by 180\u00b0", 'r', .act = toggle_rotation},
    {"u", "Undo every change", 'u', KEY_BACKSPACE, .act = undo_reading},
    {"y  Ctrl+C", "Copy the reading's options", 'y', KEY_COPY, .act = copy_options},
    {NULL, "Isolate"},
    {"c", "A colour", 'c', 'C', isolate_colour},
    {"k", "A link", 'k', 'K', isolate_link},
    {"n", "A lane", 'n', 'N', isolate_lane},
    {"b", "A bit plane", 'b', 'B', isolate_bit},
    {"a", "Show all", 'a', .act = show_all},
};

const binding *binding_at(size_t index)
{
    return index < COUNT(bindings) ? &bindings[index] : NULL;
}

static void apply(viewer *view, const binding *bound, int key)
{
    reading before = view->current;
    view->hint[0] = '\0';
    view->search.step = 0;
    if (bound->step)
        bound->step(view, key == bound->forward ? 1 : -1);
    else
        bound->act(view);
    if (!reading_equal(&before, &view->current))
        view->repaint = view->verdict_stale = true;
}

bool input_key(viewer *view, int key)
{
    view->quit |= key == 'q';
    if (key == '?' || (key == KEY_ESCAPE && view->help_shown)) {
        view->help_shown = !view->help_shown;
        return true;
    }
    key = key == '=' ? '+' : key;
    for (const binding *bound = bindings; key && bound < bindings + COUNT(bindings); bound++) {
        if (key != bound->forward && key != bound->back)
            continue;
        bool reopening = view->load && view->candidates.count > 0;
        if (view->index || bound->act == toggle_side ||
            (reopening && bound->step == candidates_step))
            apply(view, bound, key);
        return true;
    }
    return key == 'q';
}
