#include "support/guard.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/test.h"

enum { FILLER = 0xa5, ALIGNMENTS = 64 };

guarded guarded_alloc(size_t size)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    size_t inner = (size + ALIGNMENTS + page - 1) / page * page;
    guarded buffer = {.size = size, .pages_size = inner + 2 * page};
    buffer.pages = mmap(NULL, buffer.pages_size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(buffer.pages != MAP_FAILED);
    CHECK(mprotect(buffer.pages + page, inner, PROT_READ | PROT_WRITE) == 0);
    memset(buffer.pages + page, FILLER, inner);
    size_t offsets[] = {0, inner - size, lvds_random_below(test_random(), ALIGNMENTS)};
    buffer.bytes = buffer.pages + page + offsets[lvds_random_below(test_random(), 3)];
    test_fill_random(buffer.bytes, size);
    return buffer;
}

static bool untouched(const uint8_t *from, const uint8_t *to)
{
    return from == to || (*from == FILLER && memcmp(from, from + 1, (size_t)(to - from) - 1) == 0);
}

void guarded_release(guarded *buffer)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    CHECK(untouched(buffer->pages + page, buffer->bytes));
    CHECK(untouched(buffer->bytes + buffer->size, buffer->pages + buffer->pages_size - page));
    munmap(buffer->pages, buffer->pages_size);
    *buffer = (guarded){0};
}
