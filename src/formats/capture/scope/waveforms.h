/* What the oscilloscope formats share: each finds the arrays of samples in its file, and these
 * are then read side by side. */
#ifndef LVDS_FORMATS_CAPTURE_SCOPE_WAVEFORMS_H
#define LVDS_FORMATS_CAPTURE_SCOPE_WAVEFORMS_H

#include "formats/capture/reader.h"

enum { LVDS_MAX_WAVEFORMS = 64 };

typedef enum lvds_sample_type {
    LVDS_SAMPLE_SIGNED,
    LVDS_SAMPLE_UNSIGNED,
    LVDS_SAMPLE_FLOAT
} lvds_sample_type;

/* One channel, or one segment of it. */
typedef struct lvds_scope_record {
    char name[32];
    uint64_t start; /* in the file */
    uint64_t points;
    uint32_t size; /* bytes in a sample */
    bool paired;   /* every other sample is another waveform's */
    bool big_endian;
    lvds_sample_type type;
    unsigned logic_bits; /* 0 for a voltage, which is gain x sample + offset */
    double gain;
    double offset;
    double interval; /* seconds */
    double origin;
    bool not_over_time; /* a spectrum or a histogram */
    bool continues;     /* a later segment of the waveform of this name */
} lvds_scope_record;

typedef struct lvds_scope_file {
    lvds_context *context;
    const char *name;
    int descriptor;
    uint64_t size;
    struct lvds_waveforms *waveforms;
} lvds_scope_file;

/* Reads part of a header. LVDS_END if the file ends first; what it lacks reads as zeroes. */
lvds_status lvds_scope_fetch(const lvds_scope_file *file, uint64_t start, void *bytes,
                             size_t count);
lvds_status lvds_scope_add(const lvds_scope_file *file, const lvds_scope_record *waveform);
/* Fails, saying that `what` is wrong with the file. */
lvds_status lvds_scope_damaged(const lvds_scope_file *file, const char *what);

/* Adds each waveform of the file. LVDS_END if the file is cut short in a header. */
typedef lvds_status (*lvds_scope_parser)(const lvds_scope_file *file);

/* The functions of an lvds_reader_format. */
lvds_status lvds_scope_open(lvds_context *context, lvds_input *input, lvds_scope_parser parse,
                            lvds_signal_info *info, void **state);
lvds_status lvds_scope_select(void *state, const uint32_t *channels, size_t count,
                              uint32_t *places);
lvds_status lvds_scope_read(void *state, lvds_rows *rows);
void lvds_scope_close(void *state);

#endif
