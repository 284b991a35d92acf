/* The search of one sample: finds DE, tries the ident pattern, and looks at as many pixels as it
 * takes to choose a reading, or asks for a longer sample. */
#include <stdlib.h>

#include "analysis/detect/contest.h"
#include "analysis/detect/detection.h"

enum { QUICK_SITES = 1024, FEW_CLOCKS = 1 << 14, FEW_OTHERS = 8 };

static lvds_status look(lvds_contest *state, lvds_detection *detection)
{
    LVDS_TRY(lvds_contest_hold(state));
    lvds_placement chosen = state->chosen;
    *detection = (lvds_detection){.has_de = chosen.framing != NULL, .is_noise = state->is_noise};
    if (!chosen.framing)
        return LVDS_OK;
    LVDS_TRY(lvds_describe_placement(state->given, state->traces, chosen, detection));
    if (state->is_noise)
        detection->reading.ambiguous |= LVDS_KEY_MAPPING | LVDS_KEY_LANES;
    for (size_t i = 0; i < state->scene_count; i++)
        if (state->scenes[i]->failed)
            return LVDS_ERROR_MEMORY;
    return lvds_check_cancel(state->context);
}

/* Whether anything is open besides the `settled` keys. Wrapped colours stay so on a closer look. */
static bool is_doubtful(const lvds_detection *detection, unsigned settled)
{
    settled |= detection->wraps ? LVDS_KEY_MAPPING : 0U;
    return detection->reading.ambiguous & ~settled || detection->unexplained;
}

static void choose_sites(lvds_contest *state, size_t count)
{
    for (size_t i = 0; i < state->scene_count; i++)
        lvds_scene_choose_sites(state->scenes[i], count);
    /* While there is more to see, a close call is worth a second look. */
    bool more = count < LVDS_MAX_SITES && state->scenes[0]->site_count == count;
    state->margin = LVDS_SURE * (more || state->scenes[0]->richness < LVDS_PARTLY_SMOOTH ? 3
                                 : state->scenes[0]->site_count > 2 * QUICK_SITES        ? 2
                                                                                         : 1);
}

static lvds_status look_closely_enough(lvds_contest *state, bool may_wait,
                                       lvds_detection *detection)
{
    const lvds_scene *scene = state->scenes[0];
    choose_sites(state, QUICK_SITES);
    /* A flat frame may be the start of a fade, and an idle trace may wake further down. */
    bool more_may_help = may_wait && !scene->lines.whole_frame;
    bool unlisted_idle = scene->idle_count && !lvds_given_lists_lanes(state->given);
    if ((may_wait && scene->site_count < 4) ||
        (more_may_help && (scene->site_count < LVDS_FEW_SITES || unlisted_idle)))
        return LVDS_END;
    LVDS_TRY(look(state, detection));
    unsigned given = state->given->reading.given;
    /* Listed lanes are taken at their word, so doubts about their wiring are not worth a wait. */
    unsigned assumed = given & LVDS_KEY_LANES ? LVDS_KEY_INVERTED | LVDS_KEY_DELAY : 0;
    if (more_may_help && (is_doubtful(detection, given | assumed) || detection->idle))
        return LVDS_END;
    if (!is_doubtful(detection, given) || !scene->more_sites || scene->richness == 0)
        return LVDS_OK;
    choose_sites(state, LVDS_MAX_SITES);
    return look(state, detection);
}

/* Where DE is if the listed lanes, the mapping and the delays are right. */
static bool expect_pulse(const lvds_contest *state, lvds_de_guess *pulse)
{
    const lvds_given *given = state->given;
    lvds_mode mode = given->reading.map.mode;
    unsigned lane = 0;
    unsigned slot = 0;
    if (!(given->reading.given & LVDS_KEY_MAPPING))
        mode.mapping = *lvds_mapping_find("jeida-18");
    lvds_mode_find_bit(&mode, LVDS_BIT_DE, &lane, &slot);
    int trace = lvds_given_trace(given, mode.mapping.lanes, 0, lane);
    if (trace == LVDS_NO_TRACE)
        return false;
    int late = (int)slot + given->delay[trace] + LVDS_MAX_DELAY;
    *pulse =
        (lvds_de_guess){trace, (unsigned)late % LVDS_SLOTS, state->info->traces[trace].inverted};
    return true;
}

/* The ident pattern proves its own DE, even where another slot looked more like it. */
static lvds_status seek_ident_elsewhere(lvds_contest *state, const lvds_trace_sample *sample,
                                        const lvds_de_guesses *guesses, lvds_detection *detection)
{
    for (size_t i = 1; i < state->scene_count && !detection->ident; i++)
        lvds_read_ident(state->scenes[i], state->given, detection);
    /* In a few lines many colour bits look like DE, and each is soon tried. */
    size_t others =
        LVDS_MIN(guesses->other_count, sample->block.clocks > FEW_CLOCKS ? FEW_OTHERS : SIZE_MAX);
    for (size_t i = 0; i < others && !detection->ident; i++) {
        lvds_scene *scene = NULL;
        LVDS_TRY(
            lvds_scene_create(state->context, sample, state->given, &guesses->others[i], &scene));
        lvds_read_ident(scene, state->given, detection);
        lvds_scene_free(scene);
    }
    return LVDS_OK;
}

static lvds_status run(lvds_contest *state, const lvds_trace_sample *sample, bool may_wait,
                       lvds_detection *detection)
{
    lvds_de_guess expected;
    lvds_de_guesses guesses;
    LVDS_TRY(lvds_guess_de(state->context, sample,
                           expect_pulse(state, &expected) ? &expected : NULL, &guesses));
    if (guesses.count == 0)
        return may_wait ? LVDS_END : LVDS_OK;
    for (; state->scene_count < guesses.count; state->scene_count++) {
        lvds_scene **scene = &state->scenes[state->scene_count];
        LVDS_TRY(lvds_scene_create(state->context, sample, state->given,
                                   &guesses.pulse[state->scene_count], scene));
    }
    lvds_read_ident(state->scenes[0], state->given, detection);
    if (sample->last)
        LVDS_TRY(seek_ident_elsewhere(state, sample, &guesses, detection));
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
    if (lvds_given_lists_lanes(given) && lvds_given_is_narrower(given, LVDS_SHORTEST_LINE))
        return LVDS_OK;
    lvds_contest *state = lvds_alloc(context, 1, sizeof *state);
    if (!state)
        return LVDS_ERROR_MEMORY;
    state->context = context;
    state->info = sample->info;
    state->given = given;
    bool listed = lvds_given_lists_lanes(given);
    for (size_t i = 0; i < (listed ? given->order_count : sample->info->count); i++)
        state->traces |= (uint64_t)1 << (listed ? (size_t)given->order[i] : i);
    lvds_status status = run(state, sample, may_wait, detection);
    for (size_t i = 0; i < state->scene_count; i++)
        lvds_scene_free(state->scenes[i]);
    free(state);
    return status;
}
