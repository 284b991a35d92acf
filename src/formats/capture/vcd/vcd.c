/* The VCD reader: turns the changes of the selected signals into rows. */
#include "formats/capture/vcd/vcd.h"

#include <math.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "base/limits.h"
#include "base/text.h"
#include "formats/capture/formats.h"
#include "formats/capture/tally.h"

enum { MAX_DECIMALS = 15, DECIMALS_WITHOUT_TIMESCALE = 6, MAX_SAMPLE_EXPANSION = 1000 };

/* A declaration that starts a line, which lets a title or a simulator's log come first. */
static bool probe(const uint8_t *head, size_t size)
{
    static const char *const keywords[] = {"$date",  "$version", "$timescale",
                                           "$scope", "$var",     "$comment"};
    const char *end = (const char *)head + size;
    bool starts_line = true;
    for (const char *at = (const char *)head; at < end && *at != '\0'; at++) {
        lvds_token word = {at, 0};
        while (starts_line && *at == '$' && at + word.length < end &&
               !lvds_vcd_is_blank(at[word.length]))
            word.length++;
        for (size_t i = 0; word.length > 0 && i < LVDS_COUNT(keywords); i++)
            if (lvds_token_is(word, keywords[i]))
                return true;
        starts_line = *at == '\n' || *at == '\r' || (starts_line && lvds_vcd_is_blank(*at));
    }
    return false;
}

/* The tick is fixed before the body is read, so its start is searched for times like "#3.2". */
static lvds_status find_decimals(lvds_vcd *vcd)
{
    lvds_tokens *tokens = &vcd->tokens;
    LVDS_TRY(lvds_tokens_show(tokens, LVDS_PROBE_BYTES));
    const char *end = tokens->at + LVDS_MIN(tokens->end - tokens->at, LVDS_PROBE_BYTES);
    for (const char *at = tokens->at; end - at > 4; at++) {
        if ((*at != '\n' && *at != '\r') || at[1] != '#' || !lvds_is_digit(at[2]))
            continue;
        for (at += 2; at + 2 < end && lvds_is_digit(at[1]);)
            at++;
        if (at[1] != '.')
            continue;
        double to_femtoseconds = floor(log10(vcd->timescale * 1e15) + 0.01);
        vcd->decimals = vcd->timescale == 0
                            ? DECIMALS_WITHOUT_TIMESCALE
                            : (unsigned)fmax(0, fmin(to_femtoseconds, MAX_DECIMALS));
        break;
    }
    return LVDS_OK;
}

static lvds_status open_vcd(lvds_context *context, lvds_input *input, const lvds_settings *settings,
                            lvds_signal_info *info, void **state)
{
    lvds_vcd *vcd = *state = lvds_alloc(context, 1, sizeof *vcd);
    if (!vcd)
        return LVDS_ERROR_MEMORY;
    vcd->context = context;
    vcd->name = lvds_input_name(input);
    vcd->tokens = (lvds_tokens){context, input};
    vcd->channels = (lvds_channel_list){.context = context, .file = vcd->name};
    LVDS_TRY(lvds_vcd_read_header(vcd));
    lvds_channel_list_publish(&vcd->channels, info);
    if (vcd->sampled)
        return LVDS_OK;
    LVDS_TRY(find_decimals(vcd));
    double unit = vcd->timescale;
    info->sample_rate = vcd->sample_rate;
    if (unit == 0 && lvds_setting_given(settings, "sample-rate")) {
        info->sample_rate = lvds_setting_number(settings, "sample-rate", 0);
        unit = 1 / info->sample_rate;
    }
    info->timed = true;
    info->tick = unit / pow(10, vcd->decimals);
    return LVDS_OK;
}

static lvds_vcd_signal *signal_of(lvds_vcd *vcd, uint32_t channel, uint32_t *bit)
{
    uint64_t tag = vcd->channels.tags[channel];
    *bit = (uint32_t)tag;
    return &vcd->signals[tag >> 32];
}

static lvds_status make_rows(lvds_vcd *vcd, size_t logic_count, size_t analog_count)
{
    lvds_context *context = vcd->context;
    vcd->word_count = LVDS_MAX((logic_count + 63) / 64, 1U);
    vcd->words = lvds_alloc(context, vcd->word_count, sizeof *vcd->words);
    vcd->changed_words = lvds_alloc(context, vcd->word_count, sizeof *vcd->changed_words);
    vcd->volts = lvds_alloc(context, analog_count, sizeof *vcd->volts);
    if (!vcd->words || !vcd->changed_words || !vcd->volts)
        return LVDS_ERROR_MEMORY;
    for (size_t place = 0; place < logic_count; place++)
        vcd->words[place / 64].undefined |= UINT64_C(1) << place % 64;
    for (size_t place = 0; place < analog_count; place++)
        vcd->volts[place] = NAN;
    vcd->changed = true;
    return lvds_row_block_init(context, &vcd->block, logic_count, analog_count, !vcd->sampled);
}

