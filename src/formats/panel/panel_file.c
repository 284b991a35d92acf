/* The sections of a panel file. */
#include "formats/panel/panel_file.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "formats/panel/mapping_file.h"
#include "formats/panel/values.h"
#include "io/ini.h"
#include "link/settings.h"

typedef struct panel_reading {
    lvds_context *context;
    const char *beside;
    lvds_panel *panel;
    lvds_settings *mode; /* [mode] has the keys and values of the command line */
    lvds_mapping_draft draft;
} panel_reading;

static bool is(const char *key, const char *name)
{
    /* "clock-hz", "clock_hz" and "clock hz" are all one. */
    for (; *key && *name; key++, name++)
        if (*key != *name && !(strchr("-_ ", *key) && strchr("-_", *name)))
            return false;
    return *key == *name;
}

static lvds_status fail_twice(panel_reading *reading, const char *key)
{
    return lvds_fail(reading->context, LVDS_ERROR_INPUT, "%s is given twice; remove one", key);
}

static lvds_status read_panel_key(panel_reading *reading, const char *key, char *value)
{
    static const char *const keys[] = {"version", "name", "description"};
    lvds_panel *panel = reading->panel;
    if (is(key, "version"))
        return lvds_read_version(reading->context, value, LVDS_PANEL_VERSION);
    if (is(key, "name"))
        return lvds_read_text(reading->context, value, panel->name, sizeof panel->name);
    if (is(key, "description"))
        return lvds_read_text(reading->context, value, panel->description,
                              sizeof panel->description);
    return lvds_unknown_key(reading->context, "key of [panel]", key, keys, LVDS_COUNT(keys));
}

static lvds_status read_mapping_name(panel_reading *reading, const char *value)
{
    lvds_mapping *mapping = &reading->mode->mapping;
    if (lvds_mapping_find(value))
        return lvds_mapping_load(reading->context, value, mapping);
    if (!reading->beside)
        return lvds_fail(reading->context, LVDS_ERROR_INPUT,
                         "'%s' is not a built-in mapping; put its table in a [mapping] section",
                         value);
    const char *slash = value[0] == '/' ? NULL : strrchr(reading->beside, '/');
    lvds_string path = {0};
    lvds_string_add(&path, "%.*s%s", slash ? (int)(slash - reading->beside) + 1 : 0,
                    reading->beside, value);
    lvds_status status = lvds_string_check(reading->context, &path);
    if (status == LVDS_OK)
        status =
            lvds_mapping_load(reading->context, strchr(value, '.') ? path.text : value, mapping);
    lvds_string_release(&path);
    return status;
}

static lvds_status read_mode_setting(panel_reading *reading, const lvds_setting_spec *spec,
                                     const char *value)
{
    if (lvds_setting_given(reading->mode, spec->option.name))
        return fail_twice(reading, spec->option.name);
    if (spec->type == LVDS_SETTING_FLAG) {
        bool yes = false;
        LVDS_TRY(lvds_read_yes_no(reading->context, value, &yes));
        return yes ? lvds_settings_store(reading->context, reading->mode, spec, NULL) : LVDS_OK;
    }
    LVDS_TRY(lvds_settings_store(reading->context, reading->mode, spec, value));
    return is(spec->option.name, "mapping") ? read_mapping_name(reading, value) : LVDS_OK;
}

static lvds_status read_mode_key(panel_reading *reading, const char *key, char *value)
{
    static const lvds_setting_spec clock[] = {
        {{"clock_hz", "HZ"}, LVDS_SETTING_QUANTITY, 1e-6, 1e15, "Hz"}, {{0}}};
    const lvds_setting_spec *const groups[] = {lvds_mode_settings, lvds_timing_settings, clock};
    const char *keys[32];
    size_t count = 0;
    for (size_t i = 0; i < LVDS_COUNT(groups); i++) {
        for (const lvds_setting_spec *spec = groups[i]; spec->option.name; spec++) {
            if (is(spec->option.name, "panel") || is(spec->option.name, "no-mirror"))
                continue;
            if (is(key, spec->option.name))
                return read_mode_setting(reading, spec, value);
            keys[count++] = spec->option.name;
        }
    }
    return lvds_unknown_key(reading->context, "key of [mode]", key, keys, count);
}

