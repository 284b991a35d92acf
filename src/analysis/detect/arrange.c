/* Puts links in order: the arrangement in which neighbouring pixels differ least is the picture. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/detect/detection.h"
#include "analysis/detect/windows.h"

enum { MAX_ARRANGEMENTS = 48 };

/* How many standard deviations make an arrangement sure, and overturn what was given. */
static const double sure = 4;
static const double against_given = 7;

typedef struct arrangement {
    unsigned order[LVDS_MAX_LINKS];
    lvds_layout layout;
    double cost;
} arrangement;

typedef struct survey {
    lvds_windows seen;
    size_t arrangement_count;
    arrangement arrangements[MAX_ARRANGEMENTS];
} survey;

/* The cost of the steps that start at the pixels of the first clock. At a seam only the step from
 * the left half to the right half counts, and only between split arrangements. */
static double window_cost(const lvds_window *at, const arrangement *way, unsigned links)
{
    const unsigned *order = way->order;
    unsigned group = way->layout == LVDS_SPLIT ? links / 2 : links;
    if (at->seam)
        return way->layout == LVDS_SPLIT ? at->onward[order[group - 1] * links + order[group]] : 0;
    double cost = 0;
    for (unsigned i = 0; i < links; i++)
        cost += (i + 1) % group ? at->same[order[i] * links + order[i + 1]]
                                : at->onward[order[i] * links + order[i + 1 - group]];
    return cost;
}

static bool only_halves_differ(const arrangement *a, const arrangement *b, unsigned links)
{
    bool exchanged = a->layout == LVDS_SPLIT && b->layout == LVDS_SPLIT;
    for (unsigned i = 0; i < links; i++)
        exchanged &= a->order[i] == b->order[(i + links / 2) % links];
    return exchanged;
}

/* The mean cost of a step from a link's pixel to its next. */
static double usual_step(const survey *state)
{
    unsigned links = state->seen.placement->links;
    double sum = 0;
    for (size_t i = state->seen.seams; i < state->seen.count; i++)
        sum += state->seen.windows[i].onward[i % links * (links + 1)];
    return sum / (double)(state->seen.count - state->seen.seams + 1);
}

/* By how many standard deviations `a` is smoother than `b`. The two ends of a line may be alike
 * too, as in a plain border, so a seam counts only against a join that is rougher than usual. */
static double lead(const survey *state, const arrangement *a, const arrangement *b)
{
    const lvds_windows *seen = &state->seen;
    unsigned links = seen->placement->links;
    bool seams = only_halves_differ(a, b, links);
    double sum = 0;
    double squares = 0;
    double roughest = 0;
    for (size_t i = seams ? 0 : seen->seams; i < (seams ? seen->seams : seen->count); i++) {
        const lvds_window *at = &seen->windows[i];
        double costs[] = {window_cost(at, a, links), window_cost(at, b, links)};
        double gain = (costs[1] - costs[0]) * sqrt(at->times);
        sum += gain;
        squares += gain * gain;
        roughest += fmax(costs[0], costs[1]) / (double)(seen->seams + 1);
    }
    double deviations = squares > 0 ? sum / sqrt(squares) : 0;
    if (seams && roughest < 1.5 * usual_step(state) + 0.5)
        return fmax(-0.75 * sure, fmin(deviations, 0.75 * sure));
    return deviations;
}

/* How much more the two halves differ side by side than a half does from itself: 0 if no more, and
 * 1 if as much as unrelated places do. A fine texture such as dither is smoother with its columns
 * dealt out to two halves, and gives itself away by this. */
static double halves_apart(const survey *state, const arrangement *way, bool *inconclusive)
{
    unsigned links = state->seen.placement->links;
    unsigned left = way->order[0];
    unsigned right = way->order[links / 2];
    const lvds_window *windows = state->seen.windows + state->seen.seams;
    size_t count = state->seen.count - state->seen.seams;
    double beside = 0;
    double apart = 0;
    double along = 0;
    for (size_t i = 0; i < count; i++) {
        beside += windows[i].same[left * links + right];
        along += windows[i].onward[left * links + left];
        apart += lvds_window_cost(&state->seen, windows[i].first.rgb[left],
                                  windows[(i + count / 2 + 1) % count].first.rgb[right]);
    }
    *inconclusive = beside < 0.1 * along || beside == 0 || apart < 2 * along;
    return apart > along ? (beside - along) / (apart - along) : beside > along;
}

/* Such a texture also makes some links more alike than their true neighbours are. Then a link's
 * own next pixel is nearer to it than the pixels in between. */
static bool repeats_by_link(const survey *state, const arrangement *way)
{
    unsigned links = state->seen.placement->links;
    double own = 0;
    for (size_t i = state->seen.seams; i < state->seen.count; i++)
        for (unsigned link = 0; link < links; link++)
            own += state->seen.windows[i].onward[link * links + link] *
                   sqrt(state->seen.windows[i].times);
    return way->layout == LVDS_INTERLEAVED && own < 0.97 * way->cost;
}

static bool has_de(const lvds_placement *placement, unsigned link)
{
    int trace = placement->link[link].lane[placement->framing->control_lane].trace;
    return trace != LVDS_NO_TRACE && (placement->framing->scene->trace[trace].has_de ||
                                      !placement->framing->scene->block->trace[trace]);
}

