#include "solve/sample.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/context.h"
#include "base/number.h"
#include "base/random.h"

enum {
    MOST_LINES = 1 << 16,
    SAMPLED_SYMBOLS = 4 * LVDS_MAX_SAMPLED, /* on all traces, which bounds the time of a cost */
    FEWEST_CLOCKS = 512,
    WIDEST_TILE = 256,    /* clocks; wide enough that flat tiles are passed over at memory speed */
    TAKEN_IN_A_TILE = 8,  /* at most, on one visit, so that the sample is spread */
    MOST_TRIES = 1 << 15, /* pixels that are hashed; one-bit text never fills the sample */
    SEAM_LINES = 24,
    SEEN_SLOTS = 2 * LVDS_MAX_SAMPLED,
    RATE_PROBES = 1024
};

typedef struct pixel_sampler {
    lvds_sample *sample;
    size_t room; /* in clocks */
    size_t trace_count;
    const uint8_t *symbols[LVDS_MAX_TRACES]; /* shifted so that clocks count as in the lines */
    size_t tile_clocks;
    size_t tiles_in_a_line;
    size_t tries;
    uint64_t hashes[SEEN_SLOTS];
    uint64_t clocks[SEEN_SLOTS];
} pixel_sampler;

/* Steps of the golden ratio spread most evenly. One that shares no factor visits everything. */
static size_t golden_step(size_t count)
{
    size_t step = (size_t)(0.6180339887 * (double)count);
    while (lvds_common_divisor(step, count) != 1)
        step++;
    return step;
}

size_t lvds_spread_index(size_t index, size_t count)
{
    return (count / 2 + index * golden_step(count)) % count;
}

/* Clocks at either end of the capture that some trace lacks, as it is early or late. */
static void find_margins(const lvds_sample *sample, int64_t *first, int64_t *end)
{
    int earliest = 0;
    int latest = 0;
    for (size_t i = 0; i < sample->raster->plane_count; i++) {
        for (size_t trace = 0; trace < sample->streams->count; trace++) {
            int late = lvds_clocks_late(sample->streams, &sample->raster->planes[i], trace);
            earliest = LVDS_MIN(earliest, late);
            latest = LVDS_MAX(latest, late);
        }
    }
    *first = 1 - earliest;
    *end = (int64_t)sample->streams->clocks - 1 - latest;
}

static void list_lines(lvds_sample *sample, const lvds_pulse *pulses, size_t count)
{
    const lvds_line_shape *shape = &sample->raster->shape;
    int64_t lowest = 0;
    int64_t highest = 0;
    size_t pauses = 0;
    find_margins(sample, &lowest, &highest);
    for (const lvds_pulse *pulse = pulses; pulse < pulses + count; pulse++) {
        int64_t first = LVDS_MAX((int64_t)pulse->start, lowest);
        int64_t end = LVDS_MIN((int64_t)lvds_pulse_end(pulse), highest);
        uint64_t low = pulse->start - (pulse == pulses ? 0 : lvds_pulse_end(pulse - 1));
        pauses += shape->period && low > shape->period;
        if (!lvds_pulse_is_line(pulse, shape) || first >= end)
            continue;
        lvds_sampled_line *line = &sample->lines[sample->line_count++];
        *line = (lvds_sampled_line){
            .origin = (int64_t)pulse->start, .first = (uint32_t)first, .end = (uint32_t)end};
        line->origin -= pulse->cut_start ? shape->width - pulse->length : 0;
        line->follows = line > sample->lines && !shape->guessed &&
                        line->origin - line[-1].origin < 3 * (int64_t)shape->period / 2;
    }
    uint64_t tail = sample->streams->clocks - lvds_pulse_end(&pulses[count - 1]);
    sample->whole_frame = pauses + (shape->period && tail > shape->period) >= 2;
}

