/* Surveys the traces against the lines: which have DE, which are idle or copies, and which pixels
 * are worth looking at. */
#include "analysis/detect/scene.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/random.h"
#include "raster/raster.h"

enum {
    MAX_OFFSET = LVDS_MAX_DELAY / LVDS_SLOTS - 2,
    TRIES_PER_SITE = 8,
    SEEN_BITS = 1 << 18,
    CHECKED_LINES = 512,
    CHECKED_CLOCKS = 1 << 17
};

size_t lvds_spread(size_t index, size_t count)
{
    /* Steps of the golden ratio never bunch. */
    return (size_t)(((index * 0x9e3779b97f4a7c15U) >> 32) * count >> 32);
}

static bool are_twins(const uint8_t *a, const uint8_t *b, size_t clocks)
{
    uint8_t flip = a[0] ^ b[0];
    if (flip != 0 && flip != LVDS_SYMBOL_MASK)
        return false;
    for (size_t i = 0; i < clocks; i += 256) {
        uint8_t differ = 0;
        for (size_t k = i; k < LVDS_MIN(i + 256, clocks); k++)
            differ |= a[k] ^ b[k] ^ flip;
        if (differ)
            return false;
    }
    return true;
}

static void find_twins(lvds_scene *scene, int t)
{
    const lvds_trace_block *block = scene->block;
    lvds_scene_trace *trace = &scene->trace[t];
    /* What happens before the first line, such as a reset, is of no account. */
    size_t from = scene->lines.line[0].start - (scene->lines.line[0].start > 0);
    trace->idle =
        memcmp(block->trace[t] + from, block->trace[t] + from + 1, block->clocks - from - 1) == 0;
    for (int other = 0; other < t && trace->twin == t && !trace->idle; other++)
        if (block->trace[other] && scene->trace[other].twin == other &&
            are_twins(block->trace[other], block->trace[t], block->clocks))
            trace->twin = other;
}

/* At how many line ends, and places where a line is missing, a trace differs from DE. */
static size_t de_misses(const lvds_scene *scene, int trace, int delay, bool inverted, size_t limit)
{
    const lvds_de_guess *pulse = &scene->pulse;
    uint8_t mask = lvds_slot_mask(pulse->slot);
    uint8_t flip = inverted != pulse->inverted ? mask : 0;
    size_t margin = (size_t)abs(delay) / LVDS_SLOTS + (delay != 0);
    size_t misses = 0;
    for (size_t i = 0; i < LVDS_MIN(scene->lines.count, CHECKED_LINES) && misses <= limit; i++) {
        lvds_stretch line = scene->lines.line[i];
        size_t end = line.start + line.length;
        const size_t clocks[] = {line.start - 1,
                                 line.start,
                                 line.start + line.length / 3,
                                 end - 1,
                                 end,
                                 line.start + pulse->period,
                                 line.start - pulse->period};
        for (size_t k = 0; k < LVDS_COUNT(clocks); k++) {
            size_t clock = clocks[k];
            if (clock >= margin && clock < scene->block->clocks &&
                clock + margin < scene->block->clocks)
                misses += ((lvds_symbol_at(scene->block, trace, clock, delay) ^ flip ^
                            scene->block->trace[pulse->trace][clock]) &
                           mask) != 0;
        }
    }
    return misses;
}

/* Tries the nearest offsets first: 0, 1, -1, 2 ... */
static void find_de(lvds_scene *scene, int t)
{
    lvds_scene_trace *trace = &scene->trace[t];
    size_t limit = LVDS_MIN(scene->lines.count, CHECKED_LINES) / 8;
    int offsets = scene->pulse.period ? 2 * MAX_OFFSET + 1 : 1;
    for (int i = 0; i < 2 * offsets && (!trace->idle || t == scene->pulse.trace); i++) {
        int offset = (i / 2 + 1) / 2 * (i / 2 % 2 ? 1 : -1);
        size_t misses = de_misses(scene, t, trace->delay + offset * LVDS_SLOTS, i % 2, limit);
        if (misses > limit)
            continue;
        trace->has_de = true;
        trace->de_inverted = i % 2;
        trace->offset = offset;
        if (misses == 0)
            return;
        limit = misses - 1;
    }
}

/* A probe and the clock after it keep clear of the lines, where the blanking is long enough. */
static void choose_probes(lvds_scene *scene)
{
    const lvds_line_list *lines = &scene->lines;
    const uint8_t *de = scene->block->trace[scene->pulse.trace];
    uint8_t mask = lvds_slot_mask(scene->pulse.slot);
    uint64_t random = 0;
    for (size_t i = 0; i < LVDS_MAX_PROBES; i++) {
        lvds_stretch line = lines->line[lvds_spread(i, lines->count)];
        size_t end = line.start + line.length;
        size_t reach = LVDS_MIN(scene->block->clocks - end, 2 * line.length);
        size_t blanking = lvds_level_run(de + end, reach, mask, scene->pulse.inverted);
        size_t margin = blanking >= 4;
        if (blanking < 2)
            continue;
        size_t place = margin + lvds_random_below(&random, (uint32_t)(blanking - 1 - 2 * margin));
        scene->probes[scene->probe_count++] =
            (lvds_probe){(uint32_t)(end + place), (uint32_t)(end - 1)};
    }
}

