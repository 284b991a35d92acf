/* Measurements as the report of `lvds analyze`, and as files for other programs. */
#ifndef LVDS_ANALYSIS_SUMMARY_H
#define LVDS_ANALYSIS_SUMMARY_H

#include "analysis/measure/measurements.h"
#include "io/report.h"

/* Adds the measurements' keys to an object, as lvds_json_set() does. */
void lvds_summarise(const lvds_measurements *m, json_t **root);

/* Appends the mode as "dts", "modeline", "panel" or "mapping". */
lvds_status lvds_export_mode(lvds_context *context, const lvds_measurements *m, const char *form,
                             lvds_string *out);

#endif
