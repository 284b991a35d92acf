/* Decides when enough lines are held to measure frames, then delivers each frame as it ends. */
#include "raster/framer.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/context.h"
#include "base/limits.h"

enum {
    /* How long to wait for vertical blanking: an 8K frame, or as many narrow lines as fill this. */
    TALL_LINES = 4400,
    TALL_CLOCKS = 1 << 22,
    ENOUGH_LINES = 1500, /* beyond this, a second whole frame is not worth its memory */
    EAGER_GAPS = 16,     /* beyond this, frames are measured only when the gaps have doubled */
    MANY_FAULTS = 4      /* these are summed up at the end */
};

void lvds_framer_start(lvds_framer *framer, uint32_t width, uint32_t period)
{
    const uint32_t tallest =
        LVDS_MAX(TALL_CLOCKS / width, LVDS_MAX(framer->expected.height, TALL_LINES));
    framer->width = width;
    framer->period = period;
    framer->tallest = LVDS_MIN(tallest, LVDS_MAX_SIDE);
    if (framer->expected.width && framer->expected.width != width)
        framer->expected = (lvds_geometry){0}; /* this is some other mode */
}

static lvds_line_list list_of(const lvds_framer *framer, bool growing)
{
    return (lvds_line_list){framer->held, framer->count,   growing,
                            framer->owed, framer->tallest, &framer->expected};
}

/* Fills the rows from `first` up to `end`, which have no line, given that of row `near`. */
static void fill_rows(lvds_framer *framer, int64_t first, int64_t end, lvds_line_state state,
                      const lvds_found_line *line, int64_t near)
{
    for (int64_t row = first; row < end; row++) {
        const int64_t due = (int64_t)line->line.first_clock + (row - near) * framer->period;
        framer->rows[row] = (lvds_line){(uint64_t)LVDS_MAX(due, 0), 0, state};
    }
}

static void place_lines(lvds_framer *framer, const lvds_found_line *lines,
                        const lvds_frame_cut *cut, lvds_raster_frame *frame)
{
    const int64_t height = cut->height;
    const lvds_found_line *line = lines;
    int64_t next = lines->opens ? LVDS_MAX(cut->top - lines->before, 0) : 0;
    int64_t row = cut->top;
    fill_rows(framer, 0, next, LVDS_LINE_CUT, line, row);
    for (size_t i = 0; i < cut->count; i++) {
        line = &lines[i];
        row = cut->top + line->slot - lines->slot;
        fill_rows(framer, next, LVDS_MIN(row, height), LVDS_LINE_MISSING, line, row);
        next = LVDS_MAX(row + 1, 0);
        frame->dropped += row < 0;
        if (row >= 0 && row < height)
            framer->rows[row] = line->line;
    }
    const int64_t seen = line->closes ? LVDS_MIN(next + line->after, height) : height;
    fill_rows(framer, next, seen, LVDS_LINE_MISSING, line, row);
    fill_rows(framer, seen, height, LVDS_LINE_CUT, line, row);
}

static bool runs_on(const lvds_found_line *last)
{
    return !last->closes && last->after == 0;
}

static void report_height(lvds_framer *framer, const lvds_found_line *last,
                          const lvds_frame_cut *cut, const char *name)
{
    if (runs_on(last))
        lvds_warn_repeated(framer->context, &framer->odd_heights,
                           "%s has no vertical blanking after %" PRId64
                           " lines; check the lane that carries DE, or give --size",
                           name, cut->span);
    else if (framer->shape.height &&
             (cut->span > cut->height || (cut->bounded && cut->span < cut->height)))
        lvds_warn_repeated(framer->context, &framer->odd_heights,
                           "%s has %" PRId64
                           " lines, not %u, so the picture may be shifted up or down",
                           name, cut->span, cut->height);
}

