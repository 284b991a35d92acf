#include "pipeline/sink_loop.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "base/number.h"

/* Where bits are not whole samples anyway, the link clock may move by this much to close a loop.
 * Panels take several percent. */
static const double max_trim = 1e-3;

typedef struct memory {
    const lvds_output_plan *plan;
    uint64_t depth;
    uint64_t granularity;
} memory;

bool lvds_loop_is_wanted(const lvds_settings *settings)
{
    return lvds_setting_given(settings, "memory-depth") ||
           lvds_setting_given(settings, "granularity");
}

uint64_t lvds_loop_whole_part(lvds_context *context, const lvds_mode *mode, uint64_t clocks,
                              uint64_t frame_clocks)
{
    uint64_t line_clocks = mode->h.total / mode->links;
    if (frame_clocks && clocks >= frame_clocks)
        return clocks - clocks % frame_clocks;
    bool has_line = line_clocks && clocks >= line_clocks;
    lvds_warn(context,
              "the input is not known to hold a whole %s, so the loop keeps only %s in step",
              has_line ? "frame" : "line", has_line ? "lines" : "the clock");
    return has_line ? clocks - clocks % line_clocks : clocks;
}

static lvds_loop shortest_loop(const memory *m, uint64_t clocks)
{
    const lvds_tick_ratio *ratio = &m->plan->timing.ratio;
    if (ratio->bits == 1) {
        uint64_t rows = clocks * lvds_rows_per_clock(&m->plan->layout) * ratio->ticks;
        uint64_t repeats = m->granularity / lvds_common_divisor(rows, m->granularity);
        if (__builtin_mul_overflow(rows, repeats, &rows))
            rows = UINT64_MAX;
        return (lvds_loop){clocks, repeats, rows};
    }
    double step = (double)m->granularity;
    for (uint64_t repeats = 1;; repeats++) {
        double exact = (double)(clocks * repeats) * lvds_output_rows_per_clock(m->plan);
        double rows = round(exact / step) * step;
        if (fabs(rows - exact) <= max_trim * exact &&
            rows >= (double)(clocks * repeats * LVDS_SLOTS))
            return (lvds_loop){clocks, repeats, (uint64_t)rows};
    }
}

/* The most pieces of `clocks` clocks, up to `limit`, whose loop fits. */
static uint64_t most_that_fit(const memory *m, uint64_t clocks, uint64_t limit)
{
    double rows = (double)clocks * lvds_output_rows_per_clock(m->plan);
    uint64_t count = LVDS_MIN(limit, (uint64_t)((double)m->depth / rows) + 1);
    while (count > 0 && shortest_loop(m, count * clocks).rows > m->depth)
        count--;
    return count;
}

static void advise(const memory *m, const lvds_mode *mode, uint64_t clocks, uint64_t frame_clocks,
                   char *advice, size_t size)
{
    uint64_t line_clocks = mode->h.total / mode->links;
    uint64_t frames = frame_clocks ? most_that_fit(m, frame_clocks, clocks / frame_clocks) : 0;
    uint64_t lines = line_clocks ? most_that_fit(m, line_clocks, mode->v.active) : 0;
    if (frames)
        snprintf(advice, size, "--frames %" PRIu64 " would fit", frames);
    else if (lines)
        snprintf(advice, size, "%" PRIu64 " line%s would fit: give --lines 0-%" PRIu64 "%s", lines,
                 lines == 1 ? "" : "s", lines - 1, clocks > frame_clocks ? " --frames 1" : "");
    else if (line_clocks)
        snprintf(advice, size,
                 "even one line needs %" PRIu64 ", so use a smaller --total or sample rate",
                 shortest_loop(m, line_clocks).rows);
    else
        snprintf(advice, size, "about %" PRIu64 " clocks would fit",
                 (uint64_t)((double)m->depth / lvds_output_rows_per_clock(m->plan)));
}

static const char *row_word(const lvds_output_plan *plan)
{
    return plan->layout.kind == LVDS_ROWS_SERIAL ? "samples" : "words";
}

lvds_status lvds_loop_fit(lvds_context *context, const lvds_writer_job *job, uint64_t clocks,
                          uint64_t frame_clocks, lvds_loop *loop)
{
    memory m = {job->plan, (uint64_t)lvds_setting_number(job->settings, "memory-depth", 0x1p63),
                (uint64_t)lvds_setting_number(job->settings, "granularity", 1)};
    *loop = shortest_loop(&m, clocks);
    if (loop->rows <= m.depth)
        return LVDS_OK;
    char repeated[96] = "";
    char advice[128];
    if (loop->repeats > 1)
        snprintf(repeated, sizeof repeated,
                 " (%" PRIu64 " repeats, to make a multiple of %" PRIu64 ")", loop->repeats,
                 m.granularity);
    advise(&m, job->mode, clocks, frame_clocks, advice, sizeof advice);
    return lvds_fail(context, LVDS_ERROR_USAGE,
                     "a seamless loop needs %" PRIu64 " %s%s, and --memory-depth is %" PRIu64
                     "; %s",
                     loop->rows, row_word(job->plan), repeated, m.depth, advice);
}

static void trim_clock(lvds_context *context, const lvds_loop *loop, lvds_output_plan *plan)
{
    uint64_t bits = loop->clocks * loop->repeats * LVDS_SLOTS;
    double factor =
        lvds_output_rows_per_clock(plan) / LVDS_SLOTS * (double)bits / (double)loop->rows;
    plan->timing.ratio = (lvds_tick_ratio){loop->rows, bits};
    plan->timing.bit_rate *= factor;
    if (fabs(factor - 1) > 1e-12)
        lvds_note(context, "the link clock is moved by %s ppm to close the loop",
                  lvds_decimal((factor - 1) * 1e6, 3).text);
}

static void trim_spread(lvds_context *context, const lvds_loop *loop, lvds_output_plan *plan)
{
    double *rate = &plan->timing.impairments.spread_rate;
    double seconds = (double)loop->rows / plan->row_rate;
    *rate = fmax(round(*rate * seconds), 1) / seconds;
    lvds_note(context, "spread spectrum sweeps at %s to close the loop", lvds_si(*rate, "Hz").text);
}

void lvds_loop_apply(lvds_context *context, const lvds_loop *loop, lvds_output_plan *plan)
{
    lvds_note(context, "the loop is %" PRIu64 " %s: %" PRIu64 " x %" PRIu64 " clocks", loop->rows,
              row_word(plan), loop->repeats, loop->clocks);
    if (plan->timing.ratio.bits != 1)
        trim_clock(context, loop, plan);
    if (plan->timing.impairments.spread_depth > 0)
        trim_spread(context, loop, plan);
}
