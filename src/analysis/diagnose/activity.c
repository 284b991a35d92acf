/* Finds lines without DE. Blanking is quiet, whether it is black or holds the last pixel, and a
 * clock at which some slot changes stays one however the slots are exchanged or inverted. */
#include <stdlib.h>

#include "analysis/diagnose/grid.h"

enum { PERIOD_SAMPLE = 1 << 17, MAX_BLANKING = 4096, PERIOD_DOUBT = 8 };

/* The clocks of the window at which any colour slot changes. */
typedef struct activity {
    uint64_t *plane;
    int64_t clocks;
} activity;

static uint64_t busy_bits(const activity *busy, int64_t at)
{
    return lvds_plane_bits(busy->plane, busy->clocks, at);
}

/* With a clock to spare at each end. */
static int64_t busy_in_line(const activity *busy, const lvds_expected *expected, int64_t start)
{
    int64_t count = 0;
    int64_t end = start + expected->clocks + 2;
    for (int64_t at = start - 1; at < end; at += LVDS_WORD)
        count += lvds_ones(busy_bits(busy, at) & lvds_before(at, end));
    return count;
}

static void mark_changes(const lvds_window *window, const activity *busy)
{
    for (size_t i = 0; i < window->wire_count; i++) {
        unsigned wire = window->wires[i];
        for (int64_t at = 0; at < window->clocks && !window->ignored[wire]; at += LVDS_WORD)
            busy->plane[at / LVDS_WORD] |=
                (lvds_window_bits(window, wire, at) ^ lvds_window_bits(window, wire, at - 1)) &
                lvds_between(at, 1, window->clocks);
    }
}

static void add_bits(uint64_t bits, int64_t at, int64_t period, double *profile)
{
    for (; bits; bits &= bits - 1)
        profile[(at + __builtin_ctzll(bits)) % period]++;
}

static int64_t first_busy(const activity *busy)
{
    int64_t first = 0;
    while (first < busy->clocks && !busy_bits(busy, first))
        first += LVDS_WORD;
    return first;
}

/* The distance at which the activity best repeats, or 0. */
static int64_t find_period(const activity *busy, const lvds_expected *expected)
{
    int64_t active = expected->clocks;
    int64_t first = first_busy(busy);
    int64_t longest = LVDS_MIN(active + MAX_BLANKING, (busy->clocks - first) / 2);
    /* A whole frame would repeat best of all. */
    longest = LVDS_MIN(longest, active * LVDS_MAX(expected->rows, 4) / 2);
    int64_t end = LVDS_MIN(first + PERIOD_SAMPLE, busy->clocks - longest);
    int64_t best = 0;
    int64_t fewest = INT64_MAX;
    for (int64_t period = active + 1; period <= longest; period++) {
        int64_t differences = 0;
        for (int64_t at = first; at < end && differences < fewest; at += LVDS_WORD)
            differences += lvds_ones((busy_bits(busy, at) ^ busy_bits(busy, at + period)) &
                                     lvds_before(at, end));
        if (differences < fewest) {
            /* A multiple of the period is not another period. */
            best = best > 0 && period % best == 0 ? best : period;
            fewest = differences;
        }
    }
    return best;
}

/* From one line to the next, a period that is slightly off fits nearly as well. Over many lines it
 * smears the blanking out, so the right one folds into the most uneven profile. */
static lvds_status sharpen_period(lvds_context *context, const activity *busy, int64_t active,
                                  int64_t *period)
{
    int64_t longest = *period + PERIOD_DOUBT;
    double *profile = lvds_alloc(context, (size_t)longest, sizeof *profile);
    if (!profile)
        return LVDS_ERROR_MEMORY;
    int64_t first = first_busy(busy);
    int64_t end = LVDS_MIN(first + PERIOD_SAMPLE, busy->clocks);
    double best = 0;
    for (int64_t trial = LVDS_MAX(*period - PERIOD_DOUBT, active + 1); trial <= longest; trial++) {
        for (int64_t at = first; at < end; at += LVDS_WORD)
            add_bits(busy_bits(busy, at), at, trial, profile);
        double pairs = 0;
        for (int64_t clock = 0; clock < trial; clock++) {
            pairs += profile[clock] * (profile[clock] - 1) * (double)trial;
            profile[clock] = 0;
        }
        if (pairs > best) {
            best = pairs;
            *period = trial;
        }
    }
    free(profile);
    return LVDS_OK;
}

