/* Counts the edges and finds the voltage range of every channel of a file. */
#ifndef LVDS_FORMATS_CAPTURE_TALLY_H
#define LVDS_FORMATS_CAPTURE_TALLY_H

#include "formats/capture/capture_file.h"

typedef struct lvds_channel_tally {
    /* Straight from 0 to 1 or back. A voltage's are its swings through the middle fifth of its
     * range. */
    uint64_t edges;
    uint64_t changes;    /* to and from undefined as well */
    int64_t bus_changes; /* on a bus's first bit: rows in which it changed, or -1 if not known */
    uint64_t samples;    /* of a voltage */
    float min;
    float max;
} lvds_channel_tally;

typedef struct lvds_file_tally {
    uint64_t rows;
    int64_t first_tick;
    int64_t last_tick;
} lvds_file_tally;

/* Reads the whole file, twice if it has voltages, and settles it. `channels` has room for all. */
lvds_status lvds_tally_file(lvds_capture_file *file, lvds_file_tally *whole,
                            lvds_channel_tally *channels);

/* For a reader's tally(): it starts each row, then gives those words of 64 places that changed in
 * it. Places start undefined. Voltages are given in order, whenever they come. */
void lvds_tally_row(lvds_edge_counter *tally, int64_t tick);
void lvds_tally_word(lvds_edge_counter *tally, size_t index, uint64_t logic, uint64_t undefined);
void lvds_tally_voltage(lvds_edge_counter *tally, size_t place, float volts);

#endif
