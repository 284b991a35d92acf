#include "base/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

#include "base/text.h"

enum { REPEATS_SHOWN = 10, MAX_THREADS = 64, SMALL_PAGE = 4096, LARGE_PAGE = 2 << 20 };

const char *lvds_version(void)
{
    return LVDS_VERSION;
}

lvds_context *lvds_context_create(void)
{
    lvds_context *context = calloc(1, sizeof *context);
    if (context) {
        context->cpu = lvds_cpu_best();
        context->threads = 1;
    }
    return context;
}

void lvds_context_init_quiet(lvds_context *quiet, const lvds_context *parent)
{
    memset(quiet, 0, sizeof *quiet);
    quiet->cpu = parent->cpu;
    quiet->threads = 1;
    quiet->parent = parent;
}

void lvds_context_free(lvds_context *context)
{
    if (context)
        free(context->inputs);
    free(context);
}

const char *lvds_context_error(const lvds_context *context)
{
    return context->error;
}

void lvds_context_on_message(lvds_context *context, lvds_message_handler handler, void *user)
{
    context->on_message = handler;
    context->message_user = user;
}

void lvds_context_on_progress(lvds_context *context, lvds_progress_handler handler, void *user)
{
    context->on_progress = handler;
    context->progress_user = user;
}

lvds_status lvds_context_set_cpu(lvds_context *context, const char *name)
{
    for (int i = 0; i < LVDS_CPU_COUNT; i++) {
        lvds_cpu cpu = (lvds_cpu)i;
        if (!lvds_same_word(name, lvds_cpu_name(cpu)))
            continue;
        if (!lvds_cpu_available(cpu))
            return lvds_fail(context, LVDS_ERROR_UNSUPPORTED,
                             "this processor cannot run the %s kernels; its best set is %s", name,
                             lvds_cpu_name(lvds_cpu_best()));
        context->cpu = cpu;
        return LVDS_OK;
    }
    return lvds_fail(context, LVDS_ERROR_USAGE,
                     "no kernel set is named '%s'; choose scalar, avx2, avx512 or neon", name);
}

const char *lvds_context_cpu(const lvds_context *context)
{
    return lvds_cpu_name(context->cpu);
}

void lvds_context_set_threads(lvds_context *context, unsigned threads)
{
    context->threads = LVDS_MAX(1U, LVDS_MIN(threads, (unsigned)MAX_THREADS));
}

void lvds_context_cancel(lvds_context *context)
{
    atomic_store(&context->cancelled, true);
}

lvds_status lvds_check_cancel(lvds_context *context)
{
    for (const lvds_context *c = context; c; c = c->parent)
        if (atomic_load(&c->cancelled))
            return lvds_fail(context, LVDS_ERROR_CANCELLED, "interrupted");
    return LVDS_OK;
}

/* Messages quote names from files, which must not reach a terminal as control codes. */
LVDS_PRINTF(2, 0)
static void format_message(char text[LVDS_MESSAGE_SIZE], const char *format, va_list arguments)
{
    vsnprintf(text, LVDS_MESSAGE_SIZE, format, arguments);
    lvds_make_printable(text);
}

void lvds_set_error(lvds_context *context, const char *format, ...)
{
    char text[LVDS_MESSAGE_SIZE]; /* an argument may be the present message */
    va_list arguments;
    va_start(arguments, format);
    format_message(text, format, arguments);
    va_end(arguments);
    memcpy(context->error, text, strlen(text) + 1);
}

void lvds_place_error(lvds_context *context, const char *format, ...)
{
    char place[LVDS_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_message(place, format, arguments);
    va_end(arguments);
    lvds_set_error(context, "%s: %s", place, context->error);
}

LVDS_PRINTF(3, 0)
static void send(lvds_context *context, lvds_level level, const char *format, va_list arguments)
{
    if (!context->on_message)
        return;
    char text[LVDS_MESSAGE_SIZE];
    format_message(text, format, arguments);
    context->on_message(context->message_user, level, text);
}

void lvds_note(lvds_context *context, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    send(context, LVDS_NOTE, format, arguments);
    va_end(arguments);
}

void lvds_warn(lvds_context *context, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    send(context, LVDS_WARNING, format, arguments);
    va_end(arguments);
}

void lvds_warn_repeated(lvds_context *context, uint64_t *seen, const char *format, ...)
{
    ++*seen;
    if (*seen == REPEATS_SHOWN + 1)
        lvds_warn(context, "further warnings of that kind are not shown");
    if (*seen > REPEATS_SHOWN)
        return;
    va_list arguments;
    va_start(arguments, format);
    send(context, LVDS_WARNING, format, arguments);
    va_end(arguments);
}

void lvds_progress(lvds_context *context, uint64_t done, uint64_t total)
{
    if (context->on_progress)
        context->on_progress(context->progress_user, done, total);
}

static void out_of_memory(lvds_context *context, size_t count, size_t size)
{
    lvds_set_error(context, "out of memory while asking for %.0f bytes; free some and try again",
                   (double)count * (double)size);
}

/* Faulting a frame in by small pages takes longer than decoding it. */
static void ask_for_large_pages(void *memory, size_t size)
{
#ifdef MADV_HUGEPAGE
    const size_t lead = (uintptr_t)memory % SMALL_PAGE;
    if (memory && size >= LARGE_PAGE)
        madvise((char *)memory - lead, lead + size, MADV_HUGEPAGE);
#else
    (void)memory, (void)size;
#endif
}

void *lvds_alloc(lvds_context *context, size_t count, size_t size)
{
    void *memory = calloc(count ? count : 1, size ? size : 1);
    if (!memory)
        out_of_memory(context, count, size);
    ask_for_large_pages(memory, count * size);
    return memory;
}

/* An array that starts large gets whole large pages. */
static void *grow(void *old, size_t size)
{
    const bool large = !old && size >= LARGE_PAGE / 2;
    if (large)
        size = (size + LARGE_PAGE - 1) / LARGE_PAGE * LARGE_PAGE;
    void *grown = large ? aligned_alloc(LARGE_PAGE, size) : realloc(old, size);
    ask_for_large_pages(grown, size);
    return grown;
}

lvds_status lvds_reserve(lvds_context *context, void *array, size_t *room, size_t count,
                         size_t size)
{
    if (count <= *room)
        return LVDS_OK;
    size_t wanted = LVDS_MAX(count, *room * 2);
    void *old = NULL;
    memcpy(&old, array, sizeof old);
    void *grown = wanted <= SIZE_MAX / 2 / size ? grow(old, wanted * size) : NULL;
    if (!grown) {
        out_of_memory(context, wanted, size);
        return LVDS_ERROR_MEMORY;
    }
    memcpy(array, &grown, sizeof grown);
    *room = wanted;
    return LVDS_OK;
}

char *lvds_copy_text(lvds_context *context, const char *text, size_t length)
{
    char *copy = lvds_alloc(context, length + 1, 1);
    if (copy)
        memcpy(copy, text, length);
    return copy;
}
