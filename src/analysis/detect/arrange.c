/* Puts links in order: the arrangement in which neighbouring pixels differ least is the picture. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/detect/detection.h"
#include "base/random.h"

enum {
    MAX_WINDOWS = 1024,
    MAX_SEAMS = 256,
    MAX_TRIES = 8192,
    TABLE = 4096,
    MAX_ARRANGEMENTS = 48,
    PAIRS = LVDS_MAX_LINKS * LVDS_MAX_LINKS
};

/* How many standard deviations make an arrangement sure, and overturn what was given. */
static const double sure = 4;
static const double against_given = 7;

typedef struct pixels {
    uint16_t rgb[LVDS_MAX_LINKS][3];
} pixels;

/* Two successive clocks of every link, or the last and the first clock of a line. */
typedef struct window {
    pixels first;
    pixels second;
    bool seam;
    unsigned times;      /* it was seen; copies are not independent evidence */
    float same[PAIRS];   /* the cost of link b's pixel next to link a's, both of the first clock */
    float onward[PAIRS]; /* the same with link b's pixel of the second clock */
} window;

typedef struct arrangement {
    unsigned order[LVDS_MAX_LINKS];
    lvds_layout layout;
    double cost;
} arrangement;

typedef struct survey {
    const lvds_placement *placement;
    size_t count;
    window windows[MAX_WINDOWS + MAX_SEAMS];
    uint16_t table[TABLE]; /* 1 + the index of a window, by its hash */
    size_t arrangement_count;
    arrangement arrangements[MAX_ARRANGEMENTS];
} survey;

/* Grows slowly with the difference, so that edges do not drown the rest. */
static float difference(const survey *state, const uint16_t *a, const uint16_t *b)
{
    float unit = state->placement->framing->mode.mapping.depth > 8 ? 4 : 1;
    float product = 1;
    for (unsigned colour = 0; colour < 3; colour++)
        product *= 1 + (float)abs(a[colour] - b[colour]) / (2 * unit);
    return logf(product);
}

static pixels pixels_at(const lvds_placement *placement, size_t clock)
{
    pixels all = {0};
    for (unsigned link = 0; link < placement->links; link++)
        lvds_link_pixel(placement->framing, &placement->link[link], clock, all.rgb[link]);
    return all;
}

static void add_window(survey *state, size_t first, size_t second, bool seam)
{
    unsigned links = state->placement->links;
    window added = {pixels_at(state->placement, first), pixels_at(state->placement, second), seam,
                    1};
    uint64_t hash = seam;
    for (unsigned i = 0; i < 3 * links; i++)
        hash = hash * 0x100000001b3U + added.first.rgb[i / 3][i % 3] +
               ((uint64_t)added.second.rgb[i / 3][i % 3] << 16);
    size_t place = lvds_random(&hash) % TABLE;
    for (; state->table[place]; place = (place + 1) % TABLE) {
        window *known = &state->windows[state->table[place] - 1];
        if (known->seam == seam && !memcmp(&known->first, &added.first, sizeof added.first) &&
            !memcmp(&known->second, &added.second, sizeof added.second)) {
            known->times++;
            return;
        }
    }
    for (unsigned a = 0; a < links; a++) {
        for (unsigned b = 0; b < links; b++) {
            const uint16_t *left = added.first.rgb[a];
            added.same[a * links + b] =
                b < a ? added.same[b * links + a] : difference(state, left, added.first.rgb[b]);
            added.onward[a * links + b] = difference(state, left, added.second.rgb[b]);
        }
    }
    state->windows[state->count++] = added;
    state->table[place] = (uint16_t)state->count;
}

static void add_windows(survey *state)
{
    const lvds_scene *scene = state->placement->framing->scene;
    const lvds_line_list *lines = &scene->lines;
    size_t wanted = LVDS_MIN(scene->site_count / 3 + 64, MAX_WINDOWS);
    size_t places = lines->count * lines->line[0].length;
    for (size_t i = 0; i < LVDS_MIN(places, MAX_TRIES) && state->count < wanted; i++) {
        /* The sites are where something happens, so they come first. */
        size_t place = lvds_spread(i, places);
        lvds_stretch line = lines->line[place / lines->line[0].length];
        size_t clock = line.start + 1 + place % lines->line[0].length % (line.length - 1);
        clock = i < scene->site_count ? scene->sites[i].clock : clock;
        add_window(state, clock - 1, clock, false);
    }
    size_t seams = scene->pulse.width ? LVDS_MIN(lines->count, MAX_SEAMS) : 0;
    for (size_t i = 0; i < seams; i++) {
        lvds_stretch line = lines->line[i * lines->count / seams];
        add_window(state, line.start + line.length - 1, line.start, true);
    }
}

