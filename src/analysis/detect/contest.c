/* The contest between readings of the same lines, in stages: the framings that suit DE, one link of
 * each, and more links of the best few. */
#include "analysis/detect/contest.h"

#include <math.h>

#include "analysis/detect/climb.h"

/* How many links the listed lanes make of links with so many lanes, or 0 if they make none. */
static unsigned listed_links(const lvds_given *given, unsigned lanes)
{
    size_t links = given->order_count / lanes;
    bool whole = links * lanes == given->order_count && links != 3 && links <= LVDS_MAX_LINKS;
    return whole && (!given->order_links || given->order_links == links) ? (unsigned)links : 0;
}

static double control_fit(const lvds_framing *framing)
{
    double best = -INFINITY;
    for (int t = 0; t < (int)framing->scene->trace_count; t++) {
        lvds_link_wiring link = {0};
        link.lane[framing->control_lane] =
            (lvds_lane_wiring){t, framing->scene->trace[t].de_inverted};
        if (framing->scene->trace[t].has_de)
            best = fmax(best, lvds_lane_fit(framing, &link, framing->control_lane));
    }
    return best - (framing->phase % LVDS_SLOTS ? 11 : 0);
}

/* The given mapping, and then the built-in ones that differ from it. */
static size_t list_mappings(const lvds_contest *state, const lvds_mapping **mappings, size_t room)
{
    const lvds_reading *said = &state->given->reading;
    size_t count = 0;
    if (said->given & LVDS_KEY_MAPPING)
        mappings[count++] = &said->map.mode.mapping;
    for (size_t i = 0; lvds_mapping_at(i) && count < room; i++)
        if (!(said->given & LVDS_KEY_MAPPING) ||
            !lvds_mapping_equal(mappings[0], lvds_mapping_at(i)))
            mappings[count++] = lvds_mapping_at(i);
    return count;
}

/* Keeps the framings under which some trace with DE looks nearly as much like a control lane as
 * under any. */
static void list_framings(lvds_contest *state)
{
    const lvds_mapping *mappings[8];
    size_t mapping_count = list_mappings(state, mappings, LVDS_COUNT(mappings));
    double best = -INFINITY;
    state->framing_count = 0;
    for (size_t i = 0; i < 2 * state->scene_count * mapping_count * 2; i++) {
        bool keeping = i >= state->scene_count * mapping_count * 2;
        const lvds_mapping *mapping = mappings[i / 2 % mapping_count];
        lvds_framing framing;
        if (lvds_given_lists_lanes(state->given) && !listed_links(state->given, mapping->lanes))
            continue;
        lvds_framing_init(&framing, state->scenes[i / 2 / mapping_count % state->scene_count],
                          mapping, i % 2);
        framing.number = (unsigned)state->framing_count;
        double fit = control_fit(&framing);
        best = fmax(best, fit);
        if (keeping && fit > best - 26 && state->framing_count < LVDS_MAX_FRAMINGS)
            state->framings[state->framing_count++] = framing;
    }
}

/* Whether a placement is near enough to the best that a closer look may put it first. */
static bool in_the_running(double score, double best)
{
    return score > best - 60 - 0.2 * fabs(best);
}

static const lvds_placement *best_with(const lvds_contest *state, unsigned links)
{
    const lvds_placement *best = NULL;
    for (size_t i = 0; i < state->count; i++)
        if (state->placements[i].links == links &&
            (!best || lvds_placement_total(&state->placements[i]) > lvds_placement_total(best)))
            best = &state->placements[i];
    return best;
}

/* Improves the placements from `first` on that are in the running. The leader's lanes are then
 * tried under the other framings, so that no rival is missed for want of a good start. */
static void climb_leaders(lvds_contest *state, size_t first)
{
    lvds_placement *leader = NULL;
    lvds_placement *end = state->placements + state->count;
    for (lvds_placement *each = state->placements + first; each < end; each++)
        if (!leader || lvds_placement_total(each) > lvds_placement_total(leader))
            leader = each;
    if (!leader)
        return;
    lvds_placement_climb(state->judge, state->traces, state->margin, leader);
    for (lvds_placement *each = state->placements + first; each < end; each++) {
        if (each == leader)
            continue;
        if (each->links == leader->links &&
            each->framing->mode.mirror == leader->framing->mode.mirror) {
            lvds_placement adapted =
                lvds_placement_adapt(state->judge, each->framing, leader, state->traces);
            if (lvds_placement_total(&adapted) > lvds_placement_total(each))
                *each = adapted;
        }
        if (in_the_running(lvds_placement_total(each), lvds_placement_total(leader)))
            lvds_placement_climb(state->judge, state->traces, state->margin, each);
    }
}

