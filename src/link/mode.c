/* Where a mode puts each bit and pixel, its defaults, and what makes it valid. */
#include "link/mode.h"

#include <math.h>

#include "base/limits.h"

unsigned lvds_mode_bit(const lvds_mode *mode, unsigned lane, unsigned slot)
{
    return mode->mapping.slots[lane][mode->mirror ? LVDS_SLOTS - 1 - slot : slot];
}

bool lvds_mode_find_bit(const lvds_mode *mode, unsigned bit, unsigned *lane, unsigned *slot)
{
    for (unsigned i = 0; i < mode->mapping.lanes * (unsigned)LVDS_SLOTS; i++) {
        if (lvds_mode_bit(mode, i / LVDS_SLOTS, i % LVDS_SLOTS) == bit) {
            *lane = i / LVDS_SLOTS;
            *slot = i % LVDS_SLOTS;
            return true;
        }
    }
    return false;
}

static bool has_halves(const lvds_mode *mode)
{
    return mode->layout == LVDS_SPLIT && mode->links > 1;
}

/* How many links take turns within a half, or within the whole line. */
static unsigned interleaved_links(const lvds_mode *mode)
{
    return has_halves(mode) ? mode->links / 2 : mode->links;
}

unsigned lvds_mode_locate(const lvds_mode *mode, uint32_t x, uint32_t *clock)
{
    unsigned turns = interleaved_links(mode);
    bool right = has_halves(mode) && x >= mode->h.active / 2;
    uint32_t within = right ? x - mode->h.active / 2 : x;
    if (clock)
        *clock = within / turns;
    return (right ? turns : 0) + within % turns;
}

uint32_t lvds_mode_column(const lvds_mode *mode, unsigned link, uint32_t clock)
{
    unsigned turns = interleaved_links(mode);
    return link / turns * (mode->h.active / 2) + clock * turns + link % turns;
}

size_t lvds_mode_frame_clocks(const lvds_mode *mode)
{
    return mode->links ? (size_t)(mode->h.total / mode->links) * mode->v.total : 0;
}

double lvds_mode_clock_hz(const lvds_mode *mode)
{
    double from_timing = (double)lvds_mode_frame_clocks(mode) * mode->rate;
    return from_timing > 0 ? from_timing : mode->clock_hz;
}

const char *lvds_layout_name(lvds_layout layout)
{
    return layout == LVDS_SPLIT ? "split" : "interleaved";
}

static lvds_status check_divides(lvds_context *context, const char *what, uint32_t pixels,
                                 uint32_t links)
{
    if (pixels % links == 0)
        return LVDS_OK;
    uint32_t above = (pixels / links + 1) * links;
    uint32_t other = above > links ? above - links : above + links;
    return lvds_fail(context, LVDS_ERROR_USAGE,
                     "a %s of %u pixels does not divide over %u links; %u or %u would, and so "
                     "would --links %u",
                     what, pixels, links, LVDS_MIN(above, other), LVDS_MAX(above, other),
                     pixels % 2 ? 1U : 2U);
}

static lvds_status check_timing(lvds_context *context, const lvds_timing *timing, const char *unit)
{
    if (timing->active > LVDS_MAX_SIDE || timing->total > LVDS_MAX_TOTAL)
        return lvds_fail(context, LVDS_ERROR_LIMIT,
                         "%u active and %u total %s is past the limit of %d active and %d total",
                         timing->active, timing->total, unit, LVDS_MAX_SIDE, LVDS_MAX_TOTAL);
    if ((unsigned)timing->polarity > LVDS_SYNC_NEGATIVE)
        return lvds_fail(context, LVDS_ERROR_USAGE, "a sync polarity is not an lvds_sync");
    if (timing->total == 0)
        return LVDS_OK;
    if (timing->total <= timing->active)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "a total of %u %s leaves no blanking around %u active ones; give a larger "
                         "--total, counted in pixels over all links",
                         timing->total, unit, timing->active);
    if ((uint64_t)timing->sync + timing->back_porch > timing->total - timing->active)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "a sync of %u and a back porch of %u %s do not fit in a blanking of %u; "
                         "shorten them or give a larger --total",
                         timing->sync, timing->back_porch, unit, timing->total - timing->active);
    return LVDS_OK;
}

