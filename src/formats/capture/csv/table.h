/* What the start of a CSV file tells about all of it, and the steps that find it out. */
#ifndef LVDS_FORMATS_CAPTURE_CSV_TABLE_H
#define LVDS_FORMATS_CAPTURE_CSV_TABLE_H

#include "formats/capture/csv/cells.h"
#include "link/settings.h"

enum { LVDS_CSV_MAX_COLUMNS = 4096, LVDS_CSV_MAX_BUS = 4096 };

typedef enum lvds_csv_role {
    LVDS_CSV_SKIP,
    LVDS_CSV_TIME,
    LVDS_CSV_LOGIC,
    LVDS_CSV_ANALOG,
    LVDS_CSV_BUS
} lvds_csv_role;

typedef enum lvds_csv_unit {
    LVDS_CSV_NO_UNIT,
    LVDS_CSV_SAMPLES,
    LVDS_CSV_SECONDS,
    LVDS_CSV_VOLTS,
    LVDS_CSV_LEVELS,
    LVDS_CSV_HERTZ,
    LVDS_CSV_NO_SIGNAL /* the header shows that it is bookkeeping */
} lvds_csv_unit;

/* What was seen in the first rows of a column. */
typedef struct lvds_csv_tally {
    size_t contents[LVDS_CSV_TEXT + 1];
    lvds_span text; /* a cell that is text */
    /* Of its numbers: */
    double least, most, last;
    size_t rises, falls, ones; /* `ones` are rises by exactly 1 */
    size_t beyond_levels;      /* other than 0 and 1 */
    bool fractions;
    /* Of the way they are written: */
    size_t shortest, longest; /* without a sign */
    unsigned top_digit;
    bool top_bit; /* of a byte, if they are two hex digits */
    bool padded, pointed, prefixed;
} lvds_csv_tally;

typedef struct lvds_csv_column {
    char *name;
    lvds_csv_role role;
    lvds_csv_unit unit;
    bool strange_unit;
    double scale;   /* to seconds or volts */
    uint32_t width; /* of a bus */
    unsigned radix; /* of a bus; 0 until it is known */
    bool guessed;   /* nothing shows that the radix is right */
    lvds_csv_tally tally;
} lvds_csv_column;

typedef struct lvds_csv_table {
    lvds_context *context;
    const char *name;
    char separator;
    char point;
    lvds_span rows; /* the first rows of data; valid only while the file is being opened */
    uint64_t first_line;
    lvds_csv_column *columns;
    size_t column_count;
    lvds_csv_column *time; /* or NULL */
    bool has_analog;

    /* What the header states. */
    double interval; /* between samples, or 0 */
    double start;    /* the time of sample 0 */
    lvds_span channel_names;
    lvds_csv_unit signal_unit;
    bool sampled;     /* a row for each sample, whether or not it changes */
    bool on_chip;     /* from an analyzer in an FPGA, which pads its hex */
    bool from_sigrok; /* whose times count a truncated period */
    bool pin_words;   /* WaveForms raw data */
} lvds_csv_table;

/* Finds the separator, the rows, and the columns with their names and units. */
lvds_status lvds_csv_find_layout(lvds_csv_table *table, lvds_span text);

/* Notes what a line above the rows states. True if it is just such a statement. */
bool lvds_csv_read_statement(lvds_csv_table *table, lvds_span line);
/* Gives the column the unit or radix that a cell under its heading names, if it names one. */
bool lvds_csv_read_unit(lvds_span cell, lvds_csv_column *column);
/* Gives the column the unit or the bus width in its name. */
void lvds_csv_read_name(lvds_csv_column *column);

/* Decides from the first rows what each column is. */
lvds_status lvds_csv_assign_roles(lvds_csv_table *table, const lvds_settings *settings);

/* Decides the radix of each bus whose radix the header does not state. */
void lvds_csv_choose_radixes(lvds_csv_table *table, const lvds_settings *settings);
/* Stores a cell of a bus in (width + 7) / 8 bytes. False if it is no value of that width. */
bool lvds_csv_read_bus(const lvds_csv_column *column, lvds_span cell, char point, uint8_t *bytes);

/* Fails with the line, the cell, what the column should hold and how to mend it. */
lvds_status lvds_csv_bad_cell(const lvds_csv_table *table, uint64_t line,
                              const lvds_csv_column *column, lvds_span cell);

#endif
