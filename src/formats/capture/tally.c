/* Counts are kept by place, which several names may share, and handed to channels at the end. */
#include "formats/capture/tally.h"

#include <math.h>
#include <stdlib.h>

typedef struct logic_count {
    uint64_t edges;
    uint64_t changes;
    uint32_t bus; /* 1 + the first channel of the first bus that holds this place, or 0 */
} logic_count;

typedef struct word_state {
    uint64_t used; /* other bits of a row may hold anything */
    uint64_t logic;
    uint64_t undefined;
} word_state;

typedef struct bus_count {
    uint64_t changes;
    uint64_t latest_row;
} bus_count;

typedef struct voltage_count {
    lvds_channel_tally seen;
    int side; /* of the middle: -1, 1, or 0 until it is known */
    bool used;
} voltage_count;

struct lvds_edge_counter {
    lvds_capture_file *file;
    lvds_file_tally whole;
    uint32_t *selected;
    uint32_t *places;
    logic_count *logic;
    word_state *words;
    size_t word_count;
    bus_count *buses; /* by channel */
    bool has_buses;
    voltage_count *voltages;
    size_t voltage_count;
    bool second_pass; /* ranges are known, so swings can be counted */
};

void lvds_tally_row(lvds_edge_counter *tally, int64_t tick)
{
    if (tally->whole.rows++ == 0)
        tally->whole.first_tick = tick;
    tally->whole.last_tick = tick;
}

void lvds_tally_word(lvds_edge_counter *tally, size_t index, uint64_t logic, uint64_t undefined)
{
    if (tally->second_pass || index >= tally->word_count)
        return;
    word_state *word = &tally->words[index];
    uint64_t edges = (word->logic ^ logic) & ~(word->undefined | undefined);
    uint64_t changes = (edges | (word->undefined ^ undefined)) & word->used;
    word->logic = logic;
    word->undefined = undefined;
    for (; changes && tally->whole.rows > 1; changes &= changes - 1) {
        int bit = __builtin_ctzll(changes);
        logic_count *count = &tally->logic[index * 64 + (size_t)bit];
        count->edges += edges >> bit & 1;
        count->changes++;
        if (count->bus) {
            bus_count *bus = &tally->buses[count->bus - 1];
            bus->changes += bus->latest_row != tally->whole.rows;
            bus->latest_row = tally->whole.rows;
        }
    }
}

void lvds_tally_voltage(lvds_edge_counter *tally, size_t place, float volts)
{
    voltage_count *count = &tally->voltages[place];
    lvds_channel_tally *seen = &count->seen;
    if (!isfinite(volts))
        return;
    if (!tally->second_pass) {
        seen->min = seen->samples && seen->min < volts ? seen->min : volts;
        seen->max = seen->samples && seen->max > volts ? seen->max : volts;
        seen->samples++;
        return;
    }
    double range = (double)seen->max - seen->min;
    int side = (volts > seen->min + 0.6 * range) - (volts < seen->min + 0.4 * range);
    seen->edges += side * count->side < 0;
    count->side = side ? side : count->side;
}

static uint64_t row_word(const lvds_rows *rows, const uint8_t *plane, size_t row, size_t index)
{
    uint64_t word = 0;
    for (size_t i = 8 * index; plane && i < LVDS_MIN(rows->stride, 8 * index + 8); i++)
        word |= (uint64_t)plane[row * rows->stride + i] << i % 8 * 8;
    return word;
}

/* Counts the edges after a block's first row by how often each pattern of flips occurs in each
 * byte, which takes no branch on the data. */
static void count_flips(lvds_edge_counter *tally, const lvds_rows *rows)
{
    for (size_t byte = 0; byte < LVDS_MIN(rows->stride, 8 * tally->word_count); byte++) {
        size_t patterns[256] = {0};
        const uint8_t *at = rows->logic + byte;
        for (size_t row = 1, stride = rows->stride; row < rows->count; row++, at += stride)
            patterns[at[0] ^ at[stride]]++;
        for (unsigned flips = 1; flips < LVDS_COUNT(patterns); flips++) {
            for (unsigned rest = patterns[flips] ? flips : 0; rest; rest &= rest - 1) {
                logic_count *count = &tally->logic[8 * byte + (size_t)__builtin_ctz(rest)];
                count->edges += patterns[flips];
                count->changes += patterns[flips];
            }
        }
    }
    for (size_t i = 0; i < tally->word_count; i++)
        tally->words[i].logic = row_word(rows, rows->logic, rows->count - 1, i);
}

static void take_logic(lvds_edge_counter *tally, const lvds_rows *rows)
{
    bool plain = !rows->undefined && !tally->has_buses;
    uint64_t before = tally->whole.rows;
    for (size_t row = 0; row < (plain ? 1 : rows->count); row++) {
        tally->whole.rows++;
        for (size_t i = 0; i < tally->word_count; i++)
            lvds_tally_word(tally, i, row_word(rows, rows->logic, row, i),
                            row_word(rows, rows->undefined, row, i));
    }
    if (plain)
        count_flips(tally, rows);
    tally->whole.rows = before;
}

