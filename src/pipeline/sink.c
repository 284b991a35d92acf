/* Joins the stages of an output: pacing, encoding, the choice of lines, faults, and the writer. */
#include <lvds/sink.h>

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/inject.h"
#include "base/number.h"
#include "link/mode.h"
#include "pipeline/sink.h"
#include "pipeline/sink_encode.h"
#include "pipeline/sink_loop.h"
#include "pipeline/sink_pace.h"
#include "pipeline/sink_spool.h"

enum { HUGE_SIZE = 100000000 };

struct lvds_sink {
    lvds_context *context;
    char *path;
    lvds_mode mode;
    lvds_settings *settings;
    lvds_output_plan plan;
    lvds_writer_job job;
    void *writer;
    lvds_symbol_spool *spool; /* if the writer can start only when the length is known */
    lvds_line_picker *picker;
    lvds_injector *injector;
    lvds_strip_encoder *encoder;
    lvds_pacer pacer;
    double clock_size;     /* about how many bytes a clock takes */
    uint64_t frame_clocks; /* that are written of each frame; 0 if unknown */
    uint64_t clocks;       /* written or spooled so far */
    uint64_t gaps;
    lvds_status stopped; /* why no more can be written, or LVDS_OK */
    bool finished;
};

static void announce_size(const lvds_sink *sink)
{
    const lvds_writer_job *job = &sink->job;
    double size = sink->clock_size * (double)(job->clocks ? job->clocks : sink->frame_clocks);
    bool compressed = lvds_ends_with(job->path, ".gz") || strcmp(job->format->name, "sr") == 0;
    bool varies = job->format->abilities & LVDS_WRITES_EDGES;
    if (size < HUGE_SIZE || sink->pacer.period > 0)
        return;
    double last_digit = pow(10, floor(log10(size)) - 1);
    lvds_note(sink->context, "the output will be %s %s%s%s", varies ? "up to about" : "about",
              lvds_si(round(size / last_digit) * last_digit, "B").text,
              job->clocks ? "" : " for each frame", compressed ? " before compression" : "");
}

static lvds_status open_writer(lvds_sink *sink)
{
    LVDS_TRY(sink->job.format->open(sink->context, &sink->job, &sink->writer));
    if (sink->job.format->clock_size)
        sink->clock_size = sink->job.format->clock_size(sink->writer);
    announce_size(sink);
    return LVDS_OK;
}

static void set_link_clock(lvds_sink *sink)
{
    lvds_mode *mode = &sink->mode;
    if (!lvds_setting_given(sink->settings, "link-clock"))
        return;
    size_t clocks = lvds_mode_frame_clocks(mode);
    mode->clock_hz = lvds_setting_number(sink->settings, "link-clock", 0);
    mode->rate = clocks ? mode->clock_hz / (double)clocks : 0;
    const lvds_panel *panel = lvds_settings_panel(sink->settings);
    if (!panel)
        return;
    lvds_limit clock = lvds_panel_limit(panel, LVDS_LIMIT_CLOCK, mode->links);
    lvds_limit rate = lvds_panel_limit(panel, LVDS_LIMIT_FRAME_RATE, mode->links);
    if (!lvds_limit_allows(&clock, mode->clock_hz) ||
        (clocks && !lvds_limit_allows(&rate, mode->rate)))
        lvds_warn(sink->context,
                  "--link-clock %s takes the clock or the frame rate outside %s's limits, which "
                  "`lvds panels` shows",
                  lvds_si(mode->clock_hz, "Hz").text, panel->name);
}

