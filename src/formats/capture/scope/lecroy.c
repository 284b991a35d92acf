/* The .trc files of LeCroy oscilloscopes: one channel, in one or more segments. */
#include "formats/capture/scope/scope.h"

#include <stdio.h>

#include "base/bytes.h"
#include "base/text.h"
#include "formats/capture/scope/waveforms.h"

/* Offsets that all templates share. The lengths of the blocks before the samples start at 36. */
enum { TEMPLATE = 16, SAMPLE_TYPE = 32, ORDER = 34, LENGTHS = 36 };
enum { MAX_PREFIX = 64, MAX_DESCRIPTOR = 346 };

/* Where a template keeps the other fields. */
typedef struct template_layout {
    const char *name;
    size_t size, sample_bytes, points, segments, gain, offset, interval, origin, x_unit, source;
    size_t first_valid, last_valid, sparsing; /* the last is 0 if there is no such field */
    unsigned first_source;                    /* the number that stands for channel 1 */
} template_layout;

static const template_layout layouts[] = {
    {"LECROY_2_", 346, 60, 116, 144, 156, 160, 176, 180, 244, 344, 124, 128, 136, 0},
    {"LECROY_1_0", 320, 48, 92, 108, 120, 124, 134, 138, 202, 296, 100, 104, 0, 1}};

/* A waveform fetched over a remote link has the reply's prefix before the descriptor. */
static const uint8_t *find_descriptor(const uint8_t *head, size_t size)
{
    return memmem(head, LVDS_MIN(size, (size_t)MAX_PREFIX), "WAVEDESC\0", 9);
}

static bool probe(const uint8_t *head, size_t size)
{
    return find_descriptor(head, size) != NULL;
}

static uint64_t field(const uint8_t *descriptor, size_t offset, size_t size)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | descriptor[offset + (descriptor[ORDER] ? size - 1 - i : i)];
    return value;
}

static double real_field(const uint8_t *descriptor, size_t offset, size_t size)
{
    uint64_t bits = field(descriptor, offset, size);
    return size == 4 ? lvds_get_f32(&bits) : lvds_get_f64(&bits);
}

/* Rolling and aborted acquisitions are padded at the ends. This keeps the segments that are all
 * valid, or else the valid part of one, and returns how many. */
static uint64_t trim_padding(const uint8_t *d, const template_layout *layout, uint64_t segments,
                             lvds_scope_record *waveform)
{
    uint64_t each = waveform->points;
    uint64_t first = field(d, layout->first_valid, 4);
    uint64_t last = field(d, layout->last_valid, 4);
    /* Other programs that write this format leave the fields at 0. */
    uint64_t end = last == 0 ? each * segments : LVDS_MIN(last + 1, each * segments);
    if (first >= end)
        return 0;
    uint64_t first_whole = (first + each - 1) / each;
    if (first_whole < end / each) {
        waveform->start += first_whole * each * waveform->size;
        return end / each - first_whole;
    }
    waveform->start += first * waveform->size;
    waveform->origin += (double)(first % each) * waveform->interval;
    waveform->points = LVDS_MIN(end - first, each - first % each);
    return 1;
}

static lvds_status add_segments(const lvds_scope_file *file, uint64_t start, const uint8_t *d,
                                const template_layout *layout)
{
    lvds_scope_record waveform = {.name = "trace",
                                  .start = start,
                                  .size = field(d, SAMPLE_TYPE, 2) ? 2 : 1,
                                  .big_endian = d[ORDER] == 0,
                                  .type = LVDS_SAMPLE_SIGNED,
                                  .gain = real_field(d, layout->gain, 4),
                                  .offset = -real_field(d, layout->offset, 4),
                                  .interval = real_field(d, layout->interval, 4),
                                  .origin = real_field(d, layout->origin, 8),
                                  .not_over_time =
                                      lvds_starts_with((const char *)d + layout->x_unit, "Hz")};
    unsigned source = (unsigned)field(d, layout->source, 2) - layout->first_source;
    if (source < 8)
        snprintf(waveform.name, sizeof waveform.name, "C%u", source + 1);
    for (size_t offset = LENGTHS; offset < layout->sample_bytes; offset += 4)
        waveform.start += field(d, offset, 4);
    uint64_t points = field(d, layout->points, 4);
    uint64_t segments = LVDS_MAX(field(d, layout->segments, 4), 1U);
    if (points * waveform.size > field(d, layout->sample_bytes, 4) || points % segments != 0)
        return lvds_scope_damaged(file, "its counts of bytes, points and segments disagree");
    waveform.points = points / segments;
    segments = trim_padding(d, layout, segments, &waveform);
    uint32_t sparsing = layout->sparsing ? (uint32_t)field(d, layout->sparsing, 4) : 0;
    if (sparsing > 1)
        lvds_warn(file->context,
                  "%s: it holds only one point in %u, so bits may be missing and its times may be "
                  "%u times too short; fetch it again with WAVEFORM_SETUP SP,0",
                  file->name, sparsing, sparsing);
    for (uint64_t i = 0; i < segments; i++) {
        LVDS_TRY(lvds_scope_add(file, &waveform));
        if (waveform.start > file->size)
            break;
        waveform.start += waveform.points * waveform.size;
        waveform.continues = true;
    }
    return LVDS_OK;
}

static lvds_status parse(const lvds_scope_file *file)
{
    uint8_t head[MAX_PREFIX + MAX_DESCRIPTOR];
    lvds_status status = lvds_scope_fetch(file, 0, head, sizeof head);
    if (status < 0)
        return status;
    const uint8_t *descriptor = find_descriptor(head, sizeof head);
    if (!descriptor)
        return lvds_scope_damaged(file, "it has no WAVEDESC block");
    size_t start = (size_t)(descriptor - head);
    const char *template_name = (const char *)descriptor + TEMPLATE;
    for (size_t i = 0; i < LVDS_COUNT(layouts); i++)
        if (lvds_starts_with(template_name, layouts[i].name))
            return start + layouts[i].size > file->size
                       ? LVDS_END
                       : add_segments(file, start, descriptor, &layouts[i]);
    return lvds_fail(file->context, LVDS_ERROR_UNSUPPORTED,
                     "%s: the LeCroy template '%.16s' is not supported; save the waveform as text, "
                     "with time and amplitude",
                     file->name, template_name);
}

static lvds_status open_file(lvds_context *context, lvds_input *input,
                             const lvds_settings *settings, lvds_signal_info *info, void **state)
{
    (void)settings;
    return lvds_scope_open(context, input, parse, info, state);
}

const lvds_reader_format lvds_lecroy_reader = {
    "LeCroy waveform", false,           probe,           open_file,
    lvds_scope_select, lvds_scope_read, lvds_scope_close};
