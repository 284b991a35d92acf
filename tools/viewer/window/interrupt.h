/* Makes Ctrl-C, SIGTERM and SIGHUP close the window. A signal handler may not call SDL, so a thread
 * waits for them. */
#ifndef VIEW_INTERRUPT_H
#define VIEW_INTERRUPT_H

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef struct interrupt_watch {
    sigset_t signals;
    pthread_t thread;
    bool running;
    atomic_bool ending;
} interrupt_watch;

/* Call before any other thread starts, since each inherits which signals it blocks. */
void interrupt_block(interrupt_watch *watch);
/* Call these two while SDL's events work. */
void interrupt_start(interrupt_watch *watch);
void interrupt_stop(interrupt_watch *watch);

#endif
