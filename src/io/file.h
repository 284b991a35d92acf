/* The file system: folders, temporary files, and telling inputs from outputs. */
#ifndef LVDS_IO_FILE_H
#define LVDS_IO_FILE_H

#include <fcntl.h>
#include <sys/stat.h>

#include "base/context.h"

bool lvds_is_folder(const char *path);
/* "folder/name", for free(); NULL as for lvds_alloc(). */
char *lvds_join_path(lvds_context *context, const char *folder, const char *name);

/* A nameless file in $TMPDIR, gone when it is closed. */
lvds_status lvds_temporary_file(lvds_context *context, int *descriptor);
/* The same in `folder`, unless that is NULL. */
lvds_status lvds_temporary_file_in(lvds_context *context, const char *folder, int *descriptor);
/* Writes everything, or fails with a message that starts with `name`. */
lvds_status lvds_write_all(lvds_context *context, int descriptor, const char *name,
                           const void *bytes, size_t count);

/* The error for a write that failed with errno `cause`. */
lvds_status lvds_fail_write(lvds_context *context, const char *name, int cause);
/* Waits for poll() `events`, or until the context is cancelled. */
lvds_status lvds_wait_ready(lvds_context *context, int descriptor, short events);
/* Asks for a pipe that holds enough to keep both ends busy. */
void lvds_widen_pipe(int descriptor);

/* A context remembers the files that it has read, so that no output replaces one. */
lvds_status lvds_remember_input(lvds_context *context, const struct stat *file);
bool lvds_is_input(const lvds_context *context, const struct stat *file);

#endif
