/* The store behind lvds_settings: values are checked as they go in, and parsed as they are read. */
#include "link/settings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

lvds_status lvds_settings_create(lvds_context *context, lvds_settings **settings)
{
    *settings = lvds_alloc(context, 1, sizeof **settings);
    return *settings ? LVDS_OK : LVDS_ERROR_MEMORY;
}

void lvds_settings_free(lvds_settings *settings)
{
    if (!settings)
        return;
    for (size_t i = 0; i < settings->count; i++)
        free(settings->items[i].value);
    free(settings->items);
    free(settings);
}

static lvds_setting *find(const lvds_settings *settings, const char *name)
{
    for (size_t i = 0; settings && i < settings->count; i++)
        if (strcmp(settings->items[i].spec->option.name, name) == 0)
            return &settings->items[i];
    return NULL;
}

static bool parse_number(const lvds_setting_spec *spec, const char *value, double *number)
{
    return lvds_parse_quantity(value, spec->unit ? spec->unit : "", number);
}

static lvds_status check_number(lvds_context *context, const lvds_setting_spec *spec,
                                const char *value)
{
    bool whole = spec->type == LVDS_SETTING_INTEGER;
    double number = 0;
    if (parse_number(spec, value, &number) && number >= spec->min && number <= spec->max &&
        (!whole || number == floor(number)))
        return LVDS_OK;
    const char *unit = spec->unit ? spec->unit : "";
    return lvds_fail(context, LVDS_ERROR_USAGE, "%s takes a %snumber from %s to %s, not '%s'%s",
                     spec->option.name, whole ? "whole " : "",
                     (*unit ? lvds_si(spec->min, unit) : lvds_decimal(spec->min, 15)).text,
                     (*unit ? lvds_si(spec->max, unit) : lvds_decimal(spec->max, 15)).text, value,
                     strchr(value, ',') ? "; write it with a decimal point and no comma" : "");
}

static lvds_status check_size(lvds_context *context, const lvds_setting_spec *spec,
                              const char *value)
{
    uint32_t width = 0;
    uint32_t height = 0;
    if (!lvds_parse_size(value, &width, &height))
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "%s takes two whole numbers with an x between them, not '%s'",
                         spec->option.name, value);
    if (LVDS_MIN(width, height) < spec->min || LVDS_MAX(width, height) > spec->max)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "%s %s is past the limit: each number must be from %.0f to %.0f",
                         spec->option.name, value, spec->min, spec->max);
    return LVDS_OK;
}

static lvds_status check(lvds_context *context, const lvds_setting_spec *spec, const char *value)
{
    const lvds_option *option = &spec->option;
    if (spec->type == LVDS_SETTING_FLAG)
        return *value ? lvds_fail(context, LVDS_ERROR_USAGE, "%s takes no value", option->name)
                      : LVDS_OK;
    if (*value == '\0')
        return lvds_fail(context, LVDS_ERROR_USAGE, "%s needs a value: %s", option->name,
                         option->value);
    if (spec->type == LVDS_SETTING_CHOICE && lvds_find_choice(option->value, value) < 0)
        return lvds_fail(context, LVDS_ERROR_USAGE, "%s takes one of %s, not '%s'", option->name,
                         option->value, value);
    if (spec->type == LVDS_SETTING_INTEGER || spec->type == LVDS_SETTING_QUANTITY)
        return check_number(context, spec, value);
    return spec->type == LVDS_SETTING_SIZE ? check_size(context, spec, value) : LVDS_OK;
}

lvds_status lvds_settings_store(lvds_context *context, lvds_settings *settings,
                                const lvds_setting_spec *spec, const char *value)
{
    value = value ? value : "";
    LVDS_TRY(check(context, spec, value));
    LVDS_TRY(lvds_reserve(context, &settings->items, &settings->room, settings->count + 1,
                          sizeof *settings->items));
    lvds_setting *item = find(settings, spec->option.name);
    lvds_string text = {0};
    if (item && spec->type == LVDS_SETTING_LIST)
        lvds_string_add(&text, "%s,", item->value);
    lvds_string_add(&text, "%s", value);
    lvds_status status = lvds_string_check(context, &text);
    if (status != LVDS_OK) {
        lvds_string_release(&text);
        return status;
    }
    if (item)
        free(item->value);
    else
        item = &settings->items[settings->count++];
    *item = (lvds_setting){spec, text.text};
    return LVDS_OK;
}

lvds_status lvds_settings_copy(lvds_context *context, const lvds_settings *settings,
                               lvds_settings **copy)
{
    LVDS_TRY(lvds_settings_create(context, copy));
    if (!settings)
        return LVDS_OK;
    (*copy)->panel = settings->panel;
    (*copy)->mapping = settings->mapping;
    for (size_t i = 0; i < settings->count; i++) {
        const lvds_setting *item = &settings->items[i];
        lvds_status status = lvds_settings_store(context, *copy, item->spec, item->value);
        if (status != LVDS_OK) {
            lvds_settings_free(*copy);
            *copy = NULL;
            return status;
        }
    }
    return LVDS_OK;
}

const char *lvds_settings_get(const lvds_settings *settings, const char *name)
{
    const lvds_setting *item = find(settings, name);
    return item ? item->value : NULL;
}

bool lvds_setting_given(const lvds_settings *settings, const char *name)
{
    return find(settings, name) != NULL;
}

double lvds_setting_number(const lvds_settings *settings, const char *name, double otherwise)
{
    const lvds_setting *item = find(settings, name);
    double number = 0;
    return item && parse_number(item->spec, item->value, &number) ? number : otherwise;
}

int lvds_setting_choice(const lvds_settings *settings, const char *name, int otherwise)
{
    const lvds_setting *item = find(settings, name);
    return item ? lvds_find_choice(item->spec->option.value, item->value) : otherwise;
}

bool lvds_setting_size(const lvds_settings *settings, const char *name, uint32_t *width,
                       uint32_t *height)
{
    const lvds_setting *item = find(settings, name);
    return item && lvds_parse_size(item->value, width, height);
}

const lvds_panel *lvds_settings_panel(const lvds_settings *settings)
{
    return find(settings, "panel") ? &settings->panel : NULL;
}

lvds_status lvds_setting_list(lvds_context *context, const lvds_settings *settings,
                              const char *name, lvds_list *list)
{
    *list = (lvds_list){0};
    const char *value = lvds_settings_get(settings, name);
    if (!value)
        return LVDS_OK;
    size_t length = strlen(value);
    list->storage = lvds_copy_text(context, value, length);
    list->items = lvds_alloc(context, length + 1, sizeof *list->items);
    if (!list->storage || !list->items) {
        lvds_list_release(list);
        return LVDS_ERROR_MEMORY;
    }
    for (char *rest = list->storage; rest;)
        list->items[list->count++] = lvds_next_item(&rest, ',');
    return LVDS_OK;
}

bool lvds_list_has(const lvds_list *list, const char *item)
{
    for (size_t i = 0; i < list->count; i++)
        if (lvds_same_word(list->items[i], item))
            return true;
    return false;
}

void lvds_list_release(lvds_list *list)
{
    free(list->items);
    free(list->storage);
    *list = (lvds_list){0};
}