static void report_missing(lvds_framer *framer, const char *name, uint32_t first, uint32_t height)
{
    uint32_t last = first;
    while (last + 1 < height && framer->rows[last + 1].state == LVDS_LINE_MISSING)
        last++;
    uint64_t *reported = &framer->reported[LVDS_LINE_MISSING];
    if (last == first)
        lvds_warn_repeated(framer->context, reported, "%s, line %u is missing: DE stays low", name,
                           first);
    else
        lvds_warn_repeated(framer->context, reported,
                           "%s, lines %u to %u are missing: DE stays low", name, first, last);
}

static void report_row(lvds_framer *framer, const char *name, uint32_t row, uint32_t height)
{
    const lvds_line *line = &framer->rows[row];
    if (line->state == LVDS_LINE_MISSING && (row == 0 || line[-1].state != LVDS_LINE_MISSING))
        report_missing(framer, name, row, height);
    if (line->state == LVDS_LINE_SHORT || line->state == LVDS_LINE_LONG)
        lvds_warn_repeated(framer->context, &framer->reported[line->state],
                           "%s, line %u is %s: DE is high for %u link clocks, not %u", name, row,
                           line->state == LVDS_LINE_SHORT ? "short" : "long", line->clocks,
                           framer->width);
    if (line->dropouts)
        lvds_warn_repeated(
            framer->context, &framer->reported[LVDS_LINE_GOOD],
            "%s, line %u has a glitch: DE drops out inside it, so its pixels may be wrong", name,
            row);
}

static lvds_status deliver(lvds_framer *framer, const lvds_found_line *lines,
                           const lvds_frame_cut *cut)
{
    LVDS_TRY(lvds_reserve(framer->context, &framer->rows, &framer->row_room, cut->height,
                          sizeof *framer->rows));
    lvds_raster_frame frame = {.lines = framer->rows,
                               .height = cut->height,
                               .index = framer->frames++,
                               .complete = framer->shape.height && 2 * cut->span >= cut->height &&
                                           (cut->bounded || cut->span <= cut->height),
                               .used = cut->count};
    place_lines(framer, lines, cut, &frame);
    for (uint32_t row = 0; row < cut->height; row++) {
        const lvds_line_state state = framer->rows[row].state;
        if (state == LVDS_LINE_CUT) {
            frame.complete = false;
        } else if (lvds_is_damaged(state)) {
            frame.damaged_lines++;
            framer->damaged[state]++;
        }
    }
    /* Only complete frames are numbered, as the pictures that are written are. */
    char name[32] = "a partial frame";
    if (frame.complete)
        snprintf(name, sizeof name, "frame %" PRIu64, framer->complete_frames++);
    report_height(framer, &lines[cut->count - 1], cut, name);
    for (uint32_t row = 0; row < cut->height; row++)
        report_row(framer, name, row, cut->height);
    const lvds_raster_handlers *handlers = &framer->handlers;
    return handlers->on_frame ? handlers->on_frame(handlers->user, &frame) : LVDS_OK;
}

/* The blanking is not known yet if the first frame seen had the expected height. */
static void learn_blanking(lvds_framer *framer, const lvds_found_line *first)
{
    const uint32_t height = framer->shape.height;
    if (!height || framer->shape.blank || first->opens || !first->before)
        return;
    const uint32_t usual =
        framer->expected.v_total > height ? framer->expected.v_total - height : 0;
    const bool near = usual && first->before >= usual && first->before - usual < MANY_FAULTS;
    framer->shape = lvds_frame_shape_of(height, near ? usual : first->before);
}

static lvds_status deliver_ready(lvds_framer *framer, bool growing)
{
    lvds_line_list list = list_of(framer, growing);
    lvds_frame_cut cut;
    bool lost = false;
    while (list.count) {
        learn_blanking(framer, list.lines);
        if (!lvds_cut_frame(&list, &framer->shape, &cut))
            break;
        LVDS_TRY(deliver(framer, list.lines, &cut));
        lost = runs_on(&list.lines[cut.count - 1]);
        lvds_skip_frame(&list, &cut);
    }
    if (lost)
        framer->shape.height = 0; /* it was wrong or has changed, so measure again */
    if (list.count != framer->count)
        memmove(framer->held, list.lines, list.count * sizeof *list.lines);
    framer->count = list.count;
    framer->owed = list.owed;
    return LVDS_OK;
}