static lvds_status set_up(lvds_sink *sink, uint64_t frames)
{
    lvds_context *context = sink->context;
    const lvds_mode *mode = &sink->mode;
    lvds_writer_job *job = &sink->job;
    *job = (lvds_writer_job){sink->path, mode, sink->settings, .plan = &sink->plan};
    set_link_clock(sink);
    lvds_impairments impairments = {0};
    LVDS_TRY(lvds_writer_format_choose(context, sink->path, sink->settings, &job->format));
    LVDS_TRY(lvds_injector_create(context, mode, sink->settings, &sink->injector, &impairments));
    LVDS_TRY(lvds_output_plan_make(context, job, &impairments, &sink->plan));
    LVDS_TRY(lvds_line_picker_create(context, mode, sink->settings, &sink->picker));

    uint32_t lines = sink->picker ? lvds_line_picker_count(sink->picker) : mode->v.total;
    sink->clock_size = mode->links * mode->mapping.lanes;
    sink->frame_clocks = (uint64_t)lines * (mode->h.total / mode->links);
    if ((double)frames * (double)sink->frame_clocks * lvds_output_rows_per_clock(&sink->plan) >
        1e15)
        return lvds_fail(context, LVDS_ERROR_LIMIT,
                         "%" PRIu64 " frames are more than can be written", frames);
    job->clocks = frames * sink->frame_clocks;

    bool loops = lvds_loop_is_wanted(sink->settings);
    lvds_loop trial;
    if (loops && job->clocks)
        LVDS_TRY(lvds_loop_fit(context, job, job->clocks, sink->frame_clocks, &trial));
    if (loops || (job->format->abilities & LVDS_WRITES_LENGTH))
        LVDS_TRY(lvds_symbol_spool_create(context, mode, &sink->spool));
    LVDS_TRY(lvds_pacer_start(context, job, sink->spool != NULL, &sink->pacer));
    if (sink->pacer.limit && frames > sink->pacer.limit)
        job->clocks = sink->pacer.limit * sink->frame_clocks;
    return sink->spool ? LVDS_OK : open_writer(sink);
}

lvds_status lvds_sink_open(lvds_context *context, const char *path, const lvds_mode *mode,
                           uint64_t frames, const lvds_settings *settings, lvds_sink **sink)
{
    *sink = NULL;
    LVDS_TRY(lvds_mode_check_partial(context, mode));
    lvds_sink *made = lvds_alloc(context, 1, sizeof *made);
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->context = context;
    made->mode = *mode;
    made->path = lvds_copy_text(context, path, strlen(path));
    lvds_status status =
        made->path ? lvds_settings_copy(context, settings, &made->settings) : LVDS_ERROR_MEMORY;
    if (status == LVDS_OK)
        status = set_up(made, frames);
    if (status == LVDS_OK)
        *sink = made;
    else
        lvds_sink_free(made);
    return status;
}

static lvds_status deliver(void *user, const lvds_symbols *symbols)
{
    lvds_sink *sink = user;
    lvds_symbols faulty = {0};
    LVDS_TRY(lvds_check_cancel(sink->context));
    if (sink->injector) {
        LVDS_TRY(lvds_injector_apply(sink->injector, symbols, &faulty));
        symbols = &faulty;
    }
    sink->clocks += symbols->clocks;
    return sink->spool ? lvds_symbol_spool_add(sink->spool, symbols)
                       : sink->job.format->write(sink->writer, symbols);
}

/* A paced pipe is meant to run until its reader has had enough. */
static bool reader_is_done(const lvds_sink *sink, lvds_status status)
{
    return status == LVDS_ERROR_CLOSED && sink->pacer.period > 0;
}

static lvds_status conclude(lvds_sink *sink, lvds_status status)
{
    sink->stopped = status;
    return reader_is_done(sink, status) ? LVDS_END : status;
}

static lvds_status pick_lines(void *user, const lvds_symbols *symbols)
{
    lvds_sink *sink = user;
    return sink->picker ? lvds_line_picker_feed(sink->picker, symbols, deliver, sink)
                        : deliver(sink, symbols);
}

lvds_status lvds_sink_write(lvds_sink *sink, const lvds_symbols *symbols)
{
    if (sink->stopped != LVDS_OK)
        return conclude(sink, sink->stopped);
    if (symbols->after_gap && sink->clocks > 0 &&
        (sink->job.format->abilities & LVDS_WRITES_CHANNELS))
        lvds_warn_repeated(sink->context, &sink->gaps,
                           "%s: the format %s cannot mark the gap at clock %" PRIu64 "; .lvds can",
                           sink->path, sink->job.format->name, sink->clocks);
    return conclude(sink, lvds_pacer_feed(sink->context, &sink->pacer, symbols, pick_lines, sink));
}

