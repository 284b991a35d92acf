/* Improves a placement by small changes. */
#include "analysis/detect/climb.h"

enum { MAX_SWEEPS = 12, MANY_SITES = 400 };

typedef struct climb {
    lvds_judge *judge;
    uint64_t traces;
    double margin;
    lvds_placement *best;
    unsigned lanes;
    bool moved;
    unsigned doubts;
    bool glancing; /* there are so many sites that a glance at a change saves time */
    double glanced_carries;
} climb;

/* `matters` is false for a change that gives the same picture and is not worth a warning. */
static void consider(climb *state, lvds_placement *trial, bool matters)
{
    lvds_judge_fit(state->judge, trial);
    if (trial->fit < state->best->fit - LVDS_HOPELESS)
        return;
    lvds_judge_glance(state->judge, trial);
    if (state->glancing && trial->carries < state->glanced_carries - LVDS_HOPELESS / 2)
        return;
    double glanced_carries = trial->carries;
    lvds_judge_weigh(state->judge, trial);
    if (lvds_placement_total(trial) > lvds_placement_total(state->best) + 1e-6) {
        *state->best = *trial;
        state->glanced_carries = glanced_carries;
        state->moved = true;
    } else if (matters &&
               lvds_placement_is_close(state->best, trial, state->best->evidence - trial->evidence,
                                       state->margin)) {
        state->doubts |= lvds_placement_differences(state->best, trial);
    }
}

static bool is_probed(const climb *state, const lvds_lane_wiring *wire)
{
    return wire->trace != LVDS_NO_TRACE && state->best->framing->scene->block->trace[wire->trace];
}

/* Lanes that are wrong together must be turned over together. */
static void try_polarities(climb *state, unsigned link)
{
    for (unsigned set = 1; set < 1U << state->lanes; set++) {
        lvds_placement trial = *state->best;
        for (unsigned lane = 0; lane < state->lanes; lane++) {
            lvds_lane_wiring *wire = &trial.link[link].lane[lane];
            wire->inverted ^= (set >> lane & 1) && is_probed(state, wire);
        }
        consider(state, &trial, true);
    }
}

/* One lane may be a bit early or late, and if it is the control lane all the others seem so. */
static void try_slips(climb *state, unsigned link)
{
    unsigned control = state->best->framing->control_lane;
    int reference = state->best->link[link].lane[control].trace;
    /* Under a dead lane the bits below fit best wherever chance has it. */
    if (reference != LVDS_NO_TRACE && state->best->framing->scene->trace[reference].idle)
        return;
    for (unsigned i = 0; i < 2 * state->lanes; i++) {
        lvds_placement trial = *state->best;
        bool near = true;
        for (unsigned lane = 0; lane < state->lanes; lane++) {
            lvds_lane_wiring *wire = &trial.link[link].lane[lane];
            if ((i / 2 == control ? lane != control : lane == i / 2) && is_probed(state, wire))
                wire->delay += i % 2 ? 1 : -1;
            near &= wire->delay >= -3 && wire->delay <= 3;
        }
        if (near)
            consider(state, &trial, true);
    }
}

static void exchange(lvds_lane_wiring *a, lvds_lane_wiring *b)
{
    lvds_lane_wiring kept = *a;
    *a = *b;
    *b = kept;
}

/* A slip can make up for a lane in the wrong place, as in a grey picture, so undoing it may help
 * only together with an exchange. */
static void try_without_slips(climb *state, unsigned first, unsigned second)
{
    lvds_placement trial = *state->best;
    lvds_lane_wiring *a = &trial.link[first / state->lanes].lane[first % state->lanes];
    lvds_lane_wiring *b = &trial.link[second / state->lanes].lane[second % state->lanes];
    if (!a->delay && !b->delay)
        return;
    a->delay = b->delay = 0;
    exchange(a, b);
    consider(state, &trial, true);
}

static bool are_alike(const lvds_scene *scene, int a, int b)
{
    if (a == LVDS_NO_TRACE || b == LVDS_NO_TRACE)
        return false;
    return scene->trace[a].twin == scene->trace[b].twin ||
           (scene->trace[a].idle && scene->trace[b].idle);
}

static bool in_file_order(const climb *state)
{
    bool ordered = true;
    for (unsigned link = 0; link < state->best->links; link++)
        for (unsigned lane = 1; lane < state->lanes; lane++)
            ordered &= state->best->link[link].lane[lane].trace ==
                       state->best->link[link].lane[lane - 1].trace + 1;
    return ordered;
}

