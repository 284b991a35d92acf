/* Reads a link through a framing, and checks its control slots, reserved slots and blanking. */
#include "analysis/detect/score.h"

#include <math.h>
#include <stdlib.h>

static void place_bit(lvds_framing *framing, unsigned lane, unsigned slot)
{
    unsigned bit = lvds_mode_bit(&framing->mode, lane, slot);
    uint8_t mask = lvds_slot_mask(slot);
    if (bit < LVDS_BIT_DE) {
        unsigned from_top = framing->mode.mapping.depth - 1U - bit % LVDS_BIT_G;
        framing->place[bit / LVDS_BIT_G][from_top].lane = (uint8_t)lane;
        framing->place[bit / LVDS_BIT_G][from_top].slot = (uint8_t)slot;
        framing->colours[lane] |= mask;
    } else if (bit == LVDS_BIT_DE) {
        framing->control_lane = lane;
        framing->de = mask;
        framing->phase = (int)framing->scene->pulse.slot - (int)slot;
    } else {
        (bit == LVDS_BIT_RESERVED ? framing->reserved : framing->syncs)[lane] |= mask;
    }
}

void lvds_framing_init(lvds_framing *framing, lvds_scene *scene, const lvds_mapping *mapping,
                       bool mirror)
{
    *framing = (lvds_framing){scene, {.mapping = *mapping, .mirror = mirror}};
    for (unsigned lane = 0; lane < mapping->lanes; lane++)
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            place_bit(framing, lane, slot);
    /* DE gives away the polarity of its own lane, which so shows whether the blanking is black.
     * If it never leaves the level of the last pixel, it may only be holding that. */
    uint8_t colours = framing->colours[framing->control_lane];
    for (int t = 0; t < (int)scene->trace_count; t++) {
        const lvds_scene_trace *trace = &scene->trace[t];
        lvds_trace_view view = {t, trace->delay + framing->phase + trace->offset * LVDS_SLOTS};
        if (!trace->has_de)
            continue;
        lvds_scene_survey(scene, &view);
        if ((view.blank[trace->de_inverted] & colours) == colours)
            framing->black_blanking =
                fmax(framing->black_blanking, scene->cleared || view.cleared & colours ? 24 : 5);
    }
}

int lvds_lane_delay(const lvds_framing *framing, const lvds_link_wiring *link, unsigned lane)
{
    int control = link->lane[framing->control_lane].trace;
    int offset = control == LVDS_NO_TRACE ? 0 : framing->scene->trace[control].offset;
    return framing->phase + offset * LVDS_SLOTS + link->lane[lane].delay;
}

const lvds_trace_view *lvds_lane_view(const lvds_framing *framing, const lvds_link_wiring *link,
                                      unsigned lane)
{
    return lvds_scene_view(framing->scene, link->lane[lane].trace,
                           lvds_lane_delay(framing, link, lane));
}

/* A link either repeats DE or leaves its slot steady, and then most likely at 0. */
static double de_fit(const lvds_framing *framing, const lvds_trace_view *view, bool inverted)
{
    const lvds_scene_trace *trace = &framing->scene->trace[view->trace];
    if (trace->has_de)
        return inverted == trace->de_inverted ? 0 : -60;
    if (view->active[inverted] & view->blank[inverted] & framing->de)
        return -2;
    return view->active[!inverted] & view->blank[!inverted] & framing->de ? -12 : -30;
}

double lvds_lane_fit(const lvds_framing *framing, const lvds_link_wiring *link, unsigned lane)
{
    const lvds_trace_view *view = lvds_lane_view(framing, link, lane);
    if (!view)
        return 0;
    bool inverted = link->lane[lane].inverted;
    uint8_t steady = view->active[0] | view->active[1];
    uint8_t like_de = (view->active[0] & view->blank[1]) | (view->active[1] & view->blank[0]);
    uint8_t blank_steady = view->blank[0] | view->blank[1];
    double fit = lane == framing->control_lane ? de_fit(framing, view, inverted) : 0;
    if (framing->syncs[lane] & ~steady)
        fit -= 20;
    else if (framing->syncs[lane] & like_de)
        fit -= __builtin_popcount(framing->syncs[lane] & like_de) == 1 ? 5 : 15;
    if (framing->reserved[lane] & (~steady | ~blank_steady))
        fit -= 20;
    else if (framing->reserved[lane] & like_de)
        fit -= 10;
    if (framing->colours[lane] & ~view->blank[inverted])
        fit -= framing->black_blanking;
    if (view->restless && framing->scene->still_blanking)
        fit -= 30;
    return fit;
}

void lvds_link_pixel(const lvds_framing *framing, const lvds_link_wiring *link, size_t clock,
                     uint16_t rgb[3])
{
    const lvds_scene *scene = framing->scene;
    unsigned symbols[LVDS_MAX_LANES] = {0};
    for (unsigned lane = 0; lane < framing->mode.mapping.lanes; lane++) {
        int trace = link->lane[lane].trace;
        if (trace == LVDS_NO_TRACE || !scene->block->trace[trace])
            continue;
        int delay = scene->trace[trace].delay + lvds_lane_delay(framing, link, lane);
        symbols[lane] = lvds_symbol_at(scene->block, trace, clock, delay);
        symbols[lane] ^= link->lane[lane].inverted ? LVDS_SYMBOL_MASK : 0;
    }
    for (unsigned colour = 0; colour < 3; colour++) {
        unsigned value = 0;
        for (unsigned i = 0; i < framing->mode.mapping.depth; i++)
            value = 2 * value + ((symbols[framing->place[colour][i].lane] &
                                  lvds_slot_mask(framing->place[colour][i].slot)) != 0);
        rgb[colour] = (uint16_t)value;
    }
}

void lvds_link_neighbours(const lvds_framing *framing, const lvds_link_wiring *link, size_t site,
                          uint16_t rgb[3][3])
{
    lvds_site at = framing->scene->sites[site];
    lvds_link_pixel(framing, link, at.clock, rgb[0]);
    lvds_link_pixel(framing, link, at.clock - 1, rgb[1]);
    lvds_link_pixel(framing, link, at.above, rgb[2]);
}

void lvds_link_steps(const lvds_framing *framing, const lvds_link_wiring *link, size_t site,
                     int steps[LVDS_SITE_STEPS])
{
    uint16_t rgb[3][3];
    lvds_link_neighbours(framing, link, site, rgb);
    for (unsigned k = 0; k < LVDS_SITE_STEPS; k++)
        steps[k] = abs(rgb[0][k % 3] - rgb[1 + k / 3][k % 3]);
}
