/* How a capture will be read: what the settings give, completed by a survey of its start. */
#ifndef LVDS_WIRE_CLASSIFY_PLAN_H
#define LVDS_WIRE_CLASSIFY_PLAN_H

#include "base/text.h"
#include "link/settings.h"
#include "wire/samples/slicer.h"
#include "wire/traces.h"

extern const lvds_setting_spec lvds_signal_settings[];

/* Times are the capture's ticks. */
typedef struct lvds_plan {
    lvds_context *context;
    const lvds_signals *signals;
    const lvds_settings *settings; /* only while the plan is made */
    lvds_purpose purpose;
    lvds_trace_info info;
    bool kind_known;
    bool no_clock; /* --clock none was given */
    lvds_probe clocks[LVDS_MAX_LINKS];
    lvds_probe bits[LVDS_MAX_TRACES][LVDS_SLOTS]; /* a serial trace has only the first */
    bool any_clock[LVDS_MAX_TRACES]; /* the trace's phase may show that it has another clock */
    size_t reference; /* the clock that is tracked; the others are timed against it */
    double period;
    double low; /* the part of a period for which the reference clock is low, as it was sent */
    double low_error;     /* by which the instrument may have changed that */
    double sample_period; /* the sampling interval, or 0 where times are exact */
    bool synchronous;     /* there is one sample a bit, taken by the link's own clock */
    double threshold;     /* volts, or NaN */
    bool falling;         /* parallel bits are read after the clock falls, not after it rises */
    double delays[LVDS_MAX_TRACES];        /* and this much later */
    bool violates_timing[LVDS_MAX_TRACES]; /* no moment is free of their changes */
    char *names[LVDS_MAX_TRACES + LVDS_MAX_LINKS];
    size_t name_count;
    lvds_string options;
} lvds_plan;

lvds_status lvds_plan_make(lvds_context *context, const lvds_signals *signals,
                           const lvds_settings *settings, lvds_purpose purpose, lvds_plan *plan);
void lvds_plan_release(lvds_plan *plan);

static inline bool lvds_plan_is_parallel(const lvds_plan *plan)
{
    return plan->info.kind == LVDS_SIGNAL_WORDS || plan->info.kind == LVDS_SIGNAL_PINS;
}

/* The waves that are read are the clocks, then each trace's bits. */
static inline size_t lvds_plan_width(const lvds_plan *plan)
{
    return lvds_plan_is_parallel(plan) ? LVDS_SLOTS : 1;
}

static inline size_t lvds_plan_wave(const lvds_plan *plan, size_t trace)
{
    return LVDS_MAX_LINKS + trace * lvds_plan_width(plan);
}

static inline size_t lvds_plan_probe_count(const lvds_plan *plan)
{
    return lvds_plan_wave(plan, plan->info.count);
}

static inline lvds_probe *lvds_plan_probe(lvds_plan *plan, size_t wave)
{
    size_t width = lvds_plan_width(plan);
    if (wave < LVDS_MAX_LINKS)
        return &plan->clocks[wave];
    return &plan->bits[(wave - LVDS_MAX_LINKS) / width][(wave - LVDS_MAX_LINKS) % width];
}

/* The sampling interval in ticks, or 0 if the capture does not state one. */
static inline double lvds_stated_sample_period(const lvds_signal_info *info)
{
    if (!info->timed)
        return 1;
    return info->tick > 0 && info->sample_rate > 0 ? fmax(1, 1 / (info->sample_rate * info->tick))
                                                   : 0;
}

/* How long after its clock's edge a parallel trace is read, in the time of waves with that `scale`.
 * It is rounded down, since a sample holds until the next. */
static inline int64_t lvds_plan_delay(const lvds_plan *plan, size_t trace, int64_t scale)
{
    return (int64_t)floor(plan->delays[trace] * (double)scale);
}

/* The steps of lvds_plan_make(). */

lvds_status lvds_plan_add_clock(lvds_plan *plan, lvds_probe probe);
lvds_status lvds_plan_add_lane(lvds_plan *plan, lvds_probe probe);
/* Adds the 7-bit words of a bus or family: all of them, or only `word` if that is not negative. */
lvds_status lvds_plan_add_words(lvds_plan *plan, const lvds_named *named, int word);
/* Adds the lanes of receiver chips, 28 pins to each. */
lvds_status lvds_plan_add_pins(lvds_plan *plan, const lvds_named *pins);
/* Takes the plan's clocks out of a family that numbers them among its data. */
void lvds_plan_omit_clocks(const lvds_plan *plan, lvds_named *named);
/* The name by which a user can give a channel's family. The plan owns it. */
lvds_status lvds_plan_name_family(lvds_plan *plan, uint32_t channel, const char **name);
/* Adds to the options that reproduce the plan. */
void lvds_plan_add_option(lvds_plan *plan, const char *name, const char *value);

/* Adds the clocks and lanes that the settings name. */
lvds_status lvds_plan_take_given(lvds_plan *plan);
/* Marks what --invert names. */
lvds_status lvds_plan_take_inverted(lvds_plan *plan);

#endif
