/* The window on a capture: setting it up, looking into it and moving it on. */
#include "wire/samples/waves.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ANALOG_SCALE = 256, TIMED_ANALOG_SCALE = 16 };

/* Gives each logic wave a plane. Waves from one byte of a row share eight. */
static lvds_status assign_planes(lvds_waves *waves)
{
    size_t bytes = 1;
    for (const lvds_wave *wave = waves->wave; wave < waves->wave + waves->count; wave++)
        if (wave->wanted && !wave->analog)
            bytes = LVDS_MAX(bytes, wave->places[0] / 8 + 1);
    uint32_t *turns = lvds_alloc(waves->context, bytes, sizeof *turns);
    if (!turns)
        return LVDS_ERROR_MEMORY;
    for (lvds_wave *wave = waves->wave; wave < waves->wave + waves->count; wave++) {
        if (!wave->wanted || wave->analog)
            continue;
        uint32_t place = wave->places[0];
        if (!turns[place / 8])
            turns[place / 8] = (uint32_t)++waves->column_count;
        lvds_column *column = &waves->columns[turns[place / 8] - 1];
        *column = (lvds_column){place / 8, LVDS_MAX(column->bits, place % 8 + 1)};
        wave->plane = 8 * (turns[place / 8] - 1) + place % 8;
    }
    free(turns);
    return LVDS_OK;
}

lvds_status lvds_waves_open(lvds_context *context, const lvds_signals *signals,
                            const lvds_probe *probes, size_t count, double threshold,
                            lvds_waves *waves)
{
    *waves = (lvds_waves){.context = context,
                          .signals = signals,
                          .kernels = lvds_wire_kernels_for(context->cpu),
                          .scale = 1,
                          .wave = lvds_alloc(context, count + 1, sizeof *waves->wave),
                          .columns = lvds_alloc(context, count + 1, sizeof *waves->columns),
                          .places = lvds_alloc(context, 2 * count + 1, sizeof *waves->places)};
    if (!waves->wave || !waves->columns || !waves->places)
        return LVDS_ERROR_MEMORY;
    LVDS_TRY(lvds_start_probes(context, signals, probes, count, waves->places));
    waves->count = count;
    bool simulated = signals->info->timed && signals->info->sample_rate == 0;
    for (size_t i = 0; i < count; i++) {
        waves->wave[i] =
            (lvds_wave){.probe = probes[i],
                        .places = waves->places + 2 * i,
                        .analog = lvds_probe_is_analog(&probes[i], signals->info),
                        .wanted = probes[i].channel != LVDS_NO_CHANNEL,
                        .listed = true,
                        .defined_at = LVDS_NEVER,
                        .undefined_at = LVDS_NEVER,
                        .slicer = lvds_slicer_for(&probes[i].swing, threshold, simulated)};
        if (waves->wave[i].analog)
            waves->scale = signals->info->timed ? TIMED_ANALOG_SCALE : ANALOG_SCALE;
    }
    return assign_planes(waves);
}

void lvds_waves_release(lvds_waves *waves)
{
    for (size_t i = 0; i < waves->count; i++) {
        free(waves->wave[i].times);
        free(waves->wave[i].readings);
        free(waves->wave[i].reading_times);
        free(waves->wave[i].samples);
    }
    free(waves->wave);
    free(waves->columns);
    free(waves->places);
    free(waves->planes);
    free(waves->found);
    *waves = (lvds_waves){0};
}

void lvds_waves_prefer_planes(lvds_waves *waves, size_t listed)
{
    waves->dense = !waves->signals->info->timed && waves->scale == 1;
    for (size_t i = 0; i < waves->count; i++)
        waves->wave[i].listed = !waves->dense || i == listed;
}

lvds_status lvds_waves_reach(lvds_waves *waves, int64_t time)
{
    while (!waves->ended && (!waves->begun || waves->horizon <= time))
        LVDS_TRY(lvds_waves_advance(waves));
    return LVDS_OK;
}

