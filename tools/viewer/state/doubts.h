/* Which bits of a capture are doubtful. They are listed in a ring, so a clean capture costs neither
 * disk nor time. */
#ifndef VIEW_DOUBTS_H
#define VIEW_DOUBTS_H

#include "state/ring.h"

/* These two set errno when they fail. */
bool doubts_open(ring *doubts, uint64_t bytes);
/* Lists those of the first `clocks` of the source's latest run, which starts at `first_clock`. */
bool doubts_append(ring *doubts, const lvds_source *source, uint64_t first_clock, size_t clocks);

/* The first clock at or after `from` that has a doubtful bit, or with a `step` of -1 the last one
 * before it. False if there is none. */
bool doubts_find(const ring *doubts, uint64_t from, int step, uint64_t *clock);

/* The doubts of a stretch of clocks, laid out as its symbols are. Start from zeroes. */
typedef struct doubt_masks {
    lvds_symbols slots; /* a lane without doubts is NULL */
    bool lost;          /* some may have been overwritten in the ring */
} doubt_masks;

/* False when out of memory. */
bool doubt_masks_load(doubt_masks *masks, const ring *doubts, uint64_t first_clock, size_t clocks);
void doubt_masks_release(doubt_masks *masks);

#endif
