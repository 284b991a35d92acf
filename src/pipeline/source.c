/* A source: a file's traces, read ahead for detection, then rewired into lanes. */
#include "pipeline/source.h"

#include <math.h>
#include <stdlib.h>

#include "pipeline/history/history.h"
#include "pipeline/lookahead.h"
#include "pipeline/other_map.h"
#include "pipeline/pairing.h"
#include "pipeline/reading_report.h"
#include "pipeline/trace_reader.h"

enum {
    FIRST_SAMPLE_CLOCKS = 1 << 15,
    SAMPLE_GROWTH = 4,
    MOST_SAMPLE_BYTES = 24 << 20,
    MOST_SAMPLE_BLOCKS = 1 << 16 /* a clock that keeps stopping makes very short ones */
};

struct lvds_source {
    lvds_context *context;
    lvds_settings *settings;
    lvds_trace_feed feed;         /* either this, */
    lvds_trace_reader file;       /* or this */
    lvds_source_options options;  /* its pointers are valid only while opening */
    lvds_source_history *history; /* NULL unless asked for */
    const lvds_trace_info *info;
    bool ended;
    lvds_lookahead lookahead;
    lvds_reading reading;
    lvds_report *report;
    lvds_rewirer *rewirer;
    lvds_symbols symbols;
    lvds_trace_block block; /* that `symbols` were made from */
    int64_t first_clock;    /* where they start in it; negative if they start in earlier ones */
};

static bool has_serial_lanes(const lvds_source *source)
{
    return source->info->kind == LVDS_SIGNAL_SERIAL || source->info->kind == LVDS_SIGNAL_ANALOG;
}

static lvds_status open_receiver(lvds_source *source)
{
    const lvds_source_options *options = &source->options;
    const lvds_signals *signals = lvds_capture_signals(source->file.capture);
    if (options->history_bytes) {
        LVDS_TRY(lvds_source_history_create(source->context, signals, options, &source->history));
        signals = &source->history->samples.tap;
    }
    lvds_purpose purpose =
        options->margins || options->history_bytes ? LVDS_FOR_MARGINS : LVDS_FOR_SYMBOLS;
    LVDS_TRY(lvds_trace_reader_receive(source->context, &source->file, signals, source->settings,
                                       purpose));
    source->info = source->file.info;
    if (source->history && !has_serial_lanes(source))
        source->history->samples.records.stopped = source->history->bits.records.stopped = true;
    return LVDS_OK;
}

static lvds_status open_traces(lvds_source *source, const char *const *paths, size_t count)
{
    if (source->feed.read) {
        source->info = source->feed.info;
        return LVDS_OK;
    }
    LVDS_TRY(
        lvds_trace_reader_open(source->context, paths, count, source->settings, &source->file));
    source->info = source->file.info;
    return source->file.capture ? open_receiver(source) : LVDS_OK;
}

static lvds_status read_traces(lvds_source *source, lvds_trace_block *block)
{
    if (source->ended)
        return LVDS_END;
    lvds_status status = source->feed.read ? source->feed.read(source->feed.self, block)
                                           : lvds_trace_reader_read(&source->file, block);
    source->ended = status == LVDS_END;
    return status;
}

/* Reads one clock past the sample, so that its length never depends on where blocks end. */
static lvds_status read_ahead(lvds_source *source, size_t clocks, lvds_trace_sample *sample)
{
    lvds_lookahead *lookahead = &source->lookahead;
    while (lookahead->clocks <= clocks && lookahead->block_count < MOST_SAMPLE_BLOCKS) {
        lvds_trace_block block;
        lvds_status status = read_traces(source, &block);
        if (status == LVDS_END)
            break;
        LVDS_TRY(status);
        LVDS_TRY(lvds_lookahead_add(source->context, lookahead, &block));
    }
    if (lookahead->clocks == 0)
        return lvds_fail(source->context, LVDS_ERROR_INPUT,
                         "%s: holds not one whole link clock; capture for longer",
                         source->info->name);
    sample->block = lvds_lookahead_whole(lookahead, clocks);
    sample->whole = source->ended;
    sample->last = lookahead->clocks <= clocks;
    return LVDS_OK;
}

