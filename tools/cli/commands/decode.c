/* lvds decode: a capture or stream to pictures. */
#include <string.h>
#include <strings.h>

#include "cli.h"

typedef struct decoding {
    cli *run;
    lvds_picture_writer *writer;
    uint64_t first;  /* complete frames to pass over */
    uint64_t frames; /* to write; 0 for all */
    bool partial;    /* frames that are not complete count too */
    uint64_t seen;
    uint64_t written;
    uint64_t left_out;
    lvds_picture longest; /* the largest frame that is not complete, in case none is */
    uint64_t longest_clocks;
    uint32_t longest_lines;
    lvds_picture turned;
} decoding;

static lvds_status copy_picture(cli *run, const lvds_picture *from, lvds_picture *to)
{
    lvds_picture_release(to);
    CLI_TRY(lvds_picture_alloc(run->context, from->width, from->height, from->format, to));
    for (ptrdiff_t y = 0; y < from->height; y++)
        memcpy(to->pixels + y * to->stride, from->pixels + y * from->stride,
               from->width * lvds_pixel_size(from->format));
    return LVDS_OK;
}

static lvds_status put_picture(decoding *job, const lvds_picture *picture)
{
    job->written++;
    if (!cli_value(job->run, "rotate"))
        return lvds_picture_writer_put(job->writer, picture);
    CLI_TRY(copy_picture(job->run, picture, &job->turned));
    for (uint32_t y = 0; y < picture->height; y++) {
        for (uint32_t x = 0; x < picture->width; x++) {
            uint16_t rgb[3];
            lvds_picture_get(picture, x, y, rgb);
            lvds_picture_set(&job->turned, picture->width - 1 - x, picture->height - 1 - y, rgb);
        }
    }
    return lvds_picture_writer_put(job->writer, &job->turned);
}

/* Keeps the frame if it has more pixels than the one kept so far. Video needs the whole size, but a
 * PNG gets only the rows that the capture reaches. */
static lvds_status keep_if_longest(decoding *job, const lvds_frame *frame)
{
    uint64_t clocks = 0;
    uint32_t top = 0;
    uint32_t end = 0;
    for (uint32_t y = 0; y < frame->picture.height; y++) {
        top = clocks == 0 ? y : top;
        end = frame->lines[y].clocks > 0 ? y + 1 : end;
        clocks += frame->lines[y].clocks;
    }
    if (clocks <= job->longest_clocks)
        return LVDS_OK;
    job->longest_clocks = clocks;
    job->longest_lines = end - top;
    lvds_picture part = frame->picture;
    if (!lvds_settings_get(job->run->settings, "raw")) {
        part.pixels += (ptrdiff_t)top * part.stride;
        part.height = end - top;
    }
    return copy_picture(job->run, &part, &job->longest);
}

static lvds_status on_frame(void *user, const lvds_frame *frame)
{
    decoding *job = user;
    if (!frame->complete && !job->partial) {
        job->left_out++;
        return job->seen == 0 ? keep_if_longest(job, frame) : LVDS_OK;
    }
    lvds_picture_release(&job->longest);
    if (job->seen++ < job->first)
        return LVDS_OK;
    CLI_TRY(put_picture(job, &frame->picture));
    return job->written == job->frames ? LVDS_END : LVDS_OK;
}

static lvds_status conclude(decoding *job)
{
    cli *run = job->run;
    const char *name = cli_capture_name(run);
    if (job->written == 0 && job->first > 0)
        return cli_fail(
            run, "%s: --first %llu is past the end: there are %llu complete frames, counted from 0",
            name, (unsigned long long)job->first, (unsigned long long)job->seen);
    if (job->written == 0 && !job->longest.pixels)
        return cli_fail(run,
                        "%s: DE marks no line, so there are no pixels; capture for longer, or "
                        "check the wiring with 'lvds channels' and 'lvds analyze'",
                        name);
    if (job->written == 0) {
        cli_warn(run, "%s: no complete frame; writing the partial one, %u line%s of %u pixels",
                 name, job->longest_lines, job->longest_lines == 1 ? "" : "s", job->longest.width);
        CLI_TRY(put_picture(job, &job->longest));
    } else if (job->written < job->frames) {
        cli_warn(run, "%s: ends after %llu of the %llu frames asked for", name,
                 (unsigned long long)job->written, (unsigned long long)job->frames);
    } else if (job->left_out > 0 && job->frames == 0) {
        cli_note(run,
                 "left out %llu frame%s that the capture holds only in part; --partial writes such "
                 "frames",
                 (unsigned long long)job->left_out, job->left_out == 1 ? "" : "s");
    }
    return lvds_picture_writer_finish(job->writer);
}

static lvds_status decode(decoding *job)
{
    cli *run = job->run;
    if (!lvds_picture_writer_is_sequence(job->writer)) {
        if (job->frames > 1)
            return cli_fail(run, "one PNG holds one frame; for more, use -o f%%04d.png or --raw");
        job->frames = 1;
    }
    lvds_source *source = NULL;
    lvds_decoder *decoder = NULL;
    CLI_TRY(cli_open_source(run, &source));
    const lvds_mode *mode = lvds_source_mode(source);
    lvds_pixel_format format = lvds_picture_writer_format(job->writer, mode->mapping.depth);
    lvds_status status = lvds_decoder_create(run->context, mode, format, on_frame, job, &decoder);
    if (status == LVDS_OK)
        status = cli_feed_decoder(source, decoder);
    lvds_decoder_free(decoder);
    lvds_source_free(source);
    return status < 0 ? status : conclude(job);
}

static lvds_status run_decode(cli *run)
{
    decoding job = {.run = run, .partial = cli_value(run, "partial")};
    const char *output = NULL;
    const char *format = cli_value(run, "format");
    if (format && strcasecmp(format, "png") != 0)
        return cli_fail(run, "decode writes PNG, or video with --raw; 'lvds convert' writes %s",
                        format);
    CLI_TRY(cli_require(run, "output", &output));
    CLI_TRY(cli_count(run, "first", 0, &job.first));
    CLI_TRY(cli_count(run, "frames", 1, &job.frames));
    CLI_TRY(lvds_picture_writer_open(run->context, output, run->settings, &job.writer));
    lvds_status status = decode(&job);
    lvds_picture_writer_free(job.writer);
    lvds_picture_release(&job.longest);
    lvds_picture_release(&job.turned);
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
            "lvds decode sim.vcd --mapping jeida-18 --clock clk --lanes d0,d1,d2 -o f%04d.png",
            "lvds decode clip.lvds --raw rgb24 -o - |\n"
            "    ffplay -f rawvideo -pixel_format rgb24 -video_size 1920x1080 -",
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
            {"format", "png", "The output format, which is PNG unless --raw is given."},
            {0},
        },
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run_decode,
};
