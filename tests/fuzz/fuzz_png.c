/* Fuzzes our use of libpng. */
#include <lvds/picture_file.h>

#include "fuzz/fuzz.h"
#include "support/scratch.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    lvds_context *context = lvds_context_create();
    lvds_picture picture;
    lvds_png_load(context, scratch_file("input.png", data, size), &picture);
    lvds_picture_release(&picture);
    lvds_context_free(context);
    return 0;
}
