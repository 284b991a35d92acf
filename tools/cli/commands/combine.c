/* lvds combine: one frame from many frames, or several takes, of a still picture. */
#include <string.h>

#include "cli.h"

typedef struct combining {
    cli *run;
    lvds_source *source;
    lvds_report *report;
    lvds_picture_writer *writer; /* either this */
    lvds_sink *sink;             /* or this */
    bool has_picture;
} combining;

static lvds_status on_frame(void *user, const lvds_frame *frame)
{
    combining *job = user;
    job->has_picture = true;
    CLI_TRY(lvds_picture_writer_put(job->writer, &frame->picture));
    return LVDS_END;
}

static lvds_status write_picture(combining *job)
{
    const lvds_mode *mode = lvds_source_mode(job->source);
    lvds_pixel_format format = lvds_picture_writer_format(job->writer, mode->mapping.depth);
    lvds_decoder *decoder = NULL;
    CLI_TRY(lvds_decoder_create(job->run->context, mode, format, on_frame, job, &decoder));
    lvds_status status = cli_feed_decoder(job->source, decoder);
    lvds_decoder_free(decoder);
    if (status < 0)
        return status;
    if (!job->has_picture)
        return cli_fail(job->run,
                        "%s: DE marks no line, so there are no pixels; check --lanes and --mapping",
                        cli_capture_name(job->run));
    return lvds_picture_writer_finish(job->writer);
}

static lvds_status write_symbols(combining *job, const char *output)
{
    cli *run = job->run;
    const lvds_symbols *symbols = NULL;
    lvds_status status = lvds_sink_open(run->context, output, lvds_source_mode(job->source), 1,
                                        run->settings, &job->sink);
    while (status == LVDS_OK && (status = lvds_source_read(job->source, &symbols)) == LVDS_OK)
        status = lvds_sink_write(job->sink, symbols);
    return status < 0 ? status : lvds_sink_finish(job->sink);
}

static void tell_votes(const combining *job)
{
    const lvds_report *report = job->report;
    double frames = 0;
    for (size_t take = 0; take < lvds_report_count(report, "takes"); take++)
        frames += lvds_report_number(report, "takes/%zu/frames", take);
    if (!cli_print_json(job->run, report))
        cli_note(job->run, "%.0f frames have voted, and leave %.0f of %.0f bits weak", frames,
                 lvds_report_number(report, "weak_bits"), lvds_report_number(report, "bits"));
}

static lvds_status combine(combining *job, const char *output)
{
    cli *run = job->run;
    if (cli_value(run, "json") && strcmp(output, "-") == 0)
        return cli_fail(run,
                        "--json and -o - both go to standard output; write the frame to a file");
    if (cli_wants_pictures(run, output))
        CLI_TRY(lvds_picture_writer_open(run->context, output, run->settings, &job->writer));
    CLI_TRY(lvds_combine(run->context, run->operands, run->operand_count, run->settings,
                         &job->source, &job->report));
    cli_tell_reading(run, job->source);
    CLI_TRY(job->writer ? write_picture(job) : write_symbols(job, output));
    tell_votes(job);
    return LVDS_OK;
}

static lvds_status run_combine(cli *run)
{
    combining job = {.run = run};
    const char *output = NULL;
    CLI_TRY(cli_require(run, "output", &output));
    lvds_status status = combine(&job, output);
    lvds_sink_free(job.sink);
    lvds_picture_writer_free(job.writer);
    lvds_report_free(job.report);
    lvds_source_free(job.source);
    return status;
}

const cli_command cli_combine_command = {
    .name = "combine",
    .operands = "TAKE... -o OUT",
    .summary = "Make one frame from many frames, or takes, of a still picture",
    .description =
        "Lets the frames of a still picture vote on each bit, which mends noise and sampling down "
        "to 0.55 samples a bit. A take is a file or a folder. Several takes each hold the lane "
        "with "
        "DE and some others, and a.D1 names the channel D1 of a.sr.",
    .examples =
        (const char *const[]){
            "lvds combine slow.sr -o picture.png", "lvds combine a.csv b.csv c.csv -o picture.png",
            "lvds combine a.csv b.csv --lanes a.CH2,b.CH2,a.CH1 -o frame.lvds", NULL},
    .groups =
        (const char *const[]){"mode", "signal", "wiring", "capture", "picture-out", "output", NULL},
    .options =
        (const lvds_option[]){
            {"output", "OUT", "A PNG, or any output format."},
            {"json", NULL, "Print the count of weak bits, and of each take's frames, as JSON."},
            {0}},
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run_combine,
};
