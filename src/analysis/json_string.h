/* Growing strings as values of reports. */
#ifndef LVDS_ANALYSIS_JSON_STRING_H
#define LVDS_ANALYSIS_JSON_STRING_H

#include "base/text.h"
#include "io/report.h"

/* Releases the string. NULL if it, or this, ran out of memory. */
static inline json_t *lvds_json_take(lvds_string *string)
{
    json_t *text = string->failed ? NULL : lvds_json_text(lvds_string_text(string));
    lvds_string_release(string);
    return text;
}

#endif
