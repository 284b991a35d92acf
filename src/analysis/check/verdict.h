/* One limit's verdict: the worst of the values that were held against it. */
#ifndef LVDS_ANALYSIS_VERDICT_H
#define LVDS_ANALYSIS_VERDICT_H

#include "analysis/json_string.h"
#include "link/panel.h"
#include "wire/quality.h"

/* From better to worse. A verdict that has seen no value counts as unmeasured. */
typedef enum lvds_outcome { LVDS_NO_VALUE, LVDS_PASS, LVDS_UNMEASURED, LVDS_FAIL } lvds_outcome;

typedef struct lvds_verdict {
    const char *name;
    const char *title;
    lvds_limit_id style; /* the limit whose unit it has */
    lvds_limit limit;
    lvds_outcome outcome;
    lvds_measure worst;
    double margin; /* of the worst value, to the nearest bound; negative outside */
    char note[LVDS_PANEL_TEXT];
} lvds_verdict;

/* Holds a value against the limit, unless it is NaN. The note says where it was measured. */
void lvds_verdict_take(lvds_verdict *verdict, lvds_measure measure, const char *note, ...)
    LVDS_PRINTF(3, 4);
/* The same for a value, perhaps NaN, that can neither pass nor fail. The note says why. */
void lvds_verdict_doubt(lvds_verdict *verdict, double value, const char *note, ...)
    LVDS_PRINTF(3, 4);

const char *lvds_outcome_name(lvds_outcome outcome);
/* An entry of "limits". `otherwise` is the note if no value was taken. */
json_t *lvds_verdict_entry(const lvds_verdict *verdict, const char *otherwise);
/* Adds that entry to the list, unless the panel has no such limit. */
void lvds_verdict_list(json_t **limits, const lvds_verdict *verdict, const char *otherwise);

#endif
