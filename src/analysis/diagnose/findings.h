/* What diagnosis has found over all frames, and its report. */
#ifndef LVDS_ANALYSIS_FINDINGS_H
#define LVDS_ANALYSIS_FINDINGS_H

#include "analysis/diagnose/search.h"
#include "analysis/diagnose/words.h"
#include "io/report.h"

/* Running out of memory shows only in the report. */
typedef struct lvds_findings {
    lvds_setup setup;
    json_t *faults;
    json_t *also_fits;
    lvds_string mapping_file;
    uint64_t frame; /* the one being judged */
    uint64_t complete_frames;
    uint64_t lines;
    lvds_tally seen;  /* against a sound link */
    lvds_tally left;  /* with the causes undone */
    lvds_tally noise; /* the same, of the frames in which that looks like noise */
    uint64_t first_noisy_frame;
    bool unexplained;
} lvds_findings;

void lvds_findings_init(lvds_findings *findings, const lvds_setup *setup);
void lvds_findings_release(lvds_findings *findings);

/* These leave out what has been said before. */
void lvds_findings_add(lvds_findings *findings, const lvds_fault *fault);
void lvds_findings_add_explanation(lvds_findings *findings, const lvds_explanation *explanation);
void lvds_findings_add_unexplained(lvds_findings *findings, const char *cause, const char *remedy);

/* Counts one frame's errors, and reports those that are left if they are not noise. */
void lvds_findings_count(lvds_findings *findings, const lvds_window *window, const lvds_tally *seen,
                         const lvds_tally *left);

/* To be called once. */
lvds_status lvds_findings_report(lvds_context *context, lvds_findings *findings,
                                 const lvds_window *window, lvds_report **report);

#endif
