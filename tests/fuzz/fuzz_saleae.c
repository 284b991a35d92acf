/* Any bytes as a Saleae binary export. */
#include "fuzz/read_capture.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = scratch_file("input", data, size);
    read_capture(&path, 1, "input-format", "saleae");
    return 0;
}
