/* Fuzzes panel and mapping files, and the mode that comes of them. */
#include <lvds/settings.h>

#include "fuzz/fuzz.h"
#include "support/scratch.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = scratch_file("input.ini", data, size);
    lvds_context *context = lvds_context_create();
    lvds_settings *settings = NULL;
    lvds_report *report = NULL;
    lvds_mode mode;
    if (lvds_settings_create(context, &settings) == LVDS_OK) {
        lvds_settings_set(context, settings, "mapping", path);
        if (lvds_settings_set(context, settings, "panel", path) == LVDS_OK)
            lvds_panel_describe(context, path, &report);
        lvds_settings_mode(context, settings, 64, 48, &mode);
    }
    lvds_report_free(report);
    lvds_settings_free(settings);
    lvds_context_free(context);
    return 0;
}
