/* Turns DE into pulses, holds the first of them until they show the shape of a line, and then
 * passes them to the line finder. Every decision is tied to a clock of the stream and never to the
 * end of a run, which is why splitting changes nothing. */
#include "raster/raster.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/context.h"
#include "base/limits.h"
#include "raster/lines.h"

enum {
    SAMPLE_CLOCKS = 3 << 15, /* lines are measured over this long, which is above any period */
    SURE_LINES = 8,          /* or until this many have the expected width */
    SURE_CLOCKS = 256        /* less DE than this, then a long silence, is not the picture */
};

struct lvds_raster {
    lvds_context *context;
    lvds_geometry expected;
    lvds_line_finder finder;
    lvds_pulse *pulses; /* not yet judged */
    size_t count;
    size_t room;
    size_t as_expected; /* pulses of the expected width */
    uint64_t now;       /* clocks fed */
    uint64_t opening;   /* the latest break */
    uint64_t rise;      /* of DE, while it is high */
    bool high;
    bool stuck; /* high for longer than any line */
    bool ever_high;
    bool noisy;
    uint64_t stuck_count;
};

lvds_geometry lvds_geometry_of(const lvds_mode *mode)
{
    return (lvds_geometry){.width = mode->h.active / mode->links,
                           .h_total = mode->h.total / mode->links,
                           .height = mode->v.active,
                           .v_total = mode->v.total,
                           .v_start = mode->v.sync + mode->v.back_porch};
}

size_t lvds_level_run(const uint8_t *lane, size_t clocks, uint8_t mask, bool level)
{
    const uint64_t masks = mask * (UINT64_MAX / UINT8_MAX);
    const uint64_t levels = level ? masks : 0;
    size_t run = 0;
    for (; run + 64 <= clocks; run += 64) {
        uint64_t changes = 0;
        for (size_t i = 0; i < 64; i += 8)
            changes |= lvds_get_u64(lane + run + i) ^ levels;
        if (changes & masks)
            break;
    }
    for (; run + 8 <= clocks; run += 8) {
        const uint64_t changes = (lvds_get_u64(lane + run) ^ levels) & masks;
        if (changes)
            return run + (size_t)__builtin_ctzll(changes) / 8;
    }
    while (run < clocks && ((lane[run] & mask) != 0) == level)
        run++;
    return run;
}

static bool is_measured(const lvds_raster *raster)
{
    return raster->finder.shape.width != 0;
}

static void drop_pulses(lvds_raster *raster, size_t count)
{
    raster->count -= count;
    if (count)
        memmove(raster->pulses, raster->pulses + count, raster->count * sizeof *raster->pulses);
}

static void drop_noise(lvds_raster *raster, size_t count)
{
    if (count == 0)
        return;
    if (!raster->noisy)
        lvds_warn(raster->context,
                  "DE does not mark lines of one length from link clock %" PRIu64
                  " on, and is ignored until it does; check the mapping and link 0's lanes",
                  raster->pulses->start);
    raster->noisy = true;
    raster->finder.opening = lvds_pulse_end(&raster->pulses[count - 1]);
    drop_pulses(raster, count);
}

/* Starts the line finder if the pulses held show lines, and otherwise drops the oldest quarter. */
static lvds_status measure(lvds_raster *raster, bool last_chance)
{
    lvds_line_shape shape;
    LVDS_TRY(lvds_measure_pulses(raster->context, raster->pulses, raster->count, &raster->expected,
                                 &shape));
    const bool expected = shape.votes && shape.width == raster->expected.width;
    const bool plenty = shape.period && (uint64_t)shape.votes * shape.width >= SURE_CLOCKS;
    const bool sure =
        raster->noisy ? plenty && shape.votes >= SURE_LINES : plenty || expected || last_chance;
    if (!shape.width || !sure) {
        drop_noise(raster, (raster->count + 3) / 4);
        return LVDS_OK;
    }
    size_t noise = 0;
    while (raster->noisy && raster->pulses[noise].start < shape.anchor)
        noise++;
    drop_noise(raster, noise);
    lvds_lines_start(&raster->finder, &shape, raster->pulses, raster->count);
    return LVDS_OK;
}

/* Does what can be done when all pulses that ended before `now` are held. */
static lvds_status advance(lvds_raster *raster, uint64_t now)
{
    while (!is_measured(raster) && raster->count && now - raster->pulses->start > SAMPLE_CLOCKS)
        LVDS_TRY(measure(raster, false));
    if (!is_measured(raster))
        return LVDS_OK;
    size_t used = 0;
    LVDS_TRY(lvds_lines_take(&raster->finder, raster->pulses, raster->count,
                             raster->high && !raster->stuck ? raster->rise : now, &used));
    drop_pulses(raster, used);
    return LVDS_OK;
}

static lvds_status hold(lvds_raster *raster, lvds_pulse pulse)
{
    if (!is_measured(raster) && !raster->count && !pulse.length) {
        raster->finder.opening = pulse.start;
        return LVDS_OK;
    }
    LVDS_TRY(lvds_reserve(raster->context, &raster->pulses, &raster->room, raster->count + 1,
                          sizeof pulse));
    raster->pulses[raster->count++] = pulse;
    if (!is_measured(raster) && pulse.length && pulse.length == raster->expected.width &&
        ++raster->as_expected == SURE_LINES && raster->count <= 2 * SURE_LINES)
        return measure(raster, false);
    return LVDS_OK;
}

