/* Looks at one trace of a scene at one delay. */
#include <stdlib.h>

#include "analysis/detect/scene.h"

/* How often each slot was set, of some symbols. */
typedef struct tally {
    size_t symbols;
    uint64_t ones[2]; /* 16 bits for each slot */
} tally;

static void count_slots(tally *counts, unsigned symbol)
{
    /* The product spreads four bits to one in each 16. */
    counts->ones[0] += (symbol & 15U) * 0x200040008001U & 0x1000100010001U;
    counts->ones[1] += (symbol >> 4 & 7U) * 0x200040008001U & 0x1000100010001U;
    counts->symbols++;
}

/* The slots that were at `level` in all but one in `odds` of the symbols, as bit errors allow. */
static uint8_t slots_at(const tally *counts, bool level, size_t odds)
{
    unsigned slots = 0;
    for (unsigned bit = 0; bit < LVDS_SLOTS && counts->symbols; bit++) {
        size_t ones = counts->ones[bit / 4] >> (bit % 4 * 16) & UINT16_MAX;
        size_t others = level ? counts->symbols - ones : ones;
        slots |= (unsigned)(others <= counts->symbols / odds) << bit;
    }
    return (uint8_t)slots;
}

static uint8_t symbol_of(const lvds_scene *scene, const lvds_trace_view *view, size_t clock)
{
    return lvds_symbol_at(scene->block, view->trace, clock, view->delay);
}

void lvds_scene_survey(const lvds_scene *scene, lvds_trace_view *view)
{
    tally blank = {0};
    tally moved = {0};
    tally dropped = {0};
    tally busy = {0};
    size_t plain = 0;
    size_t unlike = 0;
    size_t starts = 0;
    for (size_t i = 0; i < scene->probe_count; i++) {
        lvds_probe probe = scene->probes[i];
        lvds_stretch line = scene->lines.line[lvds_spread(i, scene->lines.count)];
        size_t inside = line.start + i * 7919 % (line.length - 1);
        uint8_t symbol = symbol_of(scene, view, probe.clock);
        uint8_t pixel = symbol_of(scene, view, inside);
        count_slots(&blank, symbol);
        count_slots(&moved, symbol ^ symbol_of(scene, view, probe.clock + 1));
        count_slots(&dropped, symbol ^ symbol_of(scene, view, probe.last_pixel));
        count_slots(&busy, pixel ^ symbol_of(scene, view, inside + 1));
        plain += __builtin_popcount((pixel ^ pixel >> 1) & LVDS_SYMBOL_MASK >> 1) <= 1;
        unlike += pixel != symbol;
        starts += line.start > 0 &&
                  symbol_of(scene, view, line.start) != symbol_of(scene, view, line.start - 1);
    }
    view->blank[0] = slots_at(&blank, 0, 32);
    view->blank[1] = slots_at(&blank, 1, 32);
    uint8_t steady = view->blank[0] | view->blank[1];
    uint8_t still = slots_at(&moved, 0, 64);
    view->cleared = steady & (uint8_t)~slots_at(&dropped, 0, 8);
    view->plain = 10 * plain >= 9 * scene->probe_count;
    /* HS and VS may move; in a plain trace a change shows in any slot. */
    view->restless = scene->probe_count && __builtin_popcount(still) < LVDS_SLOTS - 2;
    bool wakes = (still & ~slots_at(&busy, 0, 16)) != 0;
    bool leaves_level = steady == LVDS_SYMBOL_MASK && 32 * unlike > scene->probe_count;
    bool restarts = still == LVDS_SYMBOL_MASK && 6 * starts > scene->probe_count;
    bool calms = (slots_at(&busy, 0, 32) & ~slots_at(&moved, 0, 4)) != 0;
    view->follows_lines = scene->trace[view->trace].has_de || scene->trace[view->trace].sparse ||
                          (view->restless ? calms : wakes || leaves_level || restarts);
}

static void take_steps(uint8_t (*corners)[LVDS_MAX_SITES], size_t count, unsigned shift,
                       int8_t *restrict steps)
{
    for (size_t i = 0; i < count; i++) {
        int here = corners[0][i] >> shift & 1;
        int left = corners[1][i] >> shift & 1;
        int above = corners[2][i] >> shift & 1;
        int above_left = corners[3][i] >> shift & 1;
        steps[i] = (int8_t)(here - left);
        steps[count + i] = (int8_t)(here - above);
        steps[2 * count + i] = (int8_t)(here - left - above + above_left);
    }
}

static void look_at_sites(const lvds_scene *scene, lvds_trace_view *view)
{
    size_t count = scene->site_count;
    uint8_t corners[4][LVDS_MAX_SITES];
    tally active = {0};
    for (size_t i = 0; i < count; i++) {
        lvds_site site = scene->sites[i];
        corners[0][i] = view->symbols[i] = symbol_of(scene, view, site.clock);
        corners[1][i] = symbol_of(scene, view, site.clock - 1);
        corners[2][i] = symbol_of(scene, view, site.above);
        corners[3][i] = symbol_of(scene, view, site.above - 1);
        count_slots(&active, corners[0][i]);
    }
    view->active[0] = slots_at(&active, 0, 128);
    view->active[1] = slots_at(&active, 1, 128);
    view->steps = (int8_t *)view->symbols + count;
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
        take_steps(corners, count, LVDS_SLOTS - 1 - slot,
                   view->steps + slot * LVDS_FILTERS * count);
}

const lvds_trace_view *lvds_scene_view(lvds_scene *scene, int trace, int delay)
{
    if (trace == LVDS_NO_TRACE || !scene->block->trace[trace])
        return NULL;
    delay += scene->trace[trace].delay;
    size_t *latest = &scene->trace[trace].latest_view;
    for (size_t i = 0; i < scene->view_count; i++) {
        if (scene->views[*latest].trace == trace && scene->views[*latest].delay == delay)
            return &scene->views[*latest];
        *latest = *latest + 1 < scene->view_count ? *latest + 1 : 0;
    }
    size_t place = *latest = scene->next_view++ % LVDS_MAX_VIEWS;
    lvds_trace_view *view = &scene->views[place];
    scene->view_count = LVDS_MAX(scene->view_count, place + 1);
    free(view->symbols);
    *view = (lvds_trace_view){trace, delay};
    view->symbols =
        lvds_alloc(scene->context, scene->site_count + 1, 1 + LVDS_SLOTS * LVDS_FILTERS);
    if (!view->symbols) {
        view->trace = LVDS_NO_TRACE;
        scene->failed = true;
        return NULL;
    }
    lvds_scene_survey(scene, view);
    look_at_sites(scene, view);
    return view;
}
