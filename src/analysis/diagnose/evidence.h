/* For a sample of a view: how often each wire differs from each bit that it might carry. With it,
 * weighing a list of faults takes one look-up for each wire. */
#ifndef LVDS_ANALYSIS_EVIDENCE_H
#define LVDS_ANALYSIS_EVIDENCE_H

#include "analysis/diagnose/view.h"

typedef struct lvds_evidence lvds_evidence;

/* NULL when out of memory; otherwise for free(). */
lvds_evidence *lvds_evidence_gather(lvds_context *context, const lvds_view *view);

/* The errors of the sample if `wire` carries `route`. Whatever working transmitters do with syncs,
 * reserved slots and DE beyond link 0 is no error. */
uint32_t lvds_evidence_errors(lvds_evidence *evidence, unsigned wire, lvds_route route);
/* The same if it never leaves `level`, in blanking either. */
uint32_t lvds_evidence_stuck(const lvds_evidence *evidence, unsigned wire, bool level);
/* Whether hardly any wire changes within the picture. */
bool lvds_evidence_is_flat(const lvds_evidence *evidence);

#endif