void lvds_waves_next_segment(lvds_waves *waves)
{
    for (lvds_wave *wave = waves->wave; wave < waves->wave + waves->count; wave++) {
        wave->count = wave->reading_count = wave->sample_count = 0;
        wave->slicer.started = wave->slicer.crossing = false;
    }
    waves->begun = waves->ended = false;
}

static size_t first_from(const int64_t *times, size_t count, int64_t time)
{
    size_t low = 0;
    while (count > 0) {
        size_t half = count / 2;
        bool before = times[low + half] < time;
        low += before ? half + 1 : 0;
        count = before ? count - half - 1 : half;
    }
    return low;
}

size_t lvds_wave_find(const lvds_wave *wave, int64_t time)
{
    return first_from(wave->times, wave->count, time);
}

int64_t lvds_waves_next_edge(const lvds_waves *waves, int64_t time)
{
    int64_t next = LVDS_NEVER;
    for (const lvds_wave *wave = waves->wave; wave < waves->wave + waves->count; wave++) {
        size_t at = lvds_wave_find(wave, time + 1);
        if (at < wave->count)
            next = LVDS_MIN(next, wave->times[at]);
    }
    return next;
}

size_t lvds_wave_find_reading(const lvds_wave *wave, int64_t time)
{
    return first_from(wave->reading_times, wave->reading_count, time);
}

static void drop_from_lists(lvds_wave *wave, int64_t time)
{
    size_t gone = lvds_wave_find(wave, time);
    wave->level = lvds_wave_level(wave, gone);
    wave->count -= gone;
    if (gone)
        memmove(wave->times, wave->times + gone, wave->count * sizeof *wave->times);
    gone = lvds_wave_find_reading(wave, time);
    wave->reading_count -= gone;
    if (gone == 0)
        return;
    memmove(wave->reading_times, wave->reading_times + gone, wave->reading_count * sizeof(int64_t));
    memmove(wave->readings, wave->readings + gone, wave->reading_count * sizeof(float));
}

/* The latest sample stays, to stand in for missing ones. */
static void drop_samples(lvds_wave *wave, int64_t row)
{
    int64_t gone = LVDS_MIN(row - wave->first_sample, (int64_t)wave->sample_count - 1);
    if (gone <= 0)
        return;
    wave->first_sample += gone;
    wave->sample_count -= (size_t)gone;
    memmove(wave->samples, wave->samples + gone, wave->sample_count * sizeof *wave->samples);
}

void lvds_waves_drop(lvds_waves *waves, int64_t time)
{
    for (size_t i = 0; i < waves->count; i++) {
        drop_from_lists(&waves->wave[i], time);
        drop_samples(&waves->wave[i], time / waves->scale);
    }
    /* One word stays before the window, to tell whether its first sample is an edge. */
    int64_t gone = (LVDS_MIN(time, waves->end - 1) - waves->base) / 64 - 1;
    if (!waves->dense || !waves->begun || gone <= 0)
        return;
    waves->base += 64 * gone;
    waves->filled -= 64 * (size_t)gone;
    for (size_t c = 0; c < waves->column_count; c++) {
        for (unsigned bit = 0; bit < waves->columns[c].bits; bit++) {
            uint64_t *plane = waves->planes + (8 * c + bit) * waves->pitch;
            memmove(plane, plane + gone, (waves->filled + 63) / 64 * sizeof *plane);
        }
    }
}

/* The words of a plane that hold the times from `from` up to `to`, which are moved inside it. */
static size_t words_between(const lvds_waves *waves, int64_t *from, int64_t *to, size_t *first)
{
    *from = LVDS_MAX(*from, LVDS_MAX(waves->base + 64, waves->start + 1));
    *to = LVDS_MIN(*to, waves->end);
    *first = (size_t)(*from - waves->base) / 64;
    return *from < *to ? (size_t)(*to - waves->base + 63) / 64 - *first : 0;
}

