/* How a source is being read, as the report that lvds_source_reading() gives. */
#ifndef LVDS_PIPELINE_READING_REPORT_H
#define LVDS_PIPELINE_READING_REPORT_H

#include "analysis/detect/detect.h"

/* `detected` says that some of it came from neither the user nor the file. */
lvds_status lvds_reading_report(lvds_context *context, const lvds_reading *reading,
                                const lvds_trace_info *info, bool detected, lvds_report **report);

#endif
