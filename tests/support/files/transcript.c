#include "support/files/transcript.h"

#include <stdlib.h>

#include "base/number.h"
#include "support/scratch.h"

static bool bit_at(const uint8_t *plane, const lvds_rows *rows, size_t row, uint32_t place)
{
    return plane && plane[row * rows->stride + place / 8] >> place % 8 & 1;
}

static void add_value(lvds_string *text, const lvds_channel *channel, const uint32_t *places,
                      const lvds_rows *rows, size_t row)
{
    if (row == 0 && rows->after_gap)
        lvds_string_add(text, "/");
    else if (text->length > 0 && (channel->analog || channel->bus))
        lvds_string_add(text, ",");
    if (channel->analog) {
        lvds_string_add(text, "%s", lvds_decimal(rows->analog[*places][row], 6).text);
    } else if (bit_at(rows->undefined, rows, row, *places)) {
        lvds_string_add(text, "x");
    } else {
        unsigned digit = 0;
        for (uint32_t bit = LVDS_MAX(channel->bus_width, 1U); bit-- > 0;) {
            digit = (digit << 1 | bit_at(rows->logic, rows, row, places[bit])) & 15;
            if (bit % 4 == 0)
                lvds_string_add(text, "%x", digit);
        }
    }
}

static lvds_status read_values(const lvds_reader_format *format, void *state,
                               const uint32_t *places, lvds_string *texts, transcript *out)
{
    for (lvds_rows rows;; out->rows += rows.count) {
        LVDS_TRY(format->read(state, &rows));
        if (rows.count == 0 || rows.first_tick < 0 || (rows.ticks != NULL) != out->info.timed)
            abort();
        for (size_t row = 0; row < rows.count; row++) {
            if (rows.ticks)
                lvds_string_add(&out->ticks, "%s%lld", out->ticks.length ? "," : "",
                                (long long)rows.ticks[row]);
            for (size_t i = 0; i < out->info.channel_count; i++)
                if (out->info.channels[i].bus_bit == 0)
                    add_value(&texts[i], &out->info.channels[i], places + i, &rows, row);
        }
    }
}

static lvds_status read_channels(const lvds_reader_format *format, void *state, transcript *out)
{
    size_t count = out->info.channel_count;
    uint32_t *channels = calloc(2 * count, sizeof *channels);
    lvds_string *texts = calloc(count, sizeof *texts);
    if (!channels || !texts)
        abort();
    for (uint32_t i = 0; i < count; i++)
        channels[i] = i;
    lvds_status status = format->select(state, channels, count, channels + count);
    if (status == LVDS_OK)
        status = read_values(format, state, channels + count, texts, out);
    for (size_t i = 0; i < count; i++) {
        const lvds_channel *channel = &out->info.channels[i];
        const char *values = lvds_string_text(&texts[i]);
        if (!channel->bus)
            lvds_string_add(&out->values, "%s%s=%s", i ? " " : "", channel->name, values);
        else if (channel->bus_bit == 0)
            lvds_string_add(&out->values, "%s%s[%u]=%s", i ? " " : "", channel->bus,
                            channel->bus_width, values);
        lvds_string_release(&texts[i]);
    }
    free(channels);
    free(texts);
    return status == LVDS_END ? LVDS_OK : status;
}

static lvds_status probe(const lvds_reader_format *format, lvds_input *input)
{
    const uint8_t *head = NULL;
    size_t have = 0;
    if (format->text)
        LVDS_TRY(lvds_input_as_text(input));
    LVDS_TRY(lvds_input_peek(input, LVDS_PROBE_BYTES, &head, &have));
    return format->probe(head, LVDS_MIN(have, (size_t)LVDS_PROBE_BYTES)) ? LVDS_OK : LVDS_END;
}

lvds_status transcribe(lvds_context *context, const lvds_reader_format *format,
                       const lvds_settings *settings, const void *bytes, size_t size,
                       transcript *out)
{
    transcript_release(out);
    lvds_input *input = NULL;
    void *state = NULL;
    LVDS_TRY(lvds_input_open(context, scratch_file("file", bytes, size), 0, &input));
    lvds_status status = probe(format, input);
    if (status == LVDS_OK)
        status = format->open(context, input, settings, &out->info, &state);
    if (status == LVDS_OK)
        status = read_channels(format, state, out);
    if (state)
        format->close(state);
    out->info.channels = NULL;
    lvds_input_free(input);
    return status;
}

void transcript_release(transcript *out)
{
    lvds_string_release(&out->values);
    lvds_string_release(&out->ticks);
    *out = (transcript){0};
}
