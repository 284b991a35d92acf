/* The bottom layer of an input. A pipe is recorded for as long as it may be rewound.
 *
 * Files are read into a buffer that stays in the cache. In a virtual machine, mapping them or
 * reading on a second thread can cost more than the copy. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/file.h"
#include "io/input.h"
#include "io/layer.h"
#include "io/tape.h"

typedef struct file_layer {
    lvds_layer layer;
    int descriptor;
    bool regular;
    uint64_t size;     /* of a regular file */
    uint64_t position; /* of the next byte to read */
    bool recording;
    lvds_tape tape;
} file_layer;

static lvds_status fail_read(lvds_layer *layer, int cause)
{
    const char *advice = "check the file and its permissions";
    if (cause == ENOENT)
        advice = "check the name and the current folder";
    else if (cause == EISDIR)
        advice = "name a file inside it";
    return lvds_fail(layer->context, LVDS_ERROR_INPUT, "%s: cannot read: %s; %s", layer->name,
                     strerror(cause), advice);
}

/* Files in /sys may hold less than their size from the start. */
static bool has_shrunk(const file_layer *file)
{
    struct stat status;
    return fstat(file->descriptor, &status) == 0 && (uint64_t)status.st_size < file->size;
}

static lvds_status read_some(file_layer *file, uint8_t *bytes, size_t room, size_t *made)
{
    for (;;) {
        if (!file->regular)
            LVDS_TRY(lvds_wait_ready(file->layer.context, file->descriptor, POLLIN));
        ssize_t got = file->regular ? pread(file->descriptor, bytes, room, (off_t)file->position)
                                    : read(file->descriptor, bytes, room);
        if (got == 0 && file->position < file->size && has_shrunk(file))
            return lvds_fail(file->layer.context, LVDS_ERROR_INPUT,
                             "%s: it shrank while it was being read; try again once it is whole",
                             file->layer.name);
        if (got >= 0) {
            *made = (size_t)got;
            return LVDS_OK;
        }
        if (errno != EINTR && errno != EAGAIN)
            return fail_read(&file->layer, errno);
    }
}

static lvds_status produce(lvds_layer *layer, uint8_t *bytes, size_t room, size_t *made)
{
    file_layer *file = (file_layer *)layer;
    if (file->position < file->tape.size) {
        LVDS_TRY(lvds_tape_play(layer->context, &file->tape, file->position, bytes, room, made));
    } else {
        LVDS_TRY(read_some(file, bytes, room, made));
        if (file->recording)
            LVDS_TRY(lvds_tape_record(layer->context, &file->tape, bytes, *made));
        else
            lvds_tape_release(&file->tape);
    }
    file->position += *made;
    lvds_progress(layer->context, file->position, file->size);
    return LVDS_OK;
}

static void close_file(lvds_layer *layer)
{
    file_layer *file = (file_layer *)layer;
    lvds_tape_release(&file->tape);
    if (file->descriptor >= 0)
        close(file->descriptor);
}

static lvds_status open_file(file_layer *file, const char *path)
{
    bool standard = strcmp(path, "-") == 0;
    /* Without O_NONBLOCK, opening a FIFO would wait for its writer beyond any cancelling. */
    file->descriptor = standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                : open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    struct stat status;
    if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0)
        return fail_read(&file->layer, errno);
    if (S_ISDIR(status.st_mode))
        return fail_read(&file->layer, EISDIR);
    /* Files in /sys, such as an EDID, claim a size of 0. */
    file->regular =
        S_ISREG(status.st_mode) && status.st_size > 0 && lseek(file->descriptor, 0, SEEK_CUR) == 0;
    file->size = file->regular ? (uint64_t)status.st_size : 0;
    if (S_ISFIFO(status.st_mode))
        lvds_widen_pipe(file->descriptor);
    return lvds_remember_input(file->layer.context, &status);
}

lvds_status lvds_file_layer_open(lvds_context *context, const char *path, const char *name,
                                 unsigned flags, lvds_layer **layer)
{
    file_layer *file = lvds_alloc(context, 1, sizeof *file);
    if (!file)
        return LVDS_ERROR_MEMORY;
    file->layer =
        (lvds_layer){.context = context, .name = name, .produce = produce, .close = close_file};
    *layer = &file->layer;
    LVDS_TRY(open_file(file, path));
    file->recording = (flags & LVDS_INPUT_REWINDABLE) && !file->regular;
    return LVDS_OK;
}

lvds_status lvds_file_layer_rewind(lvds_layer *layer)
{
    file_layer *file = (file_layer *)layer;
    if (!file->regular && !file->recording)
        return lvds_fail(layer->context, LVDS_ERROR_UNSUPPORTED,
                         "%s: a pipe cannot be read a second time; save it to a file first",
                         layer->name);
    layer->available = 0;
    file->position = 0;
    layer->offset = 0;
    layer->ended = false;
    return LVDS_OK;
}

void lvds_file_layer_settle(lvds_layer *layer)
{
    ((file_layer *)layer)->recording = false;
}

int lvds_file_layer_regular(const lvds_layer *layer, uint64_t *size)
{
    const file_layer *file = (const file_layer *)layer;
    *size = file->size;
    return file->regular ? file->descriptor : -1;
}
