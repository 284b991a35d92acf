/* Reads the rows of a CSV file, a block at a time. */
#ifndef LVDS_FORMATS_CAPTURE_CSV_ROWS_H
#define LVDS_FORMATS_CAPTURE_CSV_ROWS_H

#include "formats/capture/csv/row.h"
#include "io/input.h"

typedef struct lvds_csv_rows {
    lvds_csv_block block;
    lvds_input *input; /* at the first row */
    lvds_csv_time_base base;
    int64_t *ticks;
    int64_t next_tick;
    size_t delivered; /* rows in the latest block */
    bool started;
    bool repeating;       /* the latest two rows have one time */
    lvds_csv_time before; /* the time of the latest row */
    uint8_t *latest;      /* its logic, and then which bits have changed at that same time */
    uint64_t gaps;
    uint64_t lost_pulses;
} lvds_csv_rows;

/* Call once the block's fields are chosen. */
lvds_status lvds_csv_rows_start(lvds_csv_rows *reader);
lvds_status lvds_csv_rows_read(lvds_csv_rows *reader, lvds_rows *rows);
void lvds_csv_rows_release(lvds_csv_rows *reader);

#endif