/* The cost of the steps that start at the pixels of the first clock. At a seam only the step from
 * the left half to the right half counts, and only between split arrangements. */
static double window_cost(const window *at, const arrangement *way, unsigned links)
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

/* By how many standard deviations `a` is smoother than `b`. */
static double lead(const survey *state, const arrangement *a, const arrangement *b)
{
    unsigned links = state->placement->links;
    bool seams = only_halves_differ(a, b, links);
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < state->count; i++) {
        const window *at = &state->windows[i];
        if (at->seam != seams)
            continue;
        double gain = (window_cost(at, b, links) - window_cost(at, a, links)) * sqrt(at->times);
        sum += gain;
        squares += gain * gain;
    }
    return squares > 0 ? sum / sqrt(squares) : 0;
}

/* A fine texture such as dither is smoother with its columns dealt out to two halves. It gives
 * itself away by halves that are more alike side by side than at unrelated places. */
static bool halves_are_alike(const survey *state, const arrangement *way)
{
    unsigned links = state->placement->links;
    unsigned left = way->order[0];
    unsigned right = way->order[links / 2];
    double beside = 0;
    double apart = 0;
    double along = 0;
    size_t count = 0;
    while (count < state->count && !state->windows[count].seam)
        count++;
    for (size_t i = 0; i < count; i++) {
        const window *at = &state->windows[i];
        beside += at->same[left * links + right];
        along += at->onward[left * links + left];
        apart += difference(state, at->first.rgb[left],
                            state->windows[(i + count / 2 + 1) % count].first.rgb[right]);
    }
    return beside - along <= 0.35 * (apart - along);
}

/* Such a texture also makes some links more alike than their true neighbours are. Then a link's
 * own next pixel is nearer to it than the pixels in between. */
static bool repeats_by_link(const survey *state, const arrangement *way)
{
    unsigned links = state->placement->links;
    double own = 0;
    for (size_t i = 0; i < state->count && !state->windows[i].seam; i++)
        for (unsigned link = 0; link < links; link++)
            own += state->windows[i].onward[link * links + link] * sqrt(state->windows[i].times);
    return way->layout == LVDS_INTERLEAVED && own < 0.9 * way->cost;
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
    unsigned links = state->placement->links;
    unsigned orders = links == 2 ? 4 : 256;
    for (unsigned code = 0; code < 2 * orders; code++) {
        arrangement way = {.layout = code % 2 ? LVDS_SPLIT : LVDS_INTERLEAVED};
        unsigned used = 0;
        for (unsigned i = links, rest = code / 2; i-- > 0; rest /= links) {
            way.order[i] = rest % links;
            used |= 1U << way.order[i];
        }
        if (used != (1U << links) - 1 || !has_de(state->placement, way.order[0]))
            continue;
        for (size_t i = 0; i < state->count; i++)
            if (!state->windows[i].seam)
                way.cost +=
                    window_cost(&state->windows[i], &way, links) * sqrt(state->windows[i].times);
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
    arrangement listed = {.layout = said->mode.layout};
    for (unsigned i = 0; i < state->placement->links; i++)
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
        if (!best || (only_halves_differ(way, best, state->placement->links)
                          ? lead(state, way, best) > 0
                          : way->cost < best->cost - 1e-6))
            best = way;
    }
    return best;
}

static const arrangement *choose(const survey *state, const lvds_reading *said, unsigned *doubts)
{
    const arrangement *best = smoothest(state, NULL, true);
    bool textured = best->layout == LVDS_SPLIT && halves_are_alike(state, best);
    bool said_split = said->given & LVDS_KEY_LAYOUT && said->mode.layout == LVDS_SPLIT;
    bool may_split = !textured || said_split;
    best = smoothest(state, NULL, may_split);
    const arrangement *agreeing = smoothest(state, said, may_split);
    textured = repeats_by_link(state, best);
    *doubts |= textured ? LVDS_KEY_LANES : 0;
    if (agreeing && (textured || lead(state, best, agreeing) < against_given))
        best = agreeing;
    else
        said = NULL;
    const arrangement *chosen = best;
    for (size_t i = state->arrangement_count; i-- > 0;) {
        const arrangement *rival = &state->arrangements[i];
        double margin = lead(state, best, rival);
        if ((said && contradicts(state, said, rival)) || margin >= sure)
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
    state->placement = &sorted;
    add_windows(state);
    list_arrangements(state);
    if (state->arrangement_count) {
        const arrangement *chosen = choose(state, &given->reading, &reading->ambiguous);
        reading->mode.layout = chosen->layout;
        for (unsigned i = 0; i < sorted.links; i++)
            placement->link[i] = sorted.link[chosen->order[i]];
    }
    free(state);
    return LVDS_OK;
}
