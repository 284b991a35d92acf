#include "io/mapped.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>

#ifndef MADV_POPULATE_READ
#define MADV_POPULATE_READ 22 /* before Linux 5.14 it fails, and pages come in as they are read */
#endif

enum { STEP = 1 << 19, CACHE_LINE = 64 }; /* a step is a whole number of pages */

struct lvds_mapped {
    uint8_t *bytes;
    size_t size;
    bool threaded;
    pthread_t thread;

    pthread_mutex_t lock; /* of the rest, which are multiples of STEP */
    pthread_cond_t changed;
    size_t dropped; /* pages before this are gone, and should be up to `done` */
    size_t done;
    size_t fetched; /* pages before this have come in, and should have up to `due` */
    size_t due;
    bool quit;
};

static void advise(const lvds_mapped *mapped, size_t from, size_t to, int advice)
{
    to = LVDS_MIN(to, mapped->size);
    if (from < to)
        madvise(mapped->bytes + from, to - from, advice);
}

/* Also pulls the bytes into the cache that the cores share. */
static void fetch(const lvds_mapped *mapped, size_t from, size_t to)
{
    advise(mapped, from, to, MADV_POPULATE_READ);
    for (size_t at = from; at < LVDS_MIN(to, mapped->size); at += CACHE_LINE)
        __builtin_prefetch(mapped->bytes + at, 0, 2);
}

static void *keep_ahead(void *user)
{
    lvds_mapped *mapped = user;
    pthread_mutex_lock(&mapped->lock);
    while (!mapped->quit) {
        const bool drops = mapped->dropped < mapped->done;
        if (!drops && mapped->fetched >= mapped->due) {
            pthread_cond_wait(&mapped->changed, &mapped->lock);
            continue;
        }
        size_t *mark = drops ? &mapped->dropped : &mapped->fetched;
        const size_t from = *mark;
        const size_t to = *mark = drops ? mapped->done : from + STEP;
        pthread_mutex_unlock(&mapped->lock);
        if (drops)
            advise(mapped, from, to, MADV_DONTNEED);
        else
            fetch(mapped, from, to);
        pthread_mutex_lock(&mapped->lock);
    }
    pthread_mutex_unlock(&mapped->lock);
    return NULL;
}

lvds_mapped *lvds_mapped_open(int descriptor, size_t size, bool threaded)
{
    lvds_mapped *mapped = malloc(sizeof *mapped);
    void *bytes = mapped ? mmap(NULL, size, PROT_READ, MAP_SHARED, descriptor, 0) : MAP_FAILED;
    if (bytes == MAP_FAILED) {
        free(mapped);
        return NULL;
    }
    *mapped = (lvds_mapped){bytes, size, .lock = PTHREAD_MUTEX_INITIALIZER,
                            .changed = PTHREAD_COND_INITIALIZER};
    mapped->threaded = threaded && pthread_create(&mapped->thread, NULL, keep_ahead, mapped) == 0;
    return mapped;
}

void lvds_mapped_free(lvds_mapped *mapped)
{
    if (!mapped)
        return;
    if (mapped->threaded) {
        pthread_mutex_lock(&mapped->lock);
        mapped->quit = true;
        pthread_cond_signal(&mapped->changed);
        pthread_mutex_unlock(&mapped->lock);
        pthread_join(mapped->thread, NULL);
    }
    munmap(mapped->bytes, mapped->size);
    free(mapped);
}

const uint8_t *lvds_mapped_show(lvds_mapped *mapped, size_t offset, size_t count)
{
    const size_t start = offset / STEP * STEP;
    const size_t end = (offset + count + STEP - 1) / STEP * STEP;
    pthread_mutex_lock(&mapped->lock);
    if (start < mapped->done) { /* the reader has gone back */
        advise(mapped, 0, mapped->size, MADV_DONTNEED);
        mapped->dropped = mapped->done = mapped->fetched = start;
    }
    /* Whatever the second thread has not got round to, or all of it if there is none. */
    const size_t drop_from = mapped->dropped;
    const size_t drop_to = mapped->threaded ? mapped->done : start;
    const size_t fetch_from = LVDS_MAX(mapped->fetched, start);
    mapped->dropped = drop_to;
    mapped->done = start;
    mapped->fetched = LVDS_MAX(fetch_from, end);
    mapped->due = end + (end - start);
    pthread_cond_signal(&mapped->changed);
    pthread_mutex_unlock(&mapped->lock);
    advise(mapped, drop_from, drop_to, MADV_DONTNEED);
    advise(mapped, fetch_from, end, MADV_POPULATE_READ);
    return mapped->bytes + offset;
}
