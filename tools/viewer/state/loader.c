/* The thread that reads a capture into a spool and measures it on the way. */
#include "state/loader.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "cli.h"

enum {
    LIVE_HISTORY = 1000000000,
    REPORT_SPACING = 20 /* reports are this many times further apart than they take to make */
};

/* How a capture with margins shares the history. A doubt takes 8 bytes, so the list holds one in
 * every fifth clock of a full spool of four lanes, by when the picture is plainly useless. */
enum { SPOOL_EIGHTHS = 4, SAMPLE_EIGHTHS = 3, DOUBT_EIGHTHS = 1 };

void findings_free(findings *found)
{
    if (!found)
        return;
    lvds_report_free(found->measured);
    lvds_report_free(found->limits);
    for (unsigned link = 0; link < LVDS_MAX_LINKS; link++)
        for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++)
            lvds_picture_release(&found->eyes[link][lane]);
    free(found);
}

findings *loader_take_findings(loader *load)
{
    return atomic_exchange(&load->fresh, NULL);
}

static void draw_eyes(const loader *load, lvds_analyzer *analyzer, findings *found)
{
    for (unsigned link = 0; link < load->map.mode.links; link++) {
        for (unsigned lane = 0; lane < load->map.mode.mapping.lanes; lane++) {
            lvds_picture *eye = &found->eyes[link][lane];
            if (lvds_picture_alloc(load->context, EYE_WIDTH, EYE_HEIGHT, LVDS_BGRA, eye) ==
                    LVDS_OK &&
                lvds_analyzer_draw_eye(analyzer, link, lane, eye) != LVDS_OK)
                lvds_picture_release(eye);
        }
    }
}

static lvds_status publish_findings(loader *load, lvds_analyzer *analyzer)
{
    findings *found = calloc(1, sizeof *found);
    if (!found)
        return LVDS_ERROR_MEMORY;
    draw_eyes(load, analyzer, found);
    lvds_status status = lvds_analyzer_report(analyzer, &found->measured);
    if (status == LVDS_OK && lvds_settings_get(load->options.settings, "panel"))
        status = lvds_analyzer_check(analyzer, &found->limits);
    findings_free(atomic_exchange(&load->fresh, found));
    journal_wake(load->log);
    return status;
}

static lvds_status fail_spool(loader *load)
{
    journal_add(load->log, SEVERITY_ERROR,
                "%s: cannot keep the capture's symbols there: %s; free some space, or set TMPDIR "
                "to another folder",
                ring_folder(), strerror(errno));
    load->failed = true;
    return LVDS_END;
}

static lvds_status read_run(loader *load, lvds_analyzer *analyzer)
{
    const lvds_symbols *symbols = NULL;
    lvds_status status = lvds_source_read(load->source, &symbols);
    if (status != LVDS_OK)
        return status;
    lvds_symbols kept = *symbols;
    if (!load->live)
        kept.clocks = (size_t)MIN(kept.clocks, load->store.capacity - load->store.end);
    if (!spool_append(&load->store, &kept, load->source))
        return fail_spool(load);
    sem_post(&load->news);
    status = lvds_analyzer_feed(analyzer, &kept);
    if (status != LVDS_OK || kept.clocks == symbols->clocks)
        return status;
    journal_add(load->log, SEVERITY_WARNING,
                "%s: only its start is shown, as the rest does not fit the history; raise "
                "--history, or set TMPDIR to a folder with more room than %s",
                load->paths[0], ring_folder());
    return LVDS_END;
}

static lvds_status read_all(loader *load, lvds_analyzer *analyzer)
{
    /* A pipe may fall silent at any time, so reports are made as often as can be afforded. */
    double next_report = 0;
    lvds_status status = LVDS_OK;
    while (status == LVDS_OK && (status = read_run(load, analyzer)) == LVDS_OK) {
        double start = seconds_now();
        if (start < next_report)
            continue;
        status = publish_findings(load, analyzer);
        next_report = start + (seconds_now() - start) * REPORT_SPACING;
    }
    return status;
}

static uint64_t history_size(const loader *load)
{
    if (load->options.history)
        return load->options.history;
    struct statvfs disk;
    uint64_t size = LIVE_HISTORY;
    if (statvfs(ring_folder(), &disk) == 0)
        size = MAX((uint64_t)disk.f_bavail * disk.f_frsize / 2, 1 << 20);
    return load->live ? MIN(size, LIVE_HISTORY) : size;
}

static bool open_spool(loader *load, uint64_t history)
{
    const char *signal = lvds_report_text(load->wiring, "signal");
    load->has_margins = signal && (strcmp(signal, "serial") == 0 || strcmp(signal, "analog") == 0);
    return spool_open(&load->store, load->map.mode.links, load->map.mode.mapping.lanes,
                      load->has_margins ? history / 8 * SPOOL_EIGHTHS : history) &&
           (!load->has_margins || doubts_open(&load->store.doubts, history / 8 * DOUBT_EIGHTHS));
}

