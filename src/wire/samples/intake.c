/* Taking rows into the window: logic through planes of bits, voltages through slicers. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "wire/samples/waves.h"

enum {
    LONGEST_SLICE = 1 << 13, /* rows taken at once, so that their planes stay in the cache */
    SLICE_SAMPLES = 1 << 19,
    MOST_HELD_EDGES = 6 << 20,
    MOST_READINGS = 1 << 16,
    PAD = 64 /* bits before a plane's first row, holding the value before it */
};

static const int64_t LAST_TIME = (int64_t)1 << 62;

/* Some rows of the current block. */
typedef struct slice {
    size_t first;
    size_t count;
    size_t bit; /* where they go in the planes */
} slice;

static int64_t tick_of(const lvds_rows *rows, size_t row)
{
    return rows->ticks ? rows->ticks[row] : rows->first_tick + (int64_t)row;
}

static int64_t time_of(const lvds_waves *waves, size_t row)
{
    return tick_of(&waves->rows, row) * waves->scale;
}

/* Undefined values go through a second set of planes, after the first. */
static lvds_status reserve_planes(lvds_waves *waves, size_t bits)
{
    size_t words = bits / 64 + 2 + LVDS_PLANE_SLACK / 8;
    if (words <= waves->pitch)
        return LVDS_OK;
    /* An odd number of cache lines, so that the planes do not compete for one set. */
    size_t pitch = (words + words / 2) / 16 * 16 + 24;
    uint64_t *planes =
        lvds_alloc(waves->context, 16 * waves->column_count + 1, pitch * sizeof *planes);
    if (!planes)
        return LVDS_ERROR_MEMORY;
    for (size_t p = 0; waves->planes && p < 8 * waves->column_count; p++)
        memcpy(planes + p * pitch, waves->planes + p * waves->pitch, waves->pitch * sizeof *planes);
    free(waves->planes);
    waves->planes = planes;
    waves->pitch = pitch;
    return LVDS_OK;
}

static void split(const lvds_waves *waves, const uint8_t *rows, slice part, uint64_t *words)
{
    size_t stride = waves->rows.stride;
    size_t pitch = waves->pitch * sizeof *words;
    size_t head = LVDS_MIN(part.count, (8 - part.bit % 8) % 8);
    size_t bytes = (part.count - head) / 8;
    rows += part.first * stride;
    for (size_t c = 0; c < waves->column_count; c++) {
        lvds_column column = waves->columns[c];
        uint8_t *planes = (uint8_t *)words + 8 * c * pitch;
        waves->kernels.split_planes(rows + head * stride, stride, column.byte, bytes, column.bits,
                                    planes + (part.bit + head) / 8, pitch);
        /* The rows before and after whole bytes of the planes. */
        for (size_t i = 0; i < part.count - 8 * bytes; i++) {
            size_t row = i < head ? i : i + 8 * bytes;
            size_t bit = part.bit + row;
            for (unsigned b = 0; b < column.bits; b++) {
                uint8_t *byte = planes + b * pitch + bit / 8;
                unsigned value = rows[row * stride + column.byte] >> b & 1;
                *byte = (uint8_t)((*byte & ((1U << bit % 8) - 1)) | value << bit % 8);
            }
        }
    }
}

/* The first row from `row` on whose bit in `plane` is `value`, or the slice's count. */
static size_t find_bit(const uint64_t *plane, slice part, size_t row, bool value)
{
    while (row < part.count) {
        size_t bit = part.bit + row;
        uint64_t word = (value ? plane[bit / 64] : ~plane[bit / 64]) >> bit % 64;
        if (word)
            return LVDS_MIN(part.count, row + (size_t)__builtin_ctzll(word));
        row += 64 - bit % 64;
    }
    return part.count;
}

/* Makes undefined values 0, and notes where they are. */
static void take_undefined(lvds_waves *waves, lvds_wave *wave, slice part)
{
    uint64_t *plane = lvds_wave_plane(waves, wave);
    const uint64_t *undefined = plane + 8 * waves->column_count * waves->pitch;
    uint64_t mask = UINT64_MAX << part.bit % 64;
    for (size_t w = part.bit / 64; w <= (part.bit + part.count - 1) / 64; w++, mask = UINT64_MAX)
        plane[w] &= ~(undefined[w] & mask);
    size_t row = 0;
    if (wave->defined_at == LVDS_NEVER && (row = find_bit(undefined, part, 0, false)) < part.count)
        wave->defined_at = time_of(waves, part.first + row);
    if (wave->undefined_at == LVDS_NEVER &&
        (row = find_bit(undefined, part, row, true)) < part.count)
        wave->undefined_at = time_of(waves, part.first + row);
    for (row = 0; (row = find_bit(undefined, part, row, true)) < part.count;) {
        row = find_bit(undefined, part, row, false);
        wave->last_undefined = time_of(waves, part.first + row - 1);
    }
}

