#include "io/report.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

struct lvds_report {
    json_t *root;
    char *json;
};

/* Not json_dumps(), which drops a key in silence if its buffer fails to grow. Jansson writes a
 * decimal point in any locale. */
static char *dump(const json_t *root)
{
    const size_t flags = JSON_INDENT(2) | JSON_REAL_PRECISION(12);
    size_t size = json_dumpb(root, NULL, 0, flags);
    char *json = size ? calloc(size + 1, 1) : NULL;
    if (json && json_dumpb(root, json, size, flags) == size)
        return json;
    free(json);
    return NULL;
}

lvds_status lvds_report_create(lvds_context *context, json_t *root, lvds_report **report)
{
    char *json = root ? dump(root) : NULL;
    *report = json ? malloc(sizeof **report) : NULL;
    if (!*report) {
        free(json);
        json_decref(root);
        return lvds_fail(context, LVDS_ERROR_MEMORY,
                         "out of memory while making a report; free some and try again");
    }
    **report = (lvds_report){root, json};
    return LVDS_OK;
}

void lvds_report_free(lvds_report *report)
{
    if (!report)
        return;
    json_decref(report->root);
    free(report->json);
    free(report);
}

json_t *lvds_report_root(const lvds_report *report)
{
    return report->root;
}

const char *lvds_report_json(const lvds_report *report)
{
    return report->json;
}

LVDS_PRINTF(2, 0)
static json_t *follow(const lvds_report *report, const char *format, va_list arguments)
{
    char path[256];
    vsnprintf(path, sizeof path, format, arguments);
    json_t *node = report ? report->root : NULL;
    for (char *rest = path; rest && node;) {
        const char *step = lvds_next_item(&rest, '/');
        node = json_is_array(node) && lvds_is_digit(*step)
                   ? json_array_get(node, strtoul(step, NULL, 10))
                   : json_object_get(node, step);
    }
    return node;
}

double lvds_report_number(const lvds_report *report, const char *path, ...)
{
    va_list arguments;
    va_start(arguments, path);
    const json_t *node = follow(report, path, arguments);
    va_end(arguments);
    if (json_is_boolean(node))
        return json_is_true(node);
    return json_is_number(node) ? json_number_value(node) : NAN;
}

const char *lvds_report_text(const lvds_report *report, const char *path, ...)
{
    va_list arguments;
    va_start(arguments, path);
    const char *text = json_string_value(follow(report, path, arguments));
    va_end(arguments);
    return text;
}

size_t lvds_report_count(const lvds_report *report, const char *path, ...)
{
    va_list arguments;
    va_start(arguments, path);
    size_t count = json_array_size(follow(report, path, arguments));
    va_end(arguments);
    return count;
}

json_t *lvds_json_number(double value)
{
    if (!isfinite(value))
        return json_null();
    bool whole = value == floor(value) && fabs(value) < 0x1p53;
    return whole ? json_integer((json_int_t)value) : json_real(value);
}

json_t *lvds_json_text(const char *text)
{
    if (!text)
        return json_null();
    char *copy = strdup(text);
    if (!copy)
        return NULL;
    lvds_make_printable(copy);
    json_t *string = json_string(copy);
    free(copy);
    return string;
}

void lvds_json_set(json_t **object, const char *key, json_t *value)
{
    if (json_object_set_new(*object, key, value) != 0) {
        json_decref(*object);
        *object = NULL;
    }
}

void lvds_json_add(json_t **list, json_t *value)
{
    if (json_array_append_new(*list, value) != 0) {
        json_decref(*list);
        *list = NULL;
    }
}
