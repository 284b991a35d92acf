#include "formats/panel/values.h"

#include <lvds/settings.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"

enum { HIGHEST_PIN = 999 };

char *lvds_clean_value(const char *value, char copy[LVDS_VALUE_SIZE])
{
    snprintf(copy, LVDS_VALUE_SIZE, "%s", value);
    for (char *tab = copy; (tab = strchr(tab, '\t'));)
        *tab = ' ';
    char *closing = copy[0] == '"' || copy[0] == '\'' ? strrchr(copy + 1, copy[0]) : NULL;
    if (closing && strchr("#", closing[1 + strspn(closing + 1, " \t")])) {
        *closing = '\0';
        return lvds_trim(copy + 1);
    }
    for (char *at = copy; *at; at++)
        if (lvds_is_space(at[0]) && at[1] == '#')
            at[1] = '\0';
    return lvds_trim(copy);
}

char *lvds_next_word(char **rest)
{
    return strtok_r(*rest, " \t,", rest);
}

lvds_status lvds_read_text(lvds_context *context, const char *value, char *text, size_t size)
{
    if (strlen(value) >= size)
        return lvds_fail(context, LVDS_ERROR_LIMIT,
                         "'%s' is longer than the limit of %zu bytes; shorten it", value, size - 1);
    snprintf(text, size, "%s", value);
    lvds_make_printable(text);
    if (strcmp(text, value) != 0)
        lvds_warn(context,
                  "'%s' has characters that are not UTF-8, shown as '?'; save its panel or mapping "
                  "file as UTF-8",
                  text);
    return LVDS_OK;
}

lvds_status lvds_read_yes_no(lvds_context *context, const char *value, bool *yes)
{
    int choice = lvds_find_choice("no|yes|false|true|0|1|off|on", value);
    if (choice < 0)
        return lvds_fail(context, LVDS_ERROR_INPUT, "'%s' is neither yes nor no", value);
    *yes = choice % 2 == 1;
    return LVDS_OK;
}

lvds_status lvds_read_pin(lvds_context *context, const char *value, unsigned *pin)
{
    const char *end = value + strlen(value);
    uint64_t number = 0;
    if (lvds_scan_integer(value, end, &number) != end || number < 1 || number > HIGHEST_PIN)
        return lvds_fail(context, LVDS_ERROR_INPUT, "'%s' is not a pin; give a number from 1 to %d",
                         value, HIGHEST_PIN);
    *pin = (unsigned)number;
    return LVDS_OK;
}

lvds_status lvds_read_version(lvds_context *context, const char *value, int known)
{
    double version = 0;
    if (!lvds_parse_quantity(value, "", &version) || version != known)
        return lvds_fail(context, LVDS_ERROR_UNSUPPORTED,
                         "the file's format version is '%s' and this release reads %d; update lvds",
                         value, known);
    return LVDS_OK;
}

static lvds_status read_bound(lvds_context *context, const char *text, const char *unit,
                              double *bound)
{
    *bound = NAN;
    if (strcmp(text, "-") == 0)
        return LVDS_OK;
    if (!lvds_parse_quantity(text, unit, bound))
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "'%s' is not a number%s%s; write 'min / max' or 'min / typical / max', "
                         "with a decimal point, and '-' for no bound",
                         text, *unit ? " of " : "", unit);
    if (*unit == '%')
        *bound /= 100;
    return LVDS_OK;
}

static lvds_status read_band(lvds_context *context, char *text, const char *unit, lvds_range *band)
{
    double bounds[3];
    size_t count = 0;
    for (; text && count < LVDS_COUNT(bounds); count++)
        LVDS_TRY(read_bound(context, lvds_next_item(&text, '/'), unit, &bounds[count]));
    if (text || count < 2)
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "a limit is 'min / max' or 'min / typical / max', with '-' for no bound");
    *band = (lvds_range){bounds[0], count == 3 ? bounds[1] : NAN, bounds[count - 1]};
    if (band->min > band->max || band->min > band->typical || band->typical > band->max)
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "the figures do not rise from min to max; check their order, and that "
                         "each has its unit");
    return LVDS_OK;
}

lvds_status lvds_read_limit(lvds_context *context, char *value, lvds_limit_id id, lvds_limit *limit)
{
    static const char separator[] = " or ";
    while (value) {
        if (limit->band_count == LVDS_MAX_BANDS)
            return lvds_fail(context, LVDS_ERROR_LIMIT, "a limit has at most %d bands",
                             LVDS_MAX_BANDS);
        char *rest = strcasestr(value, separator);
        if (rest) {
            *rest = '\0';
            rest += strlen(separator);
        }
        LVDS_TRY(read_band(context, value, lvds_limit_describe(id)->unit,
                           &limit->bands[limit->band_count++]));
        value = rest;
    }
    return LVDS_OK;
}

lvds_status lvds_unknown_key(lvds_context *context, const char *what, const char *key,
                             const char *const *keys, size_t count)
{
    const char *nearest = lvds_suggest(key, keys, count);
    if (nearest)
        return lvds_fail(context, LVDS_ERROR_INPUT, "unknown %s '%s'; did you mean '%s'?", what,
                         key, nearest);
    lvds_string all = {0};
    for (size_t i = 0; i < count; i++)
        lvds_string_add(&all, "%s%s", i ? ", " : "", keys[i]);
    lvds_set_error(context, "unknown %s '%s'; choose from %s", what, key, lvds_string_text(&all));
    lvds_string_release(&all);
    return LVDS_ERROR_INPUT;
}