static bool worth_trying(const lvds_contest *state, const lvds_framing *framing, unsigned links)
{
    const lvds_reading *said = &state->given->reading;
    size_t wanted = (size_t)links * framing->mode.mapping.lanes;
    return wanted <= state->info->count ||
           (said->given & LVDS_KEY_LINKS ? said->map.mode.links == links : links == 1);
}

static void place_unlisted(lvds_contest *state)
{
    for (size_t i = 0; i < state->framing_count; i++)
        state->placements[state->count++] =
            lvds_placement_build(state->judge, &state->framings[i], 1, state->traces);
    climb_leaders(state, 0);
    double best = lvds_placement_total(best_with(state, 1));
    for (unsigned links = 2; links <= LVDS_MAX_LINKS; links *= 2) {
        size_t first = state->count;
        for (size_t i = 0; i < state->framing_count; i++)
            if (worth_trying(state, &state->framings[i], links) &&
                (state->count == first || !lvds_judge_is_tired(state->judge)) &&
                in_the_running(lvds_placement_total(&state->placements[i]), best))
                state->placements[state->count++] =
                    lvds_placement_build(state->judge, &state->framings[i], links, state->traces);
        climb_leaders(state, first);
    }
}

static lvds_placement listed_placement(const lvds_contest *state, const lvds_framing *framing)
{
    unsigned links = listed_links(state->given, framing->mode.mapping.lanes);
    lvds_placement placement = lvds_placement_as_given(framing, state->info, state->given, links);
    lvds_judge_weigh(state->judge, &placement);
    return placement;
}

/* Mostly the lanes are listed rightly, and then no small change helps and the search is over. */
static void place_listed(lvds_contest *state)
{
    for (size_t i = 0; i < state->framing_count; i++)
        state->placements[state->count++] = listed_placement(state, &state->framings[i]);
    climb_leaders(state, 0);
    bool content = true;
    for (unsigned links = 1; links <= LVDS_MAX_LINKS; links *= 2) {
        const lvds_placement *best = best_with(state, links);
        if (best) {
            lvds_placement listed = listed_placement(state, best->framing);
            content &= !lvds_placement_differences(best, &listed) && best->fit > -10;
        }
    }
    size_t first = state->count;
    for (size_t i = 0; i < state->framing_count && !content; i++)
        state->placements[state->count++] = lvds_placement_build(
            state->judge, &state->framings[i], state->placements[i].links, state->traces);
    climb_leaders(state, first);
}

/* A link that only repeats another is no evidence that there are two. */
static double lead_over(const lvds_placement *a, const lvds_placement *b)
{
    return a->evidence - b->evidence - (a->links == b->links ? 0 : a->repeated - b->repeated);
}

/* With more sites, improves again the placements that came near the chosen one. */
static void reconsider(lvds_contest *state)
{
    size_t kept = 0;
    for (size_t i = 0; i < state->count; i++)
        if (lead_over(&state->chosen, &state->placements[i]) <
            4 * LVDS_SURE * state->chosen.links + 60)
            state->placements[kept++] = state->placements[i];
    state->count = kept;
    for (size_t i = 0; i < state->count; i++)
        lvds_placement_climb(state->judge, state->traces, state->margin, &state->placements[i]);
}

static lvds_placement choose(const lvds_contest *state)
{
    const lvds_placement *best = NULL;
    for (unsigned links = 1; links <= LVDS_MAX_LINKS; links *= 2) {
        const lvds_placement *other = best_with(state, links);
        if (other && (!best || lead_over(other, best) + other->convention - best->convention > 0))
            best = other;
    }
    lvds_placement chosen = best ? *best : (lvds_placement){0};
    for (size_t i = 0; i < state->count; i++) {
        const lvds_placement *rival = &state->placements[i];
        if (rival->links != chosen.links && rival != best_with(state, rival->links))
            continue;
        if (lvds_placement_is_close(&chosen, rival, lead_over(&chosen, rival), state->margin))
            chosen.doubts |= lvds_placement_differences(&chosen, rival) | rival->doubts;
    }
    return chosen;
}

/* The best of the readings with the lanes in file order and nothing else unusual, or `chosen` if
 * it is one of them. */