static lvds_status read_mapping_key(panel_reading *reading, const char *key, char *value)
{
    return lvds_mapping_draft_set(reading->context, &reading->draft, key, value);
}

static lvds_status read_limit_key(panel_reading *reading, const char *key, char *value)
{
    lvds_panel *panel = reading->panel;
    const char *keys[LVDS_LIMIT_COUNT + 2] = {"syncs_must_be_low", "clocks_must_align"};
    if (is(key, keys[0]))
        return lvds_read_yes_no(reading->context, value, &panel->syncs_must_be_low);
    if (is(key, keys[1]))
        return lvds_read_yes_no(reading->context, value, &panel->clocks_must_align);
    for (int id = 0; id < LVDS_LIMIT_COUNT; id++) {
        keys[id + 2] = lvds_limit_describe((lvds_limit_id)id)->key;
        if (!is(key, keys[id + 2]))
            continue;
        if (panel->limits[id].band_count > 0)
            return fail_twice(reading, key);
        return lvds_read_limit(reading->context, value, (lvds_limit_id)id, &panel->limits[id]);
    }
    return lvds_unknown_key(reading->context, "limit", key, keys, LVDS_COUNT(keys));
}

static lvds_status read_pins_key(panel_reading *reading, const char *key, char *value)
{
    static const char *const keys[] = {"link0_clock", "link0_lanes", "link1_clock", "link1_lanes",
                                       "link2_clock", "link2_lanes", "link3_clock", "link3_lanes"};
    for (unsigned link = 0; link < LVDS_MAX_LINKS; link++) {
        if (is(key, keys[2 * link]))
            return lvds_read_pin(reading->context, value, &reading->panel->clock_pin[link]);
        if (!is(key, keys[2 * link + 1]))
            continue;
        unsigned lane = 0;
        for (const char *word; (word = lvds_next_word(&value)); lane++) {
            if (lane == LVDS_MAX_LANES)
                return lvds_fail(reading->context, LVDS_ERROR_INPUT,
                                 "a link has at most 5 lanes; list only each pair's negative leg");
            LVDS_TRY(lvds_read_pin(reading->context, word, &reading->panel->lane_pin[link][lane]));
        }
        return LVDS_OK;
    }
    return lvds_unknown_key(reading->context, "key of [pins]", key, keys, LVDS_COUNT(keys));
}

static lvds_status read_strap_key(panel_reading *reading, const char *key, char *value)
{
    static const char *const keys[] = {"name", "pin", "high", "low", "effect"};
    lvds_context *context = reading->context;
    lvds_panel *panel = reading->panel;
    if (is(key, "name") && panel->strap_count++ == LVDS_MAX_STRAPS)
        return lvds_fail(context, LVDS_ERROR_LIMIT, "a panel has at most %d straps",
                         LVDS_MAX_STRAPS);
    lvds_strap *strap = panel->strap_count ? &panel->straps[panel->strap_count - 1] : NULL;
    if (!strap || (is(key, "pin") && strap->pin))
        return lvds_fail(context, LVDS_ERROR_INPUT, "start each [strap] with 'name = ...'");
    if (is(key, "name"))
        return lvds_read_text(context, value, strap->name, sizeof strap->name);
    if (is(key, "pin"))
        return lvds_read_pin(context, value, &strap->pin);
    if (is(key, "effect"))
        return lvds_read_text(context, value, strap->effect, sizeof strap->effect);
    if (!is(key, "high") && !is(key, "low"))
        return lvds_unknown_key(context, "key of [strap]", key, keys, LVDS_COUNT(keys));
    if (strap->mapping[0])
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "give high or low, not both: [mode] has the mapping of the open strap");
    const lvds_mapping *known = lvds_mapping_find(value);
    strap->mapping_when_high = is(key, "high");
    return lvds_read_text(context, known ? known->name : value, strap->mapping,
                          sizeof strap->mapping);
}

