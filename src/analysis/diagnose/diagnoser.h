/* Diagnosis of a stream of any length, a window of about two frames at a time. */
#ifndef LVDS_ANALYSIS_DIAGNOSER_H
#define LVDS_ANALYSIS_DIAGNOSER_H

#include <lvds/picture.h>
#include <lvds/report.h>

#include "analysis/diagnose/words.h"
#include "analysis/measure/step.h"

typedef struct lvds_diagnoser lvds_diagnoser;

typedef struct lvds_diagnosis_job {
    const lvds_mode *mode;
    const lvds_panel *panel;      /* or NULL */
    const lvds_picture *expected; /* like the panel, it outlives the diagnoser */
    uint32_t unprobed;            /* bit `link * LVDS_MAX_LANES + lane` for each such lane */
    unsigned detected;            /* the keys of a reading that were left to detection */
    const lvds_step *steps;       /* or NULL; one for each link, first read when finishing */
    lvds_crossed_clocks clocks;
    uint64_t frames;          /* how many to judge; 0 is all */
    lvds_picture *difference; /* or NULL; gets a picture along with the report */
} lvds_diagnosis_job;

lvds_status lvds_diagnoser_create(lvds_context *context, const lvds_diagnosis_job *job,
                                  lvds_diagnoser **diagnoser);
void lvds_diagnoser_free(lvds_diagnoser *diagnoser);

/* LVDS_END when it has seen enough. */
lvds_status lvds_diagnoser_feed(lvds_diagnoser *diagnoser, const lvds_symbols *symbols);
lvds_status lvds_diagnoser_finish(lvds_diagnoser *diagnoser, lvds_report **report);

#endif
