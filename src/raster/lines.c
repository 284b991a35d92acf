/* Tells lines from glitches, joins the pieces of a broken line and counts the blank lines between.
 * Lines are due on a grid of one period from the latest good one. */
#include "raster/lines.h"

#include <inttypes.h>

#include "base/context.h"

enum {
    GLITCH_CLOCKS = 2,   /* a pulse this short is a line only exactly on the grid */
    NOISE_PIECES = 4,    /* more pieces than this, */
    NOISE_CLOCKS = 4,    /* shorter than this on average, are noise rather than a broken line */
    MOST_BLANK = 1 << 20 /* blank lines are not counted beyond this */
};

static uint32_t periods_in(const lvds_line_finder *finder, int64_t clocks)
{
    if (clocks < 0 || !finder->shape.period)
        return 0;
    return (uint32_t)LVDS_MIN(clocks / finder->shape.period, MOST_BLANK);
}

/* The blank lines between the latest line and one at `position`. */
static uint32_t blank_until(const lvds_line_finder *finder, int64_t position)
{
    return periods_in(finder, position - finder->position - finder->shape.period / 2);
}

static uint64_t off_grid(const lvds_line_finder *finder, uint64_t clock)
{
    const uint64_t period = finder->shape.period;
    const uint64_t anchor = finder->shape.anchor;
    if (!finder->anchored || !period)
        return UINT64_MAX;
    const uint64_t phase = (clock > anchor ? clock - anchor : anchor - clock) % period;
    return LVDS_MIN(phase, period - phase);
}

static void note_period(lvds_line_finder *finder, uint64_t clocks)
{
    const uint32_t period = finder->shape.period;
    if (clocks > period && clocks < period + period / 2)
        finder->jitter = LVDS_MAX(finder->jitter, (uint32_t)(clocks - period));
}

void lvds_lines_start(lvds_line_finder *finder, const lvds_line_shape *shape,
                      const lvds_pulse *pulses, size_t count)
{
    finder->shape = *shape;
    finder->anchored = shape->votes > 0;
    for (size_t i = 1; i < count; i++) {
        if (pulses[i].length == 0 && pulses[i].start <= shape->anchor)
            finder->anchored = false;
        if (pulses[i - 1].length == shape->width && pulses[i].length == shape->width)
            note_period(finder, pulses[i].start - pulses[i - 1].start);
    }
    lvds_framer_start(&finder->framer, shape->width, shape->period);
}

static lvds_status add_line(lvds_line_finder *finder, lvds_found_line *found, int64_t position)
{
    const lvds_raster_handlers *handlers = &finder->framer.handlers;
    const int64_t distance = position - finder->position;
    const bool good = found->line.state == LVDS_LINE_GOOD;
    if (finder->has_line && good && finder->was_good)
        note_period(finder, (uint64_t)distance);
    found->opens = !finder->has_line;
    if (found->opens) {
        /* An earlier line counts as blank if even its last clock would have been seen. */
        found->before = periods_in(finder, position + finder->shape.width - 1 - finder->jitter -
                                               (int64_t)finder->opening);
    } else {
        found->before = blank_until(finder, position);
        LVDS_TRY(lvds_framer_blank(&finder->framer, found->before, LVDS_BLANK_THEN_LINE));
    }
    finder->has_line = true;
    finder->was_good = good;
    finder->position = position;
    if (good) {
        finder->anchored = true;
        finder->shape.anchor = found->line.first_clock;
    }
    if (handlers->on_line)
        LVDS_TRY(handlers->on_line(handlers->user, &found->line));
    return lvds_framer_add(&finder->framer, found);
}

/* Makes one line of `count` pulses. */
static lvds_status join(lvds_line_finder *finder, const lvds_pulse *pulses, size_t count,
                        int64_t position)
{
    const lvds_pulse *last = &pulses[count - 1];
    const uint32_t width = finder->shape.width;
    const uint32_t clocks = (uint32_t)(lvds_pulse_end(last) - pulses->start);
    lvds_found_line found = {
        .line = {pulses->start, clocks, LVDS_LINE_GOOD, .dropouts = (uint32_t)count - 1}};
    if (clocks > width)
        found.line.state = LVDS_LINE_LONG;
    else if (last->cut_end && (clocks < width || finder->shape.guessed))
        found.line.state = LVDS_LINE_CUT;
    else if (clocks < width)
        found.line.state = LVDS_LINE_SHORT;
    return add_line(finder, &found, position);
}

/* A line whose start was not captured is placed by its end, if that was. */
static lvds_status add_cut_line(lvds_line_finder *finder, const lvds_pulse *pulse)
{
    const uint32_t width = finder->shape.width;
    const uint32_t clocks = LVDS_MIN(pulse->length, width);
    const uint32_t skipped = pulse->cut_end ? 0 : width - clocks;
    const bool whole = pulse->length == width && !finder->shape.guessed;
    lvds_found_line found = {.line = {lvds_pulse_end(pulse) - clocks, clocks,
                                      whole ? LVDS_LINE_GOOD : LVDS_LINE_CUT, skipped}};
    return add_line(finder, &found, (int64_t)found.line.first_clock - skipped);
}

static lvds_status add_break(lvds_line_finder *finder, uint64_t clock)
{
    const bool had_line = finder->has_line;
    finder->has_line = false;
    finder->anchored = false;
    finder->opening = clock;
    if (!had_line)
        return LVDS_OK;
    /* A later line counts as blank if its first clock would have been seen. */
    uint32_t blank = periods_in(finder, (int64_t)clock - 1 - finder->jitter - finder->position);
    return lvds_framer_blank(&finder->framer, blank, LVDS_BLANK_THEN_BREAK);
}

