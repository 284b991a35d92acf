/* Bits from edges: each edge belongs to the nearest boundary, and how near it comes to another
 * gives the margin of the bit between. */
#ifndef LVDS_WIRE_RECOVER_EDGE_READER_H
#define LVDS_WIRE_RECOVER_EDGE_READER_H

#include "wire/recover/rival_timing.h"

/* Pulses of one bit, low and high. Too little bandwidth, and a threshold off the middle, make them
 * narrow. Start from {0}. */
typedef struct lvds_pulse_widths {
    double count[2];
    double sum_bits[2];
    double edges; /* among which they were found */
} lvds_pulse_widths;

void lvds_pulse_widths_add(lvds_pulse_widths *pulses, const lvds_eye *eye, lvds_positions edges);
/* By how much of a bit they fall short, at the level where they fall shortest. */
double lvds_pulse_narrowing_bits(const lvds_pulse_widths *pulses);

typedef struct lvds_edge_reader {
    const lvds_wire_kernels *kernels;
    const lvds_edge_shapes *shapes;
    const lvds_eye *eye;
    const lvds_pulse_widths *pulses;
    const lvds_rival_timings *rivals;
} lvds_edge_reader;

/* Reads `bits->clocks` symbols. The positions are changed. */
void lvds_read_edges(const lvds_edge_reader *reader, lvds_positions edges, lvds_lane_bits *bits);

#endif
