/* A model of wires and of the instruments that record them, which shares no code with the
 * library's serialiser. It works outside CUnit too, and aborts when out of memory. */
#ifndef LVDS_TESTS_WAVEFORM_H
#define LVDS_TESTS_WAVEFORM_H

#include "support/front_end.h"
#include "wire/signal.h"

enum { WAVEFORM_WIRES = 2200 };

/* The transmitter. Times are seconds from the start of its first symbol. */
typedef struct transmitter {
    size_t clocks;
    double hz;
    double jitter; /* parts of a bit: each edge moves by up to this, either way */
    double spread; /* either way from the centre, as a triangle */
    double spread_hz;
    double uneven;   /* parts of a bit by which every other bit starts late, as from a DDR output */
    size_t pause_at; /* before this clock, if it is not 0, */
    double pause;    /* all wires rest for so many bits, */
    double later_hz; /* and the rate becomes this, if it is not 0 */
    double normal_jitter; /* parts of a bit, as one deviation */
} transmitter;

typedef struct wire {
    char name[64];
    char bus[64];
    uint32_t bus_width;
    uint32_t bus_bit;
    const struct wire *alias; /* another name of that wire */
    bool level;               /* before the first edge */
    double *edges;
    size_t count;
    double undefined_from;
    double undefined_to;
} wire;

typedef struct waveform {
    transmitter sender;
    uint64_t *random;
    double *starts; /* of each bit, and the end of the last */
    size_t count;
    wire wires[WAVEFORM_WIRES];
} waveform;

waveform *waveform_create(transmitter sender, uint64_t *random);
void waveform_free(waveform *form);
/* When bit `bit` starts, counted from the first symbol's slot 0. */
double waveform_time(const waveform *form, size_t bit);

/* A serial lane, `skew` seconds late. */
wire *waveform_lane(waveform *form, const char *name, const uint8_t *symbols, double skew);
/* A lane that repeats one symbol, such as LVDS_CLOCK_SYMBOL. */
wire *waveform_repeat(waveform *form, const char *name, uint8_t symbol, double skew);
/* A parallel wire that carries one slot of each symbol for the whole clock. */
wire *waveform_slot(waveform *form, const char *name, const uint8_t *symbols, unsigned slot,
                    double skew);
/* A square wave with so many cycles in each clock, rising as the clock starts. */
wire *waveform_square(waveform *form, const char *name, double cycles);
/* Makes the last `width` wires a bus, least significant first, and names them "bus[n]". */
void waveform_bus(waveform *form, const char *bus, uint32_t width);
/* Turns a wire over between two times. */
void wire_flip(wire *line, double from, double to);

/* The instrument. */
typedef struct recorder {
    double rate;            /* samples a second, or 0 for a simulator's exact edges */
    double tick;            /* if not 0, only changes are written, at times rounded to this */
    bool silent;            /* the file does not say its sample rate */
    double from;            /* when it starts, */
    double early;           /* and how long before the last symbol's end it stops */
    double swing;           /* if not 0 it records volts: this between the levels, */
    double common;          /* around this, */
    double rise;            /* with edges that take this long, */
    double noise;           /* and this standard deviation */
    size_t block;           /* the most rows that it gives at once, at random; 0 for all */
    size_t gap_row;         /* if not 0, the row that starts a new segment */
    const front_end *front; /* if not NULL, it shapes the edges instead of `rise` */
    bool compares;          /* the volts go through comparators, */
    double offset;          /* whose thresholds are up to this far from `common` */
} recorder;

typedef struct recording {
    lvds_signals signals;
    lvds_signal_info info;
    recorder with;
    const waveform *form;
    lvds_channel channels[WAVEFORM_WIRES];
    size_t rows;
    size_t stride;
    int64_t *ticks;
    uint8_t *logic;
    uint8_t *undefined;
    float *volts;
    const float *columns[WAVEFORM_WIRES];
    size_t next_row;
    bool settled; /* clear it to read the recording again */
} recording;

/* The waveform outlives it. */
recording *waveform_record(const waveform *form, recorder with);
void recording_free(recording *capture);

/* Normal, with a deviation of 1. */
double waveform_normal(uint64_t *random);
/* calloc() that aborts on failure. */
void *waveform_alloc(size_t count, size_t size);

#endif
