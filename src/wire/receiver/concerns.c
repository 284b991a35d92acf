/* Holding back and giving warnings about traces. */
#include "wire/receiver/concerns.h"

#include <stdarg.h>
#include <stdio.h>

static void warn(const lvds_concerns *concerns, size_t trace, const char *text)
{
    lvds_warn(concerns->context, "%s: %s %s", concerns->info->name,
              concerns->info->traces[trace].name, text);
}

void lvds_raise_concern(lvds_concerns *concerns, size_t trace, lvds_concern concern,
                        const char *format, ...)
{
    char *text = concerns->texts[trace][concern];
    if (*text)
        return;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof concerns->texts[trace][concern], format, arguments);
    va_end(arguments);
    if (concerns->lanes >> trace & 1)
        warn(concerns, trace, text);
}

void lvds_confirm_lanes(lvds_concerns *concerns, uint64_t lanes)
{
    for (size_t trace = 0; trace < concerns->info->count; trace++)
        for (int concern = 0; concern < LVDS_CONCERN_COUNT; concern++)
            if ((lanes & ~concerns->lanes) >> trace & 1 && *concerns->texts[trace][concern])
                warn(concerns, trace, concerns->texts[trace][concern]);
    concerns->lanes |= lanes;
}
