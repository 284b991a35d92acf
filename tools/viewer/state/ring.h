/* The latest records of a sequence, in a nameless temporary file. One thread appends while any
 * thread reads. */
#ifndef VIEW_RING_H
#define VIEW_RING_H

#include <stdatomic.h>
#include <stdio.h>

#include "state/common.h"

typedef struct ring {
    FILE *file;
    size_t record_size;
    uint64_t capacity;
    _Atomic uint64_t first; /* the oldest record still there */
    _Atomic uint64_t end;
} ring;

/* $TMPDIR, or else /var/tmp, since /tmp is often memory. */
const char *ring_folder(void);

/* These two set errno when they fail. */
bool ring_open(ring *records, size_t record_size, uint64_t capacity);
bool ring_append(ring *records, const void *data, size_t count);
/* Takes a ring that is all zeroes too. */
void ring_close(ring *records);

/* False if any of them has been overwritten or is yet to come. */
bool ring_read(const ring *records, uint64_t first, size_t count, void *data);
/* In a ring of small records whose keys never fall: the number of the first one whose key is at
 * least `key`, or else the ring's end. */
uint64_t ring_find(const ring *records, uint64_t (*key_of)(const void *record), uint64_t key);

#endif
