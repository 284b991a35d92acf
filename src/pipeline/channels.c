/* The report of a capture's signals, whatever they carry. */
#include <lvds/source.h>

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "formats/capture/capture.h"
#include "formats/capture/tally.h"
#include "io/report.h"

typedef struct survey {
    lvds_channel_tally *channels;
    const char *format;
    uint64_t rows; /* of the longest file */
    double start;
    double end;
} survey;

static lvds_status tally_files(const lvds_capture *capture, survey *found)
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

static json_t *describe(const lvds_signal_info *info, const survey *found)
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

lvds_status lvds_list_channels(lvds_context *context, const char *const *paths, size_t count,
                               const lvds_settings *settings, lvds_report **report)
{
    *report = NULL;
    lvds_capture *capture = NULL;
    LVDS_TRY(lvds_capture_open(context, paths, count, NULL, settings, &capture));
    const lvds_signal_info *info = lvds_capture_signals(capture)->info;
    survey found = {lvds_alloc(context, info->channel_count, sizeof *found.channels), .start = NAN,
                    .end = NAN};
    lvds_status status = found.channels ? tally_files(capture, &found) : LVDS_ERROR_MEMORY;
    json_t *root = status == LVDS_OK ? describe(info, &found) : NULL;
    free(found.channels);
    lvds_capture_free(capture);
    return status == LVDS_OK ? lvds_report_create(context, root, report) : status;
}
