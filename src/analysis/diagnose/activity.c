/* Finds lines without DE. Blanking is quiet, whether it is black or holds the last pixel, and a
 * clock at which some slot changes stays one however the slots are exchanged or inverted. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/diagnose/frames.h"
#include "base/code_length.h"

/* In clocks. Diagonals in the picture can put the autocorrelation out by PERIOD_DOUBT. */
enum { PERIOD_SAMPLE = 1 << 17, MAX_BLANKING = 4096, PERIOD_DOUBT = 8 };

typedef struct busy_clocks {
    const lvds_received *received;
    const lvds_expected *expected;
    uint64_t *plane; /* the clocks at which any colour slot changes */
    int64_t first;   /* a clock near the first of them */
    double *seen;    /* two profiles, with room for the longest period */
    double *due;
} busy_clocks;

static uint64_t busy_bits(const busy_clocks *a, int64_t at)
{
    return lvds_plane_bits(a->plane, a->received->clocks, at);
}

static void add_to_profile(uint64_t bits, int64_t at, int64_t period, double *profile)
{
    for (; bits; bits &= bits - 1)
        profile[(at + __builtin_ctzll(bits)) % period]++;
}

/* Counts the busy clocks up to `end` at each phase of a period. */
static void fold(const busy_clocks *a, int64_t end, int64_t period)
{
    memset(a->seen, 0, (size_t)period * sizeof *a->seen);
    for (int64_t at = a->first; at < end; at += LVDS_WORD)
        add_to_profile(busy_bits(a, at) & lvds_before(at, end), at, period, a->seen);
}

/* The lag at which the activity best repeats, or 0. Lags stop at half a frame, as a whole one
 * would repeat best of all. */
static int64_t autocorrelate(const busy_clocks *a)
{
    int64_t active = a->expected->clocks;
    int64_t longest = LVDS_MIN(active + MAX_BLANKING, (a->received->clocks - a->first) / 2);
    longest = LVDS_MIN(longest, active * LVDS_MAX(a->expected->rows, 4) / 2);
    int64_t end = LVDS_MIN(a->first + PERIOD_SAMPLE, a->received->clocks - longest);
    int64_t best = 0;
    int64_t fewest = INT64_MAX;
    for (int64_t lag = active + 1; lag <= longest; lag++) {
        int64_t differences = 0;
        for (int64_t at = a->first; at < end && differences < fewest; at += LVDS_WORD)
            differences +=
                lvds_ones((busy_bits(a, at) ^ busy_bits(a, at + lag)) & lvds_before(at, end));
        if (differences < fewest && (best == 0 || lag % best != 0))
            best = lag;
        fewest = LVDS_MIN(fewest, differences);
    }
    return best;
}

/* Of the periods near a lag, the one that codes the activity in the fewest bits when each of its
 * phases has a rate of its own. A period that is slightly off smears the blanking out. */
static int64_t sharpen(const busy_clocks *a, int64_t lag)
{
    int64_t end = LVDS_MIN(a->first + PERIOD_SAMPLE, a->received->clocks);
    int64_t best = lag;
    double least = INFINITY;
    for (int64_t period = LVDS_MAX(lag - PERIOD_DOUBT, a->expected->clocks + 1);
         period <= lag + PERIOD_DOUBT; period++) {
        fold(a, end, period);
        double bits = 0;
        for (int64_t at = a->first; at < LVDS_MIN(a->first + period, end); at++) {
            int64_t lines = (end - at + period - 1) / period;
            bits += lvds_flag_bits(a->seen[at % period], (double)lines);
        }
        best = bits < least ? period : best;
        least = fmin(least, bits);
    }
    return best;
}