lvds_status lvds_mode_check_partial(lvds_context *context, const lvds_mode *mode)
{
    LVDS_TRY(lvds_mapping_check(context, &mode->mapping));
    if (mode->links != 1 && mode->links != 2 && mode->links != 4)
        return lvds_fail(context, LVDS_ERROR_USAGE, "a mode has 1, 2 or 4 links, not %u",
                         mode->links);
    if ((unsigned)mode->layout > LVDS_SPLIT)
        return lvds_fail(context, LVDS_ERROR_USAGE, "the layout is neither interleaved nor split");
    if (!isfinite(mode->rate) || mode->rate < 0)
        return lvds_fail(context, LVDS_ERROR_USAGE, "the frame rate must be a positive number");
    LVDS_TRY(check_divides(context, "width", mode->h.active, mode->links));
    LVDS_TRY(check_divides(context, "horizontal total", mode->h.total, mode->links));
    LVDS_TRY(check_timing(context, &mode->h, "pixels"));
    LVDS_TRY(check_timing(context, &mode->v, "lines"));
    if ((uint64_t)mode->h.active * mode->v.active > LVDS_MAX_PIXELS)
        return lvds_fail(context, LVDS_ERROR_LIMIT, "%ux%u is past the limit of %d pixels",
                         mode->h.active, mode->v.active, LVDS_MAX_PIXELS);
    return LVDS_OK;
}

lvds_status lvds_mode_check(lvds_context *context, const lvds_mode *mode)
{
    if (mode->h.active == 0 || mode->v.active == 0)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "the picture's size is not known; give --size WxH or --panel");
    LVDS_TRY(lvds_mode_check_partial(context, mode));
    if (mode->h.total == 0 || mode->v.total == 0 || mode->rate == 0)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "the mode has no totals or no rate; lvds_mode_complete() fills them in");
    LVDS_TRY(check_divides(context, "horizontal sync", mode->h.sync, mode->links));
    return check_divides(context, "horizontal back porch", mode->h.back_porch, mode->links);
}

/* The proportions of 1920x1080 in 2200x1125, with enough left for small pictures. */
static void choose_totals(lvds_mode *mode)
{
    if (mode->h.total == 0)
        mode->h.total = mode->h.active + LVDS_MAX(16U, (mode->h.active * 7 / 48 + 7) / 8 * 8);
    if (mode->v.total == 0)
        mode->v.total = mode->v.active + LVDS_MAX(4U, (mode->v.active + 23) / 24);
}

/* Shares out the blanking in whole steps. The front porch gets the first, so that a stream ends
 * in blanking, and the sync the second, so that it also starts there. */
static void choose_porches(lvds_timing *timing, uint32_t step)
{
    uint32_t blanking = (timing->total - timing->active) / step;
    uint32_t before = blanking - LVDS_MAX(1U, blanking / 4);
    uint32_t sync = LVDS_MIN(before, LVDS_MAX(1U, blanking / 6));
    timing->sync = sync * step;
    timing->back_porch = (before - sync) * step;
}

/* Modelines count pixels, but the links can change HS and DE only on a whole clock. */
static void round_porches(lvds_context *context, lvds_timing *timing, uint32_t links)
{
    if (timing->sync % links == 0 && timing->back_porch % links == 0)
        return;
    uint32_t before = (timing->sync + timing->back_porch) / links * links;
    timing->sync = LVDS_MIN(before, (timing->sync + links - 1) / links * links);
    timing->back_porch = before - timing->sync;
    lvds_note(context, "sync and back porch rounded to whole link clocks: %u and %u pixels",
              timing->sync, timing->back_porch);
}

lvds_status lvds_mode_complete(lvds_context *context, lvds_mode *mode)
{
    if (mode->mapping.lanes == 0)
        mode->mapping = *lvds_mapping_find("vesa-24");
    if (mode->links == 0)
        mode->links = 1;
    if (mode->rate == 0)
        mode->rate = 60;
    choose_totals(mode);
    LVDS_TRY(lvds_mode_check_partial(context, mode));
    if (mode->h.sync == 0 && mode->h.back_porch == 0)
        choose_porches(&mode->h, mode->links);
    if (mode->v.sync == 0 && mode->v.back_porch == 0)
        choose_porches(&mode->v, 1);
    /* With one blank line and one blank clock, the line goes first and the clock last. */
    if (mode->v.total - mode->v.active == 1 && mode->v.back_porch == 0)
        mode->v.sync = 1;
    round_porches(context, &mode->h, mode->links);
    return lvds_mode_check(context, mode);
}
