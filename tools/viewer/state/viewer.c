/* Keeps the viewer's state up to date with its threads and with the user's choices. */
#include "state/viewer.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

#include "state/candidates.h"
#include "state/doubt_search.h"

/* The small frames of a simulation come thousands of times a second, which no screen shows. */
enum { DEFAULT_RATE = 60, FASTEST_RATE = 240 };
enum { DOUBT_MARK = 7 }; /* points */

bool viewer_init(viewer *view, load_options options, const char *expect, journal_hooks hooks)
{
    *view = (viewer){.options = options,
                     .only = NO_ISOLATION,
                     .port = {.fit = true, .zoom = 1},
                     .chosen_lane = EVERY,
                     .pointer = {-1, -1}};
    journal_init(&view->log, hooks);
    viewer_resize(view, SMALLEST_WIDTH, SMALLEST_HEIGHT, 1);
    view->context = journal_context(&view->log, options.cpu);
    if (!view->context || !expect)
        return view->context != NULL;
    lvds_status status = expectation_open(view->context, expect, &view->expected);
    journal_outcome(&view->log, view->context, status);
    return status == LVDS_OK;
}

/* Drops everything that was made from the loader. */
static void forget_capture(viewer *view)
{
    diagnosis_free(view->verdict);
    indexer_free(view->index);
    findings_free(view->found);
    waveforms_release(&view->waves);
    doubtful_pixels_release(&view->doubtful);
    view->search.step = 0;
    view->verdict = NULL;
    view->index = NULL;
    view->found = NULL;
    view->range = (frame_range){0};
    view->has_frame = false;
    view->current = (reading){.rotated = view->current.rotated};
    view->only = NO_ISOLATION;
    view->chosen_lane = EVERY;
}

static void close_capture(viewer *view)
{
    forget_capture(view);
    loader_free(view->load);
    view->load = NULL;
}

void viewer_release(viewer *view)
{
    close_capture(view);
    frame_release(&view->shown);
    image_release(&view->painted);
    expectation_release(&view->expected);
    free(view->copied);
    lvds_context_free(view->context);
    journal_release(&view->log);
}

void viewer_open(viewer *view, const char *const *paths, size_t count)
{
    close_capture(view);
    journal_clear(&view->log);
    view->current.rotated = view->options.rotated;
    view->candidates.count = view->candidates.shown = 0;
    view->port = (viewport){.fit = true, .zoom = 1};
    view->pinned = false;
    view->side_scroll = 0;
    view->hint[0] = '\0';
    view->load = loader_start(&view->log, paths, count, view->options);
    view->loading = view->load != NULL;
    view->play = (player){.playing = view->load && view->load->live};
}

void viewer_reopen(viewer *view, const lvds_link_map *map)
{
    forget_capture(view);
    view->load = loader_restart(view->load, map);
    view->loading = view->load != NULL;
}

void viewer_resize(viewer *view, int width, int height, double density)
{
    view->density = density;
    view->parts = layout_window(width, height, density, !view->side_hidden,
                                viewer_shows_samples(view) ? view->waves_style : WAVES_IDEAL);
}

bool viewer_shows_samples(const viewer *view)
{
    return view->index && view->load->has_margins && view->waves_style != WAVES_IDEAL;
}

void viewer_hint(viewer *view, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(view->hint, sizeof view->hint, format, arguments);
    va_end(arguments);
    view->hint_age = journal_troubles(&view->log);
}

view_kind viewer_kind(const viewer *view)
{
    return view->has_frame && view->shown.entry.height == 0 ? VIEW_RASTER : view->view;
}

double viewer_rate(const viewer *view)
{
    double rate = view->found ? lvds_report_number(view->found->measured, "frame_rate") : NAN;
    rate = rate > 0 ? rate : view->current.mode.rate;
    return rate > 0 ? fmin(rate, FASTEST_RATE) : DEFAULT_RATE;
}

static bool is_rotated(const viewer *view)
{
    return view->current.rotated && viewer_kind(view) != VIEW_RASTER;
}

