/* The time column of a CSV file: whether its rows are evenly spaced, and how far apart. */
#ifndef LVDS_FORMATS_CAPTURE_CSV_TIME_BASE_H
#define LVDS_FORMATS_CAPTURE_CSV_TIME_BASE_H

#include "formats/capture/csv/table.h"
#include "wire/signal.h"

/* A time as the file prints it, in the column's unit. */
typedef struct lvds_csv_time {
    double value;
    int last_place; /* the power of ten of its last digit */
} lvds_csv_time;

typedef struct lvds_csv_time_base {
    bool timed;
    double first;
    double ticks_per_unit; /* if timed */
    double step;           /* if not; 0 where the times are of no use */
    /* Bounds on rounding, for writers that drop trailing zeros. */
    double finest;
    double relative;
    double noise; /* relative too: some scopes compute times as floats */
} lvds_csv_time_base;

bool lvds_csv_read_time(lvds_span cell, char point, lvds_csv_time *time);

/* Decides from the first rows, and fills the fields of `info` that are about time. */
lvds_status lvds_csv_find_time_base(const lvds_csv_table *table, const lvds_settings *settings,
                                    lvds_csv_time_base *base, lvds_signal_info *info);

typedef enum lvds_csv_step {
    LVDS_CSV_NEXT,    /* one sample on, as far as the digits can tell */
    LVDS_CSV_LATE,    /* further */
    LVDS_CSV_RESTART, /* back at the first time: a new segment */
    LVDS_CSV_EARLY
} lvds_csv_step;

/* How a row of an evenly spaced file follows the one before. */
lvds_csv_step lvds_csv_step_between(const lvds_csv_time_base *base, lvds_csv_time before,
                                    lvds_csv_time time);

#endif
