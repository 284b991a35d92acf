/* Runs a fuzz target over a folder of inputs, so that any compiler and CTest can do it. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

#include "fuzz/fuzz.h"
#include "support/scratch.h"

int main(int argc, char **argv)
{
    char pattern[4096];
    snprintf(pattern, sizeof pattern, "%s/*", argc > 1 ? argv[1] : ".");
    glob_t found;
    if (glob(pattern, 0, NULL, &found) != 0) {
        fprintf(stderr, "nothing matches %s\n", pattern);
        return EXIT_FAILURE;
    }
    for (size_t i = 0; i < found.gl_pathc; i++) {
        fprintf(stderr, "%s\n", found.gl_pathv[i]);
        size_t size = 0;
        char *bytes = scratch_load(found.gl_pathv[i], &size);
        LLVMFuzzerTestOneInput((const uint8_t *)bytes, size);
        free(bytes);
    }
    globfree(&found);
    return EXIT_SUCCESS;
}
