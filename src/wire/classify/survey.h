/* A look at the start of a capture: how each signal behaves. */
#ifndef LVDS_WIRE_CLASSIFY_SURVEY_H
#define LVDS_WIRE_CLASSIFY_SURVEY_H

#include "wire/classify/plan.h"
#include "wire/samples/waves.h"

#define LVDS_NO_CLOCK "no channel runs like the clock of an LVDS link"

/* Channels that a logic analyzer may have. Among so few, all that could be lanes are tried. */
enum { LVDS_ANALYZER_CHANNELS = 32 };

/* The samples a bit that one frame needs, which messages ask for. */
static inline double lvds_needed_ratio(bool analog)
{
    return analog ? 1.15 : 1.25;
}

/* Times are those of the survey's waves. */
typedef struct lvds_channel_stats {
    double shortest;   /* the usual width of its shortest pulses; infinite without any */
    double period;     /* 0 unless it runs like a clock, mostly or for long */
    double high;       /* the part of that period */
    double high_error; /* by which the instrument may have changed that */
    double blur;       /* how much of an edge's time the instrument leaves unknown */
    double steady;     /* the part of its edges that keep to that period */
    double covered;    /* the part of the survey in which it ran at that period */
    unsigned breaks;   /* how often its duty cycle changed */
    bool alias;        /* another name of a signal that is surveyed anyway */
    bool taken;        /* it has a place in the plan, or is a leg of something that has */
} lvds_channel_stats;

typedef struct lvds_survey {
    lvds_plan *plan;
    lvds_waves waves;
    lvds_channel_stats *stats;
    size_t count;
    double sample_period; /* of the instrument, stated or seen; the finest step of a simulator */
    uint64_t edges_seen;  /* in all stretches so far */
    bool guessed_legs;    /* nothing told which leg of its pairs is the positive one */
} lvds_survey;

/* What times a serial link. */
typedef struct lvds_link_clock {
    bool probed;
    size_t reference; /* the clock lane or, where there is none, the busiest lane */
    double period;    /* of the link clock */
} lvds_link_clock;

/* Surveys the plan's probes, and every channel if it still needs some or there are few.
 * `reversed` is for pairs whose positive leg has to be guessed. */
lvds_status lvds_survey_open(lvds_plan *plan, bool reversed, lvds_survey *survey);
void lvds_survey_release(lvds_survey *survey);
/* Forgets the stretch in hand and reads the next, until it shows enough or is large. */
lvds_status lvds_survey_read(lvds_survey *survey);

/* The index of a probe's wave and statistics, or `count` if it has none. */
size_t lvds_survey_find(const lvds_survey *survey, const lvds_probe *probe);
const lvds_channel *lvds_survey_channel(const lvds_survey *survey, size_t index);
/* How long the stretch lasts. */
double lvds_survey_length(const lvds_survey *survey);

/* Whether a clock is high for 4 or 3 parts in 7. */
bool lvds_is_four_three(const lvds_channel_stats *clock);
/* Whether a signal stops as often as a lane that repeats one symbol does, at the end of each line.
 */
bool lvds_has_lines(const lvds_channel_stats *signal);
/* Whether a signal is a clock from the start of the stretch to its end. */
bool lvds_runs_freely(const lvds_channel_stats *signal);
bool lvds_is_named_clock(const char *name);
/* Whether a name holds a word, which is in lower case, in any letter case. */
bool lvds_name_holds(const char *name, const char *word);

/* The steps that complete a plan from a survey. They fail with LVDS_ERROR_INPUT where the stretch
 * in hand does not show what they seek. Until the plan has a period, the next stretch may be tried.
 */

typedef struct lvds_clock_choice {
    size_t index;  /* the survey's count if nothing runs like a clock */
    size_t lanes;  /* that may be its own, counted until there are enough for a link */
    bool coherent; /* the busiest of them is seen to keep to it */
    bool blanks;   /* it may itself be a lane */
} lvds_clock_choice;

/* The signal that is most like the clock lane of a link. With `given`, of the plan's clocks. */
lvds_clock_choice lvds_find_serial_clock(const lvds_survey *survey, bool given);
/* Which of the plan's clocks a signal is, or their count. */
size_t lvds_given_clock(const lvds_survey *survey, size_t index);
bool lvds_is_given_lane(const lvds_survey *survey, size_t index);
bool lvds_may_be_clock(const lvds_survey *survey, size_t index);
/* Takes the period from the lanes' own edges; LVDS_END if they are not those of a link. */
lvds_status lvds_time_without_clock(lvds_survey *survey, lvds_link_clock *timing);
lvds_status lvds_choose_serial(lvds_survey *survey);
/* Sets the plan's sample period, and refuses or warns if it is too coarse for the clock. */
lvds_status lvds_check_sample_rate(lvds_survey *survey, size_t reference, bool given);
/* Adds the channels that may be lanes, after the clocks have been chosen. */
lvds_status lvds_choose_lanes(lvds_survey *survey, lvds_link_clock timing);
/* Gives each trace a clock, as far as the settings, the names and the file's order tell. */
void lvds_assign_clocks(lvds_plan *plan, bool clocks_given);
/* The other leg of a signal's pair, or `count`. Without `unnamed`, the names must tell. */
size_t lvds_find_other_leg(const lvds_survey *survey, size_t index, bool unnamed);
/* Whether two names are those of a pair's positive and negative legs, in that order. */
bool lvds_are_leg_names(const char *positive, const char *negative);
bool lvds_same_but_for_digits(const char *a, const char *b);

/* Adds buses of words, or pins; LVDS_END if the capture has none. */
lvds_status lvds_choose_buses(lvds_survey *survey);
/* Finds their clock, if any, and when to read them. */
lvds_status lvds_time_parallel(lvds_survey *survey);

/* Fails with LVDS_ERROR_INPUT, saying what is `missing` and what the stretch shows instead. */
lvds_status lvds_survey_fail(const lvds_survey *survey, const char *missing);

#endif
