/* Voltages to edges: the two levels of a signal, and when it crosses between them. */
#ifndef LVDS_WIRE_SAMPLES_SLICER_H
#define LVDS_WIRE_SAMPLES_SLICER_H

#include <math.h>

#include "wire/names.h"

typedef struct lvds_swing {
    float low;
    float high;
    float noise;  /* the standard deviation about a level */
    float common; /* the mean of a pair's two legs */
    bool clear;   /* the levels stand out from the noise */
    bool wanders; /* what counts as their noise is slow, and needs no hysteresis */
    bool assumed; /* the signal did not move, so that one level is a guess */
} lvds_swing;

/* A leg that is not driven or not probed falls to 0 V, and counts as such from halfway down. A
 * signal whose ringing or wander could get there shows no dropouts. */
static inline float lvds_dropout_volts(const lvds_swing *swing)
{
    return swing->low / 2 > swing->high - swing->low ? swing->low / 2 : -INFINITY;
}

/* One signal to be read: a channel, or the difference of two voltages. */
typedef struct lvds_probe {
    uint32_t channel; /* LVDS_NO_CHANNEL for one that was not probed */
    uint32_t negative;
    lvds_swing swing;
} lvds_probe;

static inline lvds_probe lvds_probe_of(uint32_t channel)
{
    return (lvds_probe){.channel = channel, .negative = LVDS_NO_CHANNEL};
}

static inline bool lvds_probe_is_analog(const lvds_probe *probe, const lvds_signal_info *info)
{
    return probe->channel != LVDS_NO_CHANNEL && info->channels[probe->channel].analog;
}

/* Starts the signals. places[2 * i] and places[2 * i + 1] get the places of probe i's legs. */
lvds_status lvds_start_probes(lvds_context *context, const lvds_signals *signals,
                              const lvds_probe *probes, size_t count, uint32_t *places);

/* Reads the capture until the analog probes are seen to move, and fills in their swings. */
lvds_status lvds_find_swings(lvds_context *context, const lvds_signals *signals, lvds_probe *probes,
                             size_t count);
/* Gives a probe that hardly moved the swing of its clock, from the level at which it rests. One
 * that took a dropout for its low level gets the clock's levels. */
void lvds_borrow_swing(lvds_probe *probe, const lvds_probe *clock);

typedef struct lvds_slicer {
    float threshold;
    float hysteresis; /* either way */
    float jump;       /* a larger change from one row to the next has no slope to interpolate */
    bool started;
    bool level;
    bool crossing; /* the threshold was passed, but not yet the hysteresis */
    float previous;
    int64_t previous_time;
    int64_t first_crossing;
    int64_t last_crossing;
    double steps; /* the sum of the changes from one sample to the next at crossings */
    uint64_t crossings;
} lvds_slicer;

/* `threshold` is NaN for the middle of the swing. `holds` says that a value may stand until the
 * next row and then jump, as a simulator's does. */
lvds_slicer lvds_slicer_for(const lvds_swing *swing, double threshold, bool holds);

/* Takes one sample. Returns whether the level changed, and in `edge` when. */
static inline bool lvds_slice(lvds_slicer *slicer, float volts, int64_t time, int64_t *edge)
{
    float value = volts - slicer->threshold;
    bool changed = false;
    if ((value > 0) != (slicer->previous > 0)) {
        double step = (double)value - slicer->previous;
        double back =
            fabs(step) > slicer->jump ? 0 : (double)(time - slicer->previous_time) * (value / step);
        slicer->last_crossing = time - (int64_t)(back + 0.5);
        if (!slicer->crossing)
            slicer->first_crossing = slicer->last_crossing;
        slicer->crossing = true;
        slicer->steps += step < 0 ? -step : step;
        slicer->crossings++;
    }
    if (slicer->crossing && (value > slicer->hysteresis || value < -slicer->hysteresis)) {
        /* Noise makes a slow edge cross several times, as early on the whole as late. */
        *edge = slicer->first_crossing + (slicer->last_crossing - slicer->first_crossing) / 2;
        changed = slicer->level != (value > 0);
        slicer->level = value > 0;
        slicer->crossing = false;
    }
    slicer->previous = value;
    slicer->previous_time = time;
    return changed;
}

/* The mean of the latest samples, which lies (length - 1) / 2 samples behind them. */
enum { LVDS_LONGEST_MEAN = 16 };
typedef struct lvds_moving_mean {
    size_t length; /* 0 leaves the samples as they are */
    size_t next;
    float samples[LVDS_LONGEST_MEAN];
} lvds_moving_mean;

/* With `first`, the sample stands for all before it too. */
float lvds_moving_mean_add(lvds_moving_mean *mean, float volts, bool first);

/* The voltage of a probe in a row, given its two places; NaN if there is none or it is absurd. */
static inline float lvds_probe_volts(const lvds_rows *rows, const uint32_t *places, size_t row)
{
    float volts = rows->analog[places[0]][row];
    if (places[1] != LVDS_NO_CHANNEL)
        volts -= rows->analog[places[1]][row];
    /* Instruments write 9.9e37 for a sample that is out of range. */
    return fabsf(volts) < 1e12F ? volts : NAN;
}

#endif
