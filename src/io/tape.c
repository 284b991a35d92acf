#include "io/tape.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/file.h"

enum { MOST_IN_MEMORY = 4 << 20 };

static const char tape_name[] = "the temporary copy of a pipe, in $TMPDIR";

static lvds_status move_to_file(lvds_context *context, lvds_tape *tape)
{
    LVDS_TRY(lvds_temporary_file(context, &tape->descriptor));
    tape->in_file = true;
    LVDS_TRY(
        lvds_write_all(context, tape->descriptor, tape_name, tape->memory, (size_t)tape->size));
    free(tape->memory);
    tape->memory = NULL;
    return LVDS_OK;
}

lvds_status lvds_tape_record(lvds_context *context, lvds_tape *tape, const uint8_t *bytes,
                             size_t count)
{
    if (count == 0)
        return LVDS_OK;
    if (!tape->in_file && tape->size + count > MOST_IN_MEMORY)
        LVDS_TRY(move_to_file(context, tape));
    if (tape->in_file) {
        LVDS_TRY(lvds_write_all(context, tape->descriptor, tape_name, bytes, count));
    } else {
        LVDS_TRY(lvds_reserve(context, &tape->memory, &tape->room, (size_t)tape->size + count, 1));
        memcpy(tape->memory + tape->size, bytes, count);
    }
    tape->size += count;
    return LVDS_OK;
}

lvds_status lvds_tape_play(lvds_context *context, const lvds_tape *tape, uint64_t position,
                           uint8_t *bytes, size_t room, size_t *got)
{
    *got = (size_t)LVDS_MIN(tape->size - position, room);
    if (!tape->in_file)
        memcpy(bytes, tape->memory + position, *got);
    else if (pread(tape->descriptor, bytes, *got, (off_t)position) != (ssize_t)*got)
        return lvds_fail(context, LVDS_ERROR_INPUT, "%s: cannot read: %s", tape_name,
                         strerror(errno));
    return LVDS_OK;
}

void lvds_tape_release(lvds_tape *tape)
{
    if (tape->in_file)
        close(tape->descriptor);
    free(tape->memory);
    *tape = (lvds_tape){0};
}
