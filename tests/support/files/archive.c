#include "support/files/archive.h"

#include <stdlib.h>
#include <zip.h>

#include "support/scratch.h"

const char *scratch_archive(const char *name, const archive_member *members)
{
    const char *path = scratch_path(name);
    zip_t *archive = zip_open(path, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    for (const archive_member *member = members; archive && member->name; member++) {
        zip_source_t *source = zip_source_buffer(archive, member->bytes, member->size, 0);
        zip_int64_t index = source ? zip_file_add(archive, member->name, source, 0) : -1;
        zip_int32_t method = member->stored ? ZIP_CM_STORE : ZIP_CM_DEFLATE;
        if (index < 0 || zip_set_file_compression(archive, (zip_uint64_t)index, method, 1) != 0)
            abort();
    }
    if (!archive || zip_close(archive) != 0)
        abort();
    return path;
}