/* Each signal gets consecutive places for its bits from the lowest selected to the highest. */
static lvds_status select_channels(void *state, const uint32_t *channels, size_t count,
                                   uint32_t *places)
{
    lvds_vcd *vcd = state;
    uint32_t bit = 0;
    for (size_t i = 0; i < count; i++) {
        lvds_vcd_signal *signal = signal_of(vcd, channels[i], &bit);
        uint32_t end = LVDS_MAX(signal->low + signal->count, bit + 1);
        signal->low = signal->count ? LVDS_MIN(signal->low, bit) : bit;
        signal->count = end - signal->low;
        signal->place = UINT32_MAX;
    }
    uint32_t logic_count = 0;
    uint32_t analog_count = 0;
    for (size_t i = 0; i < count; i++) {
        lvds_vcd_signal *signal = signal_of(vcd, channels[i], &bit);
        uint32_t *taken = signal->real ? &analog_count : &logic_count;
        if (signal->place == UINT32_MAX) {
            signal->place = *taken;
            *taken += signal->count;
            if (!signal->real && logic_count <= 64)
                signal->mask = UINT64_MAX >> (64 - signal->count) << signal->place;
        }
        places[i] = signal->place + bit - signal->low;
    }
    return make_rows(vcd, logic_count, analog_count);
}

static void add_row(lvds_vcd *vcd)
{
    lvds_row_block *block = &vcd->block;
    size_t row = block->count++;
    for (size_t i = 0, at = row * block->stride; i < vcd->word_count; i++, at += 8) {
        lvds_put_u64(block->logic + at, vcd->words[i].logic);
        lvds_put_u64(block->undefined + at, vcd->words[i].undefined);
        block->any_undefined |= vcd->words[i].undefined != 0;
    }
    for (size_t place = 0; place < block->analog_count; place++)
        block->analog[place][row] = vcd->volts[place];
    if (block->ticks)
        block->ticks[row] = vcd->now;
    vcd->changed = false;
}

/* An on-chip analyzer's file has a row for each tick, whether or not anything changes. */
static lvds_status advance(lvds_vcd *vcd)
{
    if (vcd->changed || vcd->sampled || vcd->finished)
        add_row(vcd);
    vcd->now = vcd->sampled ? vcd->now + 1 : vcd->next;
    uint64_t allowed =
        LVDS_FREE_EXPANSION + MAX_SAMPLE_EXPANSION * lvds_tokens_offset(&vcd->tokens);
    if (vcd->sampled && (uint64_t)vcd->next > allowed / vcd->block.stride / 8)
        return lvds_fail(vcd->context, LVDS_ERROR_LIMIT,
                         "%s: sample %lld is past the limit for a Vivado ILA file of this size; "
                         "export it as CSV",
                         vcd->name, (long long)vcd->next);
    return LVDS_OK;
}

/* At the end, time moves on once more to bring out the last row. */
static lvds_status step(lvds_vcd *vcd)
{
    lvds_status status = lvds_vcd_step(vcd);
    vcd->finished = status == LVDS_END;
    if (vcd->finished && vcd->begun)
        vcd->next = vcd->now + 1;
    return vcd->finished ? LVDS_OK : status;
}

static lvds_status read_rows(void *state, lvds_rows *rows)
{
    lvds_vcd *vcd = state;
    lvds_row_block *block = &vcd->block;
    bool simple = vcd->word_count == 1 && !block->analog_count && !vcd->sampled && !vcd->decimals;
    while (block->count < block->capacity) {
        if (vcd->now < vcd->next) {
            LVDS_TRY(advance(vcd));
            continue;
        }
        if (vcd->finished)
            break;
        if (simple && vcd->begun)
            lvds_vcd_sprint(vcd);
        LVDS_TRY(step(vcd));
    }
    return lvds_row_block_deliver(block, vcd->now - (int64_t)block->count, rows);
}

static lvds_status tally_changes(void *state, lvds_edge_counter *tally)
{
    lvds_vcd *vcd = state;
    vcd->tally = tally;
    while (!vcd->finished) {
        LVDS_TRY(step(vcd));
        if (vcd->now == vcd->next)
            continue;
        lvds_tally_row(tally, vcd->now);
        while (vcd->changed_count > 0) {
            uint32_t index = vcd->changed_words[--vcd->changed_count];
            lvds_tally_word(tally, index, vcd->words[index].logic, vcd->words[index].undefined);
            vcd->words[index].listed = false;
        }
        vcd->now = vcd->next;
    }
    return LVDS_OK;
}

static void close_vcd(void *state)
{
    lvds_vcd *vcd = state;
    lvds_channel_list_release(&vcd->channels);
    lvds_name_table_release(&vcd->long_ids);
    lvds_row_block_release(&vcd->block);
    free(vcd->signals);
    free(vcd->words);
    free(vcd->changed_words);
    free(vcd->volts);
    free(vcd);
}

const lvds_reader_format lvds_vcd_reader = {
    "VCD", true, probe, open_vcd, select_channels, read_rows, close_vcd, tally_changes,
};
