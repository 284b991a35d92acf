/* Any bytes as an EDID, a device tree and a modeline. */
#include <stdlib.h>

#include "formats/panel/timing_import.h"
#include "fuzz/fuzz.h"

static void check(lvds_status status, lvds_panel *panel)
{
    const lvds_timing *h = &panel->mode.h;
    if (status == LVDS_OK && (h->active == 0 || h->active + h->sync + h->back_porch > h->total))
        abort();
    *panel = (lvds_panel){0};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    lvds_context *context = lvds_context_create();
    char *text = context ? lvds_copy_text(context, (const char *)data, size) : NULL;
    if (!text)
        abort();
    lvds_panel panel = {0};
    check(lvds_import_edid(context, "fuzz", data, size, &panel), &panel);
    check(lvds_import_device_tree(context, "fuzz", text, &panel), &panel);
    check(lvds_import_modeline(context, "fuzz", text, &panel), &panel);
    free(text);
    lvds_context_free(context);
    return 0;
}
