/* The thread that follows a spool and keeps the library's line index of it.
 * It is apart from the loader so that it can start again when a new reading moves DE. */
#ifndef VIEW_INDEXER_H
#define VIEW_INDEXER_H

#include "state/loader.h"
#include "state/player.h"
#include "state/reading.h"

enum { DAMAGE_KEPT = 1024 };

typedef struct frame_entry {
    int64_t first_clock; /* of its first line, which may be due before the capture starts */
    uint64_t first_line; /* among all lines */
    uint32_t width;
    uint32_t height;
    uint32_t line_clocks; /* 0 if no two lines were seen */
    uint32_t damaged_lines;
    bool complete;
} frame_entry;

typedef struct indexer indexer;

/* `load` is open and outlives it. NULL, with the cause in the journal, if it cannot start. */
indexer *indexer_start(loader *load, const reading *current);
void indexer_free(indexer *index);

frame_range indexer_range(const indexer *index);
/* These are false if the frame is not, or no longer, there. */
bool indexer_entry(const indexer *index, uint64_t frame, frame_entry *entry);
bool indexer_lines(const indexer *index, const frame_entry *entry, lvds_line *lines);
/* Copies the numbers of the latest frames with damaged lines, and returns how many. */
size_t indexer_damaged(const indexer *index, uint64_t frames[DAMAGE_KEPT]);

#endif