bool viewer_render(const viewer *view, image *out)
{
    if (!viewport_render(&view->port, &view->painted, out))
        return false;
    if (view->doubts_marked)
        doubtful_pixels_mark(&view->doubtful, &view->port, is_rotated(view),
                             layout_pixels(&view->parts, DOUBT_MARK), out);
    return true;
}

point viewer_turn(const viewer *view, point position)
{
    box active = frame_active_area(&view->shown);
    return is_rotated(view) ? (point){active.width - 1 - position.x, active.height - 1 - position.y}
                            : position;
}

bool viewer_pointed_at(const viewer *view, point *position)
{
    if (!view->has_frame || !viewport_pixel_at(&view->port, view->pointer.x, view->pointer.y,
                                               &position->x, &position->y))
        return false;
    *position = viewer_turn(view, *position);
    return true;
}

bool viewer_inspected(const viewer *view, point *position)
{
    if (!view->pinned)
        return viewer_pointed_at(view, position);
    *position = view->pin;
    return view->has_frame && box_holds(view->shown.raster, view->pin.x, view->pin.y);
}

/* Returns whether the line or frame now starts elsewhere. */
static bool measure_start(lvds_timing *timing, const lvds_report *report, const char *direction)
{
    double sync = lvds_report_number(report, "%s/sync/value", direction);
    double porch = lvds_report_number(report, "%s/back_porch/value", direction);
    if (!(sync > 0 && porch >= 0) || sync + porch == timing->sync + timing->back_porch)
        return false;
    timing->sync = (uint32_t)sync;
    timing->back_porch = (uint32_t)porch;
    return true;
}

static void take_findings(viewer *view)
{
    findings *found = loader_take_findings(view->load);
    if (!found)
        return;
    findings_free(view->found);
    view->found = found;
    view->reload |= measure_start(&view->timing.h, found->measured, "horizontal");
    view->reload |= measure_start(&view->timing.v, found->measured, "vertical");
}

static void follow_loader(viewer *view)
{
    loader *load = view->load;
    view->loading = !load->done;
    if (!load->opened)
        return;
    bool first_time = view->current.mode.links == 0;
    if (first_time) {
        bool rotated = view->current.rotated;
        view->current = reading_of_source(&load->map.mode);
        view->current.rotated = rotated;
        view->timing = load->map.mode;
        candidates_take(view);
    }
    take_findings(view);
    de_place de = reading_find_de(&view->current);
    if (first_time || !de_place_equal(de, view->indexed_de)) {
        indexer_free(view->index);
        view->index = indexer_start(load, &view->current);
        view->indexed_de = de;
        view->reload = true;
        viewer_resize(view, view->parts.window.width, view->parts.window.height, view->density);
    }
    view->range = view->index ? indexer_range(view->index) : (frame_range){0};
}

static bool needs_loading(const viewer *view, bool lineless, uint64_t number)
{
    const frame *shown = &view->shown;
    if (view->reload || !view->has_frame || lineless != (shown->entry.height == 0))
        return true;
    /* A paused frame stays in memory when a live pipe overwrites it in the spool. */
    if (!lineless && number != shown->number)
        return !view->play.placed || view->play.frame != shown->number;
    uint64_t loaded_end = shown->clocks.first + shown->clocks.symbols.clocks;
    return loaded_end < MIN(shown->wanted_end, view->load->store.end); /* more blanking has come */
}

