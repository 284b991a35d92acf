/* What each capture format implements. One reader reads one file. */
#ifndef LVDS_FORMATS_CAPTURE_READER_H
#define LVDS_FORMATS_CAPTURE_READER_H

#include "io/input.h"
#include "link/settings.h"
#include "wire/signal.h"

enum { LVDS_PROBE_BYTES = 1 << 16 };

typedef struct lvds_edge_counter lvds_edge_counter;

typedef struct lvds_reader_format {
    const char *name;
    bool text; /* probed and read after lvds_input_as_text() */
    /* Whether a file that starts with these bytes, up to LVDS_PROBE_BYTES, is of this format. */
    bool (*probe)(const uint8_t *head, size_t size);
    /* Reads the header and fills all of `info` but its name; what it points to belongs to `state`.
     * Where the file has no time, tick and sample_rate stay 0. On failure too, close() is called
     * if `state` was set. The input is at its first byte and outlives the reader. */
    lvds_status (*open)(lvds_context *context, lvds_input *input, const lvds_settings *settings,
                        lvds_signal_info *info, void **state);
    /* As lvds_signals.start(), but called once: to start again, the file is opened again. */
    lvds_status (*select)(void *state, const uint32_t *channels, size_t count, uint32_t *places);
    /* As lvds_signals.read(). A file that is cut short warns and ends. */
    lvds_status (*read)(void *state, lvds_rows *rows);
    void (*close)(void *state);
    /* Optional, for timed rows that are wide but change little: in place of read(), goes through
     * the whole file and tells the tally only what changes. */
    lvds_status (*tally)(void *state, lvds_edge_counter *tally);
} lvds_reader_format;

#endif
