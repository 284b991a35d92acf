/* The lines and cells of a CSV file, and what one cell can mean. */
#ifndef LVDS_FORMATS_CAPTURE_CSV_CELLS_H
#define LVDS_FORMATS_CAPTURE_CSV_CELLS_H

#include "base/text.h"

/* A piece of the file. It has no terminator. */
typedef struct lvds_span {
    const char *at;
    const char *end;
} lvds_span;

static inline size_t lvds_span_length(lvds_span span)
{
    return (size_t)(span.end - span.at);
}

/* The start of a span as a string, to compare or to show. */
typedef struct lvds_csv_word {
    char text[64];
} lvds_csv_word;

lvds_csv_word lvds_csv_word_of(lvds_span span);
/* Whether the span is one of the words "a|b|c", in any letter case. */
bool lvds_csv_is(lvds_span span, const char *choices);

static inline bool lvds_csv_ends_line(char c)
{
    return c == '\n' || c == '\r';
}

/* The text as far as its last line end. With more `to_come`, a last CR may be half of one. */
lvds_span lvds_csv_whole_lines(lvds_span text, bool to_come);
/* Take the first or the last line off `text`, and give it without its end. */
lvds_span lvds_csv_first_line(lvds_span *text);
lvds_span lvds_csv_last_line(lvds_span *text);
/* An empty row, a comment or a code fence. `line` may run on past the line's end. */
bool lvds_csv_is_filler(lvds_span line, char separator);

/* A walk along one line. Start from {line, separator}. */
typedef struct lvds_csv_cells {
    lvds_span rest;
    char separator;
    bool done; /* `rest` is then at the line's end */
} lvds_csv_cells;

/* The next cell, without blanks and quotes around it. Empty once the line is done. */
lvds_span lvds_csv_next_cell(lvds_csv_cells *cells);

typedef enum lvds_csv_content {
    LVDS_CSV_EMPTY,
    LVDS_CSV_UNKNOWN, /* X, Z, NaN, or out of a scope's range */
    LVDS_CSV_NUMBER,
    LVDS_CSV_HEX, /* that is not also a number */
    LVDS_CSV_TEXT
} lvds_csv_content;

/* A cell's decimal sign. Among commas, the point of 1.234 may group thousands, but not that of
 * 1.2e-9. */
char lvds_csv_point_of(lvds_span cell, char point);
/* `point` is the file's decimal sign. `value` is set for a number. */
lvds_csv_content lvds_csv_content_of(lvds_span cell, char point, double *value);

extern const uint8_t lvds_csv_digits_from_one[256];

/* 0 to 15, or more if it is no hex digit. */
static inline unsigned lvds_csv_digit(char c)
{
    return lvds_csv_digits_from_one[(unsigned char)c] - 1U;
}

/* Takes "0x" off the front, if it is there. */
bool lvds_csv_take_hex_prefix(lvds_span *cell);

#endif
