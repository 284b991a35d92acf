#include "pipeline/sink_pace.h"

#include <inttypes.h>
#include <math.h>
#include <time.h>

#include "base/number.h"
#include "link/mode.h"

/* A short delay is made up, to keep the mean rate. After a longer stall the schedule starts anew,
 * so that the reader gets no flood. */
enum { MAX_FRAMES_BEHIND = 4 };

lvds_status lvds_pacer_start(lvds_context *context, const lvds_writer_job *job, bool deferred,
                             lvds_pacer *pacer)
{
    double duration = lvds_setting_number(job->settings, "duration", 0);
    double clock_hz = lvds_mode_clock_hz(job->mode);
    *pacer = (lvds_pacer){.frame_clocks = lvds_mode_frame_clocks(job->mode)};
    if (!lvds_setting_given(job->settings, "realtime"))
        return duration == 0 ? LVDS_OK
                             : lvds_fail(context, LVDS_ERROR_USAGE,
                                         "--duration needs --realtime; without it, use --frames");
    if (deferred)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "--realtime cannot go with mif, --memory-depth or --granularity, which "
                         "write only when the whole length is known");
    if (pacer->frame_clocks == 0 || clock_hz == 0)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "--realtime needs the frame rate, which the input does not tell; give "
                         "--panel, or --total and --rate");
    if (job->clocks == 0 && duration == 0 && !lvds_is_stream_path(job->path))
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "%s is not a pipe, so --realtime would fill the disk; make it one with "
                         "mkfifo, or give --frames or --duration",
                         job->path);
    pacer->period = (double)pacer->frame_clocks / clock_hz;
    if (duration > 0)
        pacer->limit = (uint64_t)fmax(round(duration / pacer->period), 1);
    return LVDS_OK;
}

double lvds_pacer_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

lvds_status lvds_pacer_wait(lvds_context *context, lvds_pacer *pacer)
{
    const double longest_nap = 0.1; /* so that cancelling is seen */
    if (pacer->frames == 0)
        pacer->due = lvds_pacer_now();
    for (double left; (left = pacer->due - lvds_pacer_now()) > 0;) {
        LVDS_TRY(lvds_check_cancel(context));
        nanosleep(&(struct timespec){.tv_nsec = lround(fmin(left, longest_nap) * 1e9)}, NULL);
    }
    return pacer->limit && pacer->frames >= pacer->limit ? LVDS_END : LVDS_OK;
}

void lvds_pacer_sent(lvds_pacer *pacer, double now)
{
    pacer->frames++;
    pacer->due += pacer->period;
    pacer->late += now > pacer->due;
    if (now > pacer->due + MAX_FRAMES_BEHIND * pacer->period)
        pacer->due = now;
}

lvds_status lvds_pacer_feed(lvds_context *context, lvds_pacer *pacer, const lvds_symbols *symbols,
                            lvds_symbols_handler handler, void *user)
{
    if (pacer->period == 0)
        return handler(user, symbols);
    for (size_t done = 0; done < symbols->clocks;) {
        if (pacer->clocks == 0)
            LVDS_TRY(lvds_pacer_wait(context, pacer));
        size_t clocks = LVDS_MIN(symbols->clocks - done, pacer->frame_clocks - pacer->clocks);
        lvds_symbols part = lvds_symbols_slice(symbols, done, clocks);
        part.after_gap = symbols->after_gap && done == 0;
        LVDS_TRY(handler(user, &part));
        done += clocks;
        pacer->clocks = (pacer->clocks + clocks) % pacer->frame_clocks;
        if (pacer->clocks == 0)
            lvds_pacer_sent(pacer, lvds_pacer_now());
    }
    return LVDS_OK;
}

void lvds_pacer_report(lvds_context *context, const lvds_pacer *pacer)
{
    if (pacer->period == 0 || pacer->frames == 0)
        return;
    (pacer->late ? lvds_warn : lvds_note)(
        context, "sent %" PRIu64 " frame%s at %s, %" PRIu64 " late", pacer->frames,
        pacer->frames == 1 ? "" : "s", lvds_si(1 / pacer->period, "Hz").text, pacer->late);
}