static lvds_status read_note(panel_reading *reading, const char *key, char *value)
{
    (void)key;
    lvds_panel *panel = reading->panel;
    if (panel->note_count == LVDS_MAX_NOTES)
        return lvds_fail(reading->context, LVDS_ERROR_LIMIT, "a panel has at most %d notes",
                         LVDS_MAX_NOTES);
    return lvds_read_text(reading->context, value, panel->notes[panel->note_count++],
                          LVDS_PANEL_TEXT);
}

static lvds_status take_pair(void *user, const char *section, const char *key, const char *value)
{
    static const char *const sections[] = {"panel", "mode",  "mapping", "limits",
                                           "pins",  "strap", "notes"};
    static lvds_status (*const readers[])(panel_reading *, const char *, char *) = {
        read_panel_key, read_mode_key,  read_mapping_key, read_limit_key,
        read_pins_key,  read_strap_key, read_note};
    panel_reading *reading = user;
    char copy[LVDS_VALUE_SIZE];
    for (size_t i = 0; i < LVDS_COUNT(sections); i++)
        if (is(section, sections[i]))
            return readers[i](reading, key, lvds_clean_value(value, copy));
    if (is(section, "stream"))
        return LVDS_OK; /* a lane folder's sidecar serves as a panel file */
    if (section[0] == '\0')
        return lvds_fail(reading->context, LVDS_ERROR_INPUT,
                         "'%s' stands before any section; put [panel] or [mode] above it", key);
    return lvds_unknown_key(reading->context, "section", section, sections, LVDS_COUNT(sections));
}

static lvds_status finish(panel_reading *reading, const char *name)
{
    lvds_context *context = reading->context;
    lvds_mode *mode = &reading->panel->mode;
    lvds_settings_apply_mode(reading->mode, mode);
    mode->clock_hz = lvds_setting_number(reading->mode, "clock_hz", 0);
    if (reading->draft.lanes_seen) {
        LVDS_TRY(lvds_mapping_draft_finish(context, name, &reading->draft));
        if (mode->mapping.lanes && !lvds_mapping_equal(&mode->mapping, &reading->draft.mapping))
            return lvds_fail(context, LVDS_ERROR_INPUT,
                             "%s: [mode] names one mapping and [mapping] gives another; remove one",
                             name);
        mode->mapping = reading->draft.mapping;
    }
    if (reading->mode->count == 0)
        return lvds_fail(
            context, LVDS_ERROR_INPUT,
            "%s: no [mode] section, device-tree timing, modeline or EDID; 'lvds panels "
            "v320bj3 --file' prints a panel file to start from",
            name);
    lvds_mode filled = *mode;
    filled.mapping = mode->mapping.lanes ? mode->mapping : *lvds_mapping_at(0);
    filled.links = mode->links ? mode->links : 1;
    if (lvds_mode_check_partial(context, &filled) == LVDS_OK)
        return LVDS_OK;
    lvds_place_error(context, "%s", name);
    return LVDS_ERROR_INPUT;
}

lvds_status lvds_panel_parse(lvds_context *context, const char *name, const char *beside,
                             const char *text, lvds_panel *panel)
{
    memset(panel, 0, sizeof *panel);
    panel_reading reading = {.context = context, .beside = beside, .panel = panel};
    LVDS_TRY(lvds_settings_create(context, &reading.mode));
    lvds_status status = lvds_ini_parse(context, name, text, take_pair, &reading);
    if (status == LVDS_OK)
        status = finish(&reading, name);
    lvds_settings_free(reading.mode);
    return status == LVDS_ERROR_USAGE ? LVDS_ERROR_INPUT : status;
}
