#include "pipeline/combine/de_pulses.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "wire/samples/grid.h"

enum {
    FEWEST_LINES = 3,
    SHORTEST_LINE = 8, /* clocks */
    MOST_SORTED = 512,
    /* A level counts once this many trusty readings in a row have it. The least finds any blanking,
     * and the most a line of 2,000 clocks with one reading in five wrong. */
    LEAST_RUN = 2,
    MOST_RUN = 8
};

/* A pulse is even if its start and its width are usual to within this part of a line. At half a
 * sample a bit, DE may go unseen for a dozen clocks. */
static const double PLAY = 1.0 / 8;

/* Lists when the level changes. The first entry is 0, for the level that is returned. */
static unsigned list_changes(const uint8_t *readings, size_t clocks, bool undersampled,
                             unsigned needed, uint32_t *changes, size_t *count)
{
    unsigned level = 2;
    unsigned first = 0;
    unsigned latest = 2;
    unsigned run = 0;
    uint32_t since = 0;
    *count = 0;
    for (uint32_t clock = 0; clock < clocks; clock++, readings += LVDS_SLOTS) {
        if (!lvds_is_trusty(*readings, undersampled))
            continue;
        if (lvds_level_of(*readings) != latest) {
            latest = lvds_level_of(*readings);
            run = 0;
            since = clock;
        }
        if (++run != needed || latest == level)
            continue;
        first = *count ? first : latest;
        changes[*count] = *count ? since : 0;
        ++*count;
        level = latest;
    }
    return first;
}

/* The median distance from each pulse's start to the edge that is `edges` later. */
static double usual_distance(const lvds_de_pulses *pulses, size_t edges)
{
    int64_t distances[MOST_SORTED];
    size_t count = LVDS_MIN(pulses->count - 1, MOST_SORTED);
    for (size_t i = 0; i < count; i++) {
        const uint32_t *start = pulses->edges + 2 * (i * (pulses->count - 1) / count);
        distances[i] = start[edges] - start[0];
    }
    return (double)lvds_median_time(distances, count);
}

/* Sets the line, and gives the time that the pulses fill, or 0 if they cannot be DE's. Summed over
 * neighbouring lines, the errors of their starts cancel. */
static double judge(lvds_de_pulses *pulses)
{
    enum { MOST_MERGED = 4 };
    double line = pulses->count >= FEWEST_LINES ? usual_distance(pulses, 2) : 0;
    if (line < SHORTEST_LINE)
        return 0;
    double width = usual_distance(pulses, 1);
    double filled = 0;
    double even = 0;
    double time = 0;
    double lines = 0;
    bool pauses = lvds_pause_before(pulses, pulses->count) > line;
    for (size_t i = 0; i < pulses->count; i++) {
        double own = pulses->edges[2 * i + 1] - lvds_pulse_start(pulses, i);
        double next = lvds_pulse_start(pulses, i + 1) - lvds_pulse_start(pulses, i);
        filled += own;
        even +=
            fabs(remainder(own - width, line)) <= PLAY * line && own < MOST_MERGED * line ? own : 0;
        pauses |= lvds_pause_before(pulses, i) > line;
        if (i > 0 && i + 1 < pulses->count && next < MOST_MERGED * line &&
            fabs(remainder(next, line)) <= 2 * PLAY * line) {
            time += next;
            lines += round(next / line);
        }
    }
    pulses->line = lines > 0 ? round(time / lines) : line;
    return pauses && even > filled / 2 && 2 * lines + FEWEST_LINES >= (double)pulses->count ? even
                                                                                            : 0;
}

static lvds_status keep(lvds_context *context, const lvds_de_pulses *tried, lvds_de_pulses *found)
{
    size_t edges = 2 * tried->count + 1;
    LVDS_TRY(lvds_reserve(context, &found->edges, &found->room, edges, sizeof *found->edges));
    memcpy(found->edges, tried->edges, edges * sizeof *found->edges);
    found->plane = tried->plane;
    found->line = tried->line;
    found->count = tried->count;
    return LVDS_OK;
}

typedef struct plane_search {
    const lvds_readings *readings;
    bool undersampled;
    uint32_t *changes;
    double most; /* that any pulses have filled */
} plane_search;

static lvds_status try_plane(lvds_context *context, plane_search *s, lvds_plane plane, unsigned run,
                             lvds_de_pulses *found)
{
    size_t count = 0;
    unsigned first = list_changes(s->readings->trace[plane.trace] + plane.slot, s->readings->clocks,
                                  s->undersampled, run, s->changes, &count);
    s->changes[count] = s->changes[count + 1] = s->changes[count + 2] =
        (uint32_t)s->readings->clocks;
    for (plane.active = 0; plane.active < 2 && count > 0; plane.active++) {
        size_t skipped = plane.active != first;
        lvds_de_pulses tried = {plane, .count = (count - skipped + 1) / 2,
                                .edges = s->changes + skipped};
        double filled = judge(&tried);
        /* Of slots with the same pulses, the first is as good as any. */
        if (filled > s->most) {
            s->most = filled;
            LVDS_TRY(keep(context, &tried, found));
        }
    }
    return lvds_check_cancel(context);
}

lvds_status lvds_find_de_pulses(lvds_context *context, const lvds_readings *readings,
                                bool undersampled, lvds_de_pulses *found)
{
    plane_search s = {readings, undersampled,
                      lvds_alloc(context, readings->clocks / LEAST_RUN + 4, sizeof *s.changes)};
    lvds_status status = s.changes ? LVDS_OK : LVDS_ERROR_MEMORY;
    found->count = 0;
    for (unsigned run = LEAST_RUN; run <= MOST_RUN && !found->count; run *= 2)
        for (size_t i = 0; status == LVDS_OK && i < LVDS_MAX_TRACES * LVDS_SLOTS; i++)
            if (readings->trace[i / LVDS_SLOTS])
                status =
                    try_plane(context, &s, (lvds_plane){i / LVDS_SLOTS, (unsigned)(i % LVDS_SLOTS)},
                              run, found);
    free(s.changes);
    return status;
}
