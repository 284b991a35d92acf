/* A capture's symbols and their times, kept on disk. */
#include "state/spool.h"

#include <math.h>
#include <stdlib.h>

/* Over this many clocks, spread spectrum bends time from a straight line by under a nanosecond. */
enum { MARK_STEP = 32, MARK_BATCH = 1024 };

bool spool_open(spool *store, unsigned links, unsigned lanes, uint64_t bytes)
{
    store->links = links;
    store->lanes = lanes;
    /* A byte for each lane, one for marks, and one for the index that is made of the spool. */
    store->capacity = bytes / (links * lanes + 2);
    for (unsigned i = 0; i < links * lanes; i++)
        if (!ring_open(&store->lane[i / lanes][i % lanes], 1, store->capacity))
            return false;
    return ring_open(&store->marks, sizeof(time_mark), store->capacity / sizeof(time_mark));
}

void spool_close(spool *store)
{
    for (unsigned link = 0; link < store->links; link++)
        for (unsigned lane = 0; lane < store->lanes; lane++)
            ring_close(&store->lane[link][lane]);
    ring_close(&store->marks);
    ring_close(&store->doubts);
}

static bool append_marks(spool *store, const lvds_symbols *symbols, const lvds_source *source)
{
    time_mark marks[MARK_BATCH];
    size_t count = 0;
    uint64_t first = store->end;
    for (size_t i = 0;; i = MIN(i + MARK_STEP, symbols->clocks - 1)) {
        marks[count++] = (time_mark){(first + i) & INT64_MAX, i == 0 && symbols->after_gap,
                                     lvds_source_time(source, i)};
        if (i == symbols->clocks - 1)
            return ring_append(&store->marks, marks, count);
        if (count == MARK_BATCH && !ring_append(&store->marks, marks, count))
            return false;
        count %= MARK_BATCH;
    }
}

bool spool_append(spool *store, const lvds_symbols *symbols, const lvds_source *source)
{
    if (symbols->clocks == 0)
        return true;
    for (unsigned link = 0; link < store->links; link++)
        for (unsigned lane = 0; lane < store->lanes; lane++)
            if (!ring_append(&store->lane[link][lane], symbols->lane[link][lane], symbols->clocks))
                return false;
    if (!append_marks(store, symbols, source) ||
        (store->doubts.file && !doubts_append(&store->doubts, source, store->end, symbols->clocks)))
        return false;
    store->end += symbols->clocks;
    return true;
}

uint64_t spool_first(const spool *store)
{
    /* This lane is written first, so it is the first to lose a clock. */
    return store->lane[0][0].first;
}

static uint64_t clock_of_mark(const void *record)
{
    return ((const time_mark *)record)->clock;
}

static bool make_room(excerpt *part, size_t size)
{
    if (size <= part->room)
        return true;
    free(part->memory);
    size += size / 16; /* frames differ a little in length */
    part->memory = malloc(size);
    part->room = part->memory ? size : 0;
    return part->memory != NULL;
}

lvds_status excerpt_load(excerpt *part, const spool *store, uint64_t first, size_t clocks,
                         unsigned lanes)
{
    uint64_t first_mark = ring_find(&store->marks, clock_of_mark, first - MIN(first, MARK_STEP));
    uint64_t end_mark = ring_find(&store->marks, clock_of_mark, first + clocks + MARK_STEP);
    size_t marks = (size_t)(MAX(end_mark, first_mark) - first_mark);
    size_t lane_count = MIN((unsigned)__builtin_popcount(lanes), store->links * store->lanes);

    part->symbols = (lvds_symbols){0};
    part->mark_count = 0;
    if (!make_room(part, marks * sizeof(time_mark) + lane_count * clocks + 1))
        return LVDS_ERROR_MEMORY;
    part->marks = part->memory;
    uint8_t *next = (uint8_t *)(part->marks + marks);
    for (unsigned link = 0; link < store->links; link++) {
        for (unsigned lane = 0; lane < store->lanes; lane++) {
            if (!(lanes & LANE_BIT(link, lane)))
                continue;
            if (!ring_read(&store->lane[link][lane], first, clocks, next))
                return LVDS_END;
            part->symbols.lane[link][lane] = next;
            next += clocks;
        }
    }
    part->first = first;
    part->symbols.clocks = clocks;
    part->mark_count = ring_read(&store->marks, first_mark, marks, part->marks) ? marks : 0;
    return LVDS_OK;
}

void excerpt_release(excerpt *part)
{
    free(part->memory);
    *part = (excerpt){0};
}

bool excerpt_holds(const excerpt *part, int64_t clock)
{
    return clock >= (int64_t)part->first && clock < (int64_t)(part->first + part->symbols.clocks);
}

double excerpt_time(const excerpt *part, uint64_t clock)
{
    size_t i = 0;
    while (i < part->mark_count && part->marks[i].clock < clock)
        i++;
    if (i < part->mark_count && part->marks[i].clock == clock)
        return part->marks[i].time;
    if (i == 0 || i == part->mark_count)
        return NAN;
    uint64_t from = part->marks[i - 1].clock;
    uint64_t to = part->marks[i].clock;
    double start = part->marks[i - 1].time;
    return start + (part->marks[i].time - start) * (double)(clock - from) / (double)(to - from);
}
