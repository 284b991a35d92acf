/* Findings, as the tree that `--json` prints. docs/json.md lists the keys; more may be added.
 * A path is keys and list indexes joined by "/": "clock_hz", "limits/2/status". */
#ifndef LVDS_REPORT_H
#define LVDS_REPORT_H

#include <lvds/context.h>

typedef struct lvds_report lvds_report;

LVDS_API void lvds_report_free(lvds_report *report);

/* The whole report as one JSON object. Like all its strings, it lives as long as the report. */
LVDS_API const char *lvds_report_json(const lvds_report *report);

/* In these, `path` is a printf format: lvds_report_text(report, "limits/%zu/name", i). */
#define LVDS_PATH __attribute__((format(printf, 2, 3)))
/* NaN if absent or not measured; true and false are 1 and 0. */
LVDS_API double lvds_report_number(const lvds_report *report, const char *path, ...) LVDS_PATH;
/* NULL if absent or not text. */
LVDS_API const char *lvds_report_text(const lvds_report *report, const char *path, ...) LVDS_PATH;
/* The length of a list; 0 if absent. */
LVDS_API size_t lvds_report_count(const lvds_report *report, const char *path, ...) LVDS_PATH;
#undef LVDS_PATH

#endif
