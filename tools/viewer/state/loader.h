/* The thread that reads a capture into a spool and measures it on the way. */
#ifndef VIEW_LOADER_H
#define VIEW_LOADER_H

#include <semaphore.h>

#include "state/journal.h"
#include "state/spool.h"

enum { EYE_WIDTH = 192, EYE_HEIGHT = 96 };

typedef struct load_options {
    const lvds_settings *settings; /* must outlive every use of the options */
    const char *cpu;
    unsigned threads;
    uint64_t history; /* bytes of disk for the spool and the samples, or 0 for the default */
    /* As `lvds decode` takes them. Reading stops after the frames asked for, unless that is 0. */
    uint64_t first;
    uint64_t frames;
    bool partial;
    bool rotated;
} load_options;

/* What the analyzer has measured so far. Any part may be missing. */
typedef struct findings {
    lvds_report *measured;
    lvds_report *limits;
    lvds_picture eyes[LVDS_MAX_LINKS][LVDS_MAX_LANES];
} findings;

typedef struct loader {
    load_options options;
    journal *log;
    char **paths;
    size_t path_count;
    bool live;
    bool repeatable; /* its files can be opened again */
    bool map_given;  /* `map` is to be used in place of the detected one */

    /* Other threads may use these once `opened` is true. */
    lvds_link_map map;
    const lvds_report *wiring; /* as lvds_source_reading() gives it */
    spool store;
    bool has_margins;    /* and samples: its lanes are serial */
    lvds_source *source; /* for the calls that any thread may make */

    atomic_bool opened;
    atomic_bool done;
    atomic_bool failed;
    atomic_int permille; /* of the input read; negative if its length is unknown */
    sem_t news;          /* posted when the spool grows and when the loader is done */

    _Atomic(findings *) fresh;
    lvds_context *context;
    pthread_t thread;
    bool running;
} loader;

/* NULL, with the cause in the journal, if the thread cannot start. The paths are copied. */
loader *loader_start(journal *log, const char *const *paths, size_t count, load_options options);
/* Frees a loader, and starts another on the same capture with that map, or with NULL the detected
 * one. */
loader *loader_restart(loader *load, const lvds_link_map *map);
/* Makes it finish soon, keeping what it has read. For any thread. */
void loader_stop(loader *load);
void loader_free(loader *load);

/* The latest findings, for findings_free(), or NULL if there are none since the last call. */
findings *loader_take_findings(loader *load);
void findings_free(findings *found);

#endif