static lvds_status open_capture(loader *load, lvds_analyzer **analyzer)
{
    uint64_t history = history_size(load);
    lvds_source_options extras = {.margins = true,
                                  .history_bytes = history / 8 * SAMPLE_EIGHTHS,
                                  .history_folder = ring_folder(),
                                  .keep_latest = load->live,
                                  .map = load->map_given ? &load->map : NULL};
    lvds_status status =
        lvds_source_open_with(load->context, (const char *const *)load->paths, load->path_count,
                              load->options.settings, &extras, &load->source);
    if (status == LVDS_OK)
        status =
            lvds_analyzer_create(load->context, load->source, load->options.settings, analyzer);
    if (status != LVDS_OK)
        return status;
    load->map = *lvds_source_map(load->source);
    load->wiring = lvds_source_reading(load->source);
    if (lvds_report_number(load->wiring, "detected") == 1)
        journal_add(load->log, SEVERITY_NOTE, "reading it as %s",
                    lvds_report_text(load->wiring, "options"));
    if (!open_spool(load, history))
        return fail_spool(load);
    load->opened = true;
    journal_wake(load->log);
    return LVDS_OK;
}

static void note_outcome(loader *load, lvds_status status)
{
    journal_outcome(load->log, load->context, status);
    if (status < 0 && status != LVDS_ERROR_CANCELLED)
        load->failed = true;
}

static void *run(void *argument)
{
    loader *load = argument;
    lvds_analyzer *analyzer = NULL;
    lvds_status status = open_capture(load, &analyzer);
    note_outcome(load, status == LVDS_OK ? read_all(load, analyzer) : status);
    if (load->opened) {
        status = lvds_analyzer_feed(analyzer, NULL);
        note_outcome(load, status == LVDS_OK ? publish_findings(load, analyzer) : status);
    }
    lvds_analyzer_free(analyzer);
    load->done = true;
    sem_post(&load->news);
    journal_wake(load->log);
    return NULL;
}

static void note_progress(void *user, uint64_t done, uint64_t total)
{
    loader *load = user;
    int permille = total ? (int)(1000.0 * (double)MIN(done, total) / (double)total) : -1;
    if (atomic_exchange(&load->permille, permille) / 10 != permille / 10)
        journal_wake(load->log);
}

static bool is_pipe(const char *path)
{
    struct stat file;
    int failed = strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &file) : stat(path, &file);
    return !failed && !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode);
}

static bool copy_paths(loader *load, const char *const *paths, size_t count)
{
    load->paths = calloc(count, sizeof *load->paths);
    if (!load->paths)
        return false;
    for (; load->path_count < count; load->path_count++) {
        load->paths[load->path_count] = strdup(paths[load->path_count]);
        if (!load->paths[load->path_count])
            return false;
    }
    return true;
}

/* A loader whose thread is still to be started. */
static loader *prepare(journal *log, const char *const *paths, size_t count, load_options options)
{
    loader *load = calloc(1, sizeof *load);
    if (load) {
        *load = (loader){.options = options,
                         .log = log,
                         .live = is_pipe(paths[0]),
                         .repeatable = !cli_read_only_once(paths, count),
                         .permille = -1};
        sem_init(&load->news, 0, 0);
        load->context = journal_context(log, options.cpu);
    }
    if (load && load->context && copy_paths(load, paths, count))
        return load;
    journal_add(log, SEVERITY_ERROR, "%s: out of memory to read it", paths[0]);
    loader_free(load);
    return NULL;
}

static loader *launch(loader *load)
{
    if (!load)
        return NULL;
    lvds_context_set_threads(load->context, MAX(load->options.threads, 1));
    lvds_context_on_progress(load->context, note_progress, load);
    load->running = pthread_create(&load->thread, NULL, run, load) == 0;
    if (load->running)
        return load;
    journal_add(load->log, SEVERITY_ERROR, "%s: out of threads to read it", load->paths[0]);
    loader_free(load);
    return NULL;
}

loader *loader_start(journal *log, const char *const *paths, size_t count, load_options options)
{
    return launch(prepare(log, paths, count, options));
}

loader *loader_restart(loader *load, const lvds_link_map *map)
{
    loader *next =
        prepare(load->log, (const char *const *)load->paths, load->path_count, load->options);
    if (next && map) {
        next->map = *map;
        next->map_given = true;
    }
    loader_free(load); /* first, since both may want half of the free disk */
    return launch(next);
}

void loader_stop(loader *load)
{
    lvds_context_cancel(load->context);
}

void loader_free(loader *load)
{
    if (!load)
        return;
    if (load->running) {
        loader_stop(load);
        pthread_join(load->thread, NULL);
    }
    findings_free(load->fresh);
    spool_close(&load->store);
    lvds_source_free(load->source);
    lvds_context_free(load->context);
    sem_destroy(&load->news);
    for (size_t i = 0; i < load->path_count; i++)
        free(load->paths[i]);
    free(load->paths);
    free(load);
}
