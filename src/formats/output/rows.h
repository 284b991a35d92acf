/* The frame for formats that are one file: a heading, then rows of samples or words. */
#ifndef LVDS_FORMATS_OUTPUT_ROWS_H
#define LVDS_FORMATS_OUTPUT_ROWS_H

#include "formats/output/names.h"
#include "formats/output/spout.h"

typedef struct lvds_row_file {
    lvds_context *context;
    const lvds_writer_job *job;
    const lvds_output_plan *plan;
    lvds_serial_timing timing; /* the plan's, unless begin() changes it */
    unsigned row_bits;
    size_t row_size;
    uint64_t row;   /* how many lines were written */
    bool after_gap; /* clocks were lost before the next line */
    void *state;    /* the format's own, zeroed to begin with */
    lvds_serialiser *serialiser;
    lvds_spout out;
} lvds_row_file;

/* A format has exactly one of `line`, `block` and `changes`. The rest is optional. */
typedef struct lvds_row_format {
    size_t state_size;
    lvds_status (*begin)(lvds_row_file *file);
    /* Builds the text of one row at `at`, within LVDS_SPOUT_LINE bytes, and returns its end. */
    char *(*line)(const lvds_row_file *file, const uint8_t *row, char *at);
    lvds_row_handler block;      /* for binary formats; `user` is the file */
    lvds_change_handler changes; /* `user` is the file */
    lvds_status (*end)(lvds_row_file *file);
    void (*release)(void *state);
} lvds_row_format;

lvds_status lvds_rows_open(lvds_context *context, const lvds_writer_job *job, void **state);
lvds_status lvds_rows_write(void *state, const lvds_symbols *symbols);
lvds_status lvds_rows_finish(void *state);
void lvds_rows_close(void *state);
double lvds_rows_clock_size(const void *state);

/* The members that make an lvds_writer_format of an lvds_row_format. */
#define LVDS_ROW_WRITER(format, able)                                                              \
    .open = lvds_rows_open, .write = lvds_rows_write, .finish = lvds_rows_finish,                  \
    .close = lvds_rows_close, .abilities = (able) | LVDS_WRITES_GZIP,                              \
    .clock_size = lvds_rows_clock_size, .rows = (format)

/* `bits` bits of a row, from bit `first` up, in as many hex digits as they can need. */
char *lvds_put_row_hex(char *at, const uint8_t *row, unsigned first, unsigned bits);
/* The first `count` bits of a row, lowest first, with commas between. */
char *lvds_put_row_bits(char *at, const uint8_t *row, unsigned count);

static inline char *lvds_put_crlf(char *at)
{
    at[0] = '\r';
    at[1] = '\n';
    return at + 2;
}

/* Prints the names of the columns as one line of CSV. */
lvds_status lvds_rows_print_columns(lvds_row_file *file);
/* A `line` for the rows below those names. */
char *lvds_rows_csv_line(const lvds_row_file *file, const uint8_t *row, char *at);
/* Prints the mode and what each bit of a word is, starting every line with `comment`. */
void lvds_rows_describe_words(lvds_row_file *file, const char *comment);
/* The mode in a few words that are safe in any comment. */
lvds_safe_name lvds_rows_mode_text(const lvds_mode *mode);

#endif
