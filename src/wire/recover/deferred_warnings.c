/* Holding back and giving warnings about traces. */
#include "wire/recover/deferred_warnings.h"

#include <stdarg.h>
#include <stdio.h>

static void warn(const lvds_deferred_warnings *deferred, size_t trace, const char *text)
{
    lvds_warn(deferred->context, "%s: %s %s", deferred->info->name,
              deferred->info->traces[trace].name, text);
}

void lvds_warn_of_trace(lvds_deferred_warnings *deferred, size_t trace, lvds_trace_warning kind,
                        const char *format, ...)
{
    char *text = deferred->texts[trace][kind];
    if (*text)
        return;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof deferred->texts[trace][kind], format, arguments);
    va_end(arguments);
    if (deferred->lanes >> trace & 1)
        warn(deferred, trace, text);
}

void lvds_confirm_lanes(lvds_deferred_warnings *deferred, uint64_t lanes)
{
    for (size_t trace = 0; trace < deferred->info->count; trace++)
        for (int kind = 0; kind < LVDS_WARN_COUNT; kind++)
            if ((lanes & ~deferred->lanes) >> trace & 1 && *deferred->texts[trace][kind])
                warn(deferred, trace, deferred->texts[trace][kind]);
    deferred->lanes |= lanes;
}
