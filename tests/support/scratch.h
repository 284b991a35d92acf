/* Files for a test, in a folder that is removed when the program ends. */
#ifndef LVDS_TESTS_SCRATCH_H
#define LVDS_TESTS_SCRATCH_H

#include <stddef.h>

/* Paths stay valid until the program ends. These work outside CUnit too, and abort on failure. */
const char *scratch_path(const char *name);
/* Writes the file and returns its path. */
const char *scratch_file(const char *name, const void *bytes, size_t size);
const char *scratch_text(const char *name, const char *text);

/* The whole of any file with a terminator after it, for free(). `size` may be NULL. */
char *scratch_load(const char *path, size_t *size);

#endif
