/* Finding a panel: among the built-in ones, or in a file of any kind that describes a mode. */
#include <lvds/settings.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/limits.h"
#include "formats/panel/panel_file.h"
#include "formats/panel/timing_import.h"
#include "io/input.h"

static const struct {
    const char *name;
    const char *text;
} built_in[] = {
#include "panels.inc"
};

enum { BUILT_IN_COUNT = LVDS_COUNT(built_in), NAME_SIZE = 32 };

const char *lvds_panel_at(size_t index)
{
    return index < BUILT_IN_COUNT ? built_in[index].name : NULL;
}

const char *lvds_panel_built_in_text(const char *name)
{
    for (size_t i = 0; i < BUILT_IN_COUNT; i++) {
        const char *full = built_in[i].name;
        if (lvds_same_word(full, name) ||
            (lvds_starts_with(full, name) && full[strlen(name)] == '-'))
            return built_in[i].text;
    }
    return NULL;
}

static lvds_status fail_unknown(lvds_context *context, const char *name)
{
    char stems[BUILT_IN_COUNT][NAME_SIZE];
    const char *names[2 * BUILT_IN_COUNT];
    for (size_t i = 0; i < BUILT_IN_COUNT; i++) {
        const char *full = built_in[i].name;
        snprintf(stems[i], NAME_SIZE, "%.*s", (int)strcspn(full, "-"), full);
        names[2 * i] = full;
        names[2 * i + 1] = stems[i];
    }
    const char *nearest = lvds_suggest(name, names, LVDS_COUNT(names));
    for (size_t i = 0; i < BUILT_IN_COUNT; i++)
        if (nearest == names[2 * i] || nearest == stems[i])
            return lvds_fail(context, LVDS_ERROR_USAGE,
                             "no panel or file is named '%s'; did you mean %s? 'lvds panels' lists "
                             "them",
                             name, built_in[i].name);
    return lvds_fail(context, LVDS_ERROR_USAGE,
                     "no panel or file is named '%s'; 'lvds panels' lists the built-in ones", name);
}

static bool has_section(const char *text)
{
    return strcasestr(text, "[mode]") || strcasestr(text, "[panel]");
}

static lvds_status read_text(lvds_context *context, const char *path, const char *text,
                             lvds_panel *panel)
{
    if (!has_section(text)) {
        lvds_status status = lvds_import_device_tree(context, path, text, panel);
        if (status == LVDS_END)
            status = lvds_import_modeline(context, path, text, panel);
        if (status == LVDS_END)
            status = lvds_import_edid(context, path, (const uint8_t *)text, strlen(text), panel);
        if (status != LVDS_END)
            return status;
    }
    return lvds_panel_parse(context, path, path, text, panel);
}

static lvds_status read_input(lvds_context *context, lvds_input *input, lvds_panel *panel)
{
    const char *name = lvds_input_name(input);
    const uint8_t *bytes = NULL;
    size_t size = 0;
    LVDS_TRY(lvds_input_peek(input, LVDS_MAX_DESCRIPTION, &bytes, &size));
    if (size > 0 && bytes[0] == 0) { /* as a binary EDID starts */
        lvds_status status = lvds_import_edid(context, name, bytes, size, panel);
        if (status != LVDS_END)
            return status;
    }
    char *text = NULL;
    LVDS_TRY(lvds_input_read_text(input, &text));
    lvds_status status = read_text(context, name, text, panel);
    free(text);
    return status;
}

static lvds_status read_file(lvds_context *context, const char *path, lvds_panel *panel)
{
    lvds_input *input = NULL;
    LVDS_TRY(lvds_input_open(context, path, 0, &input));
    lvds_status status = read_input(context, input, panel);
    lvds_input_free(input);
    if (panel->name[0] == '\0') {
        const char *slash = strrchr(path, '/');
        snprintf(panel->name, sizeof panel->name, "%s", slash ? slash + 1 : path);
        lvds_make_printable(panel->name);
    }
    return status;
}

lvds_status lvds_panel_load(lvds_context *context, const char *name, lvds_panel *panel)
{
    memset(panel, 0, sizeof *panel);
    const char *text = lvds_panel_built_in_text(name);
    if (text)
        return lvds_panel_parse(context, name, NULL, text, panel);
    bool exists = access(name, F_OK) == 0;
    if (!exists && lvds_starts_with(name, "modeline ")) {
        snprintf(panel->name, sizeof panel->name, "the modeline");
        return read_text(context, "the modeline", name, panel);
    }
    return exists || strpbrk(name, "./") ? read_file(context, name, panel)
                                         : fail_unknown(context, name);
}
