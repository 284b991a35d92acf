#include "io/record_log.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "io/file.h"

/* The index gets this part of the room, which is enough for records of 2 KB or more. */
enum { INDEX_SHARE = 64 };

static lvds_status open_ring(lvds_context *context, const char *folder, uint64_t capacity,
                             lvds_ring_file *ring)
{
    LVDS_TRY(lvds_temporary_file_in(context, folder, &ring->descriptor));
    ring->capacity = LVDS_MAX(capacity, sizeof(lvds_record));
    return LVDS_OK;
}

lvds_status lvds_record_log_open(lvds_context *context, const char *folder, uint64_t bytes,
                                 bool keep_latest, lvds_record_log *log)
{
    uint64_t entries = bytes / INDEX_SHARE / sizeof(lvds_record);
    log->keep_latest = keep_latest;
    LVDS_TRY(open_ring(context, folder, entries * sizeof(lvds_record), &log->index));
    return open_ring(context, folder, bytes - bytes / INDEX_SHARE, &log->data);
}

void lvds_record_log_close(lvds_record_log *log)
{
    if (log->data.capacity)
        close(log->data.descriptor);
    if (log->index.capacity)
        close(log->index.descriptor);
    *log = (lvds_record_log){0};
}

static bool write_ring(lvds_ring_file *ring, lvds_record_piece piece)
{
    uint64_t end = ring->end + piece.size;
    ring->first = end - LVDS_MIN(end, ring->capacity);
    for (uint64_t at = ring->end; at < end;) {
        uint64_t wrapped = at % ring->capacity;
        ssize_t written = pwrite(ring->descriptor, (const char *)piece.bytes + (at - ring->end),
                                 LVDS_MIN(end - at, ring->capacity - wrapped), (off_t)wrapped);
        if (written < 0 && errno != EINTR)
            return false;
        at += (uint64_t)LVDS_MAX(written, 0);
    }
    ring->end = end;
    return true;
}

static bool read_ring(const lvds_ring_file *ring, uint64_t position, size_t size, char *bytes)
{
    if (!ring->capacity || position + size > ring->end)
        return false;
    uint64_t wrapped = position % ring->capacity;
    size_t head = (size_t)LVDS_MIN(size, ring->capacity - wrapped);
    if (pread(ring->descriptor, bytes, head, (off_t)wrapped) != (ssize_t)head ||
        (head < size &&
         pread(ring->descriptor, bytes + head, size - head, 0) != (ssize_t)(size - head)))
        return false;
    /* `first` moves on before bytes are overwritten, so it is only looked at now. */
    return position >= ring->first;
}

static bool has_room(const lvds_ring_file *ring, uint64_t size)
{
    return ring->end + size <= ring->capacity;
}

void lvds_record_log_append(lvds_context *context, lvds_record_log *log, int64_t key,
                            const lvds_record_piece *pieces, size_t count)
{
    lvds_record record = {key, log->index.end / sizeof record, log->data.end};
    for (size_t i = 0; i < count; i++)
        record.size += pieces[i].size;
    log->stopped |= !log->keep_latest &&
                    !(has_room(&log->data, record.size) && has_room(&log->index, sizeof record));
    if (log->stopped)
        return;
    bool written = true;
    for (size_t i = 0; written && i < count; i++)
        written = write_ring(&log->data, pieces[i]);
    log->stopped =
        !written || !write_ring(&log->index, (lvds_record_piece){&record, sizeof record});
    if (log->stopped)
        lvds_warn(context,
                  "the capture's later samples are not kept, as their temporary file cannot be "
                  "written: %s; free some space, or set TMPDIR to another folder",
                  strerror(errno));
}

bool lvds_record_log_get(const lvds_record_log *log, uint64_t number, lvds_record *record)
{
    return number < log->index.end / sizeof *record &&
           read_ring(&log->index, number * sizeof *record, sizeof *record, (char *)record);
}

bool lvds_record_log_find(const lvds_record_log *log, int64_t key, lvds_record *record)
{
    uint64_t low = log->index.first / sizeof *record;
    for (uint64_t high = log->index.end / sizeof *record; low < high;) {
        uint64_t middle = low + (high - low) / 2;
        if (lvds_record_log_get(log, middle, record) && record->key > key)
            high = middle;
        else
            low = middle + 1;
    }
    return low > 0 && lvds_record_log_get(log, low - 1, record);
}

bool lvds_record_log_read(const lvds_record_log *log, const lvds_record *record, uint64_t offset,
                          size_t size, void *bytes)
{
    return offset + size <= record->size &&
           read_ring(&log->data, record->position + offset, size, bytes);
}
