/* The bit time of lanes whose clock was not probed. */
#ifndef LVDS_WIRE_CLASSIFY_BIT_TIME_H
#define LVDS_WIRE_CLASSIFY_BIT_TIME_H

#include "wire/classify/survey.h"

typedef struct lvds_bit_time {
    double length; /* the mean, in the time of the survey's waves */
    bool repeats;  /* edges come again seven bits later, and close together, as control slots' do */
    bool coherent; /* they keep to the bit boundaries, as far as the sampling lets that be seen */
} lvds_bit_time;

/* Estimates it from the edges of `count` waves, at least one, that each have some pulses. */
lvds_status lvds_find_bit_time(const lvds_survey *survey, const size_t *lanes, size_t count,
                               lvds_bit_time *found);

#endif
