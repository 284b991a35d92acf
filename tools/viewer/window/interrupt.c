/* Makes Ctrl-C, SIGTERM and SIGHUP close the window. */
#include "window/interrupt.h"

#include <SDL.h>

void interrupt_block(interrupt_watch *watch)
{
    struct sigaction hang_up;
    sigemptyset(&watch->signals);
    sigaddset(&watch->signals, SIGINT);
    sigaddset(&watch->signals, SIGTERM);
    if (sigaction(SIGHUP, NULL, &hang_up) == 0 && hang_up.sa_handler != SIG_IGN)
        sigaddset(&watch->signals, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &watch->signals, NULL);
}

static void *wait_for_signal(void *argument)
{
    interrupt_watch *watch = argument;
    int number = 0;
    if (sigwait(&watch->signals, &number) != 0 || watch->ending)
        return NULL;
    /* The command line's own handler still gets it, to set the exit status. */
    pthread_sigmask(SIG_UNBLOCK, &watch->signals, NULL);
    raise(number);
    pthread_sigmask(SIG_BLOCK, &watch->signals, NULL);
    SDL_PushEvent(&(SDL_Event){.type = SDL_QUIT});
    return NULL;
}

void interrupt_start(interrupt_watch *watch)
{
    watch->running = pthread_create(&watch->thread, NULL, wait_for_signal, watch) == 0;
}

void interrupt_stop(interrupt_watch *watch)
{
    if (watch->running) {
        watch->ending = true;
        pthread_kill(watch->thread, SIGINT);
        pthread_join(watch->thread, NULL);
    }
    pthread_sigmask(SIG_UNBLOCK, &watch->signals, NULL);
}
