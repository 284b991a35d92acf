/* Tells vertical blanking from missing lines, and finds the row of each line. */
#include "raster/frames.h"

#include <stdlib.h>

#include "base/context.h"

/* What it costs a frame shape to have to explain things as damage, counted in missing lines. */
enum {
    MOST_FOR_ONE_FAULT = 4,
    ODD_BLANKING = 1, /* a frame's blanking differs from the others', or all have one line */
    IDLE_START = 2,   /* the capture starts with more than the blanking */
    IDLE_END = 1,
    AGAINST_EXPECTED = 3, /* the height or the blanking is not what was expected */
    BLANKINGS_TRIED = 8
};

lvds_frame_shape lvds_frame_shape_of(uint32_t height, uint32_t blank)
{
    return (lvds_frame_shape){height, blank, LVDS_MAX(1U, blank - blank / 3)};
}

static int64_t span_to(const lvds_line_list *list, size_t last)
{
    return list->lines[last].slot - list->lines[0].slot + 1;
}

/* Without a height, a frame ends at the first blanking. One that is too tall also runs on to it. */
static size_t count_to_blanking(const lvds_line_list *list, size_t from, uint32_t least,
                                int64_t most)
{
    for (size_t i = from; i < list->count; i++) {
        const lvds_found_line *line = &list->lines[i];
        if (list->growing && i + 1 == list->count)
            return 0;
        if (line->closes || line->after >= least || span_to(list, i) + line->after >= most)
            return i + 1;
    }
    return 0;
}

/* Too short a blanking still ends a frame if just one frame's lines follow it among `count`. */
static size_t leave_whole_frame(const lvds_line_list *list, size_t count, uint32_t height)
{
    for (size_t i = 1; i < count; i++)
        if (list->lines[i].before && span_to(list, count - 1) - span_to(list, i) + 1 == height)
            return i;
    return count;
}

/* How many lines the first frame has, or 0 if that cannot be told yet. */
static size_t count_lines(const lvds_line_list *list, const lvds_frame_shape *shape)
{
    const lvds_found_line *lines = list->lines;
    size_t last = 0;   /* the last line that would fit */
    size_t widest = 0; /* the line before the widest gap among those */
    for (; !lines[last].closes && span_to(list, last) + lines[last].after < shape->height; last++) {
        if (last + 1 == list->count)
            return 0;
        if (lines[last].after > lines[widest].after)
            widest = last;
    }
    const uint32_t inner = last ? lines[widest].after : 0;
    const uint32_t after = lines[last].after;
    const bool full = span_to(list, last) == shape->height;
    if (full && after > 0 && after >= LVDS_MIN(inner, shape->least))
        return last + 1;
    if (list->growing && last + 1 == list->count)
        return 0;
    const bool reaches_blanking = span_to(list, last) + after > shape->height;
    if (after >= shape->least && reaches_blanking)
        return last + 1;
    if (inner >= shape->least)
        return widest + 1;
    return leave_whole_frame(
        list, count_to_blanking(list, last, shape->least, 2 * (int64_t)shape->height),
        shape->height);
}

static bool within(int64_t rows, int64_t spare)
{
    return spare > 0 ? rows > 0 && rows <= spare : rows < 0 && rows >= spare;
}

/* A frame that has `spare` rows too few, or too many, lacks them where the blanking is longer. */
static int64_t find_top(const lvds_line_list *list, uint32_t blank, const lvds_found_line *last,
                        int64_t spare)
{
    const lvds_found_line *first = list->lines;
    const int64_t above = (int64_t)first->before - blank - (first->opens ? 0 : list->owed);
    const int64_t below = blank ? (int64_t)last->after - blank : 0;
    const int64_t by_end = spare - (within(below, spare) ? below : 0);
    if (!first->opens) {
        if (within(above, spare))
            return above;
        return spare > 0 && below < 0 && !last->closes ? spare : 0;
    }
    if (first->before == 0)
        return last->after ? by_end : 0;
    if (last->after == 0 || spare < 0)
        return 0;
    /* A stream from an encoder starts with the vertical sync. */
    const int64_t late = (int64_t)first->before - list->expected->v_start;
    if (list->expected->v_start && (late == 0 || late == spare) && (last->closes || below <= 0))
        return late;
    if (!last->closes)
        return by_end;
    return blank && within(above, spare) ? above : 0;
}

bool lvds_cut_frame(const lvds_line_list *list, const lvds_frame_shape *shape, lvds_frame_cut *cut)
{
    if (list->count == 0)
        return false;
    cut->count = shape->height ? count_lines(list, shape)
                               : count_to_blanking(list, 0, shape->least, list->tallest);
    if (cut->count == 0)
        return false;
    const lvds_found_line *last = &list->lines[cut->count - 1];
    cut->span = span_to(list, cut->count - 1);
    cut->height = shape->height ? shape->height : (uint32_t)cut->span;
    cut->bounded = list->lines->before && last->after;
    const int64_t spare = cut->height - cut->span;
    cut->top = spare ? find_top(list, shape->blank, last, spare) : 0;
    cut->bottom = spare - cut->top;
    return true;
}

