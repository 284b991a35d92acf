/* lvds pattern: a test pattern, as pictures or in any output format. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "cli.h"

/* Wide enough for every 10-bit code, and it divides over any number of links. */
enum { DEFAULT_WIDTH = 1024, DEFAULT_HEIGHT = 768 };

typedef struct pattern_job {
    const char *name;
    const char *path;
    uint64_t frames; /* 0 for as many as the output takes */
    lvds_mode mode;
    lvds_picture picture;
    lvds_picture_writer *writer; /* either this */
    lvds_sink *sink;             /* or this */
} pattern_job;

static void list_patterns(void)
{
    const lvds_pattern_info *pattern = NULL;
    for (size_t i = 0; (pattern = lvds_pattern_at(i)); i++) {
        char usage[64];
        snprintf(usage, sizeof usage, "%s%s%s%s", pattern->name, pattern->argument ? "[:" : "",
                 pattern->argument ? pattern->argument : "", pattern->argument ? "]" : "");
        printf("%-28s%s%s\n", usage, pattern->reveals, pattern->animated ? " (animated)" : "");
    }
}

static lvds_status refuse_link_options(cli *run, const char *group)
{
    const lvds_option *option = NULL;
    for (size_t i = 0; (option = lvds_option_at(group, i)); i++) {
        const char *value = lvds_settings_get(run->settings, option->name);
        if (value && (strcmp(option->name, "format") != 0 || strcasecmp(value, "png") != 0))
            return cli_fail(run,
                            "--%s applies to what is sent on the link, not to a picture; leave it "
                            "out, or write a stream such as out.lvds",
                            option->name);
    }
    return LVDS_OK;
}

static lvds_status draw(const cli *run, const pattern_job *j, uint64_t frame)
{
    return lvds_pattern_draw(run->context, j->name, &j->mode, frame, &j->picture);
}

/* The first frame is drawn before anything is opened, since opening a pipe waits for a reader. */
static lvds_status open_sink(cli *run, pattern_job *j)
{
    lvds_pixel_format format = j->mode.mapping.depth > 8 ? LVDS_RGB48LE : LVDS_RGB24;
    CLI_TRY(
        lvds_picture_alloc(run->context, j->mode.h.active, j->mode.v.active, format, &j->picture));
    CLI_TRY(draw(run, j, 0));
    return lvds_sink_open(run->context, j->path, &j->mode, j->frames, run->settings, &j->sink);
}

static lvds_status open_pictures(cli *run, pattern_job *j)
{
    CLI_TRY(refuse_link_options(run, "output"));
    CLI_TRY(refuse_link_options(run, "fault"));
    CLI_TRY(lvds_picture_writer_open(run->context, j->path, run->settings, &j->writer));
    if (j->frames > 1 && !lvds_picture_writer_is_sequence(j->writer))
        return cli_fail(run, "%s holds one frame; number the files, as in -o frame%%04d.png",
                        j->path);
    lvds_pixel_format format = lvds_picture_writer_format(j->writer, j->mode.mapping.depth);
    if (j->mode.mapping.depth > 8 && format != LVDS_RGB48LE)
        cli_warn(run, "this pixel format keeps 8 of the %u bits; --raw rgb48le keeps them all",
                 j->mode.mapping.depth);
    CLI_TRY(
        lvds_picture_alloc(run->context, j->mode.h.active, j->mode.v.active, format, &j->picture));
    return draw(run, j, 0);
}

static lvds_status write_frames(cli *run, pattern_job *j)
{
    CLI_TRY(cli_wants_pictures(run, j->path) ? open_pictures(run, j) : open_sink(run, j));
    bool animated = lvds_pattern_find(j->name)->animated;
    lvds_status status = LVDS_OK;
    for (uint64_t frame = 0; status == LVDS_OK && (j->frames == 0 || frame < j->frames); frame++) {
        if (animated && frame > 0)
            CLI_TRY(draw(run, j, frame));
        status = j->sink ? lvds_sink_write_picture(j->sink, &j->picture)
                         : lvds_picture_writer_put(j->writer, &j->picture);
    }
    if (status < LVDS_OK)
        return status;
    return j->sink ? lvds_sink_finish(j->sink) : lvds_picture_writer_finish(j->writer);
}

static lvds_status run_pattern(cli *run)
{
    if (run->operand_count == 0) {
        if (cli_value(run, "output"))
            return cli_fail(run, "name the pattern to write; `lvds pattern` lists them");
        list_patterns();
        return LVDS_OK;
    }
    pattern_job j = {.name = run->operands[0],
                     .frames = !lvds_settings_get(run->settings, "realtime")};
    CLI_TRY(cli_require(run, "output", &j.path));
    CLI_TRY(cli_count(run, "frames", 1, &j.frames));
    CLI_TRY(cli_forward(run, "lanes", "out-channels"));
    CLI_TRY(cli_forward(run, "invert", "out-invert"));
    CLI_TRY(
        lvds_settings_mode(run->context, run->settings, DEFAULT_WIDTH, DEFAULT_HEIGHT, &j.mode));
    lvds_status status = write_frames(run, &j);
    lvds_sink_free(j.sink);
    lvds_picture_writer_free(j.writer);
    lvds_picture_release(&j.picture);
    return status;
}

const cli_command cli_pattern_command = {
    .name = "pattern",
    .operands = "[NAME -o OUT]",
    .summary = "A test pattern, as a PNG or in any output format",
    .description = "Draws a pattern at the link's own size and depth, 1024x768 unless a panel or "
                   "size is given. With no name, lists the patterns and what each reveals.",
    .examples =
        (const char *const[]){"lvds pattern ramp --panel v320bj3 -o ramp.png",
                              "lvds pattern bars --size 64x48 --out-words pins -o bars.mem",
                              "lvds pattern moving-bar --panel v315h3 --realtime -o fifo", NULL},
    .groups = (const char *const[]){"mode", "timing", "picture-out", "output", "fault", NULL},
    .options = (const lvds_option[]){{"output", "OUT", "A PNG, numbered PNGs, or any output."},
                                     {"frames", "N", "How many frames to write."},
                                     {"lanes", "CH,...", "The same as --out-channels."},
                                     {"invert", "CH,...", "The same as --out-invert."},
                                     {0}},
    .max_operands = 1,
    .run = run_pattern,
};
