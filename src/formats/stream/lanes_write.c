/* Writes a lane folder: a headerless file for each lane, and a sidecar with the mode. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "formats/stream/lanes.h"
#include "formats/stream/store.h"
#include "formats/writer.h"
#include "io/output.h"

enum { MOST_FILES = LVDS_MAX_LINKS * LVDS_MAX_LANES + 1 };

typedef struct lanes_writer {
    lvds_context *context;
    const lvds_writer_job *job;
    bool made_folder;
    bool replaces; /* an earlier stream's sidecar is there */
    unsigned lanes;
    unsigned planes;
    lvds_output *files[MOST_FILES]; /* the lanes, then the sidecar */
    uint64_t clocks;
    uint64_t gaps;
} lanes_writer;

/* Takes over `path`. */
static lvds_status open_file(lanes_writer *writer, char *path, lvds_output **file)
{
    lvds_status status = path ? lvds_output_open(writer->context, path, file) : LVDS_ERROR_MEMORY;
    free(path);
    return status;
}

static lvds_status open_lanes(lvds_context *context, const lvds_writer_job *job, void **state)
{
    if (strcmp(job->path, "-") == 0)
        return lvds_fail(
            context, LVDS_ERROR_USAGE,
            "the format lanes is a folder and cannot go to standard output; name a folder with -o");
    lanes_writer *writer = lvds_alloc(context, 1, sizeof *writer);
    if (!writer)
        return LVDS_ERROR_MEMORY;
    *state = writer;
    *writer = (lanes_writer){.context = context, .job = job, .lanes = job->mode->mapping.lanes};
    writer->planes = job->mode->links * writer->lanes;
    writer->made_folder = !lvds_is_folder(job->path);
    if (writer->made_folder && mkdir(job->path, 0777) != 0) {
        writer->made_folder = false;
        return lvds_fail_write(context, job->path, errno == EEXIST ? ENOTDIR : errno);
    }
    for (unsigned i = 0; i < writer->planes; i++)
        LVDS_TRY(open_file(writer,
                           lvds_lane_path(context, job->path, i / writer->lanes, i % writer->lanes),
                           &writer->files[i]));
    char *sidecar = lvds_join_path(context, job->path, LVDS_SIDECAR);
    writer->replaces = sidecar && access(sidecar, F_OK) == 0;
    return open_file(writer, sidecar, &writer->files[writer->planes]);
}

static lvds_status write_symbols(void *state, const lvds_symbols *symbols)
{
    lanes_writer *writer = state;
    if (symbols->after_gap && writer->clocks > 0)
        lvds_warn_repeated(writer->context, &writer->gaps,
                           "%s: a lane folder cannot mark the gap at clock %llu; .lvds can",
                           writer->job->path, (unsigned long long)writer->clocks);
    for (unsigned i = 0; i < writer->planes; i++)
        LVDS_TRY(lvds_output_write(writer->files[i],
                                   symbols->lane[i / writer->lanes][i % writer->lanes],
                                   symbols->clocks));
    writer->clocks += symbols->clocks;
    return LVDS_OK;
}

static lvds_status write_sidecar(lanes_writer *writer)
{
    lvds_string text = {0};
    lvds_string_add(&text, "[stream]\nversion = %d\nclocks = %llu\n\n", LVDS_STREAM_VERSION,
                    (unsigned long long)writer->clocks);
    lvds_store_print_mode(writer->job->mode, &text);
    lvds_status status = lvds_string_check(writer->context, &text);
    if (status == LVDS_OK)
        status = lvds_output_write(writer->files[writer->planes], text.text, text.length);
    lvds_string_release(&text);
    return status;
}

/* Lanes that only the replaced stream had would pass for part of this one. */
static void remove_stale_lanes(lanes_writer *writer)
{
    for (unsigned i = 0; i < LVDS_MAX_LINKS * LVDS_MAX_LANES; i++) {
        unsigned link = i / LVDS_MAX_LANES;
        unsigned lane = i % LVDS_MAX_LANES;
        if (link < writer->job->mode->links && lane < writer->lanes)
            continue;
        char *path = lvds_lane_path(writer->context, writer->job->path, link, lane);
        if (path)
            unlink(path);
        free(path);
    }
}

static lvds_status finish_lanes(void *state)
{
    lanes_writer *writer = state;
    LVDS_TRY(write_sidecar(writer));
    for (unsigned i = 0; i <= writer->planes; i++)
        LVDS_TRY(lvds_output_close(writer->files[i]));
    for (unsigned i = 0; i <= writer->planes; i++)
        LVDS_TRY(lvds_output_commit(writer->files[i]));
    writer->made_folder = false;
    if (writer->replaces)
        remove_stale_lanes(writer);
    return LVDS_OK;
}

static void close_lanes(void *state)
{
    lanes_writer *writer = state;
    for (unsigned i = 0; i < MOST_FILES; i++)
        lvds_output_free(writer->files[i]);
    if (writer->made_folder)
        rmdir(writer->job->path);
    free(writer);
}

const lvds_writer_format lvds_lanes_writer = {.name = "lanes",
                                              .open = open_lanes,
                                              .write = write_symbols,
                                              .finish = finish_lanes,
                                              .close = close_lanes};
