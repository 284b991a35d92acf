/* Adds up all that speaks for a placement: its links' scores, the traces that it explains, and
 * its agreement with what was given and with what is usual. */
#include "analysis/detect/placement.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"

enum {
    MEMORY = 1 << 11,
    GLANCED_SITES = 160,
    /* Work is counted in sites scored. The limit is a few tenths of a second. */
    WORK_OF_A_LINK = 40,
    MAX_WORK = 8000000
};

/* What it takes to say that the user is wrong, and to turn a listed lane over. */
static const double against_given = 40;
static const double against_listed_polarity = 14;

typedef struct link_memo {
    uint64_t key;
    double fit;
    double presence[LVDS_MAX_LANES]; /* the evidence that each trace is a lane at all */
    unsigned reserved_levels;        /* bit 0 if a reserved slot is 0, bit 1 if one is 1 */
    bool scored[2];                  /* in full, and at a glance */
    lvds_link_score scores[2];
} link_memo;

struct lvds_judge {
    const lvds_trace_info *info;
    const lvds_given *given;
    uint64_t named; /* traces whose names say that they are lanes */
    size_t work;
    link_memo memory[MEMORY];
};

lvds_status lvds_judge_create(lvds_context *context, const lvds_trace_info *info,
                              const lvds_given *given, lvds_judge **judge)
{
    *judge = lvds_alloc(context, 1, sizeof **judge);
    if (!*judge)
        return LVDS_ERROR_MEMORY;
    (*judge)->info = info;
    (*judge)->given = given;
    for (size_t t = 0; t < info->count; t++)
        if (info->traces[t].name && strstr(info->traces[t].name, "lane"))
            (*judge)->named |= (uint64_t)1 << t;
    return LVDS_OK;
}

void lvds_judge_free(lvds_judge *judge)
{
    free(judge);
}

bool lvds_judge_is_tired(const lvds_judge *judge)
{
    return judge->work > MAX_WORK;
}

static unsigned lanes_of(const lvds_placement *placement)
{
    return placement->framing->mode.mapping.lanes;
}

static void note_lane(const lvds_framing *framing, const lvds_link_wiring *link, unsigned lane,
                      link_memo *memo)
{
    lvds_scene *scene = framing->scene;
    memo->fit += lvds_lane_fit(framing, link, lane);
    const lvds_trace_view *view =
        lvds_scene_view(scene, link->lane[lane].trace, lvds_lane_delay(framing, link, lane));
    if (!view)
        return;
    for (unsigned level = 0; level < 2; level++)
        if (framing->reserved[lane] & view->active[level != link->lane[lane].inverted])
            memo->reserved_levels |= 1U << level;
    if (view->follows_lines)
        memo->presence[lane] = view->plain && scene->richness > 0.5 ? 4 : 16;
    else if (view->restless && !scene->still_blanking && scene->following >> view->trace & 1)
        memo->presence[lane] = 12;
    else if (!scene->trace[view->trace].idle)
        memo->presence[lane] = -10;
}

static link_memo *recall(lvds_judge *judge, const lvds_framing *framing,
                         const lvds_link_wiring *link)
{
    uint64_t key = framing->number;
    for (unsigned lane = 0; lane < framing->mode.mapping.lanes; lane++) {
        const lvds_lane_wiring *wire = &link->lane[lane];
        key = key << 11 | (uint64_t)(wire->trace + 1) << 4 | (uint64_t)(wire->delay + 4) << 1 |
              wire->inverted;
    }
    key = key << 3 | framing->mode.mapping.lanes;
    uint64_t state = key;
    link_memo *memo = &judge->memory[lvds_random(&state) % MEMORY];
    if (memo->key != key) {
        *memo = (link_memo){key};
        for (unsigned lane = 0; lane < framing->mode.mapping.lanes; lane++)
            note_lane(framing, link, lane, memo);
    }
    return memo;
}

void lvds_judge_fit(lvds_judge *judge, lvds_placement *placement)
{
    placement->fit = 0;
    for (unsigned k = 0; k < placement->links; k++)
        placement->fit += recall(judge, placement->framing, &placement->link[k])->fit;
}

