/* Detection: from a sample of traces, the wiring and the mode that the user did not give. */
#ifndef LVDS_ANALYSIS_DETECT_H
#define LVDS_ANALYSIS_DETECT_H

#include "link/settings.h"
#include "solve/solver.h"
#include "wire/wiring.h"

typedef struct lvds_reading {
    lvds_link_map map;  /* sizes, totals and the rate stay 0 where the sample does not show them */
    size_t clock_count; /* 0, 1 for all links, or one for each */
    unsigned clocks[LVDS_MAX_LINKS]; /* which of the capture's they are */
    /* Bit times by which a lane is late only because it was sampled with another link's clock. */
    int clock_slip[LVDS_MAX_LINKS][LVDS_MAX_LANES];
    unsigned given;      /* keys that the user or the file fixed */
    unsigned ambiguous;  /* keys that the sample cannot decide; the conventional value stands */
    lvds_link_map found; /* what the signals show, whatever was given */
    unsigned unproven;   /* the keys in which that is in doubt; all if nothing was found */
    char mapping_option[1024]; /* what names the mapping on a command line; "" if it is derived */
    /* Maps that fit nearly as well as `map` and give other pictures, the likeliest first. */
    size_t candidate_count;
    lvds_link_map candidates[LVDS_MAX_CANDIDATES];
} lvds_reading;

typedef struct lvds_trace_sample {
    const lvds_trace_info *info;
    lvds_trace_block block; /* the capture's first clocks, as one block */
    bool last;              /* no longer sample can be had */
    bool whole;             /* it reaches the end of the capture */
} lvds_trace_sample;

/* Whether symbols that start so many bits late are those of a clock read by its wrong edge. */
static inline bool lvds_is_half_a_clock(int bits)
{
    int phase = (bits % LVDS_SLOTS + LVDS_SLOTS) % LVDS_SLOTS;
    return phase == 3 || phase == 4;
}

/* Whether a link's clock has the word 1100001. That has the duty cycle of an inverted clock, but
 * the symbols start half a clock from where such a clock would say. */
bool lvds_has_short_clock_word(const lvds_reading *reading, const lvds_trace_info *info,
                               unsigned link);

/* "delay", "de-active", and "as-wired", with which ordered traces and those that our own writers
 * named are taken as they are, faults and all, and nothing is said about them. */
extern const lvds_setting_spec lvds_wiring_settings[];

/* Fills `reading`. `stored` is the mode that a stream carries, or NULL; the settings override it,
 * and if they do not, it is taken on trust.
 * What is given is kept, with a warning if the sample looks like something else.
 * Returns LVDS_END, having said nothing, to ask for a longer sample, which it never does of the
 * last one. */
lvds_status lvds_detect(lvds_context *context, const lvds_trace_sample *sample,
                        const lvds_mode *stored, const lvds_settings *settings,
                        lvds_reading *reading);

#endif