/* Whether a trace rests between all lines, and within them holds different symbols, not just all
 * zeroes and all ones as a slow signal does. */
static bool changes_only_in_lines(const lvds_scene *scene, int t, int delay)
{
    const lvds_line_list *lines = &scene->lines;
    uint8_t held[128 / 8] = {0};
    unsigned kinds = 0;
    bool mixed = false;
    size_t count = LVDS_MIN(lines->count, CHECKED_CLOCKS / lines->line[0].length + 1);
    for (size_t i = 0; i < count; i++) {
        size_t row = i * lines->count / count;
        lvds_stretch line = lines->line[row];
        size_t end = line.start + line.length;
        size_t next = row + 1 < lines->count ? line.start + scene->pulse.period : end;
        next = next > end ? LVDS_MIN(next, lines->line[row + 1].start) : end;
        uint8_t before = lvds_symbol_at(scene->block, t, line.start, delay);
        for (size_t clock = line.start + 1; clock + 1 < next; clock++) {
            uint8_t symbol = lvds_symbol_at(scene->block, t, clock, delay) & LVDS_SYMBOL_MASK;
            if (symbol != before && clock > end + 1)
                return false;
            if (symbol == before && lvds_first_sight(held, symbol)) {
                kinds++;
                mixed |= symbol != 0 && symbol != LVDS_SYMBOL_MASK;
            }
            before = symbol;
        }
    }
    return kinds > 1 && mixed;
}

/* The word phase is not known yet, so symbols are taken to start at DE, and then to end there. */
static void survey_trace(lvds_scene *scene, int t)
{
    for (size_t link = 0; link < scene->trace_count; link++) {
        const lvds_scene_trace *control = &scene->trace[link];
        if (!control->has_de || (control->offset == 0 && (int)link != scene->pulse.trace))
            continue;
        for (int de_slot = 0; de_slot < LVDS_SLOTS; de_slot += LVDS_SLOTS - 1) {
            lvds_trace_view view = {t, scene->trace[t].delay + control->offset * LVDS_SLOTS +
                                           (int)scene->pulse.slot - de_slot};
            lvds_scene_survey(scene, &view);
            if (!view.follows_lines)
                continue;
            scene->following |= (uint64_t)1 << t;
            scene->varied |= (uint64_t)!view.plain << scene->trace[t].twin;
            scene->still_blanking |= !view.restless && !scene->trace[t].has_de && !view.plain;
            scene->cleared |= __builtin_popcount(view.cleared) >= 4;
            return;
        }
    }
    for (size_t link = 0; link < scene->trace_count && !scene->trace[t].sparse; link++) {
        const lvds_scene_trace *control = &scene->trace[link];
        if (control->has_de && (control->offset != 0 || (int)link == scene->pulse.trace))
            scene->trace[t].sparse = changes_only_in_lines(
                scene, t, scene->trace[t].delay + control->offset * LVDS_SLOTS);
    }
    scene->following |= (uint64_t)scene->trace[t].sparse << t;
}

static void survey(lvds_scene *scene, const lvds_given *given)
{
    int count = (int)scene->trace_count;
    choose_probes(scene);
    for (int t = 0; t < count; t++) {
        scene->trace[t] = (lvds_scene_trace){
            .twin = t, .delay = given->delay[t] - given->delay[scene->pulse.trace]};
        if (scene->block->trace[t]) {
            find_twins(scene, t);
            scene->copies |= (uint64_t)(scene->trace[t].twin != t) << t;
            scene->idle_count += scene->trace[t].idle;
            find_de(scene, t);
        }
    }
    for (int t = 0; t < count; t++)
        if (scene->block->trace[t] && !scene->trace[t].idle)
            survey_trace(scene, t);
    /* With garbage in the blanking, a steady slot is all that shows a trace to be in step. */
    for (int t = 0; t < count && !scene->still_blanking && !scene->cleared; t++) {
        lvds_trace_view view = {t};
        if (!scene->block->trace[t])
            continue;
        lvds_scene_survey(scene, &view);
        if (view.restless && view.blank[0] | view.blank[1]) {
            scene->following |= (uint64_t)1 << t;
            scene->varied |= (uint64_t)1 << scene->trace[t].twin;
        }
    }
}

lvds_status lvds_scene_create(lvds_context *context, const lvds_trace_sample *sample,
                              const lvds_given *given, const lvds_de_guess *pulse,
                              lvds_scene **scene)
{
    lvds_scene *made = lvds_alloc(context, 1, sizeof *made);
    *scene = NULL;
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->context = context;
    made->block = &sample->block;
    made->trace_count = sample->info->count;
    made->pulse = *pulse;
    lvds_status status = lvds_find_lines(context, made->block, pulse, &made->lines);
    if (status != LVDS_OK) {
        lvds_scene_free(made);
        return status;
    }
    survey(made, given);
    *scene = made;
    return LVDS_OK;
}

