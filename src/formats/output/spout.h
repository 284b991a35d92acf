/* A buffer that text is built in on its way to an output, gzipped if the path ends in .gz. The
 * first failure is remembered, so a writer checks `status` once after many calls. */
#ifndef LVDS_FORMATS_OUTPUT_SPOUT_H
#define LVDS_FORMATS_OUTPUT_SPOUT_H

#include "io/output.h"

enum { LVDS_SPOUT_SIZE = 1 << 17, LVDS_SPOUT_LINE = 4096 };

typedef struct lvds_spout {
    lvds_context *context;
    lvds_output *output;
    struct z_stream_s *gzip;
    lvds_status status;
    char *at; /* where the next byte goes */
    char buffer[LVDS_SPOUT_SIZE + LVDS_SPOUT_LINE];
} lvds_spout;

/* `spout` starts as zeroes, and is released even if this fails. A terminal gets no binary. */
lvds_status lvds_spout_open(lvds_context *context, const char *path, bool binary,
                            lvds_spout *spout);
void lvds_spout_release(lvds_spout *spout);

/* Empties the buffer. */
void lvds_spout_drain(lvds_spout *spout);

/* Takes what was built at `at`, up to `end`. There is always room for LVDS_SPOUT_LINE bytes. */
static inline void lvds_spout_take(lvds_spout *spout, char *end)
{
    spout->at = end;
    if (end >= spout->buffer + LVDS_SPOUT_SIZE)
        lvds_spout_drain(spout);
}

void lvds_spout_print(lvds_spout *spout, const char *format, ...) LVDS_PRINTF(2, 3);
void lvds_spout_write(lvds_spout *spout, const void *bytes, size_t count);

/* Sends a pipe what is waiting. */
lvds_status lvds_spout_flush(lvds_spout *spout);
lvds_status lvds_spout_commit(lvds_spout *spout);

#endif
