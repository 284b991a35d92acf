/* What each output format implements. */
#ifndef LVDS_FORMATS_WRITER_H
#define LVDS_FORMATS_WRITER_H

#include "link/settings.h"

/* It outlives the writer. */
typedef struct lvds_writer_job {
    const char *path;
    const lvds_mode *mode; /* timing and rate may be unknown */
    const lvds_settings *settings;
    uint64_t clocks; /* how many will be written, or 0 if unknown */
} lvds_writer_job;

typedef struct lvds_writer_format {
    const char *name;
    const char *extension; /* with its dot; NULL if only --format chooses it */
    /* On failure too, close() is called if `state` was set. */
    lvds_status (*open)(lvds_context *context, const lvds_writer_job *job, void **state);
    /* When it returns, a pipe has been sent everything that can be sent so far. */
    lvds_status (*write)(void *state, const lvds_symbols *symbols);
    lvds_status (*finish)(void *state);
    /* Without finish(), leaves earlier files as they were. */
    void (*close)(void *state);
} lvds_writer_format;

extern const lvds_writer_format lvds_container_writer; /* .lvds */
extern const lvds_writer_format lvds_lanes_writer;

#endif
