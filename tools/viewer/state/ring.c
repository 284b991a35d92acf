/* The latest records of a sequence, in a nameless temporary file. */
#include "state/ring.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

const char *ring_folder(void)
{
    const char *folder = getenv("TMPDIR");
    if (folder && *folder)
        return folder;
    return access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

bool ring_open(ring *records, size_t record_size, uint64_t capacity)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/lvds-view-XXXXXX", ring_folder());
    int descriptor = mkstemp(path);
    if (descriptor < 0)
        return false;
    unlink(path);
    records->file = fdopen(descriptor, "r+");
    if (!records->file)
        close(descriptor);
    records->record_size = record_size;
    records->capacity = capacity;
    records->first = 0;
    records->end = 0;
    return records->file != NULL;
}

void ring_close(ring *records)
{
    if (records->file)
        fclose(records->file);
    records->file = NULL;
}

/* Moves records to the file from `from`, or else from it to `to`, wrapping at its end. */
static bool transfer(const ring *records, uint64_t first, size_t count, const char *from, char *to)
{
    uint64_t file_size = records->capacity * records->record_size;
    size_t size = count * records->record_size;
    int descriptor = fileno(records->file);
    for (size_t done = 0; done < size;) {
        uint64_t place = (first * records->record_size + done) % file_size;
        size_t part = (size_t)MIN(size - done, file_size - place);
        ssize_t moved = from ? pwrite(descriptor, from + done, part, (off_t)place)
                             : pread(descriptor, to + done, part, (off_t)place);
        if (moved > 0)
            done += (size_t)moved;
        else if (moved == 0 || errno != EINTR)
            return false;
    }
    return true;
}

bool ring_append(ring *records, const void *data, size_t count)
{
    uint64_t end = records->end + count;
    if (end > records->capacity)
        records->first = end - records->capacity;
    if (!transfer(records, end - count, count, data, NULL))
        return false;
    records->end = end;
    return true;
}

bool ring_read(const ring *records, uint64_t first, size_t count, void *data)
{
    /* The writer gives records up before it overwrites them, so `first` is checked afterwards. */
    return first + count <= records->end && transfer(records, first, count, NULL, data) &&
           first >= records->first;
}

uint64_t ring_find(const ring *records, uint64_t (*key_of)(const void *record), uint64_t key)
{
    uint64_t low = records->first;
    uint64_t high = records->end;
    while (low < high) {
        uint64_t middle = low + (high - low) / 2;
        max_align_t record[2];
        if (records->record_size <= sizeof record && ring_read(records, middle, 1, record) &&
            key_of(record) >= key)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}
