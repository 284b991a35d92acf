/* Builds a placement greedily, lane by lane. */
#include "analysis/detect/climb.h"

#include <math.h>

/* The control lane, and then the others from the most significant bits down. */
static void order_lanes(const lvds_framing *framing, unsigned order[LVDS_MAX_LANES])
{
    unsigned count = 0;
    unsigned listed = 1U << framing->control_lane;
    order[count++] = framing->control_lane;
    unsigned bits = 3U * framing->mode.mapping.depth;
    for (unsigned i = 0; count < framing->mode.mapping.lanes; i++) {
        unsigned lane = i < bits ? framing->place[2 - i % 3][i / 3].lane : i - bits;
        if (!(listed >> lane & 1))
            order[count++] = lane;
        listed |= 1U << lane;
    }
}

typedef struct candidates {
    size_t count;
    lvds_lane_wiring wires[2 * LVDS_MAX_TRACES];
} candidates;

/* The unused traces, at each polarity, that fit a lane nearly as well as any. One idle trace stands
 * for all; if there is no trace left, the lane stays empty. */
static void list_candidates(const lvds_placement *placement, uint64_t traces, unsigned link,
                            unsigned lane, candidates *list)
{
    const lvds_scene *scene = placement->framing->scene;
    uint64_t unused = traces & ~lvds_placement_traces(placement);
    lvds_link_wiring trial = placement->link[link];
    double fits[2 * LVDS_MAX_TRACES];
    double best = -INFINITY;
    size_t count = 0;
    for (int t = 0, idle = 0; t < LVDS_MAX_TRACES; t++) {
        if (!(unused >> t & 1) || (scene->trace[t].idle && idle++ >= 2))
            continue;
        for (int inverted = 0; inverted < 2; inverted++, count++) {
            list->wires[count] = trial.lane[lane] = (lvds_lane_wiring){t, inverted};
            fits[count] = lvds_lane_fit(placement->framing, &trial, lane);
            best = scene->trace[t].idle ? best : LVDS_MAX(best, fits[count]);
        }
    }
    list->count = 0;
    for (size_t i = 0; i < count; i++)
        if (fits[i] >= best - LVDS_HOPELESS)
            list->wires[list->count++] = list->wires[i];
    if (list->count == 0)
        list->wires[list->count++] = (lvds_lane_wiring){LVDS_NO_TRACE};
}

/* Fills `count` lanes of a link with the traces that do best together. */
static void fill_lanes(lvds_judge *judge, uint64_t traces, unsigned link, const unsigned *lanes,
                       unsigned count, lvds_placement *placement)
{
    candidates list;
    list_candidates(placement, traces, link, lanes[0], &list);
    const lvds_placement start = *placement;
    for (size_t i = 0; i < list.count; i++) {
        lvds_placement trial = start;
        trial.link[link].lane[lanes[0]] = list.wires[i];
        if (count > 1)
            fill_lanes(judge, traces, link, lanes + 1, count - 1, &trial);
        else
            lvds_judge_glance(judge, &trial);
        if (i == 0 || lvds_placement_total(&trial) > lvds_placement_total(placement))
            *placement = trial;
    }
}

lvds_placement lvds_placement_build(lvds_judge *judge, const lvds_framing *framing, unsigned links,
                                    uint64_t traces)
{
    lvds_placement placement = {framing, links};
    unsigned order[LVDS_MAX_LANES];
    order_lanes(framing, order);
    for (unsigned link = 0; link < links; link++)
        for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++)
            placement.link[link].lane[lane].trace = LVDS_NO_TRACE;
    /* The top lane of VESA has two bits of each colour, too few to be known without the next. */
    for (unsigned i = 0, count = 1; i < framing->mode.mapping.lanes; i += count) {
        count = i == 1 ? 2 : 1;
        for (unsigned link = 0; link < links; link++)
            fill_lanes(judge, traces, link, order + i, count, &placement);
    }
    lvds_judge_weigh(judge, &placement);
    /* Lanes that look alike mislead a greedy choice, and most people probe in order. */
    lvds_placement plain = {framing, links};
    if (lvds_placement_in_file_order(judge, traces, &plain) &&
        lvds_placement_total(&plain) > lvds_placement_total(&placement))
        return plain;
    return placement;
}

static lvds_placement refill(lvds_judge *judge, const lvds_framing *framing,
                             const lvds_placement *from, unsigned kept, uint64_t traces)
{
    lvds_placement placement = *from;
    placement.framing = framing;
    placement.doubts = 0;
    for (unsigned link = 0; link < from->links; link++)
        for (unsigned lane = kept; lane < LVDS_MAX_LANES; lane++)
            placement.link[link].lane[lane] = (lvds_lane_wiring){LVDS_NO_TRACE};
    for (unsigned lane = kept; lane < framing->mode.mapping.lanes; lane++)
        for (unsigned link = 0; link < from->links; link++)
            fill_lanes(judge, traces, link, &lane, 1, &placement);
    lvds_judge_weigh(judge, &placement);
    return placement;
}

lvds_placement lvds_placement_adapt(lvds_judge *judge, const lvds_framing *framing,
                                    const lvds_placement *from, uint64_t traces)
{
    unsigned kept = LVDS_MIN(from->framing->mode.mapping.lanes, framing->mode.mapping.lanes);
    lvds_placement best = refill(judge, framing, from, kept, traces);
    /* Any trace passes for low bits, and may stand where a dark picture has an idle top lane. */
    while (framing->scene->idle_count && kept-- > 3) {
        lvds_placement other = refill(judge, framing, from, kept, traces);
        if (lvds_placement_total(&other) > lvds_placement_total(&best))
            best = other;
    }
    return best;
}