lvds_status lvds_waves_edges(lvds_waves *waves, size_t index, int64_t from, int64_t to, size_t most,
                             lvds_edges *edges)
{
    enum { WORDS_AT_ONCE = 8 };
    const lvds_wave *wave = &waves->wave[index];
    const int64_t *times = wave->times;
    size_t count = wave->count;
    if (!wave->listed) {
        size_t word = 0;
        size_t words = words_between(waves, &from, &to, &word);
        size_t early = (size_t)(from - waves->base) % 64;
        for (count = 0; words && (count < early || count - early < most);) {
            size_t taken = LVDS_MIN(words, WORDS_AT_ONCE);
            LVDS_TRY(lvds_reserve(waves->context, &waves->found, &waves->found_room,
                                  count + 64 * taken + LVDS_EDGE_SLACK, sizeof *waves->found));
            count +=
                waves->kernels.list_edges(lvds_wave_plane(waves, wave) + word - 1, taken,
                                          waves->base + 64 * (int64_t)word, waves->found + count);
            word += taken;
            words -= taken;
        }
        times = waves->found;
    }
    size_t first = first_from(times, count, from);
    size_t end = LVDS_MAX(first, first_from(times, count, to));
    *edges = (lvds_edges){count ? times + first : NULL, LVDS_MIN(end - first, most),
                          wave->listed ? lvds_wave_level(wave, first)
                                       : lvds_wave_sample(waves, wave, from - 1)};
    return LVDS_OK;
}

size_t lvds_waves_count_edges(const lvds_waves *waves, size_t index, int64_t from, int64_t to)
{
    const lvds_wave *wave = &waves->wave[index];
    if (wave->listed)
        return lvds_wave_find(wave, to) - lvds_wave_find(wave, from);
    size_t word = 0;
    size_t words = words_between(waves, &from, &to, &word);
    if (words == 0)
        return 0;
    const uint64_t *plane = lvds_wave_plane(waves, wave) + word;
    uint64_t before = ~(UINT64_MAX << (from - waves->base) % 64);
    uint64_t after = UINT64_MAX << 1 << (to - 1 - waves->base) % 64;
    return waves->kernels.count_edges(plane - 1, words) -
           (size_t)__builtin_popcountll(lvds_word_changes(plane) & before) -
           (size_t)__builtin_popcountll(lvds_word_changes(plane + words - 1) & after);
}

bool lvds_waves_has_spike(const lvds_waves *waves, size_t index, int64_t from, int64_t to)
{
    size_t word = 0;
    to = LVDS_MIN(to, waves->end - 64);
    size_t words = words_between(waves, &from, &to, &word);
    return words &&
           waves->kernels.has_spike(lvds_wave_plane(waves, &waves->wave[index]) + word - 1, words);
}

double lvds_waves_unit(const lvds_waves *waves)
{
    double tick = waves->signals->info->tick;
    return tick > 0 ? tick / (double)waves->scale : NAN;
}

double lvds_waves_seconds(const lvds_waves *waves, double time)
{
    /* A voltage is placed in the middle of the time for which a logic sample would hold. */
    int64_t middle = waves->signals->info->timed ? 0 : waves->scale / 2;
    return waves->signals->info->origin + (time - (double)middle) * lvds_waves_unit(waves);
}

lvds_number_text lvds_waves_when(const lvds_waves *waves, int64_t time)
{
    lvds_number_text when;
    double seconds = lvds_waves_seconds(waves, (double)time);
    if (isnan(seconds))
        (void)snprintf(when.text, sizeof when.text, "sample %lld",
                       (long long)(time / waves->scale));
    else
        (void)snprintf(when.text, sizeof when.text, "%.40s us",
                       lvds_decimal(seconds * 1e6, 8).text);
    return when;
}