/* The pulses that start within one line's width of the first. */
typedef struct pulse_window {
    size_t count;
    uint64_t high;  /* clocks of that width with DE high */
    size_t longest; /* which pulse */
    size_t on_grid; /* the first that is, or `count` */
} pulse_window;

static pulse_window look_ahead(const lvds_line_finder *finder, const lvds_pulse *pulses,
                               size_t count)
{
    const uint64_t end = pulses->start + finder->shape.width;
    pulse_window seen = {0};
    for (size_t i = 0; i < count && pulses[i].length && pulses[i].start < end; i++) {
        seen.count++;
        seen.high += LVDS_MIN(lvds_pulse_end(&pulses[i]), end) - pulses[i].start;
        if (pulses[i].length > pulses[seen.longest].length)
            seen.longest = i;
        if (seen.on_grid == i && off_grid(finder, pulses[i].start) != 0)
            seen.on_grid++;
    }
    return seen;
}

/* How many pulses are glitches before the next line. */
static size_t count_glitches(const lvds_line_finder *finder, const lvds_pulse *pulses, size_t count,
                             const pulse_window *seen)
{
    const lvds_line_shape *shape = &finder->shape;
    const bool noise = seen->count > NOISE_PIECES && seen->high < seen->count * NOISE_CLOCKS;
    if (noise)
        return seen->longest ? seen->longest : 1 + seen->count / 2;
    if (seen->on_grid < seen->count)
        return seen->on_grid;
    if (look_ahead(finder, pulses + seen->longest, count - seen->longest).high > seen->high)
        return seen->longest;
    const bool near_grid = !finder->anchored || !shape->period ||
                           off_grid(finder, pulses->start) <= finder->jitter + shape->period / 8;
    const bool is_line = 2 * seen->high >= shape->width ||
                         (near_grid && (seen->high > GLITCH_CLOCKS || pulses->cut_end));
    return is_line ? 0 : seen->count;
}

/* Takes a pulse that is not simply a line, and those that go with it. */
static lvds_status take_damaged(lvds_line_finder *finder, lvds_pulse *pulses, size_t count,
                                size_t *used)
{
    const lvds_line_shape *shape = &finder->shape;
    const int64_t start = (int64_t)pulses->start;
    const uint64_t end = lvds_pulse_end(pulses);
    if (shape->period && pulses->length > shape->period + shape->width / 2) {
        /* DE stayed high through the blanking, and the next line is in the same pulse. */
        const lvds_pulse front = {.start = pulses->start, .length = shape->period};
        pulses->start += front.length;
        pulses->length -= front.length;
        *used = 0;
        return join(finder, &front, 1, start);
    }
    *used = 1;
    const bool is_part =
        pulses->length > GLITCH_CLOCKS && pulses->length < shape->width && !pulses->cut_end;
    /* A transmitter that starts up within a line sends a few empty clocks, then the rest of it. */
    if (is_part && !finder->has_line && end <= finder->opening + shape->width &&
        off_grid(finder, end + shape->period - shape->width) == 0)
        return add_cut_line(finder, pulses);
    if (is_part && end >= shape->width && off_grid(finder, end - shape->width) == 0)
        return join(finder, pulses, 1, (int64_t)(end - shape->width)); /* DE rose late */
    const pulse_window seen = look_ahead(finder, pulses, count);
    *used = count_glitches(finder, pulses, count, &seen);
    if (*used == 0) {
        *used = seen.count;
        return join(finder, pulses, seen.count, start);
    }
    lvds_warn_repeated(finder->framer.context, &finder->glitches,
                       "DE is high for %u clock%s in the blanking at link clock %" PRIu64
                       "; ignored as a glitch",
                       pulses->length, pulses->length == 1 ? "" : "s", pulses->start);
    return LVDS_OK;
}

/* Whether every pulse that bears on the first is among these. */
static bool can_judge(const lvds_line_finder *finder, const lvds_pulse *pulses, size_t count,
                      uint64_t known)
{
    return pulses->length == 0 || pulses->cut_start || pulses->length == finder->shape.width ||
           pulses[count - 1].length == 0 || known >= pulses->start + 2 * finder->shape.width;
}

/* Tells the framer that no line has started before `clock`. */
static lvds_status wait_until(lvds_line_finder *finder, uint64_t clock)
{
    if (!finder->has_line)
        return LVDS_OK;
    const uint32_t blank = blank_until(finder, (int64_t)clock - finder->shape.width);
    return blank ? lvds_framer_blank(&finder->framer, blank, LVDS_BLANK_SO_FAR) : LVDS_OK;
}

lvds_status lvds_lines_take(lvds_line_finder *finder, lvds_pulse *pulses, size_t count,
                            uint64_t known, size_t *used)
{
    for (*used = 0; *used < count;) {
        lvds_pulse *pulse = &pulses[*used];
        size_t taken = 1;
        LVDS_TRY(wait_until(finder, pulse->start));
        if (!can_judge(finder, pulse, count - *used, known))
            return LVDS_OK;
        if (pulse->length == 0)
            LVDS_TRY(add_break(finder, pulse->start));
        else if (pulse->cut_start)
            LVDS_TRY(add_cut_line(finder, pulse));
        else if (pulse->length == finder->shape.width)
            LVDS_TRY(join(finder, pulse, 1, (int64_t)pulse->start));
        else
            LVDS_TRY(take_damaged(finder, pulse, count - *used, &taken));
        *used += taken;
    }
    return wait_until(finder, known);
}
