/* The setting "fault": a list of KIND[:ARGUMENT[:ARGUMENT]][@LINK]. */
#ifndef LVDS_ANALYSIS_FAULT_LIST_H
#define LVDS_ANALYSIS_FAULT_LIST_H

#include "analysis/fault.h"
#include "link/settings.h"

lvds_status lvds_faults_parse(lvds_context *context, const lvds_mode *mode,
                              const lvds_settings *settings, lvds_faults *faults);

#endif
