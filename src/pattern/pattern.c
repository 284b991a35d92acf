/* Finds a pattern by name, and checks what it is asked to draw on. */
#include <lvds/settings.h>

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "link/mode.h"
#include "pattern/patterns.h"

enum { LONGEST_NAME = 32, MAX_PATTERNS = 64 };

static const lvds_pattern *pattern_at(size_t index)
{
    static const lvds_pattern *const groups[] = {lvds_optical_patterns, lvds_bring_up_patterns};
    for (size_t group = 0; group < LVDS_COUNT(groups); group++)
        for (const lvds_pattern *pattern = groups[group]; pattern->draw; pattern++)
            if (index-- == 0)
                return pattern;
    return NULL;
}

const lvds_pattern_info *lvds_pattern_at(size_t index)
{
    const lvds_pattern *pattern = pattern_at(index);
    return pattern ? &pattern->info : NULL;
}

typedef struct bare_name {
    char text[LONGEST_NAME];
} bare_name;

static bare_name without_argument(const char *name)
{
    bare_name bare = {{0}};
    memcpy(bare.text, name, LVDS_MIN(strcspn(name, ":"), sizeof bare.text - 1));
    return bare;
}

static const lvds_pattern *find(const char *name)
{
    bare_name bare = without_argument(name);
    const lvds_pattern *pattern = NULL;
    for (size_t i = 0; (pattern = pattern_at(i)); i++)
        if (lvds_same_word(bare.text, pattern->info.name) ||
            (pattern->aliases && lvds_find_choice(pattern->aliases, bare.text) >= 0))
            break;
    return pattern;
}

const lvds_pattern_info *lvds_pattern_find(const char *name)
{
    const lvds_pattern *pattern = find(name);
    return pattern ? &pattern->info : NULL;
}

static lvds_status fail_unknown(lvds_context *context, const char *name)
{
    const char *names[MAX_PATTERNS];
    size_t count = 0;
    for (; count < MAX_PATTERNS && pattern_at(count); count++)
        names[count] = pattern_at(count)->info.name;
    const char *near = lvds_suggest(without_argument(name).text, names, count);
    return lvds_fail(context, LVDS_ERROR_USAGE,
                     "there is no pattern '%s'%s%s%s; `lvds pattern` lists them", name,
                     near ? " (did you mean " : "", near ? near : "", near ? "?)" : "");
}

lvds_status lvds_drawing_numbers(const lvds_drawing *drawing, size_t count, uint32_t min,
                                 uint32_t max, uint32_t *values)
{
    const char *at = drawing->argument;
    for (size_t i = 0; drawing->argument && i < count; i++, at++) {
        uint64_t value = 0;
        at = lvds_scan_integer(at, at + strlen(at), &value);
        if (!at || *at != (i + 1 < count ? ',' : '\0') || value < min || value > max)
            return lvds_fail(drawing->context, LVDS_ERROR_USAGE, "'%s' is not %s from %u to %u",
                             drawing->argument, count > 1 ? "whole numbers" : "a whole number", min,
                             max);
        values[i] = (uint32_t)value;
    }
    return LVDS_OK;
}

lvds_status lvds_pattern_draw(lvds_context *context, const char *name, const lvds_mode *mode,
                              uint64_t frame, const lvds_picture *picture)
{
    const lvds_pattern *pattern = find(name);
    if (!pattern)
        return fail_unknown(context, name);
    const char *colon = strchr(name, ':');
    if (colon && !pattern->info.argument)
        return lvds_fail(context, LVDS_ERROR_USAGE, "the pattern %s takes nothing after a colon",
                         pattern->info.name);
    LVDS_TRY(lvds_mode_check_partial(context, mode));
    LVDS_TRY(lvds_pixel_format_check(context, picture->format));
    if (picture->width != mode->h.active || picture->height != mode->v.active || !picture->width ||
        !picture->height)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "a pattern for a mode of %ux%u cannot be drawn in a picture of %ux%u",
                         mode->h.active, mode->v.active, picture->width, picture->height);

    lvds_drawing drawing = {.context = context,
                            .mode = mode,
                            .canvas = lvds_canvas_of(picture, mode->mapping.depth),
                            .frame = frame,
                            .argument = colon ? colon + 1 : NULL,
                            .variant = pattern->variant};
    lvds_status status = pattern->draw(&drawing);
    if (status != LVDS_OK)
        lvds_place_error(context, "%s:%s", pattern->info.name, pattern->info.argument);
    return status;
}
