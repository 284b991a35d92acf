/* Turns the chosen placement into a reading, and notes what is odd about it. */
#include "analysis/detect/detection.h"

/* Links that take turns carry much the same pixels, so a lane is busy on all or on none. */
static bool is_busy_elsewhere(const lvds_placement *placement, lvds_layout layout, unsigned lane)
{
    const lvds_scene *scene = placement->framing->scene;
    bool busy = false;
    for (unsigned k = 0; k < placement->links; k++) {
        int t = placement->link[k].lane[lane].trace;
        busy |= t != LVDS_NO_TRACE && scene->varied >> scene->trace[t].twin & 1;
    }
    return busy && layout == LVDS_INTERLEAVED;
}

static void describe_lanes(const lvds_placement *placement, lvds_detection *detection)
{
    const lvds_framing *framing = placement->framing;
    const lvds_scene *scene = framing->scene;
    double sites = (double)scene->site_count * scene->richness;

    for (unsigned k = 0; k < placement->links; k++) {
        const lvds_link_wiring *link = &placement->link[k];
        lvds_link_score score;
        lvds_score_link(framing, link, LVDS_MAX_SITES, &score);
        for (unsigned lane = 0; lane < framing->mode.mapping.lanes; lane++) {
            lvds_lane_wiring wire = link->lane[lane];
            detection->reading.map.wiring.lane[k][lane] = wire;
            if (wire.trace == LVDS_NO_TRACE)
                continue;
            detection->reading.map.wiring.lane[k][lane].delay =
                lvds_lane_delay(framing, link, lane) + scene->trace[wire.trace].delay;
            uint64_t bit = (uint64_t)1 << wire.trace;

            detection->rough |= score.carries[lane] < -30 - 0.02 * sites ? bit : 0;
            /* Being the least bad in its place is not enough. Only the last two of ten bits may be
             * all noise. */
            bool noise = lane == 4 && framing->place[0][0].lane != lane;
            if (lvds_lane_fit(framing, link, lane) <= -20 ||
                (placement->links > 1 && score.carries[lane] < -7 && !noise))
                detection->reading.ambiguous |= LVDS_KEY_LANES;
            if (scene->trace[wire.trace].idle &&
                ((sites > 2 * LVDS_FEW_SITES && score.brightest >= 0.95) ||
                 (sites > LVDS_FEW_SITES / 4.0 &&
                  is_busy_elsewhere(placement, detection->reading.map.mode.layout, lane))))
                detection->idle |= bit;
        }
    }
}

static void describe_leftovers(uint64_t traces, const lvds_placement *placement,
                               lvds_detection *detection)
{
    lvds_scene *scene = placement->framing->scene;
    uint64_t used = lvds_placement_traces(placement);
    uint64_t classes = 0;
    for (size_t t = 0; t < scene->trace_count; t++)
        classes |= (used >> t & 1) << scene->trace[t].twin;
    for (int t = 0; t < (int)scene->trace_count; t++) {
        uint64_t bit = (uint64_t)1 << t & traces & ~used;
        if (scene->trace[t].idle)
            detection->spare_idle |= bit;
        if (!(bit & scene->following) || classes >> scene->trace[t].twin & 1)
            continue;
        const lvds_trace_view *view = lvds_scene_view(scene, t, placement->framing->phase);
        if (view && !(view->plain && scene->richness > 0.5))
            detection->unexplained |= bit;
    }
}

lvds_status lvds_describe_placement(const lvds_given *given, uint64_t traces, lvds_placement chosen,
                                    lvds_detection *detection)
{
    lvds_reading *reading = &detection->reading;
    lvds_reading_set_mapping(reading, &chosen.framing->mode.mapping);
    reading->map.mode.mirror = chosen.framing->mode.mirror;
    reading->map.mode.links = chosen.links;
    reading->ambiguous = chosen.doubts;
    LVDS_TRY(lvds_arrange_links(given, &chosen, reading));
    describe_lanes(&chosen, detection);
    describe_leftovers(traces, &chosen, detection);
    lvds_look_for_wraps(given, &chosen, detection);
    /* Links that carry one colour and no control bits may not change at all. */
    if (chosen.framing->scene->richness < 0.1 && __builtin_popcountll(detection->spare_idle) >= 3)
        reading->ambiguous |= LVDS_KEY_LINKS | LVDS_KEY_LANES;
    /* Where each line is one colour, they are copies of link 0 but for the control lane. */
    uint64_t spare_copies =
        traces & chosen.framing->scene->copies & ~lvds_placement_traces(&chosen);
    if (__builtin_popcountll(spare_copies) >= 3)
        reading->ambiguous |= LVDS_KEY_LINKS | LVDS_KEY_LANES;
    return LVDS_OK;
}