/* The first and the last clock of a blanking show the word phase, and any other the rest. */
static void list_probes(lvds_sample *sample, const lvds_pulse *pulses, size_t count)
{
    int64_t lowest = 0;
    int64_t highest = 0;
    uint64_t random = 0;
    size_t gaps = count + (count < MOST_LINES);
    find_margins(sample, &lowest, &highest);
    for (size_t i = 0; i < gaps && sample->probe_count + 3 <= LVDS_MAX_PROBES; i++) {
        size_t next = lvds_spread_index(i, gaps);
        int64_t fall = next ? (int64_t)lvds_pulse_end(&pulses[next - 1]) : 0;
        int64_t first = LVDS_MAX(fall, lowest);
        int64_t end = LVDS_MIN(next < count ? (int64_t)pulses[next].start : highest, highest);
        if (first >= end)
            continue;
        const int64_t clocks[] = {first, end - 1,
                                  first + lvds_random_below(&random, (uint32_t)(end - first))};
        for (size_t k = 0; k < LVDS_COUNT(clocks); k++)
            sample->probes[sample->probe_count++] =
                (lvds_blanking_probe){.clock = (uint32_t)clocks[k],
                                      .last_pixel = (uint32_t)(fall > lowest ? fall - 1 : first)};
    }
}

static lvds_sampled_pixel locate(const lvds_sample *sample, const lvds_sampled_line *line,
                                 uint32_t clock)
{
    uint32_t width = sample->raster->shape.width;
    lvds_sampled_pixel pixel = {.column = (uint32_t)(clock - line->origin),
                                .has_left = clock > line->first};
    pixel.has_seam = !pixel.has_left && line->end - line->first == width;
    uint32_t left = pixel.has_left ? clock - 1 : pixel.has_seam ? line->end - 1 : clock;
    uint32_t up = line->follows ? (uint32_t)(line->origin - line[-1].origin) : 0;
    pixel.has_above = up && clock >= line[-1].first + up;
    up = pixel.has_above ? up : 0;
    pixel.clock[LVDS_HERE] = clock;
    pixel.clock[LVDS_LEFT] = left;
    pixel.clock[LVDS_ABOVE] = clock - up;

    return pixel;
}

static bool is_detail(const uint8_t *symbols, const lvds_sampled_pixel *pixel)
{
    uint8_t here = symbols[pixel->clock[LVDS_HERE]];
    return (!pixel->has_left || here != symbols[pixel->clock[LVDS_LEFT]]) &&
           (!pixel->has_above || here != symbols[pixel->clock[LVDS_ABOVE]]);
}

static bool is_full(const pixel_sampler *sampler)
{
    return sampler->sample->count + 3 > sampler->room || sampler->tries >= MOST_TRIES;
}

/* Adds a key, which is not 0, to a set, and says whether it is new. */
static bool is_new(uint64_t *set, uint64_t key)
{
    size_t slot = (key * 0x9e3779b97f4a7c15U >> 32) % SEEN_SLOTS;
    for (; set[slot]; slot = (slot + 1) % SEEN_SLOTS)
        if (set[slot] == key)
            return false;
    set[slot] = key;
    return true;
}

static uint64_t hash_of(const pixel_sampler *sampler, const lvds_sampled_pixel *pixel)
{
    uint64_t hash = (uint64_t)pixel->has_left * 2 + pixel->has_above;
    for (size_t trace = 0; trace < sampler->trace_count; trace++)
        for (int at = LVDS_HERE; at < LVDS_NEIGHBOURS; at++)
            hash = (hash + sampler->symbols[trace][pixel->clock[at]]) * 0x9e3779b97f4a7c15U;
    return lvds_random(&hash) | 1;
}

/* A pixel comes with the clocks before and after it. Otherwise a map could move an edge out of the
 * sample by another delay, and describe it for nothing. */
static bool add_if_new(pixel_sampler *sampler, const lvds_sampled_line *line,
                       lvds_sampled_pixel pixel)
{
    lvds_sample *sample = sampler->sample;
    uint64_t hash = hash_of(sampler, &pixel);
    uint32_t here = pixel.clock[LVDS_HERE];
    sampler->tries++;
    if (!is_new(sampler->hashes, hash))
        return false;
    for (uint32_t clock = here - pixel.has_left; clock < LVDS_MIN(here + 2, line->end); clock++) {
        if (!is_new(sampler->clocks, clock + 1))
            continue;
        sample->pixels[sample->count] = locate(sample, line, clock);
        /* So that another frame of a still picture does not bring it again. */
        is_new(sampler->hashes, hash_of(sampler, &sample->pixels[sample->count]));
        sample->pixels[sample->count++].hash = hash;
    }
    sample->details++;
    return true;
}

