/* Turns one line of a CSV file into one row of a block of signals. */
#ifndef LVDS_FORMATS_CAPTURE_CSV_ROW_H
#define LVDS_FORMATS_CAPTURE_CSV_ROW_H

#include "formats/capture/csv/time_base.h"

/* What to do with the cells of one column. */
typedef struct lvds_csv_field {
    lvds_csv_role role; /* LVDS_CSV_SKIP if it is not selected */
    uint32_t place;     /* a bus starts a byte */
    unsigned run;       /* how many logic columns from this one on can be read at once */
    float *volts;       /* of an analog column, for each row */
    double scale;
    bool warned;
} lvds_csv_field;

typedef struct lvds_csv_block {
    const lvds_csv_table *table;
    lvds_csv_field *fields;

    size_t needed; /* the cells that a row must have */
    size_t room;   /* in rows */
    size_t stride;
    bool only_levels;  /* every column is selected logic */
    bool timed_levels; /* likewise, after a time */
    uint8_t *logic;
    uint8_t *undefined;
    bool has_undefined;
    float *volts;
    float **analog;

    uint64_t line;      /* being read */
    lvds_csv_time time; /* of that line */
} lvds_csv_block;

lvds_status lvds_csv_block_create(lvds_csv_block *block, const lvds_csv_table *table);
/* Gives places and room to the fields that have been given their columns' roles. */
lvds_status lvds_csv_block_start(lvds_csv_block *block);
void lvds_csv_block_release(lvds_csv_block *block);

/* Reads the cell that `rest` starts with, as column `index`. Returns its end, or NULL with the
 * message for LVDS_ERROR_INPUT recorded. */
const char *lvds_csv_read_cell(lvds_csv_block *block, size_t row, size_t index, lvds_span rest);
/* Reads the first of some whole lines into a row whose logic is zero. Returns as above. */
const char *lvds_csv_read_row(lvds_csv_block *block, size_t row, lvds_span lines);
/* For a block of only levels: reads lines like "0,1,1" from `row` on, for as long as they come and
 * fit. Moves `lines` past them, and returns how many there were. */
size_t lvds_csv_read_level_rows(lvds_csv_block *block, size_t row, lvds_span *lines);

#endif