/* Turns the rows at which a timed wave changes into times. Two changes at one time, which are a
 * simulator's delta cycles, cancel. */
static void append_timed(const lvds_waves *waves, lvds_wave *wave, const int64_t *rows,
                         size_t count)
{
    const int64_t *ticks = waves->rows.ticks;
    int64_t *times = wave->times;
    int64_t scale = waves->scale;
    size_t held = wave->count;
    int64_t latest = held ? times[held - 1] : -1;
    for (size_t i = 0; i < count; i++) {
        int64_t time = ticks[rows[i]] * scale;
        if (time != latest) {
            times[held++] = latest = time;
        } else {
            held--;
            latest = -1;
        }
    }
    wave->count = held;
}

static void list_logic(lvds_waves *waves, lvds_wave *wave, slice part)
{
    uint64_t *plane = lvds_wave_plane(waves, wave);
    if (!waves->begun)
        wave->level = plane[PAD / 64] & 1;
    if (!waves->begun || !waves->dense)
        plane[0] = lvds_wave_level(wave, wave->count) ? UINT64_MAX : 0;
    bool timed = waves->rows.ticks != NULL;
    int64_t first = (int64_t)part.first + (timed ? 0 : waves->rows.first_tick);
    size_t word = part.bit / 64;
    int64_t *found = wave->times + wave->count;
    size_t count =
        waves->kernels.list_edges(plane + word - 1, (part.bit + part.count + 63) / 64 - word,
                                  first - (int64_t)(part.bit % 64), found);
    while (count && found[count - 1] >= first + (int64_t)part.count)
        count--;
    size_t old = 0;
    while (old < count && found[old] < first)
        old++;
    count -= old;
    if (timed) {
        append_timed(waves, wave, found + old, count);
        return;
    }
    if (old || waves->scale > 1)
        for (size_t i = 0; i < count; i++)
            found[i] = found[old + i] * waves->scale;
    wave->count += count;
}

static void take_logic(lvds_waves *waves, lvds_wave *wave, slice part)
{
    if (waves->rows.undefined)
        take_undefined(waves, wave, part);
    else if (wave->defined_at == LVDS_NEVER)
        wave->defined_at = time_of(waves, part.first);
    if (wave->listed)
        list_logic(waves, wave, part);
}

/* A voltage is placed in the middle of the time for which a logic sample would hold. */
static int64_t middle_of_row(const lvds_waves *waves)
{
    return waves->rows.ticks ? 0 : waves->scale / 2;
}

static lvds_status keep_readings(const lvds_waves *waves, lvds_wave *wave, slice part)
{
    size_t count = wave->reading_count;
    size_t most = LVDS_MIN(count + part.count, MOST_READINGS);
    LVDS_TRY(lvds_reserve(waves->context, &wave->readings, &wave->reading_room, most,
                          sizeof *wave->readings));
    LVDS_TRY(lvds_reserve(waves->context, &wave->reading_times, &wave->reading_time_room, most,
                          sizeof *wave->reading_times));
    /* Copies, which the stores cannot be taken to change. */
    const lvds_rows rows = waves->rows;
    const int64_t scale = waves->scale;
    const int64_t middle = middle_of_row(waves);
    for (size_t row = part.first; row < part.first + part.count && count < most; row++) {
        float volts = wave->readings[count] = lvds_probe_volts(&rows, wave->places, row);
        wave->reading_times[count] = tick_of(&rows, row) * scale + middle;
        count += isnan(volts) ? 0U : 1U;
    }
    wave->reading_count = count;
    return LVDS_OK;
}

static lvds_status keep_samples(const lvds_waves *waves, lvds_wave *wave, slice part)
{
    LVDS_TRY(lvds_reserve(waves->context, &wave->samples, &wave->sample_room,
                          wave->sample_count + part.count, sizeof *wave->samples));
    const lvds_rows rows = waves->rows;
    float *samples = wave->samples + wave->sample_count;
    float held = wave->sample_count ? samples[-1] : wave->probe.swing.low;
    if (wave->sample_count == 0)
        wave->first_sample = tick_of(&rows, part.first);
    for (size_t i = 0; i < part.count; i++) {
        float volts = lvds_probe_volts(&rows, wave->places, part.first + i);
        samples[i] = held = isnan(volts) ? held : volts;
    }
    wave->sample_count += part.count;
    return LVDS_OK;
}