static bool is_flat(const uint8_t *symbols, const lvds_sampled_line *line, uint32_t from,
                    uint32_t to)
{
    if (from > line->first && memcmp(symbols + from, symbols + from - 1, to - from) == 0)
        return true;
    int64_t above = line->follows ? from - (line->origin - line[-1].origin) : -1;
    return above >= 0 && above >= line[-1].first &&
           memcmp(symbols + from, symbols + above, to - from) == 0;
}

/* Takes what detail one trace shows in one tile, and says whether there was any that is new. */
static bool visit(pixel_sampler *sampler, const uint8_t *symbols, size_t tile)
{
    const lvds_sampled_line *line = &sampler->sample->lines[tile / sampler->tiles_in_a_line];
    size_t from = line->first + tile % sampler->tiles_in_a_line * sampler->tile_clocks;
    size_t to = LVDS_MIN(from + sampler->tile_clocks, line->end);
    if (from >= to || is_flat(symbols, line, (uint32_t)from, (uint32_t)to))
        return false;
    size_t taken = 0;
    size_t step = golden_step(to - from);
    for (size_t i = 0, at = tile % (to - from); i < to - from;
         i++, at = (at + step) % (to - from)) {
        uint32_t clock = (uint32_t)(from + at);
        if (clock > line->first && symbols[clock] == symbols[clock - 1])
            continue;
        lvds_sampled_pixel pixel = locate(sampler->sample, line, clock);
        taken += is_detail(symbols, &pixel) && add_if_new(sampler, line, pixel);
        if (taken == TAKEN_IN_A_TILE || is_full(sampler))
            break;
    }
    return taken > 0;
}

/* The traces take turns, so that one which is noise cannot crowd out the detail of the others. */
static void sample_tiles(pixel_sampler *sampler)
{
    size_t tiles = sampler->sample->line_count * sampler->tiles_in_a_line;
    size_t step = golden_step(tiles);
    size_t visited[LVDS_MAX_TRACES] = {0};
    for (bool more = true; more;) {
        more = false;
        for (size_t trace = 0; trace < sampler->trace_count; trace++) {
            size_t start = trace * tiles / sampler->trace_count;
            bool found = false;
            while (!found && visited[trace] < tiles && !is_full(sampler))
                found = visit(sampler, sampler->symbols[trace],
                              (start + visited[trace]++ * step) % tiles);
            more |= found;
        }
    }
}

static void sample_first_column(pixel_sampler *sampler)
{
    const lvds_sample *sample = sampler->sample;
    for (size_t i = 0; i < LVDS_MIN(sample->line_count, SEAM_LINES); i++) {
        const lvds_sampled_line *line =
            &sample->lines[i ? lvds_spread_index(i, sample->line_count) : 0];
        add_if_new(sampler, line, locate(sample, line, line->first));
    }
}

/* The rate of detail is that of the second busiest trace, as the busiest may be a stranger. */
static double measure_surprise(const pixel_sampler *sampler)
{
    const lvds_sample *sample = sampler->sample;
    uint64_t random = 0;
    size_t counts[LVDS_MAX_TRACES] = {0};
    for (size_t i = 0; i < RATE_PROBES; i++) {
        const lvds_sampled_line *line =
            &sample->lines[lvds_random_below(&random, (uint32_t)sample->line_count)];
        lvds_sampled_pixel pixel =
            locate(sample, line, line->first + lvds_random_below(&random, line->end - line->first));
        for (size_t trace = 0; trace < sampler->trace_count; trace++)
            counts[trace] += is_detail(sampler->symbols[trace], &pixel);
    }
    size_t most = 0;
    size_t second = 0;
    for (size_t trace = 0; trace < sampler->trace_count; trace++) {
        second = LVDS_MAX(second, LVDS_MIN(most, counts[trace]));
        most = LVDS_MAX(most, counts[trace]);
    }
    return log2((RATE_PROBES + 1.0) / ((double)second + 1));
}

/* The first clock from `from` on at which a trace changes, or `end`. */
static uint32_t next_edge(const uint8_t *symbols, uint32_t from, uint32_t end)
{
    while (from < end && symbols[from] == symbols[from - 1])
        from++;
    return from;
}

