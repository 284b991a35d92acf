#include "support/files/sinking.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/text.h"
#include "support/scratch.h"
#include "support/test.h"

lvds_status sinking_open(const char *name, const char *options, const lvds_mode *mode,
                         uint64_t frames, lvds_sink **sink)
{
    char copy[1024];
    snprintf(copy, sizeof copy, "%s", options);
    lvds_settings *settings = NULL;
    CHECK_OK(lvds_settings_create(test_context(), &settings));
    for (char *rest = copy; rest && *rest;) {
        char *value = lvds_next_item(&rest, ' ');
        const char *setting = lvds_next_item(&value, '=');
        CHECK_OK(lvds_settings_set(test_context(), settings, setting, value));
    }
    lvds_status status =
        lvds_sink_open(test_context(), scratch_path(name), mode, frames, settings, sink);
    lvds_settings_free(settings);
    return status;
}

lvds_status sinking_write(const char *name, const char *options, const lvds_mode *mode,
                          const lvds_symbols *symbols)
{
    lvds_sink *sink = NULL;
    lvds_status status = sinking_open(name, options, mode, 0, &sink);
    for (size_t done = 0; status == LVDS_OK && done < symbols->clocks;) {
        size_t clocks = 1 + lvds_random_below(test_random(), (uint32_t)symbols->clocks / 8 + 1);
        lvds_symbols part =
            lvds_symbols_slice(symbols, done, LVDS_MIN(clocks, symbols->clocks - done));
        status = lvds_sink_write(sink, &part);
        done += clocks;
    }
    if (status >= LVDS_OK)
        status = lvds_sink_finish(sink);
    lvds_sink_free(sink);
    return status;
}

const char *sinking_result(const char *name, size_t *size)
{
    static char *held;
    free(held);
    held = scratch_load(scratch_path(name), size);
    return held;
}
