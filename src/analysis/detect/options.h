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

/* Whether one of the capture's clocks is some link's. */
bool lvds_reading_uses_clock(const lvds_reading *reading, size_t clock);

/* Appends "--NAME VALUE", after a space if needed, with the value quoted for a shell. */
void lvds_print_option(const char *name, const char *value, lvds_string *out);

#endif