static void try_exchanges(climb *state, unsigned first)
{
    unsigned lanes = state->lanes;
    try_without_slips(state, first, first);
    for (unsigned second = first + 1; second < state->best->links * lanes; second++) {
        try_without_slips(state, first, second);
        for (unsigned flips = 0; flips < 4; flips++) {
            lvds_placement trial = *state->best;
            lvds_lane_wiring *a = &trial.link[first / lanes].lane[first % lanes];
            lvds_lane_wiring *b = &trial.link[second / lanes].lane[second % lanes];
            exchange(a, b);
            a->inverted ^= flips & 1 && is_probed(state, a);
            b->inverted ^= flips & 2 && is_probed(state, b);
            consider(state, &trial,
                     !are_alike(trial.framing->scene, a->trace, b->trace) || !in_file_order(state));
        }
    }
}

static void try_replacements(climb *state, unsigned link, unsigned lane)
{
    for (int i = 0; i < 2 * LVDS_MAX_TRACES; i++) {
        if (!(state->traces >> i / 2 & 1) || lvds_placement_traces(state->best) >> i / 2 & 1)
            continue;
        lvds_placement trial = *state->best;
        int before = trial.link[link].lane[lane].trace;
        trial.link[link].lane[lane] = (lvds_lane_wiring){i / 2, i % 2};
        consider(state, &trial, !are_alike(trial.framing->scene, before, i / 2));
    }
}

/* Lanes that belong together may have gone to the wrong link together. */
static void try_trades(climb *state, unsigned link, unsigned other)
{
    for (unsigned set = 3; set < 1U << state->lanes; set++) {
        if (set >> state->best->framing->control_lane & 1 || __builtin_popcount(set) < 2)
            continue;
        lvds_placement trial = *state->best;
        bool alike = in_file_order(state);
        for (unsigned lane = 0; lane < state->lanes; lane++) {
            lvds_lane_wiring *a = &trial.link[link].lane[lane];
            lvds_lane_wiring *b = &trial.link[other].lane[lane];
            if (set >> lane & 1) {
                exchange(a, b);
                alike &= are_alike(trial.framing->scene, a->trace, b->trace);
            }
        }
        consider(state, &trial, !alike);
    }
}

/* A link's other lanes can agree on a negative picture, under the control lane of another. */
static void try_control_trades(climb *state, unsigned link, unsigned other)
{
    unsigned control = state->best->framing->control_lane;
    for (unsigned flips = 1; flips < 4; flips++) {
        lvds_placement trial = *state->best;
        for (unsigned lane = 0; lane < state->lanes; lane++) {
            lvds_lane_wiring *a = &trial.link[link].lane[lane];
            lvds_lane_wiring *b = &trial.link[other].lane[lane];
            if (lane == control)
                exchange(a, b);
            a->inverted ^= lane != control && flips & 1 && is_probed(state, a);
            b->inverted ^= lane != control && flips & 2 && is_probed(state, b);
        }
        consider(state, &trial, true);
    }
}

void lvds_placement_climb(lvds_judge *judge, uint64_t traces, double margin,
                          lvds_placement *placement)
{
    climb state = {judge, traces, margin, placement, placement->framing->mode.mapping.lanes, true};
    state.glancing = placement->framing->scene->site_count >= MANY_SITES;
    lvds_judge_glance(judge, placement);
    state.glanced_carries = placement->carries;
    lvds_judge_weigh(judge, placement);
    for (unsigned sweep = 0; sweep < MAX_SWEEPS && state.moved && !lvds_judge_is_tired(judge);
         sweep++) {
        state.moved = false;
        state.doubts = 0;
        for (unsigned link = 0; link < placement->links; link++) {
            try_polarities(&state, link);
            for (unsigned lane = 0; lane < state.lanes; lane++) {
                try_exchanges(&state, link * state.lanes + lane);
                try_replacements(&state, link, lane);
            }
            for (unsigned other = link + 1; other < placement->links; other++) {
                try_trades(&state, link, other);
                try_control_trades(&state, link, other);
            }
            if (placement->framing->scene->richness > 0.3)
                try_slips(&state, link);
        }
    }
    placement->doubts = state.doubts | (state.moved ? LVDS_KEY_LANES | LVDS_KEY_INVERTED : 0);
}
