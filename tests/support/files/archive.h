/* ZIP archives for tests, written by libzip. */
#ifndef LVDS_TESTS_ARCHIVE_H
#define LVDS_TESTS_ARCHIVE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct archive_member {
    const char *name;
    const void *bytes;
    size_t size;
    bool stored; /* rather than deflated */
} archive_member;

/* A member that holds a string literal, which may have NULs in it. */
#define MEMBER(name, literal)                                                                      \
    {                                                                                              \
        name, literal, sizeof(literal) - 1                                                         \
    }

/* Writes a scratch file and returns its path. The members end with {0}. Aborts on failure. */
const char *scratch_archive(const char *name, const archive_member *members);

#endif
