/* The .bin files of Keysight and Agilent oscilloscopes, and Rigol's copy of that format. */
#include "formats/capture/scope/scope.h"

#include <stdio.h>

#include "base/bytes.h"
#include "base/text.h"
#include "formats/capture/scope/waveforms.h"

/* Offsets in a waveform's header. */
enum {
    BUFFERS = 8,
    POINTS = 12,
    X_INCREMENT = 32,
    X_ORIGIN = 40,
    X_UNIT = 48,
    LABEL = 112,
    SEGMENT = 136,
    HEADER = 140
};
/* Kinds of buffer. Kind 5 is a histogram's counts to Keysight, and logic to Rigol. */
enum { MAXIMA = 2, MINIMA = 3, COUNTS = 4, COUNTS_OR_LOGIC = 5, DIGITAL = 6 };
enum { UNIT_HERTZ = 6, MAX_BUFFERS = 16 };

typedef struct walk {
    const lvds_scope_file *file;
    uint64_t at;
    bool rigol;
    bool wide;                                   /* sizes have 64 bits */
    uint32_t latest_segment[LVDS_MAX_WAVEFORMS]; /* of each channel; 0 before its first */
} walk;

static bool probe(const uint8_t *head, size_t size)
{
    if (size < 20 || (memcmp(head, "AG", 2) != 0 && memcmp(head, "RG", 2) != 0) ||
        !lvds_is_digit(head[2]) || !lvds_is_digit(head[3]))
        return false;
    return lvds_get_u32(head + (head[3] == '3' ? 16 : 12)) < 4096; /* text is never so small */
}

static lvds_status read_buffer(walk *w, const char *label, lvds_scope_record *waveform)
{
    uint8_t header[16];
    size_t length = w->wide ? 16 : 12;
    LVDS_TRY(lvds_scope_fetch(w->file, w->at, header, length));
    unsigned kind = lvds_get_u16(header + 4);
    uint64_t bytes = w->wide ? lvds_get_u64(header + 8) : lvds_get_u32(header + 8);
    waveform->start = w->at + lvds_get_u32(header);
    waveform->size = lvds_get_u16(header + 6);
    if (lvds_get_u32(header) < length || waveform->size == 0 || bytes >> 48)
        return lvds_scope_damaged(w->file, "a buffer's header is not valid");
    w->at = waveform->start + bytes;
    waveform->not_over_time |= kind == COUNTS || (kind == COUNTS_OR_LOGIC && waveform->size > 2);
    waveform->points = LVDS_MIN(waveform->points, bytes / waveform->size);
    waveform->type = waveform->size == 4 ? LVDS_SAMPLE_FLOAT : LVDS_SAMPLE_UNSIGNED;
    if ((kind == COUNTS_OR_LOGIC || kind == DIGITAL) && waveform->size <= 2)
        waveform->logic_bits = lvds_starts_with(label, "EXT") ? 1 : 8 * waveform->size;
    const char *peak = kind == MAXIMA ? " max" : kind == MINIMA ? " min" : "";
    snprintf(waveform->name, sizeof waveform->name, "%s%s", label, peak);
    return lvds_scope_add(w->file, waveform);
}

/* Counts a waveform within its segment, whether the file goes by segments or by channels. */
static unsigned number_in_segment(walk *w, uint32_t segment)
{
    unsigned channel = 0;
    while (channel + 1 < LVDS_MAX_WAVEFORMS && w->latest_segment[channel] >= segment)
        channel++;
    w->latest_segment[channel] = segment;
    return channel + 1;
}

static lvds_status read_waveform(walk *w)
{
    uint8_t header[HEADER];
    LVDS_TRY(lvds_scope_fetch(w->file, w->at, header, sizeof header));
    uint32_t buffers = lvds_get_u32(header + BUFFERS);
    if (lvds_get_u32(header) < HEADER || buffers > MAX_BUFFERS)
        return lvds_scope_damaged(w->file, "a waveform's header is not valid");
    w->at += lvds_get_u32(header);
    uint32_t segment = LVDS_MAX(lvds_get_u32(header + SEGMENT), 1U);
    unsigned number = number_in_segment(w, segment);
    char label[17];
    snprintf(label, sizeof label, "%.16s", (const char *)header + LABEL);
    if (*lvds_trim(label) == '\0')
        snprintf(label, sizeof label, "CH%u", number);
    for (uint32_t i = 0; i < buffers; i++) {
        lvds_scope_record waveform = {.points = lvds_get_u32(header + POINTS),
                                      .gain = 1,
                                      .interval = lvds_get_f64(header + X_INCREMENT),
                                      .origin =
                                          lvds_get_f64(header + X_ORIGIN) * (w->rigol ? -1 : 1),
                                      .not_over_time = lvds_get_u32(header + X_UNIT) == UNIT_HERTZ,
                                      .continues = segment > 1};
        LVDS_TRY(read_buffer(w, lvds_trim(label), &waveform));
    }
    return LVDS_OK;
}

/* The header's file size is not used, as some instruments get it wrong. */
static lvds_status parse(const lvds_scope_file *file)
{
    uint8_t header[16];
    LVDS_TRY(lvds_scope_fetch(file, 0, header, sizeof header));
    walk w = {.file = file, .rigol = header[0] == 'R', .wide = header[3] == '3'};
    w.at = w.wide ? 16 : 12;
    uint32_t count = lvds_get_u32(header + w.at - 4);
    for (uint32_t i = 0; i < count; i++)
        LVDS_TRY(read_waveform(&w));
    return LVDS_OK;
}

static lvds_status open_file(lvds_context *context, lvds_input *input,
                             const lvds_settings *settings, lvds_signal_info *info, void **state)
{
    (void)settings;
    return lvds_scope_open(context, input, parse, info, state);
}

const lvds_reader_format lvds_keysight_reader = {"Keysight or Rigol waveform",
                                                 false,
                                                 probe,
                                                 open_file,
                                                 lvds_scope_select,
                                                 lvds_scope_read,
                                                 lvds_scope_close};
