/* The votes of a take's frames on each bit of one trace, and how well the frames agree. */
#ifndef LVDS_PIPELINE_COMBINE_BALLOT_H
#define LVDS_PIPELINE_COMBINE_BALLOT_H

#include "pipeline/combine/frame_period.h"
#include "pipeline/combine/weights.h"

/* Noise turns bits one by one. Motion and dither turn the same slot in neighbouring pixels. */
typedef struct lvds_clustering {
    double beside_dissent; /* sure readings beside one that dissented, */
    double dissent;        /* and those of them that dissented too */
} lvds_clustering;

typedef struct lvds_ballot {
    int16_t *votes;    /* seven for each clock of the frame */
    uint8_t *dissents; /* for each clock, the slots in which the latest frame dissented */
    lvds_weights weights;
    lvds_agreement agreement;
    lvds_clustering clustering;
} lvds_ballot;

/* Readings of clocks that follow each other within the frame. */
typedef struct lvds_vote_run {
    const uint8_t *readings;
    size_t position;
    size_t clocks;
} lvds_vote_run;

/* What a tally needs to know of the take. */
typedef struct lvds_tally_rules {
    const lvds_frame_period *period;
    const int16_t *de_votes; /* on the trace that has DE */
    bool undersampled;
    bool has_voted; /* the run's own votes are in the ballot */
} lvds_tally_rules;

void lvds_ballot_vote(lvds_ballot *ballot, lvds_vote_run run);
/* Compares the run with the verdict of the other frames. */
void lvds_ballot_tally(lvds_ballot *ballot, const lvds_tally_rules *rules, lvds_vote_run run);
bool lvds_ballot_shows_motion(const lvds_ballot *ballot);

static inline int16_t lvds_add_votes(int a, int b)
{
    return (int16_t)LVDS_MIN(LVDS_MAX(a + b, -INT16_MAX), INT16_MAX);
}

#endif
