/* What the two ways of merging share: a part is one file's contribution. */
#ifndef LVDS_FORMATS_CAPTURE_MERGE_PARTS_H
#define LVDS_FORMATS_CAPTURE_MERGE_PARTS_H

#include "formats/capture/merge/merge.h"
#include "formats/capture/row_block.h"

/* A selected channel's way from its file's rows to the merged ones. */
typedef struct lvds_channel_route {
    uint32_t from;
    uint32_t to;
    bool analog;
    float volts; /* of the latest row that was taken */
} lvds_channel_route;

typedef struct lvds_part {
    lvds_capture_file *file;
    double offset; /* the file's tick t is the merged tick offset + scale * t */
    double scale;
    lvds_channel_route *routes;
    size_t route_count;
    lvds_rows rows;
    size_t row; /* the next to take */
    bool ended;
    int64_t next;   /* in a merge by time: the merged tick of that row, */
    int64_t latest; /* and of the one before, or -1 */
} lvds_part;

struct lvds_merge {
    lvds_context *context;
    lvds_capture_file *const *files;
    size_t file_count;
    lvds_signal_info info;
    lvds_channel_list channels; /* tagged with the file's index << 32, plus its own channel */
    lvds_part *parts;           /* the files that have a selected channel */
    size_t part_count;
    lvds_channel_route *routes;
    lvds_row_block block;
    size_t last_row; /* of the block, which the next row in a merge by time starts from */
    bool begun;
    const lvds_capture_file *told_short; /* the warning is not repeated on a later pass */
};

/* Makes sure that the part has a row to take, unless it has ended. */
lvds_status lvds_part_refill(lvds_part *part);

/* For files sampled at one rate: rows of the stretch that they all cover. */
lvds_status lvds_merge_samples(lvds_merge *merge, lvds_rows *rows);
/* For any files: a row whenever one of them has one. */
lvds_status lvds_merge_by_time(lvds_merge *merge, lvds_rows *rows);

static inline unsigned lvds_bit_at(const uint8_t *row, uint32_t place)
{
    return row[place / 8] >> place % 8 & 1U;
}

static inline void lvds_set_bit(uint8_t *row, uint32_t place, unsigned bit)
{
    row[place / 8] = (uint8_t)((row[place / 8] & ~(1U << place % 8)) | bit << place % 8);
}

#endif
