/* Statuses, and the context through which every call reports errors, warnings and progress.
 *
 * Rules for the whole API:
 * - A context and the handles made from it belong to one thread at a time, and the context
 *   outlives them. Separate contexts share nothing.
 * - A function that makes a handle leaves NULL in it on failure. Every _free takes NULL.
 * - Structs that the caller fills end in `spare` room for later fields: start from zeroes.
 * - Structs that the library hands out by pointer, and enums, may grow at the end. */
#ifndef LVDS_CONTEXT_H
#define LVDS_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define LVDS_API extern "C" __attribute__((visibility("default")))
#else
#define LVDS_API __attribute__((visibility("default")))
#endif

/* Errors are negative, and lvds_context_error() then says what happened and what to try. */
typedef enum lvds_status {
    LVDS_OK = 0,
    LVDS_END = 1,                /* a stream has no more to give, or a callback wants no more */
    LVDS_ERROR_USAGE = -1,       /* arguments or settings that cannot work */
    LVDS_ERROR_INPUT = -2,       /* a file that is missing, damaged or holds no LVDS */
    LVDS_ERROR_OUTPUT = -3,      /* a file that could not be written */
    LVDS_ERROR_LIMIT = -4,       /* input past a limit in docs/limits.md */
    LVDS_ERROR_MEMORY = -5,      /* an allocation failed */
    LVDS_ERROR_UNSUPPORTED = -6, /* a known format or kernel set that is not available */
    LVDS_ERROR_CANCELLED = -7,   /* lvds_context_cancel() was called */
    LVDS_ERROR_CLOSED = -8       /* the reader of an output pipe went away */
} lvds_status;

typedef enum lvds_level {
    LVDS_NOTE = 0,   /* what was found or chosen */
    LVDS_WARNING = 1 /* the result may not be what the user expects */
} lvds_level;

typedef struct lvds_context lvds_context;

/* Handlers run on the thread that called into the library. `text` is one UTF-8 message. */
typedef void (*lvds_message_handler)(void *user, lvds_level level, const char *text);
/* `total` is 0 when the length of the job is unknown, as on a pipe. */
typedef void (*lvds_progress_handler)(void *user, uint64_t bytes_done, uint64_t total);

/* The library's version, as "major.minor.patch". */
LVDS_API const char *lvds_version(void);

/* A context with the best kernel set, one thread and no handlers. NULL when out of memory. */
LVDS_API lvds_context *lvds_context_create(void);
LVDS_API void lvds_context_free(lvds_context *context);

/* The message of the latest error. Valid until the next call that uses this context. */
LVDS_API const char *lvds_context_error(const lvds_context *context);

LVDS_API void lvds_context_on_message(lvds_context *context, lvds_message_handler handler,
                                      void *user);
LVDS_API void lvds_context_on_progress(lvds_context *context, lvds_progress_handler handler,
                                       void *user);

/* Chooses the kernel set of handles made from now on: "scalar", "avx2", "avx512" or "neon".
 * LVDS_ERROR_UNSUPPORTED if this processor lacks it. */
LVDS_API lvds_status lvds_context_set_cpu(lvds_context *context, const char *name);
LVDS_API const char *lvds_context_cpu(const lvds_context *context);

/* How many threads a job may keep busy, the caller's included. Results never depend on it. */
LVDS_API void lvds_context_set_threads(lvds_context *context, unsigned threads);

/* Makes running and later file work end with LVDS_ERROR_CANCELLED. May be called from any thread
 * and from a signal handler. */
LVDS_API void lvds_context_cancel(lvds_context *context);

#endif
