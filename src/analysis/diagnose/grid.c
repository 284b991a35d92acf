/* Finds the wire that behaves like DE, and follows the lines that it marks. */
#include "analysis/diagnose/grid.h"

#include <stdlib.h>

/* Pulses shorter than this are taken for bit errors on the second try. */
enum { STEADY_CLOCKS = 4 };

/* Walks over the pulses of one wire. */
typedef struct pulses {
    const lvds_window *window;
    unsigned wire;
    bool inverted;
    int64_t steady; /* how long a level must last to count */
    int64_t first;  /* of the latest pulse */
    int64_t end;
} pulses;

static int64_t find_level(const pulses *p, int64_t at, bool high)
{
    for (; at < p->window->clocks; at += LVDS_WORD) {
        uint64_t bits = lvds_window_bits(p->window, p->wire, at);
        bits = high != p->inverted ? bits : ~bits;
        if (bits)
            return LVDS_MIN(at + __builtin_ctzll(bits), p->window->clocks);
    }
    return p->window->clocks;
}

static int64_t find_steady_level(const pulses *p, int64_t at, bool high)
{
    for (;;) {
        int64_t first = find_level(p, at, high);
        at = find_level(p, first, !high);
        if (at - first >= p->steady || at == p->window->clocks)
            return first;
    }
}

static bool next_pulse(pulses *p)
{
    p->first = find_steady_level(p, p->end, true);
    p->end = find_steady_level(p, p->first, false);
    return p->first < p->end;
}

static bool is_cut(const pulses *p)
{
    return p->first == 0 || p->end == p->window->clocks;
}

/* Whether the pulse is a line, or the part of one that an end of the window leaves. */
static bool is_line(const pulses *p, int64_t active)
{
    int64_t length = p->end - p->first;
    return length == active || (is_cut(p) && length < LVDS_MIN(active, p->window->clocks));
}

/* The clocks in pulses that are lines, less those in other pulses. */
static int64_t likeness(pulses p, int64_t active)
{
    int64_t score = 0;
    bool believable = p.wire == p.window->de_wire && !p.inverted;
    while (next_pulse(&p)) {
        score += is_line(&p, active) ? p.end - p.first : p.first - p.end;
        believable |= p.end - p.first == active;
    }
    return believable ? score : 0;
}

static bool is_too_busy(const lvds_window *window, unsigned wire, int64_t active)
{
    int64_t edges = 0;
    for (int64_t at = 0; at < window->clocks; at += LVDS_WORD)
        edges +=
            lvds_ones(lvds_window_bits(window, wire, at) ^ lvds_window_bits(window, wire, at + 1));
    return edges > 4 + window->clocks / 8 + 2 * window->clocks / active;
}

static void try_wire(const lvds_window *window, unsigned wire, int64_t active, pulses *best,
                     int64_t *best_score)
{
    if (!window->planes[wire] || is_too_busy(window, wire, active))
        return;
    for (unsigned way = 0; way < 4; way++) {
        pulses p = {window, wire, way / 2 != 0, way % 2 ? STEADY_CLOCKS : 1};
        int64_t score = likeness(p, active);
        if (score > *best_score + *best_score / 16) {
            *best = p;
            *best_score = score;
        }
    }
}

static bool find_anchor(const lvds_window *window, int64_t active, pulses *anchor)
{
    int64_t score = 0;
    try_wire(window, window->de_wire, active, anchor, &score);
    bool sound = score > 4 * active;
    for (size_t i = 0; i < window->wire_count && !sound; i++)
        try_wire(window, window->wires[i], active, anchor, &score);
    return score > 0;
}

/* The length of most of DE's pulses, or 0. */
static int64_t usual_length(const lvds_window *window)
{
    const pulses start = {window, window->de_wire, false, 1};
    if (!window->planes[start.wire])
        return 0;
    int64_t length = 0;
    int64_t votes = 0;
    for (pulses p = start; next_pulse(&p);) {
        if (is_cut(&p))
            continue;
        length = votes == 0 ? p.end - p.first : length;
        votes += length == p.end - p.first ? 1 : -1;
    }
    return length > STEADY_CLOCKS && likeness(start, length) > 0 ? length : 0;
}