static void load_frame(viewer *view)
{
    bool lineless = view->range.end == 0;
    if (!lineless && view->range.first == view->range.end)
        return; /* a pipe has overwritten every frame found so far */
    /* A frame may still be found, unless a file is at its end or a pipe's spool is full. */
    bool searching = view->range.growing && spool_first(&view->load->store) == 0;
    if (lineless && searching && !(view->has_frame && view->range.live))
        return;
    uint64_t number = lineless ? 0 : player_frame(&view->play, &view->range);
    if (!needs_loading(view, lineless, number))
        return;
    lvds_status status =
        lineless ? frame_load_lineless(&view->shown, view->load)
                 : frame_load(&view->shown, view->load, view->index, &view->timing, number);
    if (status < 0 && (view->has_frame || view->reload))
        journal_add(&view->log, SEVERITY_ERROR, "frame %ju does not fit in memory",
                    (uintmax_t)number);
    view->has_frame = status == LVDS_OK;
    if (view->has_frame && !lineless && view->play.frame < view->range.first)
        view->play.frame = number; /* or it would slide along with a pipe's oldest frame */
    view->reload = false;
    view->repaint = true;
    view->verdict_stale = true;
}

static bool prepare_expected(viewer *view)
{
    lvds_mode mode = view->current.mode;
    mode.h.active = view->shown.entry.width;
    mode.v.active = view->shown.entry.height;
    uint64_t number = view->shown.number + view->options.first; /* counting complete frames */
    number -= MIN(view->range.opening, number);
    lvds_status status = expectation_prepare(view->context, &view->expected, &mode, number);
    journal_outcome(&view->log, view->context, status);
    if (status != LVDS_OK) {
        view->expected.name = NULL;
        view->view = VIEW_PICTURE;
    }
    return status == LVDS_OK;
}

static void paint(viewer *view)
{
    const frame *shown = &view->shown;
    bool done = false;
    if (viewer_kind(view) == VIEW_RASTER)
        done = paint_raster(shown, &view->current, view->only, &view->painted);
    else if (viewer_kind(view) == VIEW_DIFFERENCE && prepare_expected(view))
        done = paint_difference(shown, &view->current, view->only, &view->expected.codes,
                                &view->painted, &view->differing);
    else
        done = paint_picture(shown, &view->current, PALETTE_SCREEN, view->only, &view->painted);
    done &= doubtful_pixels_find(&view->doubtful, shown, &view->current);
    if (!done) {
        image_release(&view->painted);
        journal_outcome(&view->log, view->context, LVDS_ERROR_MEMORY);
    }
    if (is_rotated(view))
        image_rotate(&view->painted);
    view->repaint = false;
    view->painted_version++;
}

/* One diagnosis runs at a time, and none while frames are going by. */
static void follow_diagnosis(viewer *view)
{
    if (!view->verdict_stale || view->play.playing || view->drag == DRAG_TRACK ||
        view->search.step || (view->verdict && !diagnosis_is_done(view->verdict)))
        return;
    diagnosis_free(view->verdict);
    view->verdict = NULL;
    view->verdict_stale = false;
    if (view->expected.name && view->shown.entry.height > 0 && prepare_expected(view))
        view->verdict = diagnosis_start(view->load, &view->shown, &view->current, &view->expected);
}

static void follow_inspector(viewer *view)
{
    point at = {0};
    pixel_facts facts = {0};
    if (view->load->has_margins && viewer_inspected(view, &at))
        facts = frame_inspect(&view->shown, &view->current, at.x, at.y);
    if (!facts.captured) {
        waveforms_release(&view->waves);
        return;
    }
    journal_outcome(&view->log, view->context,
                    waveforms_load(view->context, &view->waves, view->load,
                                   view->current.source_link[facts.link], facts.clock));
}

double viewer_update(viewer *view, double now)
{
    if (!view->load)
        return INFINITY;
    follow_loader(view);
    if (!view->index)
        return INFINITY;
    double wait = player_advance(&view->play, &view->range, viewer_rate(view), now);
    load_frame(view);
    if (!view->has_frame) {
        view->search.step = 0;
        return wait;
    }
    if (view->repaint)
        paint(view);
    viewport_place(&view->port, view->parts.picture, view->painted.area);
    doubt_search_continue(view);
    follow_inspector(view);
    follow_diagnosis(view);
    return wait;
}

bool viewer_is_settled(const viewer *view)
{
    return !view->loading && !view->range.growing && !view->search.step &&
           (!view->verdict || (diagnosis_is_done(view->verdict) && !view->verdict_stale) ||
            view->play.playing);
}
