/* Gives one case to detection, and judges the answer as a user would. */
#ifndef LVDS_TESTS_TRIAL_H
#define LVDS_TESTS_TRIAL_H

#include "cases.h"

typedef struct outcome {
    bool found;
    bool exact;
    bool flat;         /* the captured lines are of one colour */
    char warning[400]; /* the first, or why the capture was refused; "" if detection is sure */
    double seconds;    /* of processor time, in detection alone */
    lvds_link_map map;
} outcome;

outcome trial_run(lvds_context *context, const screen_case *made);
/* Ends a line with the truth, what was read, and the warning. */
void trial_print(const screen_case *made, const outcome *result);

#endif
