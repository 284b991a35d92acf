/* Bytes from a file or a pipe, gzipped or not. Reading reports progress and notices cancelling. */
#ifndef LVDS_IO_INPUT_H
#define LVDS_IO_INPUT_H

#include "base/context.h"

typedef struct lvds_input lvds_input;

enum {
    LVDS_INPUT_VERBATIM = 1 << 0,  /* never take it for gzip: any bytes may start raw data */
    LVDS_INPUT_REWINDABLE = 1 << 1 /* record a pipe until lvds_input_settle() */
};

/* "-" is standard input. */
lvds_status lvds_input_open(lvds_context *context, const char *path, unsigned flags,
                            lvds_input **input);
void lvds_input_free(lvds_input *input);

/* The path, or "standard input", for messages. */
const char *lvds_input_name(const lvds_input *input);
/* Bytes consumed so far, after gunzipping and transcoding. */
uint64_t lvds_input_offset(const lvds_input *input);
/* The length of a plain regular file; false for a pipe, gzip or transcoded text. */
bool lvds_input_size(const lvds_input *input, uint64_t *size);

/* Shows the next bytes without consuming them: `have` is at least `want` unless the input ends
 * first, and is often far more. They are valid until the next peek, read, skip or rewind.
 * A gzip stream that is cut short ends there, with a warning. */
lvds_status lvds_input_peek(lvds_input *input, size_t want, const uint8_t **bytes, size_t *have);
/* Consumes bytes that the latest peek showed. */
void lvds_input_consume(lvds_input *input, size_t count);
/* `got` is less than `count` only at the end. */
lvds_status lvds_input_read(lvds_input *input, void *buffer, size_t count, size_t *got);
/* LVDS_END if the input ends first. */
lvds_status lvds_input_skip(lvds_input *input, uint64_t count);

/* Call before consuming anything: drops a byte-order mark, and turns UTF-16 or UTF-32 into
 * UTF-8. Other bytes pass unchanged. */
lvds_status lvds_input_as_text(lvds_input *input);
/* Back to the first byte, as bytes and not as text. */
lvds_status lvds_input_rewind(lvds_input *input);
/* The same, and from now on as with LVDS_INPUT_VERBATIM: for data that only looked like gzip. */
lvds_status lvds_input_rewind_verbatim(lvds_input *input);
/* Promises that there will be no more rewinding. */
void lvds_input_settle(lvds_input *input);

/* For formats that need to seek: a descriptor for pread() on the whole content, owned by the
 * input. A pipe or gzip is first copied to a temporary file. Call before consuming anything. */
lvds_status lvds_input_as_file(lvds_input *input, int *descriptor, uint64_t *size);

/* The whole of a small text file as UTF-8, for free(). Limited to LVDS_MAX_DESCRIPTION. */
lvds_status lvds_input_read_text(lvds_input *input, char **text);

#endif
