/* How a source is being read, or could be, as a report. */
#ifndef LVDS_PIPELINE_READING_REPORT_H
#define LVDS_PIPELINE_READING_REPORT_H

#include "analysis/detect/detect.h"

typedef struct lvds_report_subject {
    const lvds_reading *reading;
    const lvds_trace_info *info;
    const lvds_settings *settings; /* that the source was opened with */
    const lvds_mode *stored;       /* as lvds_source_stored() */
} lvds_report_subject;

/* What lvds_source_reading() gives. `detected` says that some of it came from neither the user nor
 * the file. */
lvds_status lvds_reading_report(lvds_context *context, const lvds_report_subject *subject,
                                bool detected, lvds_report **report);
/* What lvds_source_describe_map() gives, of a map that has been checked. */
lvds_status lvds_map_report(lvds_context *context, const lvds_report_subject *subject,
                            const lvds_link_map *map, lvds_report **report);

#endif