void lvds_scene_free(lvds_scene *scene)
{
    if (!scene)
        return;
    for (size_t i = 0; i < scene->view_count; i++)
        free(scene->views[i].symbols);
    free(scene->lines.line);
    free(scene);
}

/* The traces by which sites are told apart. A noisy stranger would make every site look new. */
static size_t list_telling_traces(const lvds_scene *scene, const uint8_t **traces)
{
    size_t count = 0;
    for (size_t t = 0; t < scene->trace_count; t++) {
        lvds_trace_view view = {(int)t};
        if (!scene->block->trace[t] || scene->trace[t].idle || scene->trace[t].twin != (int)t)
            continue;
        lvds_scene_survey(scene, &view);
        if (scene->following >> t & 1 ||
            !(view.restless && (scene->still_blanking || scene->cleared)))
            traces[count++] = scene->block->trace[t];
    }
    return count;
}

/* Smoothness counts in proportion to how many different symbols, and steps between them, a lane
 * shows. Edges against one background colour mislead: some wrong reading makes it a mid grey. */
static double measure_richness(const lvds_scene *scene, const uint8_t *trace)
{
    uint16_t counts[128] = {0};
    uint8_t pairs[128 * 128 / 8] = {0};
    double kinds = 0;
    double commonest = 0;
    double kinds_of_step = 0;
    double steps = 1;
    for (size_t i = 0; i < scene->site_count; i++) {
        lvds_site site = scene->sites[i];
        size_t here = trace[site.clock] & LVDS_SYMBOL_MASK;
        const size_t others[] = {trace[site.clock - 1] & LVDS_SYMBOL_MASK,
                                 trace[site.above] & LVDS_SYMBOL_MASK};
        kinds += counts[here]++ == 0;
        commonest = LVDS_MAX(commonest, counts[here]);
        for (size_t k = 0; k < LVDS_COUNT(others); k++) {
            steps += others[k] != here;
            kinds_of_step += others[k] != here && lvds_first_sight(pairs, here * 128 + others[k]);
        }
    }
    double background = commonest / (double)(scene->site_count + 1);
    return fmin(1, fmax(kinds - 4, 0) / 24) * fmin(1, 4 * kinds_of_step / steps) *
           fmin(1, fmax(0.45 - background, 0) / 0.2);
}

/* That of the richest trace, or of the next if the richest could be a noisy stranger. */
static double scene_richness(const lvds_scene *scene, const uint8_t *const *traces, size_t count)
{
    double first = 0;
    double second = 0;
    for (size_t t = 0; t < count; t++) {
        double richness = measure_richness(scene, traces[t]);
        second = fmax(second, fmin(first, richness));
        first = fmax(first, richness);
    }
    double richness = scene->still_blanking || scene->cleared ? first : second;
    return richness < 0.05 ? 0 : richness;
}

static lvds_site site_at(const lvds_scene *scene, size_t row, size_t column)
{
    const lvds_stretch *line = &scene->lines.line[row];
    size_t clock = line->start + 1 + column % LVDS_MAX(line->length - 1, 1);
    size_t distance = row && scene->pulse.width ? line->start - line[-1].start : 0;
    if (2 * distance > 3 * (size_t)scene->pulse.period)
        distance = 0;
    return (lvds_site){(uint32_t)clock, (uint32_t)(clock - distance)};
}

void lvds_scene_choose_sites(lvds_scene *scene, size_t count)
{
    const uint8_t *traces[LVDS_MAX_TRACES];
    size_t trace_count = list_telling_traces(scene, traces);
    size_t columns = 1;
    for (size_t i = 0; i < scene->lines.count; i++)
        columns = LVDS_MAX(columns, scene->lines.line[i].length - 1);
    size_t places = columns * scene->lines.count;
    size_t tries = LVDS_MIN(2 * places, TRIES_PER_SITE * count);
    uint8_t seen[SEEN_BITS / 8] = {0};
    scene->site_count = 0;
    for (size_t i = 0; i < tries && scene->site_count < count; i++) {
        size_t place = lvds_spread(i, places);
        lvds_site site = site_at(scene, place / columns, place % columns);
        uint64_t hash = 0;
        for (size_t t = 0; t < trace_count; t++)
            hash = hash * 0x100000001b3U + lvds_get_u16(traces[t] + site.clock - 1) +
                   ((uint64_t)lvds_get_u16(traces[t] + site.above - 1) << 16);
        if (lvds_first_sight(seen, lvds_random(&hash) % SEEN_BITS))
            scene->sites[scene->site_count++] = site;
    }
    scene->more_sites = scene->site_count == count || tries < 2 * places;
    scene->richness = scene_richness(scene, traces, trace_count);
    for (size_t i = 0; i < scene->view_count; i++)
        scene->views[i].trace = LVDS_NO_TRACE;
    scene->next_view = 0;
}