static lvds_placement plainest(const lvds_contest *state, const lvds_placement *chosen)
{
    lvds_placement best = {0};
    for (size_t i = 0; i < state->framing_count * LVDS_LINK_COUNTS; i++) {
        lvds_placement plain = {&state->framings[i / LVDS_LINK_COUNTS], 1U << i % LVDS_LINK_COUNTS};
        if (plain.framing->mode.mirror || plain.framing->phase % LVDS_SLOTS ||
            !lvds_placement_in_file_order(state->judge, state->traces, &plain))
            continue;
        if (!lvds_placement_differences(&plain, chosen))
            return *chosen;
        if (!best.framing || lvds_placement_total(&plain) > lvds_placement_total(&best))
            best = plain;
    }
    return best;
}

/* Whether a placement has no lane for a trace that follows the lines. */
static bool leaves_lane_out(const lvds_placement *placement)
{
    const lvds_scene *scene = placement->framing->scene;
    uint64_t left = scene->following & ~scene->copies;
    for (uint64_t used = lvds_placement_traces(placement); used; used &= used - 1)
        left &= ~((uint64_t)1 << scene->trace[__builtin_ctzll(used)].twin);
    return left != 0;
}

/* Flat colours happen to suit many odd wirings a little better than the plain one. Only the control
 * bits, the blanking or a smooth picture may overturn that, and not by dropping a lane. */
static bool plain_stands(const lvds_placement *plain, const lvds_placement *chosen, double margin)
{
    const lvds_scene *scene = plain->framing->scene;
    if (plain->evidence > chosen->evidence && plain->fit > chosen->fit - LVDS_SURE)
        return true;
    if (plain->fit < chosen->fit)
        return false;
    if (leaves_lane_out(chosen) && !leaves_lane_out(plain))
        return true;
    double lead = lead_over(chosen, plain);
    if (scene->richness <= 0.3 || scene->site_count <= LVDS_FEW_SITES)
        return lead <= 4 * LVDS_SURE * plain->links;
    return lvds_placement_is_close(chosen, plain, lead, margin) || lvds_is_as_gentle(plain, chosen);
}

static void prefer_plain(lvds_contest *state)
{
    const lvds_placement *chosen = &state->chosen;
    lvds_placement plain = plainest(state, chosen);
    if (!plain.framing || !lvds_placement_differences(chosen, &plain) ||
        !plain_stands(&plain, chosen, state->margin))
        return;
    plain.doubts = chosen->doubts | lvds_placement_differences(chosen, &plain);
    state->chosen = plain;
}

static lvds_status place(lvds_contest *state)
{
    LVDS_TRY(lvds_judge_create(state->context, state->info, state->given, &state->judge));
    if (state->count) {
        reconsider(state);
    } else {
        list_framings(state);
        if (state->framing_count)
            (lvds_given_lists_lanes(state->given) ? place_listed : place_unlisted)(state);
    }
    state->chosen = choose(state);
    if (state->chosen.framing && !lvds_given_lists_lanes(state->given))
        prefer_plain(state);
    if (state->chosen.framing)
        lvds_contest_prefer_gentle(state);
    if (lvds_judge_is_tired(state->judge) && !lvds_given_lists_lanes(state->given))
        state->chosen.doubts |= LVDS_KEY_MAPPING | LVDS_KEY_LANES;
    lvds_judge_free(state->judge);
    return LVDS_OK;
}

static bool is_smooth(const lvds_placement *placement)
{
    const lvds_scene *scene = placement->framing->scene;
    double usual = 0.08 * (double)scene->site_count * scene->richness * placement->links;
    return scene->richness > 0 && placement->carries > fmin(usual, 0.2 * placement->attainable);
}

/* If even the best reading is not smooth, smoothness is no evidence, and the search starts again
 * without it. Otherwise a wrong DE would win by showing only the flat lines of a rough picture. */
lvds_status lvds_contest_hold(lvds_contest *state)
{
    LVDS_TRY(place(state));
    bool rich = false;
    for (size_t i = 0; i < state->scene_count; i++)
        rich |= state->scenes[i]->richness > 0;
    if (!state->chosen.framing || !rich || is_smooth(&state->chosen))
        return LVDS_OK;
    const lvds_scene *scene = state->chosen.framing->scene;
    state->is_noise = scene->richness > 0.9 && scene->site_count > LVDS_FEW_SITES;
    state->count = 0;
    for (size_t i = 0; i < state->scene_count; i++)
        state->scenes[i]->richness = 0;
    return place(state);
}