static lvds_status deliver_with_progress(void *user, const lvds_symbols *symbols)
{
    const lvds_sink *sink = user;
    LVDS_TRY(deliver(user, symbols));
    if (sink->job.clocks && sink->pacer.period == 0)
        lvds_progress(sink->context, (uint64_t)((double)sink->clocks * sink->clock_size),
                      (uint64_t)((double)sink->job.clocks * sink->clock_size));
    return LVDS_OK;
}

static lvds_status encode_frame(lvds_sink *sink, const lvds_picture *picture)
{
    if (!sink->encoder) {
        /* Not said of symbols, whose source may have needed the rate. */
        if (lvds_setting_given(sink->settings, "sample-rate") && !sink->plan.sampled)
            lvds_warn(sink->context, "--sample-rate is ignored: this output is not a waveform");
        LVDS_TRY(
            lvds_strip_encoder_create(sink->context, &sink->mode, sink->picker, &sink->encoder));
    }
    LVDS_TRY(lvds_pacer_wait(sink->context, &sink->pacer));
    LVDS_TRY(lvds_strip_encoder_run(sink->encoder, picture, deliver_with_progress, sink));
    lvds_pacer_sent(&sink->pacer, lvds_pacer_now());
    return LVDS_OK;
}

lvds_status lvds_sink_write_picture(lvds_sink *sink, const lvds_picture *picture)
{
    return conclude(sink, sink->stopped == LVDS_OK ? encode_frame(sink, picture) : sink->stopped);
}

static lvds_status write_spooled(lvds_sink *sink)
{
    lvds_loop loop = {sink->clocks, 1};
    if (lvds_loop_is_wanted(sink->settings)) {
        uint64_t clocks =
            lvds_loop_whole_part(sink->context, &sink->mode, sink->clocks, sink->frame_clocks);
        LVDS_TRY(lvds_loop_fit(sink->context, &sink->job, clocks, sink->frame_clocks, &loop));
        lvds_loop_apply(sink->context, &loop, &sink->plan);
    }
    sink->job.clocks = loop.clocks * loop.repeats;
    LVDS_TRY(open_writer(sink));
    for (uint64_t i = 0; i < loop.repeats; i++)
        LVDS_TRY(lvds_symbol_spool_replay(sink->spool, loop.clocks, sink->job.format->write,
                                          sink->writer));
    return LVDS_OK;
}

static lvds_status finish(lvds_sink *sink)
{
    if (sink->stopped < LVDS_OK)
        return sink->stopped;
    if (sink->clocks == 0)
        return lvds_fail(sink->context, LVDS_ERROR_INPUT, "%s: there is nothing to write%s",
                         sink->path,
                         sink->picker ? "; --lines counts from the start of a frame, and the input "
                                        "has none that reaches those lines"
                                      : "");
    if (sink->spool)
        LVDS_TRY(write_spooled(sink));
    return sink->job.format->finish(sink->writer);
}

lvds_status lvds_sink_finish(lvds_sink *sink)
{
    lvds_status status = sink->finished ? LVDS_OK : finish(sink);
    sink->finished = status == LVDS_OK;
    sink->stopped = sink->finished ? LVDS_END : status;
    return reader_is_done(sink, status) ? LVDS_OK : status;
}

void lvds_sink_free(lvds_sink *sink)
{
    if (!sink)
        return;
    /* Here, so that a run that was interrupted is reported too. */
    lvds_pacer_report(sink->context, &sink->pacer);
    if (sink->writer)
        sink->job.format->close(sink->writer);
    lvds_strip_encoder_free(sink->encoder);
    lvds_injector_free(sink->injector);
    lvds_line_picker_free(sink->picker);
    lvds_symbol_spool_free(sink->spool);
    lvds_settings_free(sink->settings);
    free(sink->path);
    free(sink);
}
