#include "pipeline/combine/take_names.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

static void add_stem(const char *path, lvds_string *name)
{
    size_t end = strlen(path);
    while (end > 1 && path[end - 1] == '/')
        end--;
    size_t start = end;
    while (start > 0 && path[start - 1] != '/')
        start--;
    if (end - start > 3 && lvds_starts_with(path + end - 3, ".gz"))
        end -= 3;
    size_t dot = end;
    while (dot > start && path[dot - 1] != '.')
        dot--;
    end = dot > start + 1 ? dot - 1 : end;
    /* A comma would end an item of a list. */
    for (size_t i = start; i < end; i++)
        lvds_string_add(name, "%c", path[i] == ',' ? '_' : path[i]);
}

lvds_status lvds_name_takes(lvds_context *context, const char *const *paths, size_t count,
                            lvds_take_names *names)
{
    *names = (lvds_take_names){0};
    if (count == 0 || count > LVDS_MAX_TAKES)
        return lvds_fail(context, LVDS_ERROR_USAGE, "%zu takes were named; give from 1 to %d",
                         count, LVDS_MAX_TAKES);
    for (size_t take = 0; take < count; take++) {
        lvds_string name = {0};
        lvds_string_add(&name, "%s", strcmp(paths[take], "-") == 0 ? "stdin" : "");
        if (name.length == 0)
            add_stem(paths[take], &name);
        for (size_t earlier = 0; earlier < take; earlier++)
            if (lvds_same_word(names->names[earlier], lvds_string_text(&name)))
                lvds_string_add(&name, "-%zu", take + 1);
        names->names[names->count++] = name.text;
        LVDS_TRY(lvds_string_check(context, &name));
    }
    return LVDS_OK;
}

void lvds_take_names_release(lvds_take_names *names)
{
    while (names->count)
        free(names->names[--names->count]);
}

size_t lvds_take_of(const lvds_take_names *names, const char *text, const char **channel)
{
    size_t found = names->count;
    *channel = text;
    for (size_t take = 0; take < names->count; take++) {
        size_t length = strlen(names->names[take]);
        if (lvds_starts_with(text, names->names[take]) && text[length] == '.' &&
            text + length >= *channel) {
            found = take;
            *channel = text + length + 1;
        }
    }
    return found;
}

typedef struct translation {
    const lvds_take_names *names;
    size_t take;
    const lvds_list *among; /* only its items are kept; NULL for all */
} translation;

/* An item that names no take is meant for each. */
static lvds_status translate(lvds_context *context, const lvds_settings *settings,
                             const lvds_setting *item, translation how, lvds_settings *own)
{
    lvds_list list;
    lvds_status status = lvds_setting_list(context, settings, item->spec->option.name, &list);
    for (size_t i = 0; status == LVDS_OK && i < list.count; i++) {
        const char *channel = NULL;
        size_t take = lvds_take_of(how.names, list.items[i], &channel);
        if ((take == how.take || take == how.names->count) &&
            (!how.among || lvds_list_has(how.among, list.items[i])))
            status = lvds_settings_store(context, own, item->spec, channel);
    }
    lvds_list_release(&list);
    return status;
}

static lvds_status fill(lvds_context *context, const lvds_settings *settings, translation how,
                        const lvds_list *clocks, lvds_settings *own)
{
    bool several = how.names->count > 1;
    own->panel = settings->panel;
    own->mapping = settings->mapping;
    for (size_t i = 0; i < settings->count; i++) {
        const lvds_setting *item = &settings->items[i];
        const char *name = item->spec->option.name;
        bool lanes = strcmp(name, "lanes") == 0;
        bool invert = strcmp(name, "invert") == 0;
        how.among = several && invert ? clocks : NULL;
        if (!lanes && !invert && strcmp(name, "clock") != 0)
            LVDS_TRY(lvds_settings_store(context, own, item->spec, item->value));
        else if (!several || !lanes)
            LVDS_TRY(translate(context, settings, item, how, own));
    }
    return LVDS_OK;
}

lvds_status lvds_settings_of_take(lvds_context *context, const lvds_settings *settings,
                                  const lvds_take_names *names, size_t take, lvds_settings **own)
{
    LVDS_TRY(lvds_settings_create(context, own));
    lvds_list clocks;
    lvds_status status = lvds_setting_list(context, settings, "clock", &clocks);
    if (status == LVDS_OK && settings)
        status = fill(context, settings, (translation){names, take}, &clocks, *own);
    lvds_list_release(&clocks);
    return status;
}
