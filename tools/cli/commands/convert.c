/* lvds convert: any input format to any output format, by way of symbols. */
#include "frame_window.h"

typedef struct conversion {
    cli *run;
    lvds_source *source;
    lvds_sink *sink;
    bool picks; /* only some frames are wanted */
    uint64_t first;
    uint64_t frames;
    frame_window *window;
    uint64_t clocks; /* read */
} conversion;

static lvds_status copy_symbols(conversion *job)
{
    for (;;) {
        const lvds_symbols *symbols = NULL;
        CLI_TRY(lvds_source_read(job->source, &symbols));
        job->clocks += symbols->clocks;
        CLI_TRY(job->picks ? frame_window_feed(job->window, symbols)
                           : lvds_sink_write(job->sink, symbols));
    }
}

static lvds_status finish_picking(conversion *job)
{
    const char *name = cli_capture_name(job->run);
    window_outcome outcome = WINDOW_MISSED;
    CLI_TRY(frame_window_finish(job->window, &outcome));
    if (outcome == WINDOW_MISSED)
        return cli_fail(
            job->run,
            "%s: ends before frame %llu starts; leave out --first and --frames to get all of it",
            name, (unsigned long long)job->first);
    if (outcome == WINDOW_CUT_SHORT)
        cli_warn(job->run, "%s: ends before the last of the %llu frames asked for is over", name,
                 (unsigned long long)job->frames);
    return LVDS_OK;
}

static lvds_status convert(conversion *job, const char *output)
{
    cli *run = job->run;
    CLI_TRY(cli_open_source(run, &job->source));
    const lvds_mode *mode = lvds_source_mode(job->source);
    if (job->picks && (mode->h.active == 0 || mode->h.total == 0))
        return cli_fail(run,
                        "%s: no two whole lines to tell frames by; give --size and --total, or "
                        "leave out --first and --frames",
                        cli_capture_name(run));
    CLI_TRY(lvds_sink_open(run->context, output, mode, 0, run->settings, &job->sink));
    if (job->picks)
        CLI_TRY(frame_window_open(run, mode, job->first, job->frames, job->sink, &job->window));
    lvds_status status = copy_symbols(job);
    if (status != LVDS_END)
        return status;
    if (job->picks)
        CLI_TRY(finish_picking(job));
    if (job->clocks == 0)
        return cli_fail(run, "%s: holds no symbols; capture for longer", cli_capture_name(run));
    return lvds_sink_finish(job->sink);
}

static lvds_status run_convert(cli *run)
{
    conversion job = {.run = run, .picks = cli_value(run, "first") || cli_value(run, "frames")};
    const char *output = NULL;
    CLI_TRY(cli_require(run, "output", &output));
    CLI_TRY(cli_count(run, "first", 0, &job.first));
    CLI_TRY(cli_count(run, "frames", 1, &job.frames));
    lvds_status status = convert(&job, output);
    frame_window_free(job.window);
    lvds_sink_free(job.sink);
    lvds_source_free(job.source);
    return status;
}

const cli_command cli_convert_command = {
    .name = "convert",
    .operands = "CAPTURE... -o OUT",
    .summary = "Turn any input format into any output format",
    .description =
        "Recovers the symbols of a capture or stream and writes them in another format. "
        "The options of the mode say how to read the input; the symbols are not changed.",
    .examples = (const char *const[]){"lvds convert capture.sr -o capture.lvds",
                                      "lvds convert capture.sr --frames 1 -o replay.vcd",
                                      "lvds convert capture.sr --format text -o - | less", NULL},
    .groups = (const char *const[]){"mode", "signal", "wiring", "capture", "output", "fault", NULL},
    .options =
        (const lvds_option[]){
            {"output", "OUT", "Where to write. Its extension chooses the format; - is .lvds."},
            {"first", "N", "Start at complete frame N, counted from 0."},
            {"frames", "N", "Write N whole frames, cut in the vertical blanking."},
            {0},
        },
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run_convert,
};
