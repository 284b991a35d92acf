/* The search for a reading, in stages: DE, the framings that suit it, one link of each, more links
 * of the best few, and the order of the links. */
#include <math.h>
#include <stdlib.h>

#include "analysis/detect/climb.h"
#include "analysis/detect/detection.h"

enum { MAX_FRAMINGS = 64, QUICK_SITES = 1024, LINK_COUNTS = 3 };

typedef struct search {
    lvds_context *context;
    const lvds_trace_sample *sample;
    const lvds_given *given;
    uint64_t traces; /* that may be lanes */
    size_t scene_count;
    lvds_scene *scenes[LVDS_SLOTS];
    size_t framing_count;
    lvds_framing framings[MAX_FRAMINGS];
    double margin;
    lvds_judge *judge;
    size_t count;
    lvds_placement placements[MAX_FRAMINGS * LINK_COUNTS];
    lvds_placement chosen;
    bool is_noise;
} search;

static bool is_listed(const search *state)
{
    return state->given->reading.given & LVDS_KEY_LANES;
}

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
static size_t list_mappings(const search *state, const lvds_mapping **mappings, size_t room)
{
    const lvds_reading *said = &state->given->reading;
    size_t count = 0;
    if (said->given & LVDS_KEY_MAPPING)
        mappings[count++] = &said->mode.mapping;
    for (size_t i = 0; lvds_mapping_at(i) && count < room; i++)
        if (!(said->given & LVDS_KEY_MAPPING) ||
            !lvds_mapping_equal(mappings[0], lvds_mapping_at(i)))
            mappings[count++] = lvds_mapping_at(i);
    return count;
}

/* Keeps the framings under which some trace with DE looks nearly as much like a control lane as
 * under any. */
static void list_framings(search *state)
{
    const lvds_mapping *mappings[8];
    size_t mapping_count = list_mappings(state, mappings, LVDS_COUNT(mappings));
    double best = -INFINITY;
    state->framing_count = 0;
    for (size_t i = 0; i < 2 * state->scene_count * mapping_count * 2; i++) {
        bool keeping = i >= state->scene_count * mapping_count * 2;
        const lvds_mapping *mapping = mappings[i / 2 % mapping_count];
        lvds_framing framing;
        if (is_listed(state) && !listed_links(state->given, mapping->lanes))
            continue;
        lvds_framing_init(&framing, state->scenes[i / 2 / mapping_count % state->scene_count],
                          mapping, i % 2);
        framing.number = (unsigned)state->framing_count;
        double fit = control_fit(&framing);
        best = fmax(best, fit);
        if (keeping && fit > best - 26 && state->framing_count < MAX_FRAMINGS)
            state->framings[state->framing_count++] = framing;
    }
}

/* Whether a placement is near enough to the best that a closer look may put it first. */
static bool in_the_running(double score, double best)
{
    return score > best - 60 - 0.2 * fabs(best);
}

static const lvds_placement *best_with(const search *state, unsigned links)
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
static void climb_leaders(search *state, size_t first)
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

static bool worth_trying(const search *state, const lvds_framing *framing, unsigned links)
{
    const lvds_reading *said = &state->given->reading;
    size_t wanted = (size_t)links * framing->mode.mapping.lanes;
    return wanted <= state->sample->info->count ||
           (said->given & LVDS_KEY_LINKS ? said->mode.links == links : links == 1);
}

static void place_unlisted(search *state)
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

static lvds_placement listed_placement(const search *state, const lvds_framing *framing)
{
    unsigned links = listed_links(state->given, framing->mode.mapping.lanes);
    lvds_placement placement =
        lvds_placement_as_given(framing, state->sample->info, state->given, links);
    lvds_judge_weigh(state->judge, &placement);
    return placement;
}

/* Mostly the lanes are listed rightly, and then no small change helps and the search is over. */
static void place_listed(search *state)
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
static void reconsider(search *state)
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

/* Where smoothness decides nothing, as on a desktop, the mapping that gives clearly gentler steps
 * is still the better guess. */
