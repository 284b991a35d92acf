/* The limits that apply to the signals rather than to the mode. */
#ifndef LVDS_ANALYSIS_SIGNALS_H
#define LVDS_ANALYSIS_SIGNALS_H

#include "analysis/check/verdict.h"
#include "analysis/measure/measurements.h"

/* Adds an entry for each one that the panel has. */
void lvds_check_signals(const lvds_measurements *m, const lvds_panel *panel, json_t **limits);

#endif
