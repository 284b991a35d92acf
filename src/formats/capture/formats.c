/* The registry of capture formats, their settings, and detection by content. */
#include "formats/capture/formats.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "formats/capture/capture.h"
#include "formats/capture/csv/csv.h"
#include "formats/capture/scope/scope.h"

enum { MAX_RAW_CHANNELS = 1024, BYTES_SHOWN = 8, CHARACTERS_SHOWN = 40 };

/* In the order of probing, from the surest signature to the loosest. */
static const lvds_reader_format *const formats[] = {
    &lvds_dsview_reader,   &lvds_sigrok_reader, &lvds_saleae_reader,
    &lvds_keysight_reader, &lvds_lecroy_reader, &lvds_tek_reader,
    &lvds_vcd_reader,      &lvds_csv_reader,    &lvds_raw_reader,
};
#define FORMAT_NAMES "dsl|sr|saleae|keysight|lecroy|tek|vcd|csv|raw"

const lvds_setting_spec lvds_capture_settings[] = {
    {{"sample-rate", "HZ", "Sample rate of inputs that do not say, and of sampled outputs"},
     LVDS_SETTING_QUANTITY,
     1e-3,
     1e15,
     "Hz"},
    {{"channels", "N", "How many channels a raw .bin holds; channel n is bit n of each sample"},
     LVDS_SETTING_INTEGER,
     1,
     MAX_RAW_CHANNELS},
    {{"input-format", FORMAT_NAMES, "Read the capture as this, whatever it looks like"},
     LVDS_SETTING_CHOICE},
    LVDS_CSV_SETTINGS,
    {{0}},
};

typedef struct head {
    const uint8_t *bytes;
    size_t size;
} head;

static lvds_status peek_head(lvds_input *input, head *start)
{
    lvds_status status = lvds_input_peek(input, LVDS_PROBE_BYTES, &start->bytes, &start->size);
    start->size = LVDS_MIN(start->size, (size_t)LVDS_PROBE_BYTES);
    return status;
}

/* Raw samples may start like gzip by chance, but then they do not inflate. */
static lvds_status drop_false_gzip(lvds_context *context, lvds_input *input)
{
    lvds_message_handler handler = context->on_message;
    context->on_message = NULL;
    head start;
    lvds_status status = lvds_input_peek(input, 1, &start.bytes, &start.size);
    context->on_message = handler;
    if (status != LVDS_ERROR_INPUT && (status != LVDS_OK || start.size > 0))
        return status;
    LVDS_TRY(lvds_input_rewind_verbatim(input));
    LVDS_TRY(peek_head(input, &start));
    if (start.size > 0)
        lvds_note(context, "%s: it starts like gzip but does not inflate, so it is read as it is",
                  lvds_input_name(input));
    return LVDS_OK;
}

static const lvds_reader_format *probe(head start, bool text)
{
    for (size_t i = 0; i < LVDS_COUNT(formats); i++)
        if (formats[i]->text == text && formats[i]->probe &&
            formats[i]->probe(start.bytes, start.size))
            return formats[i];
    return NULL;
}

static bool is_text(head start)
{
    for (size_t i = 0; i < start.size; i++)
        if (start.bytes[i] < ' ' && !lvds_is_space(start.bytes[i]))
            return false;
    return true;
}

static lvds_status fail_unknown(lvds_context *context, const char *name, head start)
{
    if (!is_text(start)) {
        char shown[3 * BYTES_SHOWN + 1] = "";
        for (size_t i = 0; i < LVDS_MIN(start.size, (size_t)BYTES_SHOWN); i++)
            snprintf(shown + 3 * i, sizeof shown - 3 * i, " %02x", start.bytes[i]);
        return lvds_fail(context, LVDS_ERROR_UNSUPPORTED,
                         "%s: binary data of no known format, starting%s; if these are raw "
                         "samples, give --channels N and --sample-rate HZ",
                         name, shown);
    }
    for (; start.size > 0 && lvds_is_space(*start.bytes); start.size--)
        start.bytes++;
    if (start.size == 0)
        return lvds_fail(context, LVDS_ERROR_UNSUPPORTED,
                         "%s: it is empty; check that the capture was saved", name);
    char shown[CHARACTERS_SHOWN + 1] = "";
    memcpy(shown, start.bytes, LVDS_MIN(start.size, (size_t)CHARACTERS_SHOWN));
    shown[strcspn(shown, "\r\n")] = '\0';
    return lvds_fail(context, LVDS_ERROR_UNSUPPORTED,
                     "%s: text that is neither VCD nor a table of samples, starting '%s'; export "
                     "the capture as VCD or CSV",
                     name, shown);
}

lvds_status lvds_identify_capture(lvds_context *context, lvds_input *input,
                                  const lvds_settings *settings, bool may_be_raw,
                                  const lvds_reader_format **format)
{
    const char *name = lvds_input_name(input);
    bool raw = may_be_raw && lvds_setting_given(settings, "channels");
    LVDS_TRY(lvds_input_rewind(input));
    if (raw)
        LVDS_TRY(drop_false_gzip(context, input));
    int forced = lvds_setting_choice(settings, "input-format", -1);
    if (forced >= 0) {
        *format = formats[forced];
        return LVDS_OK;
    }
    head start;
    LVDS_TRY(peek_head(input, &start));
    *format = probe(start, false);
    if (*format)
        return LVDS_OK;
    const char *foreign = lvds_foreign_format(start.bytes, start.size);
    if (!foreign && raw && !is_text(start)) {
        *format = &lvds_raw_reader;
        return LVDS_OK;
    }
    if (!foreign) {
        LVDS_TRY(lvds_input_as_text(input));
        LVDS_TRY(peek_head(input, &start));
        *format = probe(start, true);
        if (!*format && raw && start.size > 0)
            *format = &lvds_raw_reader;
        if (*format)
            return LVDS_OK;
        foreign = start.size > 0 ? lvds_foreign_extension(name) : NULL;
    }
    if (foreign)
        return lvds_fail(context, LVDS_ERROR_UNSUPPORTED, "%s: %s", name, foreign);
    return fail_unknown(context, name, start);
}
