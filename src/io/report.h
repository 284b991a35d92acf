/* Building reports with Jansson. */
#ifndef LVDS_IO_REPORT_H
#define LVDS_IO_REPORT_H

#include <lvds/report.h>

#include <jansson.h>

/* Takes over `root`. A NULL root, which is how Jansson's builders fail, is LVDS_ERROR_MEMORY. */
lvds_status lvds_report_create(lvds_context *context, json_t *root, lvds_report **report);
json_t *lvds_report_root(const lvds_report *report);

/* An integer if it is whole, and null if it is not finite. */
json_t *lvds_json_number(double value);
/* null for NULL. Bytes that are not printable UTF-8 become '?'. */
json_t *lvds_json_text(const char *text);

/* These take over `value`. If either is NULL or memory runs out, the container is freed and set
 * to NULL, so that one check at the end serves. */
void lvds_json_set(json_t **object, const char *key, json_t *value);
void lvds_json_add(json_t **list, json_t *value);

#endif