uint64_t lvds_placement_traces(const lvds_placement *placement)
{
    uint64_t traces = 0;
    for (unsigned k = 0; k < placement->links; k++)
        for (unsigned lane = 0; lane < lanes_of(placement); lane++)
            if (placement->link[k].lane[lane].trace != LVDS_NO_TRACE)
                traces |= (uint64_t)1 << placement->link[k].lane[lane].trace;
    return traces;
}

/* An idle trace may be no lane at all, or one that a dark picture leaves alone. A dark picture
 * rarely comes right up to the limit of the other lanes. If it does, the trace is most likely
 * nothing, unless it is the last that a 24-bit link would need, or four links have one each. */
static double idle_lane_score(const lvds_judge *judge, const lvds_placement *placement,
                              unsigned lane, double brightest)
{
    const lvds_scene *scene = placement->framing->scene;
    bool on_top = placement->framing->place[0][0].lane >= lane;
    bool likely_spare =
        (lane > 3 && placement->links < 4) || scene->idle_count > 2 * (size_t)placement->links;
    double limit = !on_top ? 0.25 : likely_spare ? 0.96 : 1;
    if (lane < 3 || brightest < limit)
        return 0;
    bool all_used = scene->trace_count == (size_t)placement->links * lanes_of(placement);
    if (all_used && lane == 3)
        return -1.5 / placement->links;
    /* Links show one picture, so together they do not outweigh a mapping that was given. */
    return judge->given->reading.given & LVDS_KEY_MAPPING ? -12.0 / placement->links : -12;
}

typedef struct tally {
    bool glance;
    uint64_t classes; /* twins count as one */
    unsigned reserved_levels;
    bool has_de;
} tally;

/* Under a copy of themselves, bits would seem to carry perfectly. */
static double honest_carries(const lvds_placement *placement, const lvds_link_wiring *link,
                             unsigned lane, double carries)
{
    const lvds_scene_trace *traces = placement->framing->scene->trace;
    int trace = link->lane[lane].trace;
    for (unsigned other = 0; other < lanes_of(placement) && trace != LVDS_NO_TRACE; other++)
        if (other != lane && link->lane[other].trace != LVDS_NO_TRACE &&
            traces[link->lane[other].trace].twin == traces[trace].twin)
            return LVDS_MIN(carries, 0);
    return carries;
}

static void weigh_link(lvds_judge *judge, lvds_placement *placement, unsigned k, tally *seen)
{
    const lvds_framing *framing = placement->framing;
    const lvds_scene *scene = framing->scene;
    const lvds_link_wiring *link = &placement->link[k];
    link_memo *memo = recall(judge, framing, link);
    lvds_link_score *score = &memo->scores[seen->glance];
    size_t sites = seen->glance ? GLANCED_SITES : scene->site_count;
    judge->work +=
        WORK_OF_A_LINK + (memo->scored[seen->glance] || scene->richness == 0 ? 0 : sites);
    if (!memo->scored[seen->glance])
        lvds_score_link(framing, link, sites, score);
    memo->scored[seen->glance] = true;
    int control = link->lane[framing->control_lane].trace;
    bool has_de = control != LVDS_NO_TRACE && scene->trace[control].has_de;
    bool in_step = control != LVDS_NO_TRACE && scene->following >> control & 1;
    uint64_t earlier = seen->classes;
    double sum = memo->fit + score->repeats + score->palette / placement->links;
    bool copy = true;
    for (unsigned lane = 0; lane < lanes_of(placement); lane++) {
        int t = link->lane[lane].trace;
        double carries = honest_carries(placement, link, lane, score->carries[lane]);
        placement->carries += carries;
        sum += carries;
        /* In a dark picture a slip may carry a little better by chance, at every site. */
        sum -= lane < 3 && link->lane[lane].delay ? 0.02 * score->attainable : 0;
        if (t == LVDS_NO_TRACE) {
            sum -= 14;
        } else if (scene->trace[t].idle) {
            sum += in_step ? idle_lane_score(judge, placement, lane, score->brightest) : -4;
        } else {
            uint64_t class = (uint64_t)1 << scene->trace[t].twin;
            sum += seen->classes & class ? 0 : memo->presence[lane];
            placement->repeated += earlier & class ? carries : 0;
            copy &= (earlier & class) != 0;
            seen->classes |= class;
        }
    }
    placement->repeated += copy ? score->repeats : 0;
    placement->carries += score->repeats;
    placement->attainable += score->attainable;
    placement->fit += memo->fit;
    placement->evidence += sum;
    seen->reserved_levels |= memo->reserved_levels;
    seen->has_de |= has_de;
}

