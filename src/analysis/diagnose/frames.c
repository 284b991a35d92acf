/* Offers each wire to the raster as DE, and keeps the lines of the one that fits them best. */
#include "analysis/diagnose/frames.h"

#include <stdlib.h>
#include <string.h>

#include "link/priors.h"
#include "raster/raster.h"

/* A noisy wire is debounced: at an error rate of 0.02, four errors in a row are rare in a frame. */
enum { DEBOUNCE_CLOCKS = 4 };

/* One wire, taken for DE. */
typedef struct trial {
    lvds_context *context;
    const lvds_received *received;
    const lvds_expected *expected;
    lvds_seen_frames seen;
    bool is_own; /* it is DE's own slot, the right way up */
    lvds_raster *raster;
    int64_t width;
    int64_t high; /* clocks */
    int64_t fit;  /* those that are within lines, less all clocks at the wrong level */
    bool has_whole_line;
} trial;

void lvds_frames_release(lvds_seen_frames *seen)
{
    free(seen->starts);
    free(seen->frames);
    *seen = (lvds_seen_frames){LVDS_NO_ANCHOR};
}

lvds_status lvds_frames_add_line(lvds_context *context, lvds_seen_frames *seen, int64_t start)
{
    LVDS_TRY(lvds_reserve(context, &seen->starts, &seen->start_room, seen->start_count + 1,
                          sizeof start));
    seen->starts[seen->start_count++] = start;
    return LVDS_OK;
}

lvds_status lvds_frames_add(lvds_context *context, lvds_seen_frames *seen, lvds_seen_frame frame)
{
    LVDS_TRY(lvds_reserve(context, &seen->frames, &seen->room, seen->count + 1, sizeof frame));
    seen->frames[seen->count++] = frame;
    return LVDS_OK;
}

size_t lvds_first_complete_frame(const lvds_seen_frames *seen)
{
    size_t index = 0;
    while (index < seen->count && !seen->frames[index].complete)
        index++;
    return index;
}

/* Of the captured clocks from `first` to `end`, those with DE at `level`. */
static int64_t count_level(const trial *t, int64_t first, int64_t end, bool level)
{
    int64_t clocks = t->received->clocks;
    int64_t ones = lvds_plane_ones(t->received->planes[t->seen.anchor], clocks, first, end);
    int64_t captured = LVDS_MAX(LVDS_MIN(end, clocks) - LVDS_MAX(first, 0), 0);
    return level != t->seen.anchor_inverted ? ones : captured - ones;
}

/* A bit error at an edge of DE moves the edge but not the pixels. So a line with errors starts
 * where DE is highest, in it and in the two lines on either side. It has three votes to their
 * four, since lines may also come at uneven distances. */
static int64_t find_start(const trial *t, const lvds_line *line, bool is_first)
{
    int64_t own = (int64_t)line->first_clock - line->skipped;
    int64_t best = own;
    int64_t most = 0;
    if (t->width != t->expected->clocks ||
        (line->state != LVDS_LINE_LONG && count_level(t, own, own + t->width, false) == 0))
        return own;
    if (line->clocks != t->width && !is_first)
        own = t->seen.starts[t->seen.start_count - 1] + t->seen.period;
    for (int64_t i = 0; i <= 4 * DEBOUNCE_CLOCKS; i++) {
        int64_t start = own + (i % 2 ? -(i + 1) / 2 : i / 2);
        int64_t high = 0;
        for (int64_t near = -2; near <= 2; near++) {
            int64_t first = start + near * t->seen.period;
            high += (near == 0 ? 3 : 1) * count_level(t, first, first + t->width, true);
        }
        best = high > most ? start : best;
        most = LVDS_MAX(most, high);
    }
    return best;
}