/* Sets the shape if the lines held are evidence enough, or if they must do. */
static lvds_status measure(lvds_framer *framer, bool must)
{
    lvds_found_line *last = &framer->held[framer->count - 1];
    const lvds_line_list list = list_of(framer, false);
    const bool closes = last->closes;
    int64_t cost = 0;
    last->closes = true;
    const lvds_frame_shape shape = lvds_measure_frames(&list, &cost);
    last->closes = closes;
    for (size_t i = 0; i < framer->count; i++)
        cost += lvds_is_damaged(framer->held[i].line.state);
    const bool confirmed = cost < 0 && shape.blank > 1;
    const bool enough =
        framer->count >= ENOUGH_LINES && (cost <= 0 || framer->count >= 2 * (size_t)shape.height);
    if (!must && !(shape.height && (confirmed || enough)))
        return LVDS_OK;
    framer->shape = shape;
    framer->gaps = 0;
    return deliver_ready(framer, false);
}

/* Before frames are measured: whether the latest lines are a frame of the expected height. */
static bool accept_expected(lvds_framer *framer)
{
    const uint32_t height = framer->expected.height;
    if (framer->run != height || framer->count < height)
        return false;
    const lvds_found_line *first = &framer->held[framer->count - height];
    framer->shape = lvds_frame_shape_of(height, 0);
    learn_blanking(framer, first);
    return framer->shape.blank || first == framer->held;
}

lvds_status lvds_framer_blank(lvds_framer *framer, uint32_t lines, lvds_blank_end end)
{
    if (framer->count == 0)
        return LVDS_OK;
    lvds_found_line *last = &framer->held[framer->count - 1];
    const bool growing = end == LVDS_BLANK_SO_FAR;
    last->after = lines;
    last->closes = end == LVDS_BLANK_THEN_BREAK;
    if (!framer->shape.height && lines && !accept_expected(framer))
        framer->shape.height = 0;
    if (framer->shape.height) {
        const bool due = last->slot - framer->held->slot + 1 + lines >= framer->shape.height;
        const bool ends = lines || framer->count % framer->shape.height == 0;
        return last->closes || (due && ends) ? deliver_ready(framer, growing) : LVDS_OK;
    }
    if (growing)
        return LVDS_OK;
    if ((framer->run >= framer->tallest && !lines) || framer->count >= 2 * (size_t)framer->tallest)
        return measure(framer, true);
    if (lines == 0)
        return LVDS_OK;
    const size_t gaps = ++framer->gaps;
    return gaps <= EAGER_GAPS || (gaps & (gaps - 1)) == 0 ? measure(framer, false) : LVDS_OK;
}

lvds_status lvds_framer_add(lvds_framer *framer, const lvds_found_line *line)
{
    LVDS_TRY(lvds_reserve(framer->context, &framer->held, &framer->room, framer->count + 1,
                          sizeof *line));
    lvds_found_line *added = &framer->held[framer->count];
    *added = *line;
    added->slot = framer->count ? added[-1].slot + 1 + line->before : 0;
    framer->run = line->opens || line->before || !framer->count ? 1 : framer->run + 1;
    framer->count++;
    return LVDS_OK;
}

lvds_status lvds_framer_finish(lvds_framer *framer)
{
    if (framer->count)
        LVDS_TRY(measure(framer, true));
    const uint64_t *lines = framer->damaged;
    if (lines[LVDS_LINE_SHORT] + lines[LVDS_LINE_LONG] + lines[LVDS_LINE_MISSING] > MANY_FAULTS)
        lvds_warn(framer->context,
                  "damaged lines in all: %" PRIu64 " short, %" PRIu64 " long, %" PRIu64 " missing",
                  lines[LVDS_LINE_SHORT], lines[LVDS_LINE_LONG], lines[LVDS_LINE_MISSING]);
    return LVDS_OK;
}

void lvds_framer_release(lvds_framer *framer)
{
    free(framer->held);
    free(framer->rows);
}
