/* A recording of a pipe's first bytes: in memory while it is short, then in a temporary file. */
#ifndef LVDS_IO_TAPE_H
#define LVDS_IO_TAPE_H

#include "base/context.h"

/* Start from {0}. */
typedef struct lvds_tape {
    uint64_t size;
    uint8_t *memory;
    size_t room;
    bool in_file;
    int descriptor;
} lvds_tape;

lvds_status lvds_tape_record(lvds_context *context, lvds_tape *tape, const uint8_t *bytes,
                             size_t count);
/* Copies at least one byte from `position`, which is less than the size. */
lvds_status lvds_tape_play(lvds_context *context, const lvds_tape *tape, uint64_t position,
                           uint8_t *bytes, size_t room, size_t *got);
void lvds_tape_release(lvds_tape *tape);

#endif
