/* lvds decode: a capture or stream to pictures. */
#include <string.h>
#include <strings.h>

#include "candidate_sheet.h"

static lvds_status conclude(const frame_choice *job)
{
    cli *run = job->run;
    const char *name = cli_capture_name(run);
    if (job->taken == 0 && job->first > 0)
        return cli_fail(
            run, "%s: --first %llu is past the end: there are %llu complete frames, counted from 0",
            name, (unsigned long long)job->first, (unsigned long long)job->seen);
    if (job->taken == 0)
        return cli_fail(run,
                        "%s: DE marks no line, so there are no pixels; capture for longer, or "
                        "check the wiring with 'lvds channels' and 'lvds analyze'",
                        name);
    if (job->partial_lines > 0) {
        cli_warn(run, "%s: no complete frame; writing the partial one, %u line%s of %u pixels",
                 name, job->partial_lines, job->partial_lines == 1 ? "" : "s", job->partial_width);
    } else if (job->taken < job->frames) {
        cli_warn(run, "%s: ends after %llu of the %llu frames asked for", name,
                 (unsigned long long)job->taken, (unsigned long long)job->frames);
    } else if (job->left_out > 0 && job->frames == 0) {
        cli_note(run,
                 "left out %llu frame%s that the capture holds only in part; --partial writes such "
                 "frames",
                 (unsigned long long)job->left_out, job->left_out == 1 ? "" : "s");
    }
    return job->writer ? lvds_picture_writer_finish(job->writer) : LVDS_OK;
}

static lvds_status decode_source(frame_choice *job, lvds_source *source)
{
    const char *sheet_path = cli_value(job->run, "candidates");
    CLI_TRY(frame_choice_decode(job, source));
    CLI_TRY(conclude(job));
    if (sheet_path)
        CLI_TRY(candidate_sheet_write(job, source, sheet_path));
    cli_print_json(job->run, lvds_source_reading(source));
    return LVDS_OK;
}

static lvds_status decode(frame_choice *job)
{
    if (!job->writer || !lvds_picture_writer_is_sequence(job->writer)) {
        if (job->frames > 1)
            return cli_fail(job->run,
                            "one PNG holds one frame; for more, use -o f%%04d.png or --raw");
        job->frames = 1;
    }
    lvds_source *source = NULL;
    CLI_TRY(cli_open_source(job->run, &source));
    lvds_status status = decode_source(job, source);
    lvds_source_free(source);
    return status;
}

static lvds_status check_outputs(cli *run)
{
    const char *output = cli_value(run, "output");
    const char *format = cli_value(run, "format");
    const char *sheet_path = cli_value(run, "candidates");
    if (format && strcasecmp(format, "png") != 0)
        return cli_fail(run, "decode writes PNG, or video with --raw; 'lvds convert' writes %s",
                        format);
    if (output && strcmp(output, "-") == 0 && cli_value(run, "json"))
        return cli_fail(run, "--json and -o - both need standard output; give -o a file's name");
    return sheet_path ? candidate_sheet_check(run, sheet_path)
                      : cli_require(run, "output", &output);
}

static lvds_status run_decode(cli *run)
{
    lvds_picture first = {0};
    frame_choice job = {run, .copy = cli_value(run, "candidates") ? &first : NULL};
    const char *output = cli_value(run, "output");
    CLI_TRY(check_outputs(run));
    CLI_TRY(cli_count(run, "first", 0, &job.first));
    CLI_TRY(cli_count(run, "frames", 1, &job.frames));
    if (output)
        CLI_TRY(lvds_picture_writer_open(run->context, output, run->settings, &job.writer));
    lvds_status status = decode(&job);
    lvds_picture_writer_free(job.writer);
    lvds_picture_release(&first);
    return status;
}

const cli_command cli_decode_command = {
    .name = "decode",
    .operands = "CAPTURE... -o OUT",
    .summary = "Turn a capture or stream into pictures",
    .description =
        "Decodes a capture, a .lvds stream or a lane folder, and detects whatever is not "
        "given. Several files are the channels of one capture. With no complete frame it "
        "writes the lines there are.",
    .examples =
        (const char *const[]){
            "lvds decode capture.sr -o picture.png",
            "lvds decode capture.sr --candidates sheet.png",
            "lvds decode sim.vcd --mapping jeida-18 --clock clk --lanes d0,d1,d2 -o f%04d.png",
            ("lvds decode clip.lvds --raw rgb24 -o - |\n"
             "    ffplay -f rawvideo -pixel_format rgb24 -video_size 1920x1080 -"),
            NULL},
    .groups = (const char *const[]){"mode", "signal", "wiring", "capture", "picture-out", NULL},
    .options =
        (const lvds_option[]){
            {"output", "OUT",
             "A PNG for the first complete frame; a name such as f%04d.png for all."},
            {"first", "N", "Start at complete frame N, counted from 0."},
            {"frames", "N", "Write N frames at most."},
            {"partial", NULL, "Also count and write frames that the capture holds only in part."},
            {"rotate", NULL, "Turn the picture by 180 degrees, as a panel's RPF strap does."},
            {"candidates", "FILE",
             "Draw the chosen reading and its rivals side by side in a PNG, and print the options "
             "of each. -o may then be left out."},
            {"json", NULL, "Print how the capture was read, and the candidates, as JSON."},
            {"format", "png", "The output format, which is PNG unless --raw is given."},
            {0},
        },
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run_decode,
};
