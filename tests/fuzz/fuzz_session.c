/* Any bytes as a sigrok or DSView archive or, since checksums would guard those, as its settings.
 */
#include "fuzz/read_capture.h"
#include "support/files/archive.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const archive_member members[] = {
        {"metadata", data, size, true},
        {"header", data, size, true},
        {"logic-1-1", "0123456", 7, true},
        {"logic-1-2", "789", 3, true},
        {"analog-1-3-1", "01234567", 8, true},
        {"L-0/0", "0123", 4, true},
        {"L-1/0", "456", 3, true},
        {0},
    };
    bool is_archive = size > 0 && data[0] == 'P';
    const char *path =
        is_archive ? scratch_file("input", data, size) : scratch_archive("input", members);
    read_capture(&path, 1, "input-format", "sr");
    read_capture(&path, 1, "input-format", "dsl");
    return 0;
}