lvds_status lvds_grid_add(lvds_context *context, lvds_grid *grid, int64_t start, bool active)
{
    LVDS_TRY(
        lvds_reserve(context, &grid->lines, &grid->room, grid->count + 1, sizeof *grid->lines));
    grid->lines[grid->count++] = (lvds_grid_line){start, active};
    return LVDS_OK;
}

int64_t lvds_grid_asserted(const lvds_grid *grid, const lvds_window *window, int64_t first,
                           int64_t end)
{
    int64_t count = 0;
    end = LVDS_MIN(end, window->clocks);
    for (int64_t at = LVDS_MAX(first, 0); at < end; at += LVDS_WORD) {
        uint64_t bits = lvds_window_bits(window, (unsigned)grid->anchor, at);
        count += lvds_ones((grid->anchor_inverted ? ~bits : bits) & lvds_before(at, end));
    }
    return count;
}

static int compare_gaps(const void *a, const void *b)
{
    int64_t difference = *(const int64_t *)a - *(const int64_t *)b;
    return (difference > 0) - (difference < 0);
}

/* The lower quartile of the distances between whole lines, as noise may spoil most lines. Too few
 * of them may span vertical blanking. */
static lvds_status find_period(lvds_context *context, const lvds_window *window,
                               const lvds_expected *expected, const lvds_grid *whole,
                               int64_t *period)
{
    *period = window->mode.h.total / window->mode.links;
    bool few = whole->count < 3 || expected->rows == 1;
    if (few && *period > expected->clocks)
        return LVDS_OK;
    *period = window->clocks + expected->clocks;
    if (whole->count < 2)
        return LVDS_OK;
    size_t count = whole->count - 1;
    int64_t *gaps = lvds_alloc(context, count, sizeof *gaps);
    if (!gaps)
        return LVDS_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        gaps[i] = whole->lines[i + 1].start - whole->lines[i].start;
    qsort(gaps, count, sizeof *gaps, compare_gaps);
    *period = gaps[count / 4];
    free(gaps);
    return LVDS_OK;
}

/* Steps from line to line, moving to a clean pulse wherever one fits better than the period. */
static lvds_status follow(lvds_context *context, const lvds_window *window, int64_t active,
                          const lvds_grid *whole, int64_t period, lvds_grid *grid)
{
    int64_t start = whole->lines[0].start;
    start -= (start + active - 1) / period * period;
    for (size_t next = 0; start < window->clocks; start += period) {
        int64_t high = lvds_grid_asserted(grid, window, start, start + active);
        for (; next < whole->count && whole->lines[next].start <= start + period / 2; next++) {
            int64_t other = whole->lines[next].start;
            int64_t other_high = lvds_grid_asserted(grid, window, other, other + active);
            /* Bit errors at both ends can move a pulse, but not the one after it as well. */
            bool stray = other_high < active && next + 1 < whole->count &&
                         (whole->lines[next + 1].start - start) % period == 0;
            if (other_high > high + (stray ? STEADY_CLOCKS : 0)) {
                start = other;
                high = other_high;
            }
        }
        int64_t seen = LVDS_MIN(start + active, window->clocks) - LVDS_MAX(start, 0);
        LVDS_TRY(lvds_grid_add(context, grid, start, 2 * high > seen));
    }
    return LVDS_OK;
}

lvds_status lvds_grid_from_de(lvds_context *context, const lvds_window *window,
                              const lvds_expected *expected, lvds_grid *grid)
{
    *grid = (lvds_grid){grid->lines, 0, grid->room, LVDS_NO_ANCHOR};
    int64_t active = expected->clocks;
    pulses p = {0};
    if (!find_anchor(window, active, &p)) {
        int64_t length = usual_length(window);
        grid->other_clocks = length == active ? 0 : length;
        return LVDS_OK;
    }
    grid->anchor = (int)p.wire;
    grid->anchor_inverted = p.inverted;

    lvds_grid whole = {0};
    lvds_status status = LVDS_OK;
    while (status == LVDS_OK && next_pulse(&p))
        if (is_line(&p, active))
            status = lvds_grid_add(context, &whole, p.first == 0 ? p.end - active : p.first, true);
    int64_t period = 0;
    if (status == LVDS_OK)
        status = find_period(context, window, expected, &whole, &period);
    if (status == LVDS_OK && whole.count > 0)
        status = follow(context, window, active, &whole, period, grid);
    free(whole.lines);
    return status;
}
