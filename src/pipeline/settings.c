/* Every group of settings, and setting one by its name. */
#include "link/settings.h"

#include <string.h>

#include "analysis/detect/detect.h"
#include "analysis/inject.h"
#include "formats/capture/capture.h"
#include "formats/panel/mapping_file.h"
#include "formats/panel/panel_file.h"
#include "formats/picture/settings.h"
#include "pipeline/sink.h"
#include "wire/receiver.h"

enum { MOST_SETTINGS = 128 };

static const struct {
    const char *name;
    const lvds_setting_spec *specs;
} groups[] = {
    {"mode", lvds_mode_settings},
    {"timing", lvds_timing_settings},
    {"picture-in", lvds_picture_in_settings},
    {"picture-out", lvds_picture_out_settings},
    {"capture", lvds_capture_settings},
    {"signal", lvds_signal_settings},
    {"wiring", lvds_wiring_settings},
    {"output", lvds_output_settings},
    {"fault", lvds_fault_settings},
};

const lvds_option *lvds_option_at(const char *group, size_t index)
{
    for (size_t i = 0; i < LVDS_COUNT(groups); i++) {
        if (strcmp(groups[i].name, group) != 0)
            continue;
        for (const lvds_setting_spec *spec = groups[i].specs; spec && spec->option.name; spec++)
            if (index-- == 0)
                return &spec->option;
    }
    return NULL;
}

/* Files are read before anything is stored, so that a failure leaves the settings as they were. */
static lvds_status set(lvds_context *context, lvds_settings *settings,
                       const lvds_setting_spec *spec, const char *value)
{
    if (value && *value && strcmp(spec->option.name, "panel") == 0) {
        lvds_panel panel;
        LVDS_TRY(lvds_panel_load(context, value, &panel));
        settings->panel = panel;
    } else if (value && *value && strcmp(spec->option.name, "mapping") == 0) {
        LVDS_TRY(lvds_mapping_load(context, value, &settings->mapping));
    }
    return lvds_settings_store(context, settings, spec, value);
}

lvds_status lvds_settings_set(lvds_context *context, lvds_settings *settings, const char *name,
                              const char *value)
{
    const char *names[MOST_SETTINGS];
    size_t count = 0;
    for (size_t i = 0; i < LVDS_COUNT(groups); i++) {
        for (const lvds_setting_spec *spec = groups[i].specs; spec && spec->option.name; spec++) {
            if (strcmp(spec->option.name, name) == 0)
                return set(context, settings, spec, value);
            if (count < MOST_SETTINGS)
                names[count++] = spec->option.name;
        }
    }
    const char *nearest = lvds_suggest(name, names, count);
    return lvds_fail(context, LVDS_ERROR_USAGE, "no setting is named '%s'; %s%s", name,
                     nearest ? "did you mean " : "lvds_option_at() lists them",
                     nearest ? nearest : "");
}
