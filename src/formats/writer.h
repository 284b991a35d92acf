/* What each output format implements. */
#ifndef LVDS_FORMATS_WRITER_H
#define LVDS_FORMATS_WRITER_H

#include "link/settings.h"

typedef struct lvds_writer_format lvds_writer_format;

/* It outlives the writer. */
typedef struct lvds_writer_job {
    const char *path;
    const lvds_mode *mode; /* timing and rate may be unknown */
    const lvds_settings *settings;
    uint64_t clocks; /* how many will be written, or 0 if unknown */
    const lvds_writer_format *format;
    const struct lvds_output_plan *plan; /* see output/plan.h */
} lvds_writer_job;

/* What a format can do beyond holding the symbols of every lane. */
enum {
    LVDS_WRITES_SERIAL = 1 << 0, /* chosen channels as a waveform */
    LVDS_WRITES_WORDS = 1 << 1,  /* chosen channels as a word for each clock */
    LVDS_WRITES_EDGES = 1 << 2,  /* times between samples */
    LVDS_WRITES_LEVELS = 1 << 3, /* the setting "levels" */
    LVDS_WRITES_NAME = 1 << 4,   /* the setting "out-name" */
    LVDS_WRITES_PACKED = 1 << 5, /* the setting "out-bit-order" */
    LVDS_WRITES_LENGTH = 1 << 6, /* before the data, so the job's `clocks` must be exact */
    LVDS_WRITES_GZIP = 1 << 7,   /* when the path ends in .gz */
    LVDS_WRITES_CHANNELS = LVDS_WRITES_SERIAL | LVDS_WRITES_WORDS
};

struct lvds_writer_format {
    const char *name;
    const char *extension; /* with its dot, several as ".a|.b"; NULL if only --format chooses it */
    /* On failure too, close() is called if `state` was set. */
    lvds_status (*open)(lvds_context *context, const lvds_writer_job *job, void **state);
    /* When it returns, a pipe has been sent everything that can be sent so far. */
    lvds_status (*write)(void *state, const lvds_symbols *symbols);
    lvds_status (*finish)(void *state);
    /* Without finish(), leaves earlier files as they were. */
    void (*close)(void *state);

    /* The rest is optional. */
    unsigned abilities;
    unsigned max_channels;
    /* About how many bytes a clock takes at most. NULL means one for each lane. */
    double (*clock_size)(const void *state);
    const struct lvds_row_format *rows; /* see output/rows.h */
};

extern const lvds_writer_format lvds_container_writer; /* .lvds */
extern const lvds_writer_format lvds_lanes_writer;

#endif