/* Sets what lies above and below the latest frame, which had DE on so many lines. */
static void bound_frame(const trial *t, size_t lines, lvds_seen_frame *made)
{
    const lvds_seen_frames *seen = &t->seen;
    /* A line is known to be blank once half of it has been seen. */
    int64_t top = seen->starts[made->first];
    int64_t bottom = seen->starts[seen->start_count - 1];
    made->has_top = seen->period > 0 && top - seen->period + t->width / 2 >= 0;
    made->has_bottom =
        seen->period > 0 && bottom + seen->period + t->width / 2 <= t->received->clocks;
    size_t rows = (size_t)t->expected->rows;
    if (made->count > rows || lines > rows || (made->has_top && made->has_bottom && lines < rows))
        made->wrong_height = lines == rows ? made->count : lines;
    made->complete = made->count == rows && !made->wrong_height && top >= 0 &&
                     bottom + t->width <= t->received->clocks;
}

static lvds_status take_frame(void *user, const lvds_raster_frame *frame)
{
    trial *t = user;
    lvds_seen_frames *seen = &t->seen;
    lvds_geometry geometry = lvds_raster_geometry(t->raster);
    t->width = geometry.width;
    if (t->width != t->expected->clocks && !t->is_own)
        return LVDS_END;
    seen->period = geometry.h_total;
    const lvds_line *line = frame->lines;
    const lvds_line *end = frame->lines + frame->height;
    while (line < end && line->clocks == 0)
        line++;
    while (line < end && end[-1].clocks == 0)
        end--;
    /* A pulse that fills the capture does not show where its line starts. */
    if (line == end || line->clocks == t->received->clocks)
        return LVDS_OK;
    lvds_seen_frame made = {seen->start_count, (size_t)(end - line)};
    for (; line < end; line++) {
        int64_t start = find_start(t, line, seen->start_count == made.first);
        /* Pieces of one line count once. */
        int64_t fresh = seen->start_count ? seen->starts[seen->start_count - 1] + t->width : start;
        LVDS_TRY(lvds_frames_add_line(t->context, seen, start));
        t->fit += 2 * count_level(t, LVDS_MAX(start, fresh), start + t->width, true) -
                  count_level(t, start, start + t->width, false);
        t->has_whole_line |= line->state == LVDS_LINE_GOOD;
    }
    bound_frame(t, frame->used, &made);
    /* Noise can add a line, which the debounced trial does not have. */
    t->fit -= made.wrong_height ? t->width / 2 : 0;
    return lvds_frames_add(t->context, seen, made);
}

/* The first clock from `at` on at which DE stays at `level` for `steady` clocks. */
static int64_t find_level(const trial *t, int64_t at, bool level, int64_t steady)
{
    for (; at < t->received->clocks; at += LVDS_WORD) {
        uint64_t found = UINT64_MAX;
        for (int64_t i = 0; i < steady; i++) {
            uint64_t bits = lvds_received_bits(t->received, (unsigned)t->seen.anchor, at + i);
            found &= (level != t->seen.anchor_inverted ? bits : ~bits) |
                     ~lvds_before(at + i, t->received->clocks);
        }
        if (found)
            return LVDS_MIN(at + __builtin_ctzll(found), t->received->clocks);
    }
    return t->received->clocks;
}

static lvds_status feed_raster(trial *t, int64_t steady)
{
    enum { RUN = 2048 };
    uint8_t levels[2][RUN] = {0};
    memset(levels[1], 1, RUN);
    bool level = find_level(t, 0, true, steady) < find_level(t, 0, false, steady);
    for (int64_t at = 0; at < t->received->clocks; level = !level) {
        int64_t end = find_level(t, at, !level, steady);
        for (; at < end; at = LVDS_MIN(at + RUN, end))
            LVDS_TRY(lvds_raster_feed(t->raster, levels[level], (size_t)LVDS_MIN(end - at, RUN), 1,
                                      false));
    }
    return lvds_raster_finish(t->raster);
}

static lvds_status run_trial(trial *t, int64_t steady)
{
    lvds_context *context = t->context;
    lvds_context quiet;
    lvds_context_init_quiet(&quiet, context);
    t->context = &quiet;
    lvds_geometry geometry = lvds_geometry_of(&t->received->mode);
    lvds_raster_handlers handlers = {.on_frame = take_frame, .user = t};
    lvds_status status = lvds_raster_create(&quiet, &geometry, &handlers, &t->raster);
    if (status == LVDS_OK)
        status = feed_raster(t, steady);
    lvds_raster_free(t->raster);
    t->context = context;
    return status >= 0 ? LVDS_OK : lvds_fail(context, status, "%s", quiet.error);
}

