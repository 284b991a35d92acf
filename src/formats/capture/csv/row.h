/* Turns one line of a CSV file into one row of a block of signals. */
#ifndef LVDS_FORMATS_CAPTURE_CSV_ROW_H
#define LVDS_FORMATS_CAPTURE_CSV_ROW_H

#include "formats/capture/csv/time_base.h"

/* What to do with the cells of one column. */
typedef struct lvds_csv_field {
    lvds_csv_role role; /* LVDS_CSV_SKIP if it is not selected */
    uint32_t place;     /* a bus starts a byte */
    bool warned;
} lvds_csv_field;

typedef struct lvds_csv_block {
    const lvds_csv_table *table;
    lvds_csv_field *fields;
    size_t logic_bits;
    size_t analog_count;

    size_t room; /* in rows */
    size_t stride;
    uint8_t *logic;
    uint8_t *undefined;
    bool has_undefined;
    float *volts;
    float **analog;

    uint64_t line;      /* being read */
    lvds_csv_time time; /* of that line */
} lvds_csv_block;

lvds_status lvds_csv_block_create(lvds_csv_block *block, const lvds_csv_table *table);
/* Selects a column, and returns the place of its first channel. */
uint32_t lvds_csv_block_select(lvds_csv_block *block, size_t column);
/* Makes room for the selected columns. */
lvds_status lvds_csv_block_start(lvds_csv_block *block);
void lvds_csv_block_release(lvds_csv_block *block);

/* Reads the first of some whole lines into a row whose logic is zero, and moves to its end. */
lvds_status lvds_csv_read_row(lvds_csv_block *block, size_t row, lvds_span *lines);

#endif