/* Lines that repeat the one above are passed over, so that one upright edge counts once. */
static void sample_strips(const pixel_sampler *sampler)
{
    enum { LEAD = 2, TRIES = 16 * LVDS_MAX_STRIPS };
    lvds_sample *sample = sampler->sample;
    uint64_t random = 0;
    for (size_t i = 0; i < TRIES && sample->strip_count < LVDS_MAX_STRIPS; i++) {
        const lvds_sampled_line *line =
            &sample->lines[lvds_random_below(&random, (uint32_t)sample->line_count)];
        const uint8_t *symbols = sampler->symbols[i % sampler->trace_count];
        if (line->end - line->first <= LVDS_STRIP_CLOCKS ||
            is_flat(symbols, line, line->first, line->end))
            continue;
        uint32_t starts = line->end - line->first - LVDS_STRIP_CLOCKS;
        uint32_t end = line->first + LEAD + starts;
        uint32_t edge =
            next_edge(symbols, line->first + LEAD + lvds_random_below(&random, starts), end);
        bool is_new = edge < end;
        for (size_t k = 0; k < sample->strip_count; k++)
            is_new &= sample->strips[k] != edge - LEAD;
        if (is_new)
            sample->strips[sample->strip_count++] = edge - LEAD;
    }
}

static int by_hash(const void *a, const void *b)
{
    const lvds_sampled_pixel *one = a;
    const lvds_sampled_pixel *other = b;
    if (one->hash != other->hash)
        return one->hash < other->hash ? -1 : 1;
    return one->clock[LVDS_HERE] < other->clock[LVDS_HERE] ? -1 : 1;
}

static void sample_pixels(lvds_sample *sample)
{
    const lvds_symbol_streams *streams = sample->streams;
    size_t width = sample->raster->shape.width;
    pixel_sampler sampler = {.sample = sample};
    for (size_t trace = 0; trace < streams->count; trace++)
        if (streams->symbols[trace])
            sampler.symbols[sampler.trace_count++] =
                streams->symbols[trace] + lvds_clocks_late(streams, sample->raster->planes, trace);
    sampler.room =
        LVDS_MIN(LVDS_MAX(SAMPLED_SYMBOLS / LVDS_MAX(sampler.trace_count, 1U), FEWEST_CLOCKS),
                 LVDS_MAX_SAMPLED);
    /* Some more tiles than pixels wanted, so that even a few lines fill the sample. */
    sampler.tile_clocks =
        LVDS_MIN(sample->line_count * width / (2 * sampler.room) + 1, WIDEST_TILE);
    sampler.tiles_in_a_line = (width + sampler.tile_clocks - 1) / sampler.tile_clocks;
    sample_first_column(&sampler);
    sample_tiles(&sampler);
    qsort(sample->pixels, sample->count, sizeof *sample->pixels, by_hash);
    if (sampler.trace_count && sample->count + 3 <= sampler.room)
        sample_strips(&sampler);
    sample->surprise_bits = measure_surprise(&sampler);
}

lvds_status lvds_sample_take(lvds_context *context, const lvds_trace_block *block,
                             const lvds_symbol_streams *streams, const lvds_de_raster *raster,
                             lvds_sample *sample)
{
    *sample = (lvds_sample){.block = block, .streams = streams, .raster = raster};
    size_t room = LVDS_MIN(streams->clocks / 2 + 1, MOST_LINES);
    lvds_pulse *pulses = lvds_alloc(context, room, sizeof *pulses);
    if (!pulses)
        return LVDS_ERROR_MEMORY;
    size_t count = lvds_list_de_pulses(streams, raster->planes, pulses, room);
    sample->lines = lvds_alloc(context, count, sizeof *sample->lines);
    if (sample->lines) {
        list_lines(sample, pulses, count);
        list_probes(sample, pulses, count);
    }
    free(pulses);
    if (!sample->lines)
        return LVDS_ERROR_MEMORY;
    if (sample->line_count)
        sample_pixels(sample);
    return LVDS_OK;
}

void lvds_sample_release(lvds_sample *sample)
{
    free(sample->lines);
    sample->lines = NULL;
}