static double framing_prior(const lvds_given *given, const lvds_placement *placement)
{
    const lvds_framing *framing = placement->framing;
    const lvds_reading *said = &given->reading;
    /* A colour bit can pass for DE on the plain lines of a page, but the text breaks it up. */
    double prior = -200 * (1 - framing->scene->pulse.share);
    if (said->given & LVDS_KEY_MAPPING &&
        !lvds_mapping_equal(&said->map.mode.mapping, &framing->mode.mapping))
        prior -= against_given;
    if (said->given & LVDS_KEY_LINKS && said->map.mode.links != placement->links)
        prior -= against_given;
    if (said->given & LVDS_KEY_MIRROR && !given->as_wired)
        prior -= said->map.mode.mirror != framing->mode.mirror ? against_given : 0;
    else
        prior -= framing->mode.mirror ? 2 : 0;
    if ((framing->phase - given->delay[framing->scene->pulse.trace]) % LVDS_SLOTS != 0)
        prior -= said->given & LVDS_KEY_DELAY ? against_given : 11;
    return prior;
}

static double wiring_prior(const lvds_judge *judge, const lvds_placement *placement)
{
    unsigned keys = judge->given->reading.given;
    double per_flip = keys & LVDS_KEY_INVERTED ? against_given
                      : keys & LVDS_KEY_LANES  ? against_listed_polarity
                                               : 0;
    double prior = 0;
    for (unsigned k = 0; k < placement->links; k++) {
        for (unsigned lane = 0; lane < lanes_of(placement); lane++) {
            const lvds_lane_wiring *wire = &placement->link[k].lane[lane];
            if (wire->trace != LVDS_NO_TRACE &&
                wire->inverted != judge->info->traces[wire->trace].inverted)
                prior -= per_flip;
            prior -= wire->delay ? against_given : 0;
        }
    }
    if (!(keys & LVDS_KEY_LANES))
        return prior;
    lvds_placement listed =
        lvds_placement_as_given(placement->framing, judge->info, judge->given, placement->links);
    bool moved = lvds_placement_differences(placement, &listed) & LVDS_KEY_LANES;
    return prior - (moved ? against_given : 0);
}

static double convention(const lvds_judge *judge, const lvds_placement *placement)
{
    const lvds_framing *framing = placement->framing;
    const lvds_scene *scene = framing->scene;
    /* vesa-24 comes first, and then JEIDA before ten bits. */
    double score = -(framing->place[0][0].lane == 0) - 1.9 * (lanes_of(placement) == 5);
    for (unsigned k = 0; k < placement->links; k++) {
        const lvds_lane_wiring *wire = placement->link[k].lane;
        for (unsigned lane = 0; lane < lanes_of(placement); lane++) {
            int step = lane ? wire[lane].trace - wire[lane - 1].trace : 1;
            score -= 1.5 * wire[lane].inverted + (step != 1) + 0.5 * (step < 0);
            score -= 0.001 * wire[lane].trace;
        }
    }
    uint64_t used = lvds_placement_traces(placement);
    for (size_t t = 0; t < scene->trace_count; t++)
        if (!(used >> t & 1))
            score -= (scene->following | judge->named) >> t & 1 ? 4 : 1;
    return score;
}

static void weigh(lvds_judge *judge, lvds_placement *placement, bool glance)
{
    tally seen = {glance && placement->framing->scene->site_count > GLANCED_SITES};
    placement->fit = placement->carries = placement->attainable = placement->repeated = 0;
    placement->evidence = framing_prior(judge->given, placement) + wiring_prior(judge, placement);
    for (unsigned k = 0; k < placement->links; k++)
        weigh_link(judge, placement, k, &seen);
    placement->evidence -= (seen.reserved_levels == 3 ? 6 : 0) + (seen.has_de ? 0 : 100);
    /* A copy may not stand in for a trace that is plainly a lane of its own. */
    const lvds_scene *scene = placement->framing->scene;
    int left_out = __builtin_popcountll(scene->varied & ~seen.classes);
    double sites =
        (double)LVDS_MIN(scene->site_count, seen.glance ? GLANCED_SITES : LVDS_MAX_SITES);
    placement->evidence -= 0.02 * sites * scene->richness * left_out;
    if (scene->following & ~seen.classes & ~scene->copies) {
        placement->evidence -= LVDS_MAX(placement->repeated, 0);
        placement->repeated = 0;
    }
    placement->convention = convention(judge, placement) - 0.5 * (seen.reserved_levels == 2);
}

