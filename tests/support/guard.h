/* Buffers beside pages that fault when touched, to catch a kernel that reads or writes past. */
#ifndef LVDS_TESTS_GUARD_H
#define LVDS_TESTS_GUARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct guarded {
    uint8_t *bytes; /* random to begin with */
    size_t size;
    uint8_t *pages;
    size_t pages_size;
} guarded;

/* Lies, at random, against the guard before it, against the one after it, or at any alignment. */
guarded guarded_alloc(size_t size);
/* Also fails the test if the bytes around the buffer were changed. */
void guarded_release(guarded *buffer);

#endif
