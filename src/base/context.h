/* The inside of a context: how library code fails, warns and allocates. */
#ifndef LVDS_BASE_CONTEXT_H
#define LVDS_BASE_CONTEXT_H

#include <lvds/context.h>

#include <stdatomic.h>

#include "simd/cpu.h"

#define LVDS_PRINTF(string, first) __attribute__((format(printf, string, first)))
#define LVDS_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define LVDS_MIN(a, b) ((a) < (b) ? (a) : (b))
#define LVDS_MAX(a, b) ((a) > (b) ? (a) : (b))

/* Returns from the caller on anything but LVDS_OK, LVDS_END included. */
#define LVDS_TRY(call)                                                                             \
    do {                                                                                           \
        lvds_status tried_ = (call);                                                               \
        if (tried_ != LVDS_OK)                                                                     \
            return tried_;                                                                         \
    } while (0)

enum { LVDS_MESSAGE_SIZE = 2048 };

typedef struct lvds_file_id {
    uint64_t device;
    uint64_t inode;
} lvds_file_id;

struct lvds_context {
    lvds_cpu cpu;
    unsigned threads;
    char error[LVDS_MESSAGE_SIZE];
    lvds_message_handler on_message;
    void *message_user;
    lvds_progress_handler on_progress;
    void *progress_user;
    atomic_bool cancelled;
    const lvds_context *parent; /* of a quiet context, whose cancelling it shares */
    lvds_file_id *inputs;       /* files that were read, which no output may replace */
    size_t input_count;
    size_t input_room;
};

/* Sets up a context without handlers for a trial run or a worker thread. It needs no freeing. */
void lvds_context_init_quiet(lvds_context *quiet, const lvds_context *parent);

void lvds_set_error(lvds_context *context, const char *format, ...) LVDS_PRINTF(2, 3);
/* Records the message and gives `status`. A message reads "FILE:LINE: cause; what to try".
 * It is a macro so that static analysis sees which status comes back. */
#define lvds_fail(context, status, ...) (lvds_set_error(context, __VA_ARGS__), status)
/* Puts "PLACE: " before the recorded message. */
void lvds_place_error(lvds_context *context, const char *format, ...) LVDS_PRINTF(2, 3);

void lvds_note(lvds_context *context, const char *format, ...) LVDS_PRINTF(2, 3);
void lvds_warn(lvds_context *context, const char *format, ...) LVDS_PRINTF(2, 3);
/* For what may happen a million times: counts in `seen` and shows only the first few. */
void lvds_warn_repeated(lvds_context *context, uint64_t *seen, const char *format, ...)
    LVDS_PRINTF(3, 4);

void lvds_progress(lvds_context *context, uint64_t done, uint64_t total);
/* LVDS_ERROR_CANCELLED once the context is cancelled. */
lvds_status lvds_check_cancel(lvds_context *context);

/* Zeroed memory for free(), or NULL with the message for LVDS_ERROR_MEMORY recorded. */
void *lvds_alloc(lvds_context *context, size_t count, size_t size);
/* Makes room for `count` items in the array that `array` points to, doubling `room` as needed.
 * New room is not zeroed. On failure the array is as it was. */
lvds_status lvds_reserve(lvds_context *context, void *array, size_t *room, size_t count,
                         size_t size);
/* A copy of `length` bytes with a terminator, for free(); NULL as for lvds_alloc(). */
char *lvds_copy_text(lvds_context *context, const char *text, size_t length);

#endif
