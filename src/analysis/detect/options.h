/* A reading in the user's terms. */
#ifndef LVDS_ANALYSIS_DETECT_OPTIONS_H
#define LVDS_ANALYSIS_DETECT_OPTIONS_H

#include "analysis/detect/detect.h"

/* Appends the command-line options that reproduce a reading, quoted for a shell. */
void lvds_reading_print_options(const lvds_reading *reading, const lvds_trace_info *info,
                                lvds_string *out);
/* The same for the options of some keys only. */
void lvds_reading_print_keys(const lvds_reading *reading, const lvds_trace_info *info,
                             unsigned keys, lvds_string *out);

/* Which of the clocks each link was sampled with. Gives how many: 0, 1 for all, or one each. */
size_t lvds_reading_clocks(const lvds_reading *reading, const lvds_trace_info *info,
                           unsigned clocks[LVDS_MAX_LINKS]);

/* Appends "--NAME VALUE", after a space if needed, with the value quoted for a shell. */
void lvds_print_option(const char *name, const char *value, lvds_string *out);

#endif
