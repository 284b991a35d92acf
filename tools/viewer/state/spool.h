/* A capture's symbols and their times, kept on disk so that any part can be read again. One
 * thread appends while any thread reads. Clocks count from the start of the capture. */
#ifndef VIEW_SPOOL_H
#define VIEW_SPOOL_H

#include "state/doubts.h"

/* Times between two marks are interpolated. A gap always lies between neighbouring clocks that
 * are both marked. */
typedef struct time_mark {
    uint64_t clock : 63;
    uint64_t after_gap : 1;
    double time;
} time_mark;

typedef struct spool {
    unsigned links;
    unsigned lanes;
    uint64_t capacity; /* in clocks */
    ring lane[LVDS_MAX_LINKS][LVDS_MAX_LANES];
    ring marks;
    ring doubts; /* opened apart, for a capture that has margins */
    _Atomic uint64_t end;
} spool;

/* A stretch of a spool in memory. Start from zeroes; loading again reuses the memory. */
typedef struct excerpt {
    uint64_t first;
    lvds_symbols symbols; /* lanes that were not loaded are NULL */
    time_mark *marks;
    size_t mark_count;
    void *memory;
    size_t room;
} excerpt;

/* A set of lanes has this bit for each. */
#define LANE_BIT(link, lane) (1U << ((link)*LVDS_MAX_LANES + (lane)))
#define ALL_LANES (~0U)

/* Keeps the latest `bytes` or so. These two set errno when they fail. */
bool spool_open(spool *store, unsigned links, unsigned lanes, uint64_t bytes);
/* `symbols` is the latest run of `source`. */
bool spool_append(spool *store, const lvds_symbols *symbols, const lvds_source *source);
void spool_close(spool *store);

/* The oldest clock that is still there. */
uint64_t spool_first(const spool *store);

/* LVDS_END if the clocks have been overwritten. */
lvds_status excerpt_load(excerpt *part, const spool *store, uint64_t first, size_t clocks,
                         unsigned lanes);
void excerpt_release(excerpt *part);
bool excerpt_holds(const excerpt *part, int64_t clock);
/* In the capture's seconds; NaN if unknown. */
double excerpt_time(const excerpt *part, uint64_t clock);

#endif
