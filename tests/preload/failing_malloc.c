/* For LD_PRELOAD with glibc: fails allocation number $FAILING_MALLOC, and at exit writes how many
 * there were to the file $FAILING_MALLOC_COUNT. */
#include <errno.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

void *real_malloc(size_t size) __asm__("__libc_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *real_realloc(void *memory, size_t size) __asm__("__libc_realloc");

static atomic_long made;
static long failing;
static bool started; /* the start-up of other libraries is not ours to test */

__attribute__((constructor)) static void start(void)
{
    const char *number = getenv("FAILING_MALLOC");
    failing = number ? strtol(number, NULL, 10) : 0;
    started = true;
}

__attribute__((destructor)) static void report(void)
{
    long count = made;
    const char *path = getenv("FAILING_MALLOC_COUNT");
    FILE *file = path ? fopen(path, "w") : NULL;
    if (file) {
        fprintf(file, "%ld\n", count);
        fclose(file);
    }
}

static bool fails(void)
{
    if (!started || ++made != failing)
        return false;
    errno = ENOMEM;
    return true;
}

void *malloc(size_t size)
{
    return fails() ? NULL : real_malloc(size);
}

void *calloc(size_t nmemb, size_t size)
{
    return fails() ? NULL : real_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size)
{
    return fails() ? NULL : real_realloc(ptr, size);
}