static lvds_status end_pulse(lvds_raster *raster, bool cut)
{
    lvds_pulse pulse = {.start = raster->now};
    if (!raster->stuck)
        pulse = (lvds_pulse){raster->rise, (uint32_t)(raster->now - raster->rise),
                             raster->rise == raster->opening, cut};
    raster->high = raster->stuck = false;
    return hold(raster, pulse);
}

static lvds_status add_break(lvds_raster *raster)
{
    if (raster->high)
        LVDS_TRY(end_pulse(raster, true));
    if (raster->now == raster->opening)
        return LVDS_OK;
    raster->opening = raster->now;
    return hold(raster, (lvds_pulse){.start = raster->now});
}

/* Lets `clocks` pass with DE as it is. DE that is stuck high breaks the stream at both its ends. */
static lvds_status pass(lvds_raster *raster, size_t clocks)
{
    raster->now += clocks;
    if (raster->high && !raster->stuck && raster->now - raster->rise > LVDS_MAX_TOTAL) {
        LVDS_TRY(advance(raster, raster->rise + LVDS_MAX_TOTAL));
        lvds_warn_repeated(raster->context, &raster->stuck_count,
                           "DE is stuck high from link clock %" PRIu64
                           "; check the mapping, and the polarity of link 0's lanes",
                           raster->rise);
        raster->stuck = true;
        LVDS_TRY(hold(raster, (lvds_pulse){.start = raster->rise}));
    }
    return advance(raster, raster->now);
}

lvds_status lvds_raster_feed(lvds_raster *raster, const uint8_t *lane, size_t clocks, uint8_t mask,
                             bool after_gap)
{
    if (after_gap)
        LVDS_TRY(add_break(raster));
    for (size_t at = 0;;) {
        const size_t run =
            at < clocks ? lvds_level_run(lane + at, clocks - at, mask, raster->high) : 0;
        LVDS_TRY(pass(raster, run));
        at += run;
        if (at == clocks)
            return LVDS_OK;
        if (raster->high) {
            LVDS_TRY(end_pulse(raster, false));
        } else {
            raster->high = raster->ever_high = true;
            raster->rise = raster->now;
        }
    }
}

lvds_status lvds_raster_finish(lvds_raster *raster)
{
    if (raster->now && !raster->ever_high)
        lvds_warn(raster->context,
                  "DE stays low for all %" PRIu64 " link clocks, so they hold no picture; check "
                  "the mapping and link 0's lanes, or capture for longer",
                  raster->now);
    LVDS_TRY(add_break(raster));
    while (!is_measured(raster) && raster->count)
        LVDS_TRY(measure(raster, true));
    LVDS_TRY(advance(raster, raster->now));
    return lvds_framer_finish(&raster->finder.framer);
}

lvds_geometry lvds_raster_geometry(const lvds_raster *raster)
{
    const lvds_frame_shape *frame = &raster->finder.framer.shape;
    return (lvds_geometry){.width = raster->finder.shape.width,
                           .h_total = raster->finder.shape.period,
                           .height = frame->height,
                           .v_total =
                               frame->height && frame->blank ? frame->height + frame->blank : 0};
}

uint64_t lvds_raster_horizon(const lvds_raster *raster)
{
    if (raster->count)
        return raster->pulses->start;
    return raster->high && !raster->stuck ? raster->rise : raster->now;
}

lvds_status lvds_raster_create(lvds_context *context, const lvds_geometry *expected,
                               const lvds_raster_handlers *handlers, lvds_raster **raster)
{
    *raster = lvds_alloc(context, 1, sizeof **raster);
    if (!*raster)
        return LVDS_ERROR_MEMORY;
    (*raster)->context = context;
    (*raster)->expected = *expected;
    (*raster)->finder.framer =
        (lvds_framer){.context = context, .expected = *expected, .handlers = *handlers};
    return LVDS_OK;
}

void lvds_raster_free(lvds_raster *raster)
{
    if (!raster)
        return;
    lvds_framer_release(&raster->finder.framer);
    free(raster->pulses);
    free(raster);
}

lvds_status lvds_raster_measure(lvds_context *context, const uint8_t *lane, size_t clocks,
                                uint8_t mask, lvds_geometry *geometry)
{
    lvds_context quiet;
    lvds_context_init_quiet(&quiet, context);
    lvds_raster *raster = NULL;
    *geometry = (lvds_geometry){0};
    lvds_status status = lvds_raster_create(&quiet, geometry, &(lvds_raster_handlers){0}, &raster);
    if (status == LVDS_OK)
        status = lvds_raster_feed(raster, lane, clocks, mask, false);
    if (status == LVDS_OK)
        status = lvds_raster_finish(raster);
    if (status != LVDS_OK)
        lvds_set_error(context, "%s", quiet.error);
    else if (raster->finder.shape.votes)
        *geometry = lvds_raster_geometry(raster);
    lvds_raster_free(raster);
    return status;
}