/* In order of convention. Link 0 always carries the control bits. */
static void list_arrangements(survey *state)
{
    unsigned links = state->seen.placement->links;
    unsigned orders = links == 2 ? 4 : 256;
    state->arrangement_count = 0;
    for (unsigned code = 0; code < 2 * orders; code++) {
        arrangement way = {.layout = code % 2 ? LVDS_SPLIT : LVDS_INTERLEAVED};
        unsigned used = 0;
        for (unsigned i = links, rest = code / 2; i-- > 0; rest /= links) {
            way.order[i] = rest % links;
            used |= 1U << way.order[i];
        }
        if (used != (1U << links) - 1 || !has_de(state->seen.placement, way.order[0]))
            continue;
        for (size_t i = 0; i < state->seen.count; i++)
            if (!state->seen.windows[i].seam)
                way.cost += window_cost(&state->seen.windows[i], &way, links) *
                            sqrt(state->seen.windows[i].times);
        state->arrangements[state->arrangement_count++] = way;
    }
}

static unsigned differences(const arrangement *a, const arrangement *b)
{
    return (a->layout != b->layout ? LVDS_KEY_LAYOUT : 0U) |
           (memcmp(a->order, b->order, sizeof a->order) ? LVDS_KEY_LANES : 0U);
}

static bool contradicts(const survey *state, const lvds_reading *said, const arrangement *way)
{
    arrangement listed = {.layout = said->map.mode.layout};
    for (unsigned i = 0; i < state->seen.placement->links; i++)
        listed.order[i] = i;
    return differences(way, &listed) & said->given;
}

/* The smoothest arrangement, of all or of those that agree with what was `said`. NULL if none. */
static const arrangement *smoothest(const survey *state, const lvds_reading *said, bool may_split)
{
    const arrangement *best = NULL;
    for (size_t i = 0; i < state->arrangement_count; i++) {
        const arrangement *way = &state->arrangements[i];
        if ((said && contradicts(state, said, way)) || (way->layout == LVDS_SPLIT && !may_split))
            continue;
        if (!best || (only_halves_differ(way, best, state->seen.placement->links)
                          ? lead(state, way, best) > 0
                          : way->cost < best->cost - 1e-6))
            best = way;
    }
    return best;
}

static const arrangement *choose(const survey *state, const lvds_reading *said, unsigned *doubts)
{
    const arrangement *best = smoothest(state, NULL, true);
    bool inconclusive = false;
    bool alike = halves_apart(state, best, &inconclusive) <= 0.35;
    bool textured = best->layout == LVDS_SPLIT && alike;
    /* Two halves of one picture are not each other's likeness by chance. */
    bool surely_interleaved =
        alike && !inconclusive && lead(state, best, smoothest(state, NULL, false)) < sure;
    bool said_split = said->given & LVDS_KEY_LAYOUT && said->map.mode.layout == LVDS_SPLIT;
    bool may_split = !textured || said_split;
    best = smoothest(state, NULL, may_split);
    const arrangement *agreeing = smoothest(state, said, may_split);
    textured = repeats_by_link(state, best);
    *doubts |= textured ? LVDS_KEY_LANES : 0;
    if (agreeing && (textured || lead(state, best, agreeing) < against_given))
        best = agreeing;
    else
        said = NULL;
    if (best->layout == LVDS_SPLIT && state->seen.placement->framing->scene->richness < 0.5)
        *doubts |= LVDS_KEY_LAYOUT;
    const arrangement *chosen = best;
    for (size_t i = state->arrangement_count; i-- > 0;) {
        const arrangement *rival = &state->arrangements[i];
        double margin = lead(state, best, rival);
        if ((said && contradicts(state, said, rival)) || margin >= sure ||
            (surely_interleaved && !said_split && rival->layout == LVDS_SPLIT))
            continue;
        *doubts |= differences(best, rival);
        if (margin < sure / 2 && rival < chosen && (may_split || rival->layout != LVDS_SPLIT))
            chosen = rival;
    }
    return chosen;
}

static size_t file_rank(const lvds_given *given, const lvds_placement *placement, unsigned link)
{
    int trace = placement->link[link].lane[placement->framing->control_lane].trace;
    for (size_t i = 0; i < given->order_count; i++)
        if (given->order[i] == trace)
            return i;
    return (size_t)trace;
}

static void sort_links(const lvds_given *given, lvds_placement *placement)
{
    for (unsigned i = 1; i < placement->links; i++) {
        for (unsigned k = i;
             k > 0 && file_rank(given, placement, k) < file_rank(given, placement, k - 1); k--) {
            lvds_link_wiring kept = placement->link[k];
            placement->link[k] = placement->link[k - 1];
            placement->link[k - 1] = kept;
        }
    }
}

lvds_status lvds_arrange_links(const lvds_given *given, lvds_placement *placement,
                               lvds_reading *reading)
{
    if (placement->links == 1)
        return LVDS_OK;
    sort_links(given, placement);
    survey *state = lvds_alloc(placement->framing->scene->context, 1, sizeof *state);
    if (!state)
        return LVDS_ERROR_MEMORY;
    lvds_placement sorted = *placement;
    lvds_windows_start(&state->seen, &sorted);
    lvds_windows_add_seams(&state->seen);
    lvds_windows_add_spread(&state->seen, LVDS_MAX_WINDOWS / 10);
    list_arrangements(state);
    if (state->arrangement_count) {
        unsigned doubts = 0;
        const arrangement *chosen = choose(state, &given->reading, &doubts);
        if (doubts & ~given->reading.given &&
            placement->framing->scene->site_count > LVDS_FEW_SITES) {
            lvds_windows_add_edges(&state->seen, LVDS_MAX_WINDOWS / 2);
            lvds_windows_add_spread(&state->seen, LVDS_MAX_WINDOWS);
            list_arrangements(state);
            doubts = 0;
            chosen = choose(state, &given->reading, &doubts);
        }
        reading->ambiguous |= doubts;
        reading->map.mode.layout = chosen->layout;
        for (unsigned i = 0; i < sorted.links; i++)
            placement->link[i] = sorted.link[chosen->order[i]];
    }
    free(state);
    return LVDS_OK;
}
