/* The report of a capture's signals, whatever they carry. */
#include <lvds/source.h>

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "formats/capture/capture.h"
#include "formats/capture/tally.h"
#include "formats/stream/stream.h"
#include "io/report.h"

enum { MAX_LISTED = 1 << 17 }; /* each takes nearly a kilobyte in the report */

typedef struct channel_survey {
    lvds_channel_tally *channels;
    const char *format;
    uint64_t rows; /* of the longest file */
    double start;
    double end;
} channel_survey;

static lvds_status tally_files(const lvds_capture *capture, channel_survey *found)
{
    lvds_channel_tally *channels = found->channels;
    lvds_capture_file *file = NULL;
    for (size_t i = 0; (file = lvds_capture_file_at(capture, i)); i++) {
        const lvds_signal_info *info = &file->info;
        lvds_file_tally whole;
        LVDS_TRY(lvds_tally_file(file, &whole, channels));
        channels += info->channel_count;
        found->format =
            i == 0 || found->format == file->format->name ? file->format->name : "mixed";
        found->rows = LVDS_MAX(found->rows, whole.rows);
        if (whole.rows == 0)
            lvds_warn(file->context, "%s: it names its signals but holds no values", info->name);
        if (whole.rows == 0 || info->tick == 0)
            continue;
        found->start = fmin(found->start, info->origin + (double)whole.first_tick * info->tick);
        found->end = fmax(found->end, info->origin + (double)whole.last_tick * info->tick);
    }
    return LVDS_OK;
}

static json_t *positive_or_null(double value)
{
    return lvds_json_number(value > 0 ? value : NAN);
}

/* A float has seven digits; as a double it would print with noise after them. */
static json_t *describe_volts(float volts, bool known)
{
    lvds_number_text digits = lvds_decimal(volts, 7);
    double value = NAN;
    if (known)
        lvds_parse_quantity(digits.text, "V", &value);
    return lvds_json_number(value);
}

static json_t *describe_channel(const lvds_channel *channel, const lvds_channel_tally *tally)
{
    json_t *entry = json_object();
    lvds_json_set(&entry, "name", lvds_json_text(channel->name));
    lvds_json_set(&entry, "edges", lvds_json_number((double)tally->edges));
    if (!channel->analog) {
        lvds_json_set(&entry, "changes", lvds_json_number((double)tally->changes));
        return entry;
    }
    lvds_json_set(&entry, "samples", lvds_json_number((double)tally->samples));
    lvds_json_set(&entry, "min", describe_volts(tally->min, tally->samples > 0));
    lvds_json_set(&entry, "max", describe_volts(tally->max, tally->samples > 0));
    return entry;
}

static json_t *describe_bus(const lvds_channel *channel, size_t first, int64_t changes)
{
    json_t *entry = json_object();
    lvds_json_set(&entry, "name", lvds_json_text(channel->bus));
    lvds_json_set(&entry, "first", lvds_json_number((double)first));
    lvds_json_set(&entry, "width", lvds_json_number(channel->bus_width));
    lvds_json_set(&entry, "changes", lvds_json_number(changes < 0 ? NAN : (double)changes));
    return entry;
}

static json_t *describe(const lvds_signal_info *info, const channel_survey *found)
{
    json_t *channels = json_array();
    json_t *buses = json_array();
    for (size_t i = 0; i < info->channel_count; i++) {
        const lvds_channel *channel = &info->channels[i];
        lvds_json_add(&channels, describe_channel(channel, &found->channels[i]));
        if (channel->bus && channel->bus_bit == 0)
            lvds_json_add(&buses, describe_bus(channel, i, found->channels[i].bus_changes));
    }
    json_t *root = json_object();
    lvds_json_set(&root, "format", json_string(found->format));
    lvds_json_set(&root, "sample_rate", positive_or_null(info->sample_rate));
    lvds_json_set(&root, "samples", lvds_json_number(info->timed ? NAN : (double)found->rows));
    lvds_json_set(&root, "start", lvds_json_number(found->start));
    lvds_json_set(&root, "end", lvds_json_number(found->end));
    lvds_json_set(&root, "channels", channels);
    lvds_json_set(&root, "buses", buses);
    return root;
}