static const lvds_placement *gentlest(const search *state, const lvds_placement *best)
{
    for (size_t i = 0; i < state->count && best->framing->scene->richness == 0; i++) {
        const lvds_placement *rival = &state->placements[i];
        if (lvds_placement_differences(best, rival) == LVDS_KEY_MAPPING &&
            lead_over(best, rival) < 1 &&
            lvds_link_contrast(rival->framing, rival->link) <
                0.97 * lvds_link_contrast(best->framing, best->link))
            return rival;
    }
    return best;
}

static lvds_placement choose(const search *state)
{
    const lvds_placement *best = NULL;
    for (unsigned links = 1; links <= LVDS_MAX_LINKS; links *= 2) {
        const lvds_placement *other = best_with(state, links);
        if (other && (!best || lead_over(other, best) + other->convention - best->convention > 0))
            best = other;
    }
    lvds_placement chosen = best ? *gentlest(state, best) : (lvds_placement){0};
    for (size_t i = 0; i < state->count; i++) {
        const lvds_placement *rival = &state->placements[i];
        if (rival->links != chosen.links && rival != best_with(state, rival->links))
            continue;
        if (lvds_placement_is_close(&chosen, rival, lead_over(&chosen, rival), state->margin))
            chosen.doubts |= lvds_placement_differences(&chosen, rival) | rival->doubts;
    }
    return chosen;
}

static lvds_status place(search *state)
{
    LVDS_TRY(lvds_judge_create(state->context, state->sample->info, state->given, &state->judge));
    if (state->count) {
        reconsider(state);
    } else {
        list_framings(state);
        if (state->framing_count)
            (is_listed(state) ? place_listed : place_unlisted)(state);
    }
    state->chosen = choose(state);
    if (lvds_judge_is_tired(state->judge) && !is_listed(state))
        state->chosen.doubts |= LVDS_KEY_MAPPING | LVDS_KEY_LANES;
    lvds_judge_free(state->judge);
    return LVDS_OK;
}

/* If even the best reading is not smooth, smoothness is no evidence, and the search starts again
 * without it. */
static lvds_status place_honestly(search *state)
{
    LVDS_TRY(place(state));
    const lvds_placement *chosen = &state->chosen;
    const lvds_scene *scene = chosen->framing ? chosen->framing->scene : NULL;
    if (!scene || scene->richness == 0 ||
        chosen->carries > fmin(0.08 * (double)scene->site_count * scene->richness * chosen->links,
                               0.2 * chosen->attainable))
        return LVDS_OK;
    state->is_noise = scene->richness > 0.9 && scene->site_count > LVDS_FEW_SITES;
    state->count = 0;
    for (size_t i = 0; i < state->scene_count; i++)
        state->scenes[i]->richness = 0;
    return place(state);
}

static lvds_status look(search *state, lvds_detection *detection)
{
    LVDS_TRY(place_honestly(state));
    lvds_placement chosen = state->chosen;
    *detection = (lvds_detection){.has_de = chosen.framing != NULL, .is_noise = state->is_noise};
    if (!chosen.framing)
        return LVDS_OK;
    LVDS_TRY(lvds_describe_placement(state->given, state->traces, chosen, detection));
    for (size_t i = 0; i < state->scene_count; i++)
        if (state->scenes[i]->failed)
            return LVDS_ERROR_MEMORY;
    return lvds_check_cancel(state->context);
}

static bool is_doubtful(const search *state, const lvds_detection *detection)
{
    return detection->reading.ambiguous & ~state->given->reading.given || detection->unexplained;
}

static void choose_sites(search *state, size_t count)
{
    for (size_t i = 0; i < state->scene_count; i++)
        lvds_scene_choose_sites(state->scenes[i], count);
    /* While there is more to see, a close call is worth a second look. */
    bool more = count < LVDS_MAX_SITES && state->scenes[0]->site_count == count;
    /* Nor is chance quite what the scores take it to be in a picture that is only partly smooth. */
    state->margin = LVDS_SURE * (more || state->scenes[0]->richness < 0.7         ? 3
                                 : state->scenes[0]->site_count > 2 * QUICK_SITES ? 2
                                                                                  : 1);
}

