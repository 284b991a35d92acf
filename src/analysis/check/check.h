/* Measurements against a panel's limits. */
#ifndef LVDS_ANALYSIS_CHECK_H
#define LVDS_ANALYSIS_CHECK_H

#include <lvds/report.h>

#include "analysis/measure/measurements.h"
#include "link/panel.h"

/* `wanted` is the panel's mode with the user's other settings laid over it. */
lvds_status lvds_check(lvds_context *context, const lvds_measurements *measurements,
                       const lvds_panel *panel, const lvds_mode *wanted, lvds_report **report);

#endif
