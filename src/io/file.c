#include "io/file.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CANCEL_CHECK_MS = 200 };

bool lvds_is_folder(const char *path)
{
    struct stat file;
    return strcmp(path, "-") != 0 && stat(path, &file) == 0 && S_ISDIR(file.st_mode);
}

char *lvds_join_path(lvds_context *context, const char *folder, const char *name)
{
    size_t length = strlen(folder);
    size_t size = length + strlen(name) + 2;
    char *path = lvds_alloc(context, size, 1);
    if (path)
        snprintf(path, size, "%s%s%s", folder, length && folder[length - 1] == '/' ? "" : "/",
                 name);
    return path;
}

lvds_status lvds_temporary_file(lvds_context *context, int *descriptor)
{
    return lvds_temporary_file_in(context, NULL, descriptor);
}

lvds_status lvds_temporary_file_in(lvds_context *context, const char *folder, int *descriptor)
{
    folder = folder ? folder : getenv("TMPDIR");
    folder = folder && *folder ? folder : "/tmp";
    char *path = lvds_join_path(context, folder, "lvds-XXXXXX");
    if (!path)
        return LVDS_ERROR_MEMORY;
    *descriptor = mkostemp(path, O_CLOEXEC);
    int cause = errno;
    if (*descriptor >= 0)
        unlink(path);
    free(path);
    if (*descriptor < 0)
        return lvds_fail(context, LVDS_ERROR_OUTPUT,
                         "%s: cannot make a temporary file: %s; set TMPDIR to a writable folder",
                         folder, strerror(cause));
    return LVDS_OK;
}

lvds_status lvds_wait_ready(lvds_context *context, int descriptor, short events)
{
    struct pollfd wanted = {.fd = descriptor, .events = events};
    for (;;) {
        LVDS_TRY(lvds_check_cancel(context));
        int ready = poll(&wanted, 1, CANCEL_CHECK_MS);
        if (ready > 0 || (ready < 0 && errno != EINTR))
            return LVDS_OK; /* the read or write that follows reports any fault */
    }
}

lvds_status lvds_fail_write(lvds_context *context, const char *name, int cause)
{
    if (cause == EPIPE)
        return lvds_fail(context, LVDS_ERROR_CLOSED,
                         "%s: the reader closed the pipe before the end", name);
    const char *advice = "check the path and its permissions";
    if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG)
        advice = "free some space, write less, or write elsewhere";
    else if (cause == ENOENT)
        advice = "make its folder first";
    return lvds_fail(context, LVDS_ERROR_OUTPUT, "%s: cannot write: %s; %s", name, strerror(cause),
                     advice);
}

lvds_status lvds_write_all(lvds_context *context, int descriptor, const char *name,
                           const void *bytes, size_t count)
{
    const uint8_t *at = bytes;
    while (count > 0) {
        LVDS_TRY(lvds_check_cancel(context));
        ssize_t written = write(descriptor, at, count);
        if (written >= 0) {
            at += written;
            count -= (size_t)written;
        } else if (errno == EAGAIN) {
            LVDS_TRY(lvds_wait_ready(context, descriptor, POLLOUT));
        } else if (errno != EINTR) {
            return lvds_fail_write(context, name, errno);
        }
    }
    return LVDS_OK;
}

void lvds_widen_pipe(int descriptor)
{
#ifdef F_SETPIPE_SZ
    fcntl(descriptor, F_SETPIPE_SZ, 1 << 20); /* failing only costs speed */
#else
    (void)descriptor;
#endif
}

static lvds_file_id identify(const struct stat *file)
{
    return (lvds_file_id){(uint64_t)file->st_dev, (uint64_t)file->st_ino};
}

lvds_status lvds_remember_input(lvds_context *context, const struct stat *file)
{
    /* A quiet context is never freed, and writes no files. */
    if (context->parent || !S_ISREG(file->st_mode) || lvds_is_input(context, file))
        return LVDS_OK;
    LVDS_TRY(lvds_reserve(context, &context->inputs, &context->input_room, context->input_count + 1,
                          sizeof *context->inputs));
    context->inputs[context->input_count++] = identify(file);
    return LVDS_OK;
}

bool lvds_is_input(const lvds_context *context, const struct stat *file)
{
    lvds_file_id id = identify(file);
    for (size_t i = 0; i < context->input_count; i++)
        if (context->inputs[i].device == id.device && context->inputs[i].inode == id.inode)
            return true;
    return false;
}
