/* Headerless samples: channel n is bit n of each little-endian sample. */
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "formats/capture/channel_list.h"
#include "formats/capture/formats.h"
#include "formats/capture/row_block.h"

enum { LONGEST_META_LINE = 64 };

typedef struct raw_reader {
    lvds_context *context;
    lvds_input *input;
    lvds_channel_list channels;
    size_t stride;
    int64_t tick;
} raw_reader;

/* sigrok-cli puts this line before the samples when it converts from a file. */
static lvds_status read_meta_line(lvds_input *input, lvds_signal_info *info)
{
    static const char lead[] = "META samplerate: ";
    const uint8_t *bytes = NULL;
    size_t have = 0;
    LVDS_TRY(lvds_input_peek(input, LONGEST_META_LINE, &bytes, &have));
    if (have < sizeof lead || memcmp(bytes, lead, sizeof lead - 1) != 0)
        return LVDS_OK;
    const char *text = (const char *)bytes;
    uint64_t rate = 0;
    const char *end = lvds_scan_integer(text + sizeof lead - 1, text + have - 1, &rate);
    if (!end || *end != '\n')
        return LVDS_OK;
    lvds_input_consume(input, (size_t)(end + 1 - text));
    info->sample_rate = (double)rate;
    info->tick = rate ? 1 / info->sample_rate : 0;
    return LVDS_OK;
}

static lvds_status open_raw(lvds_context *context, lvds_input *input, const lvds_settings *settings,
                            lvds_signal_info *info, void **state)
{
    size_t count = (size_t)lvds_setting_number(settings, "channels", 0);
    if (count == 0)
        return lvds_fail(
            context, LVDS_ERROR_USAGE,
            "%s: raw samples do not say how many channels they hold; give --channels N",
            lvds_input_name(input));
    raw_reader *raw = *state = lvds_alloc(context, 1, sizeof *raw);
    if (!raw)
        return LVDS_ERROR_MEMORY;
    *raw = (raw_reader){context, input, {context, lvds_input_name(input)}, (count + 7) / 8};
    for (size_t i = 0; i < count; i++)
        LVDS_TRY(lvds_channel_list_add(&raw->channels, "", false, i));
    lvds_channel_list_publish(&raw->channels, info);
    return read_meta_line(input, info);
}

static lvds_status select_channels(void *state, const uint32_t *channels, size_t count,
                                   uint32_t *places)
{
    (void)state;
    for (size_t i = 0; i < count; i++)
        places[i] = channels[i];
    return LVDS_OK;
}

static lvds_status read_rows(void *state, lvds_rows *rows)
{
    raw_reader *raw = state;
    const uint8_t *bytes = NULL;
    size_t have = 0;
    LVDS_TRY(lvds_input_peek(raw->input, raw->stride, &bytes, &have));
    size_t count = LVDS_MIN(have, (size_t)LVDS_BLOCK_BYTES) / raw->stride;
    if (count == 0 && have > 0)
        lvds_warn(
            raw->context,
            "%s: it ends inside a sample of %zu bytes; it is cut short, or --channels is wrong",
            lvds_input_name(raw->input), raw->stride);
    if (count == 0)
        return LVDS_END;
    *rows =
        (lvds_rows){.count = count, .first_tick = raw->tick, .stride = raw->stride, .logic = bytes};
    lvds_input_consume(raw->input, count * raw->stride);
    raw->tick += (int64_t)count;
    return LVDS_OK;
}

static void close_raw(void *state)
{
    raw_reader *raw = state;
    lvds_channel_list_release(&raw->channels);
    free(raw);
}

/* It has no probe: any bytes could be samples. */
const lvds_reader_format lvds_raw_reader = {
    "raw samples", false, NULL, open_raw, select_channels, read_rows, close_raw,
};
