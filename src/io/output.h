/* Buffered output that replaces an earlier file only once the new one is whole. Standard output,
 * pipes and devices are written directly. */
#ifndef LVDS_IO_OUTPUT_H
#define LVDS_IO_OUTPUT_H

#include <sys/uio.h>

#include "base/context.h"

typedef struct lvds_output lvds_output;

/* "-" is standard output. Refuses a file that this context has read, and a folder. */
lvds_status lvds_output_open(lvds_context *context, const char *path, lvds_output **output);
/* The same for a binary format, which is refused on a terminal. */
lvds_status lvds_output_open_binary(lvds_context *context, const char *path, lvds_output **output);
/* Discards the new file unless it was committed. */
void lvds_output_free(lvds_output *output);

/* The path, or "standard output", for messages. */
const char *lvds_output_name(const lvds_output *output);
/* Whether bytes go straight to a pipe or device rather than to a file. */
bool lvds_output_is_stream(const lvds_output *output);

/* LVDS_ERROR_CLOSED if a pipe's reader has gone; the program must ignore SIGPIPE to see it. */
lvds_status lvds_output_write(lvds_output *output, const void *bytes, size_t count);
/* The same for several pieces, in one system call where that works. */
lvds_status lvds_output_write_parts(lvds_output *output, const struct iovec *parts, size_t count);
lvds_status lvds_output_flush(lvds_output *output);
/* Flushes and closes. Files that belong together are all closed before any is committed. */
lvds_status lvds_output_close(lvds_output *output);
/* Flushes, closes and puts the file in place. */
lvds_status lvds_output_commit(lvds_output *output);

/* A whole output in one call. */
lvds_status lvds_output_save(lvds_context *context, const char *path, const void *bytes,
                             size_t count);

#endif