/* `context` hears what detection has to say. */
static lvds_status detect(lvds_source *source, lvds_context *context)
{
    const lvds_mode *stored = lvds_source_stored(source);
    size_t most = MOST_SAMPLE_BYTES / LVDS_MAX(source->info->count, 1U);
    lvds_trace_sample sample = {.info = source->info};
    lvds_status status = LVDS_END;
    for (size_t clocks = FIRST_SAMPLE_CLOCKS; status == LVDS_END && !sample.last;
         clocks *= SAMPLE_GROWTH) {
        LVDS_TRY(read_ahead(source, LVDS_MIN(clocks, most), &sample));
        sample.last |= clocks >= most;
        status = lvds_detect(context, &sample, stored, source->settings, &source->reading);
        if (status < 0 && context != source->context)
            lvds_set_error(source->context, "%s", context->error);
    }
    if (status == LVDS_OK && isfinite(sample.block.period) && sample.block.period > 0)
        source->reading.map.mode.clock_hz =
            source->file.stream ? source->info->clock_hz : 1 / sample.block.period;
    if (status == LVDS_OK && source->file.receiver && !lvds_source_was_given(source, "as-wired"))
        lvds_warn_of_pairing(context, &sample, lvds_source_quality(source), &source->reading);
    return status;
}

/* Detection still runs, for the clocks and the candidates, but its doubts are about another map. */
static lvds_status impose_map(lvds_source *source, const lvds_link_map *map)
{
    lvds_context quiet;
    lvds_context_init_quiet(&quiet, source->context);
    LVDS_TRY(lvds_link_map_check(source->context, map, source->info));
    LVDS_TRY(detect(source, &quiet));
    const lvds_reading detected = source->reading;
    lvds_reading_with_map(&detected, source->info, map, &source->reading);
    source->reading.map.mode.clock_hz = detected.map.mode.clock_hz;
    return LVDS_OK;
}

static lvds_report_subject subject_of(const lvds_source *source)
{
    return (lvds_report_subject){&source->reading, source->info, source->settings,
                                 lvds_source_stored(source)};
}

static bool was_detected(const lvds_source *source)
{
    const lvds_settings *settings = source->settings;
    if (source->info->kind == LVDS_SIGNAL_SYMBOLS)
        return !lvds_source_stored(source);
    bool has_mapping =
        lvds_setting_given(settings, "mapping") || lvds_setting_given(settings, "panel");
    bool has_layout =
        source->reading.map.mode.links == 1 || (source->reading.given & LVDS_KEY_LAYOUT);
    return !has_mapping || !has_layout || !lvds_setting_given(settings, "lanes");
}

static lvds_status set_up(lvds_source *source, const char *const *paths, size_t count,
                          const lvds_settings *settings)
{
    const lvds_reading *reading = &source->reading;
    LVDS_TRY(lvds_settings_copy(source->context, settings, &source->settings));
    LVDS_TRY(open_traces(source, paths, count));
    const lvds_link_map *given = source->options.map;
    LVDS_TRY(given ? impose_map(source, given) : detect(source, source->context));
    lvds_trace_reader_keep(&source->file, lvds_map_traces(&reading->map));
    LVDS_TRY(lvds_rewirer_create(source->context, &reading->map.wiring, reading->map.mode.links,
                                 reading->map.mode.mapping.lanes, &source->rewirer));
    if (source->history && has_serial_lanes(source))
        lvds_source_history_wire(source->history, lvds_receiver_plan(source->file.receiver),
                                 reading, source->rewirer);
    const lvds_report_subject subject = subject_of(source);
    return lvds_reading_report(source->context, &subject, !given && was_detected(source),
                               &source->report);
}

static lvds_status create(lvds_context *context, const char *const *paths, size_t count,
                          const lvds_trace_feed *feed, const lvds_settings *settings,
                          const lvds_source_options *options, lvds_source **source)
{
    *source = lvds_alloc(context, 1, sizeof **source);
    if (!*source) {
        if (feed->free)
            feed->free(feed->self);
        return LVDS_ERROR_MEMORY;
    }
    (*source)->context = context;
    (*source)->feed = *feed;
    (*source)->options = options ? *options : (lvds_source_options){0};
    (*source)->block.start = NAN;
    lvds_status status = set_up(*source, paths, count, settings);
    if (status != LVDS_OK) {
        lvds_source_free(*source);
        *source = NULL;
    }
    return status;
}

lvds_status lvds_source_open(lvds_context *context, const char *const *paths, size_t count,
                             const lvds_settings *settings, lvds_source **source)
{
    return lvds_source_open_with(context, paths, count, settings, NULL, source);
}

lvds_status lvds_source_open_with(lvds_context *context, const char *const *paths, size_t count,
                                  const lvds_settings *settings, const lvds_source_options *options,
                                  lvds_source **source)
{
    return create(context, paths, count, &(lvds_trace_feed){0}, settings, options, source);
}

lvds_status lvds_source_open_feed(lvds_context *context, const lvds_trace_feed *feed,
                                  const lvds_settings *settings, lvds_source **source)
{
    return create(context, NULL, 0, feed, settings, NULL, source);
}

void lvds_source_free(lvds_source *source)
{
    if (!source)
        return;
    lvds_rewirer_free(source->rewirer);
    lvds_report_free(source->report);
    lvds_lookahead_release(&source->lookahead);
    lvds_trace_reader_release(&source->file);
    lvds_source_history_free(source->history);
    if (source->feed.free)
        source->feed.free(source->feed.self);
    lvds_settings_free(source->settings);
    free(source);
}

