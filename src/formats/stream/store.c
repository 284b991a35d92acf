#include "formats/stream/store.h"

#include "formats/panel/panel_file.h"

void lvds_store_print_mode(const lvds_mode *mode, lvds_string *out)
{
    lvds_panel_print_mode("stream", mode, out);
}

lvds_status lvds_store_parse_mode(lvds_context *context, const char *name, const char *text,
                                  lvds_store *store)
{
    lvds_panel panel;
    LVDS_TRY(lvds_panel_parse(context, name, NULL, text, &panel));
    if (panel.mode.mapping.lanes == 0 || panel.mode.links == 0)
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "%s: a stream's [mode] must give its mapping and links", name);
    store->has_mode = true;
    store->mode = panel.mode;
    return LVDS_OK;
}
