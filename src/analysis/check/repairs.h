/* The faults that reading a capture makes up for, and no panel would. */
#ifndef LVDS_ANALYSIS_REPAIRS_H
#define LVDS_ANALYSIS_REPAIRS_H

#include "analysis/check/verdict.h"
#include "analysis/measure/measurements.h"

/* Adds an entry for each one that this kind of capture can have. */
void lvds_check_repairs(const lvds_measurements *m, json_t **limits);

#endif
