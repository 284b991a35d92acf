/* Messages from every thread, for the window and standard error. */
#include "state/journal.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void journal_init(journal *log, journal_hooks hooks)
{
    log->hooks = hooks;
    pthread_mutex_init(&log->lock, NULL);
    journal_clear(log);
}

void journal_release(journal *log)
{
    pthread_mutex_destroy(&log->lock);
}

void journal_clear(journal *log)
{
    pthread_mutex_lock(&log->lock);
    log->count = 0;
    memset(log->of_level, 0, sizeof log->of_level);
    log->error.text[0] = '\0';
    pthread_mutex_unlock(&log->lock);
}

/* The analyzer and the decoder both tell of damaged lines, as does each new search for frames. */
static bool is_repeated_warning(const journal *log, const message *said)
{
    for (size_t i = 0; said->level == SEVERITY_WARNING && i < MIN(log->count, JOURNAL_KEPT); i++)
        if (strcmp(log->kept[i].text, said->text) == 0)
            return true;
    return false;
}

static void keep(journal *log, const message *said)
{
    log->kept[log->count++ % JOURNAL_KEPT] = *said;
    log->of_level[said->level]++;
    if (said->level == SEVERITY_ERROR)
        log->error = *said;
    if (log->hooks.print)
        log->hooks.print(log->hooks.user, said);
}

void journal_add(journal *log, severity level, const char *format, ...)
{
    message said = {level};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(said.text, sizeof said.text, format, arguments);
    va_end(arguments);

    pthread_mutex_lock(&log->lock);
    if (!is_repeated_warning(log, &said))
        keep(log, &said);
    pthread_mutex_unlock(&log->lock);
    journal_wake(log);
}

static void take_message(void *log, lvds_level level, const char *text)
{
    journal_add(log, level == LVDS_WARNING ? SEVERITY_WARNING : SEVERITY_NOTE, "%s", text);
}

lvds_context *journal_context(journal *log, const char *cpu)
{
    lvds_context *context = lvds_context_create();
    if (!context) {
        journal_add(log, SEVERITY_ERROR, "out of memory");
        return NULL;
    }
    lvds_context_on_message(context, take_message, log);
    if (cpu)
        journal_outcome(log, context, lvds_context_set_cpu(context, cpu));
    return context;
}

void journal_outcome(journal *log, const lvds_context *context, lvds_status status)
{
    if (status == LVDS_ERROR_MEMORY)
        journal_add(log, SEVERITY_ERROR, "out of memory");
    else if (status < 0 && status != LVDS_ERROR_CANCELLED)
        journal_add(log, SEVERITY_ERROR, "%s", lvds_context_error(context));
}

void journal_wake(const journal *log)
{
    if (log->hooks.wake)
        log->hooks.wake(log->hooks.user);
}

size_t journal_count(journal *log, severity level)
{
    pthread_mutex_lock(&log->lock);
    size_t count = log->of_level[level];
    pthread_mutex_unlock(&log->lock);
    return count;
}

size_t journal_troubles(journal *log)
{
    return journal_count(log, SEVERITY_WARNING) + journal_count(log, SEVERITY_ERROR);
}

bool journal_get(journal *log, size_t age, message *said)
{
    pthread_mutex_lock(&log->lock);
    bool kept = age < MIN(log->count, JOURNAL_KEPT);
    if (kept)
        *said = log->kept[(log->count - 1 - age) % JOURNAL_KEPT];
    pthread_mutex_unlock(&log->lock);
    return kept;
}

bool journal_error(journal *log, message *said)
{
    pthread_mutex_lock(&log->lock);
    *said = log->error;
    pthread_mutex_unlock(&log->lock);
    return said->text[0] != '\0';
}