/* Counts, for each clock of a line, the rows in which the probed lanes should change there. */
static void profile_picture(const busy_clocks *a, int64_t period)
{
    const lvds_expected *expected = a->expected;
    lvds_transfer sound;
    lvds_transfer_build(&a->received->mode, NULL, 0, &sound);
    for (int row = 0; row < expected->rows; row++) {
        for (int64_t at = 0; at <= expected->clocks; at += LVDS_WORD) {
            uint64_t changes = 0;
            for (size_t i = 0; i < a->received->wire_count; i++) {
                lvds_route route = sound.wires[a->received->wires[i]];
                if (!lvds_is_colour(route.bit))
                    continue;
                const uint64_t *plane =
                    lvds_expected_row(expected, route.link, lvds_colour_index(route.bit), row);
                changes |= lvds_plane_bits(plane, expected->clocks, at) ^
                           lvds_plane_bits(plane, expected->clocks, at - 1);
            }
            add_to_profile(changes, at, period, a->due);
        }
    }
}

/* Where lines start within the period: the peak of the cross-correlation of the two profiles. */
static int64_t find_phase(const busy_clocks *a, int64_t period)
{
    fold(a, a->received->clocks, period);
    profile_picture(a, period);
    int64_t best = 0;
    double peak = 0;
    for (int64_t start = 0; start < period; start++) {
        double match = 0;
        for (int64_t clock = 0; clock <= a->expected->clocks; clock++)
            match += a->due[clock] * a->seen[(start + clock) % period];
        best = match > peak ? start : best;
        peak = fmax(peak, match);
    }
    return best;
}

/* The frame is the longest run of lines whose activity is nearer to the mean than to none. */
static lvds_status find_frame(lvds_context *context, const busy_clocks *a, lvds_seen_frames *seen)
{
    int64_t clocks = a->received->clocks;
    int64_t all = lvds_plane_ones(a->plane, clocks, 0, clocks);
    size_t rows = (size_t)a->expected->rows;
    lvds_seen_frame frame = {0};
    size_t run = 0;
    for (int64_t start = find_phase(a, seen->period);
         start + a->expected->clocks <= clocks && frame.count < rows; start += seen->period) {
        LVDS_TRY(lvds_frames_add_line(context, seen, start));
        int64_t busy = lvds_plane_ones(a->plane, clocks, start - 1, start - 1 + seen->period);
        run = 2 * busy * clocks > all * seen->period ? run + 1 : 0;
        if (run > frame.count)
            frame = (lvds_seen_frame){seen->start_count - run, run, .complete = run == rows};
    }
    return frame.count > 0 ? lvds_frames_add(context, seen, frame) : LVDS_OK;
}

static lvds_status find_lines(lvds_context *context, busy_clocks *a, lvds_seen_frames *seen)
{
    const lvds_received *received = a->received;
    for (size_t i = 0; i < received->wire_count; i++)
        for (int64_t at = 0; at < received->clocks && !received->ignored[received->wires[i]];
             at += LVDS_WORD)
            a->plane[at / LVDS_WORD] |= lvds_received_edges(received, received->wires[i], at);
    while (a->first < received->clocks && !busy_bits(a, a->first))
        a->first += LVDS_WORD;
    int64_t lag = autocorrelate(a);
    seen->period = lag > 0 ? lag : received->mode.h.total / received->mode.links;
    /* Over a few lines, nothing smears. */
    if (lag > 0 && received->clocks > PERIOD_DOUBT * lag)
        seen->period = sharpen(a, lag);
    return seen->period > a->expected->clocks ? find_frame(context, a, seen) : LVDS_OK;
}

lvds_status lvds_frames_from_activity(lvds_context *context, const lvds_received *received,
                                      const lvds_expected *expected, lvds_seen_frames *seen)
{
    lvds_frames_release(seen);
    size_t longest =
        (size_t)LVDS_MAX(expected->clocks + MAX_BLANKING + PERIOD_DOUBT, received->mode.h.total);
    busy_clocks a = {received, expected,
                     lvds_alloc(context, (size_t)received->clocks / LVDS_WORD + 2, sizeof *a.plane),
                     .seen = lvds_alloc(context, longest, sizeof *a.seen),
                     .due = lvds_alloc(context, longest, sizeof *a.due)};
    lvds_status status =
        a.plane && a.seen && a.due ? find_lines(context, &a, seen) : LVDS_ERROR_MEMORY;
    free(a.plane);
    free(a.seen);
    free(a.due);
    return status;
}
