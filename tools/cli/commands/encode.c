/* lvds encode: pictures to a stream of symbols or a generator's file. */
#include "cli.h"

typedef struct encoding {
    cli *run;
    lvds_picture_reader *reader;
    lvds_sink *sink;
    uint64_t frames; /* to write; 0 for no set number */
    bool loops;      /* the pictures start again when they run out */
    bool still;      /* there is only one, so it need not be read again */
    uint64_t written;
} encoding;

static lvds_status next_picture(encoding *job, const lvds_picture **picture)
{
    if (job->loops && job->still)
        return LVDS_OK;
    lvds_status status = lvds_picture_reader_next(job->reader, picture);
    if (status != LVDS_END || !job->loops)
        return status;
    if (lvds_picture_reader_rewind(job->reader) == LVDS_OK)
        return lvds_picture_reader_next(job->reader, picture);
    /* A pipe cannot start again, but the reader holds on to its last PNG. */
    job->still = job->written == 1 && !lvds_settings_get(job->run->settings, "raw");
    if (job->still)
        return LVDS_OK;
    if (job->frames)
        cli_warn(job->run, "the pipe ended after %llu of the %llu frames asked for",
                 (unsigned long long)job->written, (unsigned long long)job->frames);
    return LVDS_END;
}

static lvds_status encode(encoding *job, const char *output)
{
    cli *run = job->run;
    const lvds_picture *picture = NULL;
    lvds_mode mode;
    CLI_TRY(lvds_picture_reader_next(job->reader, &picture));
    CLI_TRY(
        lvds_settings_mode(run->context, run->settings, picture->width, picture->height, &mode));
    uint64_t pictures = lvds_picture_reader_count(job->reader);
    job->still = pictures == 1;
    job->loops = job->frames > 0 || lvds_settings_get(run->settings, "realtime");
    CLI_TRY(lvds_sink_open(run->context, output, &mode, job->loops ? job->frames : pictures,
                           run->settings, &job->sink));
    lvds_status status = LVDS_OK;
    while (status == LVDS_OK) {
        status = lvds_sink_write_picture(job->sink, picture);
        if (status == LVDS_OK)
            status = ++job->written == job->frames ? LVDS_END : next_picture(job, &picture);
    }
    return status == LVDS_END ? lvds_sink_finish(job->sink) : status;
}

static lvds_status run_encode(cli *run)
{
    encoding job = {.run = run};
    const char *output = NULL;
    CLI_TRY(cli_require(run, "output", &output));
    CLI_TRY(cli_count(run, "frames", 1, &job.frames));
    CLI_TRY(cli_forward(run, "lanes", "out-channels"));
    CLI_TRY(cli_forward(run, "invert", "out-invert"));
    CLI_TRY(lvds_picture_reader_open(run->context, run->operands, run->operand_count, run->settings,
                                     &job.reader));
    lvds_status status = encode(&job, output);
    lvds_sink_free(job.sink);
    lvds_picture_reader_free(job.reader);
    return status;
}

const cli_command cli_encode_command = {
    .name = "encode",
    .operands = "IMAGE... -o OUT",
    .summary = "Turn pictures into lane streams or a generator's file",
    .description =
        "Encodes PNG files or headerless video as the symbols of each lane, blanking "
        "included. Without a panel it uses vesa-24, one link, 60 Hz and the picture's size.",
    .examples =
        (const char *const[]){
            "lvds encode picture.png -o stream.lvds",
            "lvds encode picture.png --panel v320bj3 --fit scale --format lanes -o lanes",
            "ffmpeg -i clip.mp4 -s 1920x1080 -pix_fmt rgb24 -f rawvideo - |\n"
            "    lvds encode - --raw rgb24 --panel 1080p120-dual -o clip.lvds",
            NULL},
    .groups = (const char *const[]){"mode", "timing", "picture-in", "output", "fault", NULL},
    .options =
        (const lvds_option[]){
            {"output", "OUT", "Where to write. Its extension chooses the format; - is .lvds."},
            {"frames", "N", "Write N frames, repeating the pictures if they run out."},
            {"lanes", "CH,...", "The same as --out-channels."},
            {"invert", "CH,...", "The same as --out-invert."},
            {0},
        },
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run_encode,
};
