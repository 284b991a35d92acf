/* Signals as an instrument or simulator recorded them: what capture readers give the wire. */
#ifndef LVDS_WIRE_SIGNAL_H
#define LVDS_WIRE_SIGNAL_H

#include "base/context.h"

/* One logic bit or one voltage. The bits of a bus are consecutive channels, least significant
 * (the rightmost as declared) first. */
typedef struct lvds_channel {
    const char *name; /* in full, as UTF-8: "tb.dut.data[3]" */
    bool analog;
    const char *bus;    /* the bus's full name without its range, or NULL */
    uint32_t bus_width; /* 0 outside a bus */
    uint32_t bus_bit;   /* counted from the least significant */
} lvds_channel;

typedef struct lvds_signal_info {
    const char *name; /* the capture, for messages */
    size_t channel_count;
    const lvds_channel *channels;
    bool timed;         /* rows carry their own ticks; otherwise each row is one tick */
    double tick;        /* seconds; 0 if neither the file nor the user says */
    double origin;      /* the capture's time at tick 0, in seconds */
    double sample_rate; /* of the instrument, or 0 if unknown, as for a simulator */
} lvds_signal_info;

/* A block of rows of the selected channels, valid until the next read. A timed row holds until
 * the next one, and the last row of a timed capture marks its end even if nothing changes. */
typedef struct lvds_rows {
    size_t count;
    int64_t first_tick;       /* of row 0; not negative */
    const int64_t *ticks;     /* of each row, never falling; NULL unless the capture is timed */
    size_t stride;            /* bytes from one row of `logic` to the next */
    const uint8_t *logic;     /* place p is bit p % 8 of byte p / 8; other bits may hold anything */
    const uint8_t *undefined; /* laid out the same: 1 for x, z or U; NULL if there are none */
    const float *const *analog; /* analog[place][row] in volts, NaN where there is no value */
    bool after_gap;             /* a new segment: time is not continuous with the block before */
} lvds_rows;

/* A capture as the wire sees it, so that the wire knows nothing of files. */
typedef struct lvds_signals {
    const lvds_signal_info *info;
    void *self;
    /* Chooses the channels to deliver and starts, or starts again, at the first row. places[i]
     * gets where channels[i] will be in the rows. Two names of one signal may share a place. */
    lvds_status (*start)(void *self, const uint32_t *channels, size_t count, uint32_t *places);
    /* Promises that start() will not be called again, so that a pipe need not be recorded. */
    void (*settle)(void *self);
    /* The next block, of at least one row, or LVDS_END. */
    lvds_status (*read)(void *self, lvds_rows *rows);
} lvds_signals;

#endif