/* Counts, for each clock of a line, the rows in which the probed lanes should change there. */
static void profile_picture(const lvds_window *window, const lvds_expected *expected,
                            int64_t period, double *profile)
{
    lvds_transfer sound;
    lvds_transfer_build(&window->mode, NULL, 0, &sound);
    for (int row = 0; row < expected->rows; row++) {
        for (int64_t at = 0; at <= expected->clocks; at += LVDS_WORD) {
            uint64_t changes = 0;
            for (size_t i = 0; i < window->wire_count; i++) {
                lvds_route route = sound.wires[window->wires[i]];
                if (!lvds_is_colour(route.bit))
                    continue;
                const uint64_t *plane =
                    lvds_expected_row(expected, route.link, lvds_colour_index(route.bit), row);
                changes |= lvds_plane_bits(plane, expected->clocks, at) ^
                           lvds_plane_bits(plane, expected->clocks, at - 1);
            }
            add_bits(changes, at, period, profile);
        }
    }
}

/* Where lines start within the period. */
static lvds_status find_phase(lvds_context *context, const lvds_window *window,
                              const lvds_expected *expected, const activity *busy, int64_t period,
                              int64_t *phase)
{
    double *seen = lvds_alloc(context, 2 * (size_t)period, sizeof *seen);
    if (!seen)
        return LVDS_ERROR_MEMORY;
    double *due = seen + period;
    for (int64_t at = 0; at < busy->clocks; at += LVDS_WORD)
        add_bits(busy_bits(busy, at), at, period, seen);
    profile_picture(window, expected, period, due);
    double best = -1;
    for (int64_t start = 0; start < period; start++) {
        double match = 0;
        for (int64_t clock = 0; clock <= expected->clocks; clock++)
            match += due[clock] * seen[(start + clock) % period];
        if (match > best) {
            best = match;
            *phase = start;
        }
    }
    free(seen);
    return LVDS_OK;
}

static void mark_longest_stretch(const activity *busy, const lvds_expected *expected,
                                 lvds_grid *grid)
{
    int64_t least = INT64_MAX;
    int64_t most = 0;
    for (size_t i = 0; i < grid->count; i++) {
        int64_t count = busy_in_line(busy, expected, grid->lines[i].start);
        least = LVDS_MIN(least, count);
        most = LVDS_MAX(most, count);
    }
    int64_t quiet = least > most / 2 ? 0 : least + (most - least) / 3;
    size_t length = 0;
    size_t longest = 0;
    size_t end = 0;
    for (size_t i = 0; i < grid->count && longest < (size_t)expected->rows; i++) {
        length = busy_in_line(busy, expected, grid->lines[i].start) > quiet ? length + 1 : 0;
        if (length > longest) {
            longest = length;
            end = i + 1;
        }
    }
    for (size_t i = end - longest; i < end; i++)
        grid->lines[i].active = true;
    grid->count = longest > 0 ? grid->count : 0;
}

static lvds_status lay_grid(lvds_context *context, const lvds_window *window,
                            const lvds_expected *expected, const activity *busy, lvds_grid *grid)
{
    int64_t period = find_period(busy, expected);
    if (period == 0)
        period = window->mode.h.total / window->mode.links;
    else if (busy->clocks > PERIOD_DOUBT * period)
        LVDS_TRY(sharpen_period(context, busy, expected->clocks, &period));
    if (period <= expected->clocks)
        return LVDS_OK;
    int64_t start = 0;
    LVDS_TRY(find_phase(context, window, expected, busy, period, &start));
    for (; start + expected->clocks <= window->clocks; start += period)
        LVDS_TRY(lvds_grid_add(context, grid, start, false));
    mark_longest_stretch(busy, expected, grid);
    return LVDS_OK;
}

lvds_status lvds_grid_from_activity(lvds_context *context, const lvds_window *window,
                                    const lvds_expected *expected, lvds_grid *grid)
{
    *grid = (lvds_grid){grid->lines, 0, grid->room, LVDS_NO_ANCHOR};
    activity busy = {lvds_alloc(context, (size_t)window->clocks / LVDS_WORD + 2, sizeof(uint64_t)),
                     window->clocks};
    if (!busy.plane)
        return LVDS_ERROR_MEMORY;
    mark_changes(window, &busy);
    lvds_status status = lay_grid(context, window, expected, &busy, grid);
    free(busy.plane);
    return status;
}
