/* Any bytes, cut at "--next--", as the files of one capture, each found by content or else raw. */
#include <string.h>

#include "fuzz/read_capture.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char mark[] = "--next--";
    const uint8_t *cut = memmem(data, size, mark, strlen(mark));
    const char *paths[2] = {scratch_file("first", data, cut ? (size_t)(cut - data) : size)};
    if (cut)
        paths[1] =
            scratch_file("second", cut + strlen(mark), size - (size_t)(cut - data) - strlen(mark));
    read_capture(paths, cut ? 2 : 1, "channels", "9");
    return 0;
}