void lvds_judge_glance(lvds_judge *judge, lvds_placement *placement)
{
    weigh(judge, placement, true);
}

void lvds_judge_weigh(lvds_judge *judge, lvds_placement *placement)
{
    weigh(judge, placement, false);
}

lvds_placement lvds_placement_as_given(const lvds_framing *framing, const lvds_trace_info *info,
                                       const lvds_given *given, unsigned links)
{
    lvds_placement placement = {framing, links};
    for (unsigned k = 0; k < links; k++) {
        for (unsigned lane = 0; lane < lanes_of(&placement); lane++) {
            int t = lvds_given_trace(given, lanes_of(&placement), k, lane);
            placement.link[k].lane[lane] =
                (lvds_lane_wiring){t, t != LVDS_NO_TRACE && info->traces[t].inverted};
        }
    }
    return placement;
}

bool lvds_placement_in_file_order(lvds_judge *judge, uint64_t traces, lvds_placement *placement)
{
    const lvds_scene *scene = placement->framing->scene;
    unsigned lanes = lanes_of(placement);
    int count = (int)(placement->links * lanes);
    if (__builtin_popcountll(traces) != count)
        traces &= scene->following;
    if (__builtin_popcountll(traces) != count)
        return false;
    for (unsigned i = 0; traces; traces &= traces - 1, i++) {
        int t = __builtin_ctzll(traces);
        placement->link[i / lanes].lane[i % lanes] =
            (lvds_lane_wiring){t, judge->info->traces[t].inverted};
    }
    lvds_judge_weigh(judge, placement);
    return true;
}

static unsigned link_differences(const lvds_link_wiring *a, const lvds_link_wiring *b,
                                 unsigned lanes)
{
    unsigned keys = 0;
    for (unsigned i = 0; i < lanes; i++) {
        keys |= a->lane[i].trace != b->lane[i].trace ? LVDS_KEY_LANES : 0;
        for (unsigned k = 0; k < lanes; k++) {
            if (a->lane[i].trace != b->lane[k].trace)
                continue;
            keys |= a->lane[i].inverted != b->lane[k].inverted ? LVDS_KEY_INVERTED : 0;
            keys |= a->lane[i].delay != b->lane[k].delay ? LVDS_KEY_DELAY : 0;
        }
    }
    return keys;
}

unsigned lvds_placement_differences(const lvds_placement *a, const lvds_placement *b)
{
    const lvds_framing *first = a->framing;
    const lvds_framing *second = b->framing;
    unsigned keys = 0;
    if (first != second && !lvds_mapping_equal(&first->mode.mapping, &second->mode.mapping))
        keys |= LVDS_KEY_MAPPING;
    keys |= first->mode.mirror != second->mode.mirror ? LVDS_KEY_MIRROR : 0;
    keys |= (first->phase - second->phase) % LVDS_SLOTS ? LVDS_KEY_DELAY : 0;
    keys |= lanes_of(a) != lanes_of(b) ? LVDS_KEY_LANES : 0;
    if (a->links != b->links)
        return keys | LVDS_KEY_LINKS | LVDS_KEY_LANES;
    unsigned lanes = LVDS_MIN(lanes_of(a), lanes_of(b));
    for (unsigned i = 0; i < a->links; i++) {
        unsigned least = link_differences(&a->link[i], &b->link[i], lanes);
        for (unsigned k = 0; k < b->links && least & LVDS_KEY_LANES; k++) {
            unsigned other = link_differences(&a->link[i], &b->link[k], lanes);
            least = other & LVDS_KEY_LANES ? least : other;
        }
        keys |= least;
    }
    return keys;
}
