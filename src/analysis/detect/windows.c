/* Gathers windows of neighbouring pixels. */
#include "analysis/detect/windows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"

enum { EDGE_CLOCKS = 1 << 17 }; /* searched for edges */

/* Grows slowly with the difference, so that edges do not drown the rest. */
float lvds_window_cost(const lvds_windows *state, const uint16_t *a, const uint16_t *b)
{
    float unit = state->placement->framing->mode.mapping.depth > 8 ? 4 : 1;
    float product = 1;
    for (unsigned colour = 0; colour < 3; colour++)
        product *= 1 + (float)abs(a[colour] - b[colour]) / (2 * unit);
    return logf(product);
}

/* A lane that is dead on one link would make the links unlike each other, and so seem to carry
 * separate halves. Its bits are left out on all. */
void lvds_windows_start(lvds_windows *state, const lvds_placement *placement)
{
    const lvds_framing *framing = placement->framing;
    const lvds_scene *scene = framing->scene;
    unsigned depth = framing->mode.mapping.depth;
    state->placement = placement;
    for (unsigned link = 0; link < placement->links; link++) {
        for (unsigned i = 0; i < 3 * depth; i++) {
            int t = placement->link[link].lane[framing->place[i / depth][i % depth].lane].trace;
            if (t == LVDS_NO_TRACE || !scene->block->trace[t] || scene->trace[t].idle)
                state->ignored[i / depth] |= (uint16_t)(1U << (depth - 1 - i % depth));
        }
    }
}

static lvds_link_pixels pixels_at(const lvds_windows *state, size_t clock)
{
    const lvds_placement *placement = state->placement;
    lvds_link_pixels all = {0};
    for (unsigned link = 0; link < placement->links; link++) {
        lvds_link_pixel(placement->framing, &placement->link[link], clock, all.rgb[link]);
        for (unsigned colour = 0; colour < 3; colour++)
            all.rgb[link][colour] &= (uint16_t)~state->ignored[colour];
    }
    return all;
}

static void add_window(lvds_windows *state, size_t first, size_t second, bool seam)
{
    unsigned links = state->placement->links;
    lvds_window added = {pixels_at(state, first), pixels_at(state, second), seam, 1};
    uint64_t hash = seam;
    for (unsigned i = 0; i < 3 * links; i++)
        hash = hash * 0x100000001b3U + added.first.rgb[i / 3][i % 3] +
               ((uint64_t)added.second.rgb[i / 3][i % 3] << 16);
    size_t place = lvds_random(&hash) % LVDS_WINDOW_TABLE;
    for (; state->table[place]; place = (place + 1) % LVDS_WINDOW_TABLE) {
        lvds_window *known = &state->windows[state->table[place] - 1];
        if (known->seam == seam && !memcmp(&known->first, &added.first, sizeof added.first) &&
            !memcmp(&known->second, &added.second, sizeof added.second)) {
            known->times++;
            return;
        }
    }
    for (unsigned a = 0; a < links; a++) {
        for (unsigned b = 0; b < links; b++) {
            const uint16_t *left = added.first.rgb[a];
            added.same[a * links + b] = b < a ? added.same[b * links + a]
                                              : lvds_window_cost(state, left, added.first.rgb[b]);
            added.onward[a * links + b] = lvds_window_cost(state, left, added.second.rgb[b]);
        }
    }
    state->windows[state->count++] = added;
    state->table[place] = (uint16_t)state->count;
}

void lvds_windows_add_seams(lvds_windows *state)
{
    const lvds_scene *scene = state->placement->framing->scene;
    size_t seams = scene->pulse.width ? LVDS_MIN(scene->lines.count, LVDS_MAX_SEAMS) : 0;
    for (size_t i = 0; i < seams; i++) {
        lvds_stretch line = scene->lines.line[i * scene->lines.count / seams];
        add_window(state, line.start + line.length - 1, line.start, true);
    }
    state->seams = state->count;
}

void lvds_windows_add_spread(lvds_windows *state, size_t wanted)
{
    const lvds_scene *scene = state->placement->framing->scene;
    const lvds_line_list *lines = &scene->lines;
    size_t places = lines->count * lines->line[0].length;
    size_t tries = LVDS_MIN(places, 2 * wanted + scene->site_count);
    for (; state->tried < tries && state->count - state->seams < wanted; state->tried++) {
        /* The sites are where something happens, so they come first. */
        size_t place = lvds_spread(state->tried, places);
        lvds_stretch line = lines->line[place / lines->line[0].length];
        size_t clock = line.start + 1 + place % lines->line[0].length % (line.length - 1);
        clock = state->tried < scene->site_count ? scene->sites[state->tried].clock : clock;
        add_window(state, clock - 1, clock, false);
    }
}

/* In a soft and noisy picture only the edges show which pixel comes first. Each line is searched
 * for them on another link, so that none is favoured. */
void lvds_windows_add_edges(lvds_windows *state, size_t wanted)
{
    const lvds_placement *placement = state->placement;
    const lvds_line_list *lines = &placement->framing->scene->lines;
    size_t count = LVDS_MIN(lines->count, EDGE_CLOCKS / lines->line[0].length + 1);
    int threshold = 40 << placement->framing->mode.mapping.depth >> 8;
    for (size_t i = 0; i < count; i++) {
        lvds_stretch line = lines->line[lvds_spread(i, lines->count)];
        int before[3] = {0};
        for (size_t k = 0; k + 1 < line.length && state->count - state->seams + 2 <= wanted; k++) {
            uint16_t rgb[3];
            lvds_link_pixel(placement->framing, &placement->link[i % placement->links],
                            line.start + k, rgb);
            int step = 0;
            for (unsigned colour = 0; colour < 3; colour++) {
                step += abs(rgb[colour] - before[colour]);
                before[colour] = rgb[colour];
            }
            if (k == 0 || step < threshold)
                continue;
            add_window(state, line.start + k - 1, line.start + k, false);
            add_window(state, line.start + k, line.start + k + 1, false);
        }
    }
}