static lvds_status list_capture(lvds_context *context, const lvds_capture *capture, json_t **root)
{
    const lvds_signal_info *info = lvds_capture_signals(capture)->info;
    if (info->channel_count > MAX_LISTED)
        return lvds_fail(context, LVDS_ERROR_LIMIT,
                         "%s: its %zu channels are past the limit of %d for a list; save only the "
                         "signals of the link",
                         info->name, info->channel_count, MAX_LISTED);
    channel_survey found = {lvds_alloc(context, info->channel_count, sizeof *found.channels),
                            .start = NAN, .end = NAN};
    lvds_status status = found.channels ? tally_files(capture, &found) : LVDS_ERROR_MEMORY;
    if (status == LVDS_OK)
        *root = describe(info, &found);
    free(found.channels);
    return status;
}

/* The edges that a lane's symbols would make on the wire. `level` is -1 before the first. */
static uint64_t count_edges(const uint8_t *symbols, size_t count, int *level)
{
    uint64_t edges = 0;
    unsigned before = *level < 0 ? symbols[0] >> (LVDS_SLOTS - 1) : (unsigned)*level;
    for (size_t i = 0; i < count; before = symbols[i++] & 1U)
        edges +=
            (unsigned)__builtin_popcount(symbols[i] ^ (before << LVDS_SLOTS | symbols[i]) >> 1);
    *level = (int)before;
    return edges;
}

static lvds_status list_stream(lvds_stream *stream, json_t **root)
{
    const lvds_trace_info *traces = lvds_stream_info(stream);
    lvds_channel channels[LVDS_MAX_TRACES];
    lvds_channel_tally tallies[LVDS_MAX_TRACES] = {0};
    int levels[LVDS_MAX_TRACES];
    for (size_t i = 0; i < LVDS_MAX_TRACES; i++) {
        channels[i] = (lvds_channel){traces->traces[i].name};
        levels[i] = -1;
    }
    channel_survey found = {tallies, "stream of symbols"};
    lvds_trace_block block;
    lvds_status status = LVDS_OK;
    while ((status = lvds_stream_read(stream, &block)) == LVDS_OK) {
        found.rows += block.clocks * LVDS_SLOTS;
        for (size_t i = 0; i < traces->count; i++)
            if (block.trace[i])
                tallies[i].changes = tallies[i].edges +=
                    count_edges(block.trace[i], block.clocks, &levels[i]);
    }
    if (status != LVDS_END)
        return status;
    lvds_signal_info info = {.channel_count = traces->count,
                             .channels = channels,
                             .sample_rate = traces->clock_hz * LVDS_SLOTS};
    found.end = info.sample_rate > 0 ? (double)found.rows / info.sample_rate : NAN;
    *root = describe(&info, &found);
    return LVDS_OK;
}

lvds_status lvds_list_channels(lvds_context *context, const char *const *paths, size_t count,
                               const lvds_settings *settings, lvds_report **report)
{
    *report = NULL;
    lvds_stream *stream = NULL;
    lvds_input *first = NULL;
    lvds_capture *capture = NULL;
    json_t *root = NULL;
    lvds_status status =
        count == 1 ? lvds_stream_open(context, paths[0], settings, &stream, &first) : LVDS_END;
    if (status == LVDS_END)
        status = lvds_capture_open(context, paths, count, first, settings, &capture);
    if (status == LVDS_OK)
        status = stream ? list_stream(stream, &root) : list_capture(context, capture, &root);
    lvds_stream_free(stream);
    lvds_capture_free(capture);
    return status == LVDS_OK ? lvds_report_create(context, root, report) : status;
}