static lvds_status look_closely_enough(search *state, bool may_wait, lvds_detection *detection)
{
    const lvds_scene *scene = state->scenes[0];
    choose_sites(state, QUICK_SITES);
    /* A flat frame may be the start of a fade, and an idle trace may wake further down. */
    bool more_may_help = may_wait && !scene->lines.whole_frame;
    if ((may_wait && scene->site_count < 4) ||
        (more_may_help && scene->site_count < LVDS_FEW_SITES))
        return LVDS_END;
    LVDS_TRY(look(state, detection));
    bool doubtful = is_doubtful(state, detection);
    if (more_may_help && (doubtful || detection->spare_idle || detection->idle))
        return LVDS_END;
    if (!doubtful || !scene->more_sites || scene->richness == 0)
        return LVDS_OK;
    choose_sites(state, LVDS_MAX_SITES);
    return look(state, detection);
}

/* Where DE is if the listed lanes, the mapping and the delays are right. */
static bool expect_pulse(const search *state, lvds_de_guess *pulse)
{
    const lvds_given *given = state->given;
    lvds_mode mode = given->reading.mode;
    unsigned lane = 0;
    unsigned slot = 0;
    if (!(given->reading.given & LVDS_KEY_MAPPING))
        mode.mapping = *lvds_mapping_find("jeida-18");
    lvds_mode_find_bit(&mode, LVDS_BIT_DE, &lane, &slot);
    int trace = lvds_given_trace(given, mode.mapping.lanes, 0, lane);
    if (trace == LVDS_NO_TRACE)
        return false;
    int late = (int)slot + given->delay[trace] + LVDS_MAX_DELAY;
    *pulse = (lvds_de_guess){trace, (unsigned)late % LVDS_SLOTS,
                             state->sample->info->traces[trace].inverted};
    return true;
}

/* The ident pattern proves its own DE, even where another slot looked more like it. */
static lvds_status seek_ident_elsewhere(search *state, const lvds_de_guesses *guesses,
                                        lvds_detection *detection)
{
    for (size_t i = 1; i < state->scene_count && !detection->ident; i++)
        lvds_read_ident(state->scenes[i], state->given, detection);
    for (size_t i = 0; i < guesses->other_count && !detection->ident; i++) {
        lvds_scene *scene = NULL;
        LVDS_TRY(lvds_scene_create(state->context, state->sample, state->given, &guesses->others[i],
                                   &scene));
        lvds_read_ident(scene, state->given, detection);
        lvds_scene_free(scene);
    }
    return LVDS_OK;
}

static lvds_status run(search *state, bool may_wait, lvds_detection *detection)
{
    lvds_de_guess expected;
    lvds_de_guesses guesses;
    LVDS_TRY(lvds_guess_de(state->context, state->sample,
                           expect_pulse(state, &expected) ? &expected : NULL, &guesses));
    if (guesses.count == 0)
        return may_wait ? LVDS_END : LVDS_OK;
    for (; state->scene_count < guesses.count; state->scene_count++) {
        lvds_scene **scene = &state->scenes[state->scene_count];
        LVDS_TRY(lvds_scene_create(state->context, state->sample, state->given,
                                   &guesses.pulse[state->scene_count], scene));
    }
    lvds_read_ident(state->scenes[0], state->given, detection);
    if (state->sample->last)
        LVDS_TRY(seek_ident_elsewhere(state, &guesses, detection));
    if (detection->ident)
        return LVDS_OK;
    if (may_wait && (guesses.contested || state->scenes[0]->lines.count < 4))
        return LVDS_END;
    LVDS_TRY(look_closely_enough(state, may_wait, detection));
    detection->reading.ambiguous |= guesses.contested ? LVDS_KEY_WIDTH : 0;
    return LVDS_OK;
}

lvds_status lvds_detect_search(lvds_context *context, const lvds_trace_sample *sample,
                               const lvds_given *given, bool may_wait, lvds_detection *detection)
{
    *detection = (lvds_detection){0};
    search *state = lvds_alloc(context, 1, sizeof *state);
    if (!state)
        return LVDS_ERROR_MEMORY;
    state->context = context;
    state->sample = sample;
    state->given = given;
    for (size_t i = 0; i < (is_listed(state) ? given->order_count : sample->info->count); i++)
        state->traces |= (uint64_t)1 << (is_listed(state) ? (size_t)given->order[i] : i);
    lvds_status status = run(state, may_wait, detection);
    for (size_t i = 0; i < state->scene_count; i++)
        lvds_scene_free(state->scenes[i]);
    free(state);
    return status;
}
