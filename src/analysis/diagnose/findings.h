/* What diagnosis has found over all frames, and its report. */
#ifndef LVDS_ANALYSIS_FINDINGS_H
#define LVDS_ANALYSIS_FINDINGS_H

#include "analysis/diagnose/explain.h"
#include "analysis/diagnose/words.h"
#include "analysis/measure/step.h"
#include "io/report.h"

/* Running out of memory shows only in the report. */
typedef struct lvds_findings {
    lvds_setup setup;
    unsigned detected; /* the keys of a reading that were left to detection */
    json_t *faults;
    json_t *also_fits;
    json_t *excused; /* the causes that only put detection right, as keys */
    lvds_string mapping_file;
    uint64_t frame; /* the one being judged */
    uint64_t complete_frames;
    uint64_t lines;
    lvds_tally seen;  /* against a sound link */
    lvds_tally left;  /* with the causes undone */
    lvds_tally noise; /* the same, of the frames in which that looks like noise */
    uint64_t first_noisy_frame;
    bool unexplained;
    lvds_crossed_clocks clocks;
} lvds_findings;

void lvds_findings_init(lvds_findings *findings, const lvds_setup *setup, unsigned detected);
void lvds_findings_release(lvds_findings *findings);

/* Whether a fault says only that detection chose wrongly, which is not the transmitter's. */
bool lvds_findings_excuse(const lvds_findings *findings, const lvds_fault *fault);

/* These leave out what has been said before. */
void lvds_findings_add(lvds_findings *findings, const lvds_fault *fault);
void lvds_findings_add_explanation(lvds_findings *findings, const lvds_explanation *explanation);
/* Tells of the clocks that the reading made up for: those inverted, and those with 1100001. */
void lvds_findings_add_clocks(lvds_findings *findings);
void lvds_findings_add_steps(lvds_findings *findings, const lvds_step *steps);
void lvds_findings_add_unexplained(lvds_findings *findings, const char *cause, const char *remedy);

/* Counts one frame's errors, and reports those that are left if they are not noise. */
void lvds_findings_count(lvds_findings *findings, const lvds_received *received,
                         const lvds_tally *seen, const lvds_tally *left);

/* To be called once. */
lvds_status lvds_findings_report(lvds_context *context, lvds_findings *findings,
                                 const lvds_received *received, lvds_report **report);

#endif
