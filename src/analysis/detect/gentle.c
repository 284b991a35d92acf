/* A second opinion on the chosen placement. Edges carry only by chance, and the top bits of text or
 * of a night sky change nowhere else. Of two readings that the control bits allow, the less rough
 * is the better guess, though no more than a guess. */
#include "analysis/detect/contest.h"
#include "analysis/detect/roughness.h"

/* Differences of roughness: chance, a clear one, and what overturns the carries of a photograph. */
static const double chance = 0.02;
static const double clear = 0.15;
static const double against_carries = 0.5;

static bool carries_well(const lvds_placement *placement)
{
    return placement->framing->scene->richness >= LVDS_PARTLY_SMOOTH ||
           placement->carries > 0.3 * placement->attainable + LVDS_SURE;
}

static lvds_roughness roughness(const lvds_placement *placement)
{
    return lvds_measure_roughness(placement->framing, placement->link, placement->links);
}

/* Weighs a rival, and says whether more than smoothness speaks against it. */
static bool is_ruled_out(const lvds_contest *state, lvds_placement *rival)
{
    const lvds_placement *chosen = &state->chosen;
    lvds_judge_weigh(state->judge, rival);
    return rival->fit < chosen->fit || (chosen->framing->scene->richness == 0 &&
                                        chosen->evidence - rival->evidence >= LVDS_SURE);
}

/* Low bits that are idle or repeat the top ones would make a darker, and so gentler, picture. */
static bool is_widened(const lvds_placement *placement)
{
    const lvds_framing *framing = placement->framing;
    unsigned lowest = framing->place[0][framing->mode.mapping.depth - 1].lane;
    bool widened = framing->scene->richness > 0;
    for (unsigned k = 0; k < placement->links && widened; k++) {
        int t = placement->link[k].lane[lowest].trace;
        lvds_link_score score;
        lvds_score_link(framing, &placement->link[k], 1, &score);
        widened = t == LVDS_NO_TRACE || framing->scene->trace[t].idle || score.repeats > 0;
    }
    return widened;
}

static bool differs_only_in_mapping(const lvds_contest *state, const lvds_placement *rival)
{
    const lvds_reading *said = &state->given->reading;
    return rival->framing->scene == state->chosen.framing->scene &&
           lvds_placement_differences(&state->chosen, rival) == LVDS_KEY_MAPPING &&
           (!(said->given & LVDS_KEY_MAPPING) ||
            lvds_mapping_equal(&said->map.mode.mapping, &rival->framing->mode.mapping));
}

static void try_mappings(lvds_contest *state)
{
    lvds_placement *chosen = &state->chosen;
    for (size_t i = 0; i < state->framing_count; i++) {
        lvds_placement rival = *chosen;
        rival.framing = &state->framings[i];
        if (!differs_only_in_mapping(state, &rival) || is_widened(chosen) ||
            is_ruled_out(state, &rival))
            continue;
        double gain = lvds_rougher_by(roughness(chosen), roughness(&rival)) -
                      (carries_well(chosen) ? against_carries : 0);
        if (gain > (rival.convention > chosen->convention ? -chance : chance))
            *chosen = rival;
        chosen->doubts |= gain > -clear ? LVDS_KEY_MAPPING : 0;
        return;
    }
}

/* Lanes 0 and 1 have only colour bits, so nothing but the picture tells them apart. */
static void try_exchange(lvds_contest *state, unsigned link)
{
    lvds_placement *chosen = &state->chosen;
    lvds_placement rival = *chosen;
    rival.link[link].lane[0] = chosen->link[link].lane[1];
    rival.link[link].lane[1] = chosen->link[link].lane[0];
    if (is_ruled_out(state, &rival))
        return;
    lvds_roughness own = lvds_measure_roughness(chosen->framing, &chosen->link[link], 1);
    double gain = lvds_rougher_by(own, lvds_measure_roughness(rival.framing, &rival.link[link], 1));
    /* So many levels do not all come out grey by chance. */
    if (chosen->framing->scene->richness == 0 && own.kinds >= LVDS_MANY_KINDS &&
        (rival.evidence - chosen->evidence) * chosen->links > 2 * LVDS_SURE)
        gain += 2 * clear;
    double usual = rival.convention - chosen->convention;
    if (gain > (usual > 1 ? -chance : usual < -1 ? clear : 0))
        *chosen = rival;
    chosen->doubts |= gain > -chance ? LVDS_KEY_LANES : 0;
}

bool lvds_is_as_gentle(const lvds_placement *rival, const lvds_placement *chosen)
{
    return !carries_well(chosen) && rival->links == chosen->links &&
           rival->framing->mode.mapping.depth == chosen->framing->mode.mapping.depth &&
           lvds_rougher_by(roughness(rival), roughness(chosen)) < chance;
}

/* Text in many colours passes for a photograph, but most of its steps are edges. */
static bool carries_by_chance(const lvds_placement *placement)
{
    return placement->framing->scene->richness > 0 &&
           placement->carries < 0.25 * placement->attainable &&
           roughness(placement).contrast > 0.55;
}

void lvds_contest_prefer_gentle(lvds_contest *state)
{
    if (state->chosen.framing->scene->site_count < LVDS_FEW_SITES)
        return;
    try_mappings(state);
    if (!lvds_given_lists_lanes(state->given) && carries_by_chance(&state->chosen))
        state->chosen.doubts |= LVDS_KEY_MAPPING | LVDS_KEY_LANES;
    if (carries_well(&state->chosen) || lvds_given_lists_lanes(state->given))
        return;
    const lvds_placement before = state->chosen;
    for (unsigned link = 0; link < before.links; link++)
        try_exchange(state, link);
    if (lvds_placement_differences(&before, &state->chosen))
        try_mappings(state);
}