static void take_rows(lvds_edge_counter *tally, const lvds_rows *rows)
{
    if (tally->word_count > 0 && !tally->second_pass)
        take_logic(tally, rows);
    for (size_t place = 0; place < tally->voltage_count; place++)
        for (size_t row = 0; tally->voltages[place].used && row < rows->count; row++)
            lvds_tally_voltage(tally, place, rows->analog[place][row]);
    size_t last = rows->count - 1;
    if (tally->whole.rows == 0)
        tally->whole.first_tick = rows->first_tick;
    tally->whole.rows += rows->count;
    tally->whole.last_tick = rows->ticks ? rows->ticks[last] : rows->first_tick + (int64_t)last;
}

static lvds_status read_all(lvds_edge_counter *tally)
{
    lvds_capture_file *file = tally->file;
    if (tally->second_pass || tally->voltage_count == 0)
        lvds_input_settle(file->input);
    if (file->format->tally && file->info.timed)
        return lvds_capture_file_tally(file, tally);
    lvds_rows rows;
    lvds_status status = LVDS_OK;
    while ((status = lvds_capture_file_read(file, &rows)) == LVDS_OK)
        take_rows(tally, &rows);
    return status == LVDS_END ? LVDS_OK : status;
}

static lvds_status make_counts(lvds_edge_counter *tally)
{
    lvds_context *context = tally->file->context;
    const lvds_signal_info *info = &tally->file->info;
    for (size_t i = 0; i < info->channel_count; i++) {
        if (info->channels[i].analog)
            tally->voltage_count = LVDS_MAX(tally->voltage_count, tally->places[i] + 1U);
        else
            tally->word_count = LVDS_MAX(tally->word_count, tally->places[i] / 64 + 1U);
    }
    tally->logic = lvds_alloc(context, tally->word_count * 64, sizeof *tally->logic);
    tally->words = lvds_alloc(context, tally->word_count, sizeof *tally->words);
    tally->buses = lvds_alloc(context, info->channel_count, sizeof *tally->buses);
    tally->voltages = lvds_alloc(context, tally->voltage_count, sizeof *tally->voltages);
    if (!tally->logic || !tally->words || !tally->buses || !tally->voltages)
        return LVDS_ERROR_MEMORY;
    for (uint32_t i = 0; i < info->channel_count; i++) {
        const lvds_channel *channel = &info->channels[i];
        uint32_t place = tally->places[i];
        if (channel->analog) {
            tally->voltages[place].used = true;
            continue;
        }
        tally->words[place / 64].used |= UINT64_C(1) << place % 64;
        tally->words[place / 64].undefined = UINT64_MAX;
        tally->has_buses |= channel->bus != NULL;
        if (channel->bus && tally->logic[place].bus == 0)
            tally->logic[place].bus = 1 + i - channel->bus_bit;
    }
    return LVDS_OK;
}

/* A bus's changes are known if it is the first to hold its places, or another name for that one. */
static int64_t bus_changes(const lvds_edge_counter *tally, size_t first)
{
    const lvds_channel *channels = tally->file->info.channels;
    uint32_t owner = tally->logic[tally->places[first]].bus;
    for (size_t bit = 0; bit < channels[first].bus_width; bit++)
        if (tally->logic[tally->places[first + bit]].bus != owner)
            return -1;
    bool same = channels[owner - 1].bus_width == channels[first].bus_width;
    return same ? (int64_t)tally->buses[owner - 1].changes : -1;
}

static void hand_out(const lvds_edge_counter *tally, lvds_channel_tally *out)
{
    const lvds_signal_info *info = &tally->file->info;
    for (size_t i = 0; i < info->channel_count; i++) {
        const lvds_channel *channel = &info->channels[i];
        if (channel->analog) {
            out[i] = tally->voltages[tally->places[i]].seen;
            continue;
        }
        const logic_count *count = &tally->logic[tally->places[i]];
        out[i] = (lvds_channel_tally){.edges = count->edges, .changes = count->changes};
        if (channel->bus && channel->bus_bit == 0)
            out[i].bus_changes = bus_changes(tally, i);
    }
}

static lvds_status count_all(lvds_edge_counter *tally, lvds_file_tally *whole)
{
    lvds_capture_file *file = tally->file;
    size_t count = file->info.channel_count;
    tally->selected = lvds_alloc(file->context, count, sizeof *tally->selected);
    tally->places = lvds_alloc(file->context, count, sizeof *tally->places);
    if (!tally->selected || !tally->places)
        return LVDS_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++)
        tally->selected[i] = i;
    LVDS_TRY(lvds_capture_file_start(file, tally->selected, count, tally->places));
    LVDS_TRY(make_counts(tally));
    LVDS_TRY(read_all(tally));
    *whole = tally->whole;
    if (tally->voltage_count == 0)
        return LVDS_OK;
    tally->second_pass = true;
    LVDS_TRY(lvds_capture_file_start(file, tally->selected, count, tally->places));
    return read_all(tally);
}

lvds_status lvds_tally_file(lvds_capture_file *file, lvds_file_tally *whole,
                            lvds_channel_tally *channels)
{
    lvds_edge_counter tally = {.file = file};
    lvds_status status = count_all(&tally, whole);
    if (status == LVDS_OK)
        hand_out(&tally, channels);
    free(tally.selected);
    free(tally.places);
    free(tally.logic);
    free(tally.words);
    free(tally.buses);
    free(tally.voltages);
    return status;
}
