#include "io/output.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "io/file.h"

enum { BUFFER_SIZE = 1 << 16, WORTH_NO_COPY = 1 << 12, NAME_TRIES = 1000 };

struct lvds_output {
    lvds_context *context;
    char *name;
    char *target;          /* the file to replace, with symbolic links followed */
    lvds_string temporary; /* the new file until it is committed */
    int descriptor;
    size_t used;
    char buffer[BUFFER_SIZE];
};

static lvds_status fail(lvds_output *output)
{
    int cause = errno;
    LVDS_TRY(lvds_check_cancel(output->context));
    return lvds_fail_write(output->context, output->name, cause);
}

/* Beside the target, because rename() works only within one file system. */
static lvds_status open_temporary(lvds_output *output)
{
    const char *slash = strrchr(output->target, '/');
    int folder_length = slash ? (int)(slash - output->target) + 1 : 0;
    for (unsigned attempt = 0; attempt < NAME_TRIES; attempt++) {
        lvds_string path = {0};
        lvds_string_add(&path, "%.*s.lvds-%ld-%u.part", folder_length, output->target,
                        (long)getpid(), attempt);
        LVDS_TRY(lvds_string_check(output->context, &path));
        output->descriptor = open(path.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (output->descriptor >= 0) {
            output->temporary = path;
            return LVDS_OK;
        }
        lvds_string_release(&path);
        if (errno != EEXIST)
            break;
    }
    return fail(output);
}

static lvds_status open_replacement(lvds_output *output, const char *path, const struct stat *old)
{
    if (old && access(path, W_OK) != 0)
        return fail(output);
    output->target = old ? realpath(path, NULL) : strdup(path);
    if (!output->target)
        return fail(output);
    LVDS_TRY(open_temporary(output));
    if (old)
        fchmod(output->descriptor, old->st_mode & 0777); /* some file systems have no modes */
    return LVDS_OK;
}

static bool names_a_descriptor(const char *path)
{
    return strcmp(path, "/dev/stdout") == 0 || lvds_starts_with(path, "/dev/fd/") ||
           lvds_starts_with(path, "/proc/");
}

static lvds_status open_path(lvds_output *output, const char *path)
{
    bool standard = strcmp(path, "-") == 0;
    struct stat old;
    if ((standard ? fstat(STDOUT_FILENO, &old) : stat(path, &old)) != 0)
        return errno == ENOENT && *path ? open_replacement(output, path, NULL) : fail(output);
    if (S_ISREG(old.st_mode) && lvds_is_input(output->context, &old))
        return lvds_fail(output->context, LVDS_ERROR_USAGE,
                         "%s: the output is also an input; choose another name for it",
                         output->name);
    if (!standard && S_ISREG(old.st_mode) && !names_a_descriptor(path))
        return open_replacement(output, path, &old);
    output->descriptor = standard ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                                  : open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (output->descriptor < 0)
        return fail(output);
    if (S_ISFIFO(old.st_mode))
        lvds_widen_pipe(output->descriptor);
    return LVDS_OK;
}

lvds_status lvds_output_open(lvds_context *context, const char *path, lvds_output **output)
{
    lvds_output *opened = lvds_alloc(context, 1, sizeof *opened);
    *output = NULL;
    if (!opened)
        return LVDS_ERROR_MEMORY;
    const char *name = strcmp(path, "-") == 0 ? "standard output" : path;
    opened->context = context;
    opened->descriptor = -1;
    opened->name = lvds_copy_text(context, name, strlen(name));
    lvds_status status = opened->name ? open_path(opened, path) : LVDS_ERROR_MEMORY;
    if (status == LVDS_OK)
        *output = opened;
    else
        lvds_output_free(opened);
    return status;
}

lvds_status lvds_output_open_binary(lvds_context *context, const char *path, lvds_output **output)
{
    *output = NULL;
    if (strcmp(path, "-") == 0 && isatty(STDOUT_FILENO))
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "standard output is a terminal and the output is binary; redirect it or "
                         "name a file with -o");
    return lvds_output_open(context, path, output);
}

void lvds_output_free(lvds_output *output)
{
    if (!output)
        return;
    if (output->descriptor >= 0)
        close(output->descriptor);
    if (output->temporary.text)
        unlink(output->temporary.text);
    lvds_string_release(&output->temporary);
    free(output->target);
    free(output->name);
    free(output);
}

const char *lvds_output_name(const lvds_output *output)
{
    return output->name;
}

bool lvds_output_is_stream(const lvds_output *output)
{
    return output->target == NULL;
}

lvds_status lvds_output_flush(lvds_output *output)
{
    size_t used = output->used;
    output->used = 0;
    return lvds_write_all(output->context, output->descriptor, output->name, output->buffer, used);
}

lvds_status lvds_output_write(lvds_output *output, const void *bytes, size_t count)
{
    if (count >= WORTH_NO_COPY || count > BUFFER_SIZE - output->used)
        LVDS_TRY(lvds_output_flush(output));
    if (count >= WORTH_NO_COPY)
        return lvds_write_all(output->context, output->descriptor, output->name, bytes, count);
    if (count > 0)
        memcpy(output->buffer + output->used, bytes, count);
    output->used += count;
    return LVDS_OK;
}

lvds_status lvds_output_write_parts(lvds_output *output, const struct iovec *parts, size_t count)
{
    LVDS_TRY(lvds_output_flush(output));
    LVDS_TRY(lvds_check_cancel(output->context));
    ssize_t result = writev(output->descriptor, parts, (int)count);
    /* Whatever that left, and any error, takes the ordinary way. */
    size_t written = result > 0 ? (size_t)result : 0;
    for (size_t i = 0; i < count; i++) {
        size_t done = LVDS_MIN(written, parts[i].iov_len);
        written -= done;
        LVDS_TRY(lvds_write_all(output->context, output->descriptor, output->name,
                                (const uint8_t *)parts[i].iov_base + done,
                                parts[i].iov_len - done));
    }
    return LVDS_OK;
}

lvds_status lvds_output_close(lvds_output *output)
{
    if (output->descriptor < 0)
        return LVDS_OK;
    LVDS_TRY(lvds_output_flush(output));
    int result = close(output->descriptor);
    output->descriptor = -1;
    return result == 0 ? LVDS_OK : fail(output);
}

lvds_status lvds_output_commit(lvds_output *output)
{
    LVDS_TRY(lvds_output_close(output));
    if (output->temporary.text && rename(output->temporary.text, output->target) != 0)
        return fail(output);
    lvds_string_release(&output->temporary);
    return LVDS_OK;
}

lvds_status lvds_output_save(lvds_context *context, const char *path, const void *bytes,
                             size_t count)
{
    lvds_output *output = NULL;
    LVDS_TRY(lvds_output_open(context, path, &output));
    lvds_status status = lvds_output_write(output, bytes, count);
    if (status == LVDS_OK)
        status = lvds_output_commit(output);
    lvds_output_free(output);
    return status;
}
