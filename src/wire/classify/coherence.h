/* Phase coherence: do a channel's edges keep to the sevenths of a clock's period? */
#ifndef LVDS_WIRE_CLASSIFY_COHERENCE_H
#define LVDS_WIRE_CLASSIFY_COHERENCE_H

#include "wire/classify/survey.h"

/* What a channel is, if a certain clock is the link's. */
typedef enum lvds_role {
    LVDS_ROLE_NONE,    /* it rests, or does not keep to that clock */
    LVDS_ROLE_WORD,    /* a parallel signal: it changes at one place in the cycle */
    LVDS_ROLE_PATTERN, /* the same in every cycle: a clock, a counter or a strobe */
    /* Its pulses would suit a lane, but the instrument blurs its edges over too much of a bit. */
    LVDS_ROLE_BLURRED_LANE,
    LVDS_ROLE_LANE
} lvds_role;

typedef struct lvds_coherence {
    lvds_role role;
    double edges; /* of a lane that the clock explains: their number times coherence squared */
} lvds_coherence;

lvds_coherence lvds_coherence_of(const lvds_survey *survey, size_t index, lvds_link_clock clock);

static inline bool lvds_may_be_lane_of(const lvds_survey *survey, size_t index,
                                       lvds_link_clock clock)
{
    return lvds_coherence_of(survey, index, clock).role >= LVDS_ROLE_BLURRED_LANE;
}

/* Whether a channel is a bit of a bus that is whole words wide, as a serialiser's shift register
 * is, in a capture that is too large for all channels to be tried. */
bool lvds_is_in_register(const lvds_survey *survey, size_t index, lvds_link_clock clock);
bool lvds_share_a_bus(const lvds_survey *survey, size_t a, size_t b);

#endif
