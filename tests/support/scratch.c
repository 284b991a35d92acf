#include "support/scratch.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct known_path {
    struct known_path *next;
    char text[];
} known_path;

static char folder[1024];
static known_path *known;

static _Noreturn void give_up(const char *what)
{
    perror(what);
    abort();
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void make_folder(void)
{
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/lvds-test-XXXXXX", parent ? parent : "/tmp");
    if (!mkdtemp(folder))
        give_up(folder);
    atexit(remove_folder);
}

const char *scratch_path(const char *name)
{
    if (!folder[0])
        make_folder();
    for (known_path *path = known; path; path = path->next)
        if (strcmp(path->text + strlen(folder) + 1, name) == 0)
            return path->text;
    size_t size = strlen(folder) + strlen(name) + 2;
    known_path *path = malloc(sizeof *path + size);
    if (!path)
        give_up(name);
    snprintf(path->text, size, "%s/%s", folder, name);
    path->next = known;
    known = path;
    return path->text;
}

const char *scratch_file(const char *name, const void *bytes, size_t size)
{
    const char *path = scratch_path(name);
    remove(path); /* a new file is far quicker than truncating on some file systems */
    FILE *file = fopen(path, "wb");
    if (!file || (size > 0 && fwrite(bytes, 1, size, file) != size) || fclose(file) != 0)
        give_up(path);
    return path;
}

const char *scratch_text(const char *name, const char *text)
{
    return scratch_file(name, text, strlen(text));
}

char *scratch_load(const char *path, size_t *size)
{
    FILE *file = fopen(path, "rb");
    if (!file || fseek(file, 0, SEEK_END) != 0)
        give_up(path);
    size_t length = (size_t)ftell(file);
    rewind(file);
    char *bytes = calloc(length + 1, 1);
    if (!bytes || fread(bytes, 1, length, file) != length)
        give_up(path);
    fclose(file);
    if (size)
        *size = length;
    return bytes;
}
