/* How sure each bit of a source is, and what the instrument recorded of it. */
#ifndef LVDS_MARGINS_H
#define LVDS_MARGINS_H

#include <lvds/source.h>

/* What a source keeps besides symbols, and how it reads them. Only serial lanes, as levels or
 * voltages, have margins and a history. */
typedef struct lvds_source_options {
    bool margins; /* for lvds_source_margins(); mode.h gives their scale */
    /* For lvds_source_waveform(): how much of nameless files the samples, with the times and
     * margins of their bits, may fill. 0 keeps none; anything else implies `margins`. */
    uint64_t history_bytes;
    const char *history_folder; /* NULL for $TMPDIR */
    bool keep_latest;           /* a full history drops its oldest part, rather than take no more */
    /* Unless NULL, the capture is read with this map in place of the detected one. Traces have the
     * same numbers whenever a capture is opened with the same settings. */
    const lvds_link_map *map;
    uint64_t spare[5];
} lvds_source_options;

/* As lvds_source_open(). Only `map` changes the symbols. */
LVDS_API lvds_status lvds_source_open_with(lvds_context *context, const char *const *paths,
                                           size_t count, const lvds_settings *settings,
                                           const lvds_source_options *options,
                                           lvds_source **source);

/* The margins of a lane in the latest run: seven for each clock, from slot 0 on, and valid as long
 * as the run. NULL if they were not asked for, or the lane is not serial or was not probed. */
LVDS_API const int8_t *lvds_source_margins(const lvds_source *source, unsigned link, unsigned lane);

enum {
    LVDS_CLOCK_LANE = -1,
    LVDS_WAVEFORM_BITS = 3 * LVDS_SLOTS, /* the clock before, the one asked for, and the next */
    LVDS_NO_MARGIN = INT8_MIN
};

typedef struct lvds_point {
    double time_s; /* in the capture's seconds */
    double value;  /* volts, or 0 or 1; NaN where a simulator had no value */
} lvds_point;

typedef struct lvds_waveform {
    /* Where the receiver took each bit to start, and the last to end. NaN beyond an end or a gap of
     * the capture, and throughout if the capture has no time. */
    double bounds_s[LVDS_WAVEFORM_BITS + 1];
    int8_t margins[LVDS_WAVEFORM_BITS]; /* LVDS_NO_MARGIN for a clock lane or a missing bit */

    bool inverted; /* the points are as recorded, and the symbols have the opposite polarity */
    bool analog;   /* a pair's two legs are given as their difference */
    bool sampled;  /* each point is a sample; otherwise it is a change, and holds until the next */
    double low;    /* the two levels of the signal */
    double high;
    /* In order of time, reaching just past the bounds. Where they would be more than about a
     * thousand, levels are given as changes and voltages are thinned out. There are none if the
     * history no longer holds them. */
    const lvds_point *points;
    size_t point_count;
} lvds_waveform;

/* What was recorded of a lane around `clock`, which counts all the clocks that the source has
 * given. LVDS_CLOCK_LANE gives the link's clock, within the bounds of its first lane that was
 * probed. LVDS_END if the history does not hold that clock, or the lane was not probed.
 * Any thread may call this with a context of its own, even while the source is being read. */
LVDS_API lvds_status lvds_source_waveform(lvds_context *context, const lvds_source *source,
                                          unsigned link, int lane, uint64_t clock,
                                          lvds_waveform **waveform);
LVDS_API void lvds_waveform_free(lvds_waveform *waveform);

#endif
