/* A placement puts traces in the lanes of some links, which are in no particular order. */
#ifndef LVDS_ANALYSIS_DETECT_PLACEMENT_H
#define LVDS_ANALYSIS_DETECT_PLACEMENT_H

#include <math.h>

#include "analysis/detect/score.h"

typedef struct lvds_placement {
    const lvds_framing *framing;
    unsigned links;
    lvds_link_wiring link[LVDS_MAX_LINKS];
    double fit;        /* the part of the evidence that needs no pixels */
    double carries;    /* the part that smoothness gives */
    double attainable; /* the most that it could give */
    double evidence;   /* from the signals, and against what contradicts the user */
    double repeated;   /* the part of it that copies of another link's lanes give again */
    double convention; /* for what is usual; it breaks ties, but makes nothing sure */
    unsigned doubts;   /* keys that a placement with nearly as much evidence would change */
} lvds_placement;

static inline double lvds_placement_total(const lvds_placement *placement)
{
    return placement->evidence + placement->convention;
}

/* Whether `a` leads `b` by too little. Any margin above LVDS_SURE allows for chance in smoothness.
 */
static inline bool lvds_placement_is_close(const lvds_placement *a, const lvds_placement *b,
                                           double lead, double margin)
{
    return lead < fmin(margin, LVDS_SURE + fmax(a->carries - b->carries, 0));
}

/* Weighs placements, remembering the links that it has seen. */
typedef struct lvds_judge lvds_judge;

lvds_status lvds_judge_create(lvds_context *context, const lvds_trace_info *info,
                              const lvds_given *given, lvds_judge **judge);
void lvds_judge_free(lvds_judge *judge);

/* Whether it has done all the work that one search is allowed. */
bool lvds_judge_is_tired(const lvds_judge *judge);

/* Sets `fit` alone, which is quick. */
void lvds_judge_fit(lvds_judge *judge, lvds_placement *placement);
/* Sets all the scores from a few of the sites, which is enough to see a bad mistake. */
void lvds_judge_glance(lvds_judge *judge, lvds_placement *placement);
/* Sets all the scores. */
void lvds_judge_weigh(lvds_judge *judge, lvds_placement *placement);

/* The traces in the order given, at the polarity given. */
lvds_placement lvds_placement_as_given(const lvds_framing *framing, const lvds_trace_info *info,
                                       const lvds_given *given, unsigned links);
/* Fills and weighs a placement that has its framing and links: with `traces` in file order, or with
 * those that follow the lines, none inverted. False if they do not make just so many lanes. */
bool lvds_placement_in_file_order(lvds_judge *judge, uint64_t traces, lvds_placement *placement);
/* The keys in which two placements differ, whatever the order of their links. */
unsigned lvds_placement_differences(const lvds_placement *a, const lvds_placement *b);
/* The traces that it uses, as bits. */
uint64_t lvds_placement_traces(const lvds_placement *placement);

#endif