/* The trials that stand so far. One with no lines has a fit of 0. */
typedef struct finder {
    trial best;
    trial misfit; /* of DE's own slot, if that has lines of another width */
} finder;

static bool has_complete_frame(const trial *t)
{
    return lvds_first_complete_frame(&t->seen) < t->seen.count;
}

/* Another slot may look like DE by chance. It must have a whole line and no more flaws than noise
 * makes; and if DE's own has lines of another width, be about as clean and not far sparser. */
static bool is_chance(const trial *t, const trial *misfit)
{
    int64_t flaws = t->high - t->fit;
    bool sparser = 2 * t->seen.start_count < misfit->seen.start_count && 2 * t->fit < misfit->fit;
    return !t->has_whole_line || flaws > t->received->clocks >> LVDS_BIT_ERROR_BITS ||
           (misfit->fit > 0 && (sparser || flaws > 2 * (misfit->high - misfit->fit)));
}

/* The trial that this one beats, or NULL. DE's own slot must be beaten by half a line. */
static trial *find_beaten(finder *f, const trial *t)
{
    int64_t width = t->expected->clocks;
    bool has_lines = t->has_whole_line && t->width > DEBOUNCE_CLOCKS;
    if (t->width != width)
        return t->is_own && has_lines && t->fit > f->misfit.fit ? &f->misfit : NULL;
    if (!t->is_own && is_chance(t, &f->misfit))
        return NULL;
    return t->fit > f->best.fit + (f->best.is_own && !t->is_own ? width / 2 : 0) ? &f->best : NULL;
}

/* Tries a wire either way up, as it is and debounced, unless it has more edges than lines and so
 * many bit errors could give it, or a flawless frame has been found. */
static lvds_status try_wire(finder *f, unsigned wire, int64_t errors)
{
    const trial *best = &f->best;
    const lvds_received *received = best->received;
    if (!received->planes[wire] || (best->fit == best->high && has_complete_frame(best)) ||
        lvds_count_edges(received, wire) >
            2 * (2 + received->clocks / best->expected->clocks + errors))
        return LVDS_OK;
    int64_t ones = lvds_plane_ones(received->planes[wire], received->clocks, 0, received->clocks);
    lvds_status status = LVDS_OK;
    for (unsigned way = 0; way < 4 && status == LVDS_OK; way++) {
        int64_t high = way < 2 ? ones : received->clocks - ones;
        trial t = {best->context,
                   received,
                   best->expected,
                   {(int)wire, way >= 2},
                   wire == received->de_wire && way < 2,
                   .high = high,
                   .fit = -high};
        if (high > best->fit)
            status = run_trial(&t, way % 2 ? DEBOUNCE_CLOCKS : 1);
        trial *beaten = find_beaten(f, &t);
        lvds_frames_release(beaten ? &beaten->seen : &t.seen);
        if (beaten)
            *beaten = t;
    }
    return status;
}

lvds_status lvds_frames_from_de(lvds_context *context, const lvds_received *received,
                                const lvds_expected *expected, lvds_seen_frames *seen)
{
    lvds_frames_release(seen);
    finder f = {{context, received, expected, *seen}};
    int64_t noise = received->clocks >> LVDS_BIT_ERROR_BITS;
    lvds_status status = try_wire(&f, received->de_wire, noise);
    /* Clean wires are quick to try. Noisy ones are not, and cannot beat whole frames of DE's own.
     */
    size_t count = received->wire_count;
    size_t tries = f.best.is_own && has_complete_frame(&f.best) ? count : 2 * count;
    for (size_t i = 0; i < tries && status == LVDS_OK; i++)
        status = try_wire(&f, received->wires[i % count], i < count ? 0 : noise);
    *seen = f.best.seen;
    seen->wrong_width = seen->count == 0 ? f.misfit.width : 0;
    lvds_frames_release(&f.misfit.seen);
    return status;
}
