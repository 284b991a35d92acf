/* What the settings ask of an output: its channels, their names, and its timing. */
#ifndef LVDS_FORMATS_OUTPUT_PLAN_H
#define LVDS_FORMATS_OUTPUT_PLAN_H

#include "formats/writer.h"
#include "wire/serialiser.h"

enum { LVDS_OUTPUT_NAME_SIZE = 64 };

/* A named part of a row: a serial channel, a lane's symbol, or a transmitter's pins. */
typedef struct lvds_output_field {
    char name[LVDS_OUTPUT_NAME_SIZE];
    char label[8]; /* a name of up to 6 characters; empty if the user chose the name */
} lvds_output_field;

typedef struct lvds_output_plan {
    lvds_row_layout layout;
    unsigned field_count;
    unsigned field_bits; /* 1, 7 or 28; field 0 has the lowest bits */
    lvds_output_field fields[LVDS_MAX_TAPS];
    lvds_serial_timing timing;
    bool sampled;    /* a sample rate was asked for */
    double row_rate; /* samples or words a second; 0 if unknown */
} lvds_output_plan;

/* Refuses settings and impairments that the job's format cannot carry. */
lvds_status lvds_output_plan_make(lvds_context *context, const lvds_writer_job *job,
                                  const lvds_impairments *impairments, lvds_output_plan *plan);

/* The part of the above that fills in the taps and fields, given the kind of rows. */
lvds_status lvds_output_plan_channels(lvds_context *context, const lvds_writer_job *job,
                                      lvds_output_plan *plan);

double lvds_output_rows_per_clock(const lvds_output_plan *plan);

#endif