static void take_analog(const lvds_waves *waves, lvds_wave *wave, slice part)
{
    const lvds_rows rows = waves->rows;
    const uint32_t places[] = {wave->places[0], wave->places[1]};
    const int64_t scale = waves->scale;
    const int64_t middle = middle_of_row(waves);
    const int64_t delay = (int64_t)(LVDS_MAX(wave->mean.length, 1) - 1) * scale / 2;
    lvds_slicer slicer = wave->slicer;
    for (size_t row = part.first; row < part.first + part.count; row++) {
        float volts = lvds_probe_volts(&rows, places, row);
        int64_t time = tick_of(&rows, row) * scale + middle;
        int64_t edge = 0;
        if (isnan(volts)) {
            if (slicer.started && !rows.ticks)
                wave->undefined_at = LVDS_MIN(wave->undefined_at, time);
            wave->last_undefined = time;
            continue;
        }
        if (wave->mean.length)
            volts = lvds_moving_mean_add(&wave->mean, volts, !slicer.started);
        if (!slicer.started) {
            slicer.started = true;
            slicer.previous = volts - slicer.threshold;
            wave->level = slicer.level = slicer.previous > 0;
            wave->defined_at = LVDS_MIN(wave->defined_at, time - middle);
        }
        if (lvds_slice(&slicer, volts, time - delay, &edge))
            wave->times[wave->count++] = waves->lag ? LVDS_MAX(edge, time - waves->lag) : edge;
    }
    wave->slicer = slicer;
}

static lvds_status take_slice(lvds_waves *waves, slice part)
{
    LVDS_TRY(reserve_planes(waves, part.bit + part.count));
    if (waves->column_count)
        split(waves, waves->rows.logic, part, waves->planes);
    if (waves->column_count && waves->rows.undefined)
        split(waves, waves->rows.undefined, part,
              waves->planes + 8 * waves->column_count * waves->pitch);
    size_t held = 0;
    for (lvds_wave *wave = waves->wave; wave < waves->wave + waves->count; wave++) {
        if (!wave->wanted)
            continue;
        /* The words at both ends of the slice may give 64 edges that lie outside it. */
        if (wave->listed)
            LVDS_TRY(lvds_reserve(waves->context, &wave->times, &wave->room,
                                  wave->count + part.count + 128 + LVDS_EDGE_SLACK,
                                  sizeof *wave->times));
        if (wave->analog && waves->keep_readings)
            LVDS_TRY(keep_readings(waves, wave, part));
        if (wave->analog && waves->keep_samples)
            LVDS_TRY(keep_samples(waves, wave, part));
        if (wave->analog)
            take_analog(waves, wave, part);
        else
            take_logic(waves, wave, part);
        held += wave->count;
    }
    if (held > MOST_HELD_EDGES)
        return lvds_fail(waves->context, LVDS_ERROR_LIMIT,
                         "%s: by %s the lanes change thousands of times in each clock cycle; "
                         "check --clock and --lanes",
                         waves->signals->info->name, lvds_waves_when(waves, waves->end).text);
    return LVDS_OK;
}

/* Gets a block with rows left in it, or ends the segment. */
static lvds_status fetch(lvds_waves *waves)
{
    if (waves->rows_taken < waves->rows.count)
        return LVDS_OK;
    LVDS_TRY(lvds_check_cancel(waves->context));
    lvds_rows *rows = &waves->rows;
    lvds_status status = waves->signals->read(waves->signals->self, rows);
    waves->rows_taken = 0;
    if (status != LVDS_OK)
        rows->count = 0;
    if (status < 0)
        return status;
    waves->finished = status == LVDS_END;
    waves->ended = waves->finished || (waves->begun && rows->after_gap);
    if (waves->ended)
        waves->horizon = waves->end;
    if (rows->count &&
        (rows->ticks ? rows->ticks[rows->count - 1] : rows->first_tick) >= LAST_TIME / waves->scale)
        return lvds_fail(waves->context, LVDS_ERROR_LIMIT,
                         "%s: its times are too large; save it with a coarser timescale",
                         waves->signals->info->name);
    return LVDS_OK;
}

lvds_status lvds_waves_advance(lvds_waves *waves)
{
    LVDS_TRY(fetch(waves));
    if (waves->ended)
        return LVDS_OK;
    size_t beat =
        LVDS_MAX(LVDS_MIN(SLICE_SAMPLES / (waves->count + 1), LONGEST_SLICE) / 64, 1) * 64;
    slice part = {
        .first = waves->rows_taken,
        .count = LVDS_MIN(waves->rows.count - waves->rows_taken, beat - waves->rows_read % beat),
        .bit = waves->dense && waves->begun ? waves->filled : PAD};
    if (!waves->begun) {
        waves->start = time_of(waves, part.first);
        waves->base = waves->start - PAD;
    }
    LVDS_TRY(take_slice(waves, part));
    waves->begun = true;
    waves->filled = part.bit + part.count;
    waves->rows_taken += part.count;
    waves->rows_read += part.count;
    waves->on_beat = waves->rows_read % beat == 0;
    waves->end = time_of(waves, waves->rows_taken - 1) + (waves->rows.ticks ? 0 : waves->scale);
    waves->horizon = waves->end - waves->lag;
    return LVDS_OK;
}
