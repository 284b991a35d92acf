/* The shape of a CSV file's rows, learnt from the last of its first lines, where no header is. */
#ifndef LVDS_FORMATS_CAPTURE_CSV_SHAPE_H
#define LVDS_FORMATS_CAPTURE_CSV_SHAPE_H

#include "formats/capture/csv/table.h"

typedef struct lvds_csv_shape {
    char separator;
    char point;
    size_t cells;       /* in the longest row */
    size_t value_count; /* 0 if the text does not end in rows */
    size_t value_end;   /* just past the last column of values */
    bool has_hex;
    bool holds_values[LVDS_CSV_MAX_COLUMNS];
} lvds_csv_shape;

void lvds_csv_find_shape(lvds_span text, lvds_csv_shape *shape);

/* What a line has in the columns of values. */
typedef struct lvds_csv_fit {
    size_t contents[LVDS_CSV_TEXT + 1];
    size_t filled;
    size_t units; /* cells that name a unit or a radix */
    size_t end;   /* just past the last cell of any column that is not empty */
} lvds_csv_fit;

lvds_csv_fit lvds_csv_fit_line(const lvds_csv_shape *shape, lvds_span line);
bool lvds_csv_is_row(const lvds_csv_shape *shape, lvds_span line);

#endif
