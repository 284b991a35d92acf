/* Records of any size in a bounded stretch of nameless files, found again by a key that never
 * falls. One thread appends while any thread reads. */
#ifndef LVDS_IO_RECORD_LOG_H
#define LVDS_IO_RECORD_LOG_H

#include "base/context.h"

/* Positions count every byte ever written, and wrap at the file's capacity. */
typedef struct lvds_ring_file {
    int descriptor;
    uint64_t capacity; /* 0 while there is no file */
    _Atomic uint64_t first;
    _Atomic uint64_t end;
} lvds_ring_file;

/* Start from {0}. */
typedef struct lvds_record_log {
    lvds_ring_file data;
    lvds_ring_file index;
    bool keep_latest; /* when full, overwrite the oldest records rather than stop */
    bool stopped;
} lvds_record_log;

typedef struct lvds_record_piece {
    const void *bytes;
    size_t size;
} lvds_record_piece;

typedef struct lvds_record {
    int64_t key;
    uint64_t number;
    uint64_t position;
    uint64_t size;
} lvds_record;

/* `folder` is NULL for $TMPDIR. */
lvds_status lvds_record_log_open(lvds_context *context, const char *folder, uint64_t bytes,
                                 bool keep_latest, lvds_record_log *log);
void lvds_record_log_close(lvds_record_log *log);

/* Adds the pieces as one record. If the disk refuses it, the log warns and takes no more. */
void lvds_record_log_append(lvds_context *context, lvds_record_log *log, int64_t key,
                            const lvds_record_piece *pieces, size_t count);

/* These are false if the log does not, or no longer, hold what is asked for. */

/* The last record whose key is at most `key`. */
bool lvds_record_log_find(const lvds_record_log *log, int64_t key, lvds_record *record);
bool lvds_record_log_get(const lvds_record_log *log, uint64_t number, lvds_record *record);
bool lvds_record_log_read(const lvds_record_log *log, const lvds_record *record, uint64_t offset,
                          size_t size, void *bytes);

#endif