void lvds_skip_frame(lvds_line_list *list, const lvds_frame_cut *cut)
{
    list->lines += cut->count;
    list->count -= cut->count;
    list->owed = (uint32_t)LVDS_MAX(cut->bottom, 0);
}

static int64_t cost_of_blanking(const lvds_line_list *list, const lvds_frame_cut *cut,
                                uint32_t blank)
{
    const lvds_found_line *first = list->lines;
    const lvds_found_line *last = &list->lines[cut->count - 1];
    int64_t cost = 0;
    if (first->opens)
        cost += first->before > blank + LVDS_MAX(cut->top, 0) ? IDLE_START : 0;
    else
        cost += first->before != blank + list->owed + cut->top ? ODD_BLANKING : 0;
    if (last->closes && last->after > blank + LVDS_MAX(cut->bottom, 0))
        cost += IDLE_END;
    return cost;
}

static int64_t cost_of(lvds_line_list list, const lvds_frame_shape *shape)
{
    const lvds_geometry *expected = list.expected;
    int64_t cost = shape->blank == 1 ? ODD_BLANKING : 0;
    int64_t full = 0;
    if (expected->height && shape->height != expected->height)
        cost += AGAINST_EXPECTED;
    if (expected->height && shape->blank && expected->v_total > expected->height + 2 * shape->blank)
        cost += AGAINST_EXPECTED;
    for (lvds_frame_cut cut; lvds_cut_frame(&list, shape, &cut); lvds_skip_frame(&list, &cut)) {
        for (size_t i = 1; i < cut.count; i++)
            cost += LVDS_MIN(list.lines[i].before, MOST_FOR_ONE_FAULT);
        const int64_t spare = cut.height - cut.span;
        if (spare < 0)
            cost += 2 * LVDS_MIN(-spare, MOST_FOR_ONE_FAULT);
        else if (cut.bounded)
            cost += LVDS_MIN(spare, MOST_FOR_ONE_FAULT);
        if (shape->blank)
            cost += cost_of_blanking(&list, &cut, shape->blank);
        full += shape->height && spare == 0;
    }
    return cost - LVDS_MAX(full - 1, 0);
}

/* If frames end at `least` blank lines: the height that most of the whole ones have, if there is a
 * majority, and the greatest of all. Both are 0 if no frame is whole. */
static void propose_heights(const lvds_line_list *whole, uint32_t least, uint32_t heights[2])
{
    const lvds_frame_shape shape = {.least = least};
    lvds_line_list list = *whole;
    size_t lead = 0;
    heights[0] = heights[1] = 0;
    for (lvds_frame_cut cut; lvds_cut_frame(&list, &shape, &cut); lvds_skip_frame(&list, &cut)) {
        heights[1] = LVDS_MAX(heights[1], cut.height);
        if (!cut.bounded)
            continue;
        if (lead == 0)
            heights[0] = cut.height;
        lead = cut.height == heights[0] ? lead + 1 : lead - 1;
    }
    if (heights[0] == 0)
        heights[1] = 0;
}

typedef struct shape_search {
    const lvds_line_list *list;
    lvds_frame_shape best;
    int64_t cost;
} shape_search;

/* The earlier of two equal shapes stands. */
static void try_blanking(shape_search *found, lvds_frame_shape shape)
{
    uint32_t heights[3] = {found->list->expected->height};
    propose_heights(found->list, LVDS_MAX(shape.blank, shape.least), heights + 1);
    for (size_t i = heights[0] ? 0 : 1; i < LVDS_COUNT(heights); i++) {
        shape.height = heights[i];
        const int64_t cost = cost_of(*found->list, &shape);
        if (cost < found->cost) {
            found->best = shape;
            found->cost = cost;
        }
    }
}

static uint32_t widest_gap_below(const lvds_line_list *list, uint32_t limit)
{
    uint32_t widest = 0;
    for (size_t i = 1; i < list->count; i++)
        if (!list->lines[i].opens && list->lines[i].before < limit)
            widest = LVDS_MAX(widest, list->lines[i].before);
    return widest;
}

lvds_frame_shape lvds_measure_frames(const lvds_line_list *list, int64_t *cost)
{
    const lvds_geometry *expected = list->expected;
    shape_search found = {.list = list, .cost = INT64_MAX};
    uint32_t gap = widest_gap_below(list, UINT32_MAX);
    if (expected->height && expected->v_total > expected->height)
        try_blanking(&found, lvds_frame_shape_of(0, expected->v_total - expected->height));
    try_blanking(&found, (lvds_frame_shape){.least = gap + 1}); /* every gap is missing lines */
    for (int i = 0; gap && i < BLANKINGS_TRIED; i++, gap = widest_gap_below(list, gap))
        try_blanking(&found, lvds_frame_shape_of(0, gap));
    *cost = found.cost;
    return found.best;
}
