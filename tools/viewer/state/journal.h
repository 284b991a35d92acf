/* Messages from every thread, for the window and standard error, and the call that tells the
 * window that there is news. */
#ifndef VIEW_JOURNAL_H
#define VIEW_JOURNAL_H

#include <pthread.h>

#include "state/common.h"

enum { JOURNAL_KEPT = 32, MESSAGE_SIZE = 2048 };

typedef enum severity { SEVERITY_NOTE, SEVERITY_WARNING, SEVERITY_ERROR } severity;

typedef struct message {
    severity level;
    char text[MESSAGE_SIZE];
} message;

/* Both may be NULL, and are called from any thread. */
typedef struct journal_hooks {
    void (*print)(void *user, const message *said);
    void (*wake)(void *user);
    void *user;
} journal_hooks;

typedef struct journal {
    journal_hooks hooks;
    pthread_mutex_t lock;
    message kept[JOURNAL_KEPT];
    size_t count;
    size_t of_level[SEVERITY_ERROR + 1];
    message error;
} journal;

void journal_init(journal *log, journal_hooks hooks);
void journal_release(journal *log);
void journal_clear(journal *log);

void journal_add(journal *log, severity level, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Makes a context whose notes and warnings come here, with the kernel set named `cpu`. */
lvds_context *journal_context(journal *log, const char *cpu);
/* Adds the context's error, unless `status` is success or the work was cancelled. */
void journal_outcome(journal *log, const lvds_context *context, lvds_status status);
void journal_wake(const journal *log);

/* How many messages there have been since it was cleared: of one level, and other than notes. */
size_t journal_count(journal *log, severity level);
size_t journal_troubles(journal *log);
/* Copies the message `age` before the latest, if it is still kept. */
bool journal_get(journal *log, size_t age, message *said);
/* Copies the latest error, if there has been one. */
bool journal_error(journal *log, message *said);

#endif
