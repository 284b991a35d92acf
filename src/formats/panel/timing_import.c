/* What the three timing imports share: checking their figures and making a mode of them. */
#include "formats/panel/timing_import.h"

#include <stdio.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"

char *lvds_import_copy(lvds_context *context, const char *text, size_t length)
{
    char *copy = lvds_copy_text(context, text, length);
    for (char *at = copy; at && *at; at++) {
        if (*at == '\r')
            *at = at[1] == '\n' ? ' ' : '\n';
        if (at[0] == '\xc2' && at[1] == '\xa0') /* no-break, from a web page */
            at[0] = at[1] = ' ';
    }
    return copy;
}

static lvds_status import_timing(lvds_context *context, const char *name, const char *direction,
                                 const lvds_porches *porches, lvds_timing *timing)
{
    double total = porches->active + porches->front + porches->sync + porches->back;
    if (porches->active < 1 || porches->front < 0 || porches->sync < 0 || porches->back < 0)
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "%s: the %s timing cannot be right: active %.0f, front porch %.0f, sync "
                         "%.0f, back porch %.0f; check the figures and their order",
                         name, direction, porches->active, porches->front, porches->sync,
                         porches->back);
    if (porches->active > LVDS_MAX_SIDE || total > LVDS_MAX_TOTAL)
        return lvds_fail(context, LVDS_ERROR_LIMIT,
                         "%s: the %s timing has %.0f active in a total of %.0f; the limits are %d "
                         "and %d",
                         name, direction, porches->active, total, LVDS_MAX_SIDE, LVDS_MAX_TOTAL);
    *timing = (lvds_timing){.active = (uint32_t)porches->active,
                            .total = (uint32_t)total,
                            .sync = (uint32_t)porches->sync,
                            .back_porch = (uint32_t)porches->back,
                            .polarity = porches->polarity};
    return LVDS_OK;
}

lvds_status lvds_import_mode(lvds_context *context, const char *name,
                             const lvds_imported_mode *mode, lvds_panel *panel)
{
    if (mode->interlaced || mode->doubled)
        return lvds_fail(context, LVDS_ERROR_UNSUPPORTED,
                         "%s: the mode is %s, but an LVDS panel takes every line and pixel once in "
                         "each frame; give the panel's own progressive mode",
                         name, mode->interlaced ? "interlaced" : "double-scanned");
    LVDS_TRY(import_timing(context, name, "horizontal", &mode->h, &panel->mode.h));
    LVDS_TRY(import_timing(context, name, "vertical", &mode->v, &panel->mode.v));
    panel->mode.rate = mode->pixel_clock / panel->mode.h.total / panel->mode.v.total;
    if (panel->mode.rate < 1 || mode->pixel_clock > 1e10)
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "%s: a pixel clock of %s gives %s frames a second; check its unit (Hz in "
                         "a device tree, MHz in a modeline)",
                         name, lvds_si(mode->pixel_clock, "Hz").text,
                         lvds_decimal(panel->mode.rate, 3).text);
    const char *slash = strrchr(name, '/');
    if (panel->name[0] == '\0')
        snprintf(panel->name, sizeof panel->name, "%s", slash ? slash + 1 : name);
    lvds_make_printable(panel->name);
    snprintf(panel->description, sizeof panel->description, "Timing from %s", mode->kind);
    return LVDS_OK;
}
