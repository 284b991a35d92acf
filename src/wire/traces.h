/* Traces: symbol streams that are not yet known as lanes. A trace has the polarity, and for words
 * the bit order, in which it was captured. */
#ifndef LVDS_WIRE_TRACES_H
#define LVDS_WIRE_TRACES_H

#include <lvds/mode.h>

enum { LVDS_MAX_TRACES = 64, LVDS_OFFSET_SCALE = 64 };

typedef enum lvds_signal_kind {
    LVDS_SIGNAL_SYMBOLS, /* a .lvds stream or lane folder */
    LVDS_SIGNAL_SERIAL,
    LVDS_SIGNAL_ANALOG,
    LVDS_SIGNAL_WORDS,
    LVDS_SIGNAL_PINS
} lvds_signal_kind;

/* What a capture is received for. */
typedef enum lvds_purpose {
    LVDS_FOR_SYMBOLS,
    LVDS_FOR_MARGINS, /* the same symbols, with a margin for each bit */
    /* Margins too, for a vote among frames and takes. An undersampled capture and a link with few
     * lanes will do, and doubtful bits get no warning. */
    LVDS_FOR_VOTES
} lvds_purpose;

typedef struct lvds_trace {
    const char *name; /* the shortest that --lanes takes for it; NULL for a lane given as "-" */
    bool inverted;    /* the user named it in --invert; it is still delivered as captured */
    unsigned clock;   /* which of the clocks it was sampled with */
} lvds_trace;

typedef struct lvds_trace_clock {
    const char *name;
    bool inverted;   /* given or found; already allowed for */
    bool mostly_low; /* as it was captured */
    bool contrary;   /* its duty cycle is not as --invert, or the lack of it, says */
} lvds_trace_clock;

typedef struct lvds_trace_info {
    const char *name; /* the capture, for messages */
    lvds_signal_kind kind;
    bool ordered; /* the traces are exactly the lanes, link by link, as with --lanes */
    size_t count;
    lvds_trace traces[LVDS_MAX_TRACES];
    size_t clock_count; /* 0 where each row is a link clock, or no clock was probed */
    lvds_trace_clock clocks[LVDS_MAX_LINKS];
    bool clockless;      /* serial lanes were timed by their own edges, and framed by DE */
    bool undersampled;   /* too few samples for one frame to show every bit */
    double clock_hz;     /* a first estimate; 0 if the capture has no time */
    const char *options; /* any options besides --clock, --lanes and --invert that reproduce it */
} lvds_trace_info;

/* Symbol i of every trace belongs to the same link clock, or to the nearest of its own clock. */
typedef struct lvds_trace_block {
    size_t clocks;
    const uint8_t *trace[LVDS_MAX_TRACES]; /* NULL for one that was not probed or is not kept */
    double start;   /* when the first clock starts, in the capture's seconds; NaN if unknown */
    double period;  /* the mean over this block; NaN if unknown */
    bool after_gap; /* clocks were lost just before this block */

    /* The rest is there only for serial lanes, and only if margins were asked for. */

    /* Seven for each clock, from slot 0 on. In an undersampled capture a bit is its nearest
     * sample, and this is instead how long after its centre that came, in 1 / LVDS_OFFSET_SCALE of
     * a bit. */
    const int8_t *margins[LVDS_MAX_TRACES];
    const double *times;    /* when each clock starts and the last one ends; NULL if unknown */
    const double *lateness; /* of each trace's bits against those times, in seconds */
} lvds_trace_block;

#endif