/* The run may be empty. */
static lvds_status read_run(lvds_source *source)
{
    lvds_context *context = source->context;
    lvds_trace_block *block = &source->block;
    LVDS_TRY(lvds_check_cancel(context));
    lvds_trace_block next;
    block->times = NULL; /* they go with the block, even if no other comes */
    lvds_status status = lvds_lookahead_play(context, &source->lookahead, &next);
    LVDS_TRY(status == LVDS_END ? read_traces(source, &next) : status);
    *block = next;
    size_t held = block->after_gap ? 0 : lvds_rewirer_held(source->rewirer);
    source->first_clock = (int64_t)lvds_rewirer_skipped(source->rewirer) - (int64_t)held;
    LVDS_TRY(lvds_rewirer_apply(source->rewirer, block, &source->symbols));
    if (!source->history)
        return LVDS_OK;
    return lvds_bit_log_add(context, &source->history->bits, block, held, source->symbols.clocks);
}

lvds_status lvds_source_read(lvds_source *source, const lvds_symbols **symbols)
{
    if (source->feed.read && source->feed.clocks == 0)
        return LVDS_END;
    do
        LVDS_TRY(read_run(source));
    while (source->symbols.clocks == 0);
    if (source->feed.read) {
        source->symbols.clocks = LVDS_MIN(source->symbols.clocks, source->feed.clocks);
        source->feed.clocks -= source->symbols.clocks;
    }
    *symbols = &source->symbols;
    return LVDS_OK;
}

double lvds_source_time(const lvds_source *source, size_t index)
{
    const lvds_trace_block *block = &source->block;
    int64_t clock = source->first_clock + (int64_t)index;
    if (!block->times)
        return block->start + (double)clock * block->period;
    int64_t nearest = LVDS_MIN(LVDS_MAX(clock, 0), (int64_t)block->clocks);
    return block->times[nearest] + (double)(clock - nearest) * block->period;
}

const int8_t *lvds_source_margins(const lvds_source *source, unsigned link, unsigned lane)
{
    return lvds_rewirer_margins(source->rewirer, link, lane);
}

lvds_status lvds_source_waveform(lvds_context *context, const lvds_source *source, unsigned link,
                                 int lane, uint64_t clock, lvds_waveform **waveform)
{
    const lvds_mode *mode = &source->reading.map.mode;
    *waveform = NULL;
    if (link >= mode->links || lane < LVDS_CLOCK_LANE || lane >= mode->mapping.lanes)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "there is no lane %d of link %u; the source has %u links of %u lanes",
                         lane, link, mode->links, mode->mapping.lanes);
    if (!source->history)
        return LVDS_END;
    return lvds_source_history_recall(context, source->history, link, lane, clock, waveform);
}

const lvds_mode *lvds_source_mode(const lvds_source *source)
{
    return &source->reading.map.mode;
}

const lvds_report *lvds_source_reading(const lvds_source *source)
{
    return source->report;
}

const lvds_link_map *lvds_source_map(const lvds_source *source)
{
    return &source->reading.map;
}

const lvds_link_map *lvds_source_candidate(const lvds_source *source, size_t index)
{
    return index < source->reading.candidate_count ? &source->reading.candidates[index] : NULL;
}

const char *lvds_source_channel(const lvds_source *source, int trace)
{
    const lvds_trace_info *info = source->info;
    return trace >= 0 && (size_t)trace < info->count ? info->traces[trace].name : NULL;
}

lvds_status lvds_source_describe_map(lvds_context *context, const lvds_source *source,
                                     const lvds_link_map *map, lvds_report **report)
{
    *report = NULL;
    LVDS_TRY(lvds_link_map_check(context, map, source->info));
    const lvds_report_subject subject = subject_of(source);
    return lvds_map_report(context, &subject, map, report);
}

const lvds_reading *lvds_source_detected(const lvds_source *source)
{
    return &source->reading;
}

const lvds_mode *lvds_source_stored(const lvds_source *source)
{
    return source->file.stream ? lvds_stream_mode(source->file.stream) : source->feed.stored;
}

const lvds_trace_info *lvds_source_traces(const lvds_source *source)
{
    return source->info;
}

bool lvds_source_was_given(const lvds_source *source, const char *setting)
{
    return lvds_setting_given(source->settings, setting);
}

void lvds_source_measure_all(lvds_source *source)
{
    if (source->file.receiver)
        lvds_receiver_measure_all(source->file.receiver);
}

const lvds_quality *lvds_source_quality(lvds_source *source)
{
    return source->file.receiver ? lvds_receiver_quality(source->file.receiver) : NULL;
}
