/* Panel files. Streams describe their mode in the same words. */
#ifndef LVDS_FORMATS_PANEL_PANEL_FILE_H
#define LVDS_FORMATS_PANEL_PANEL_FILE_H

#include "link/panel.h"

/* `name` is for messages. With `beside`, the file's path, "mapping" may name another file. */
lvds_status lvds_panel_parse(lvds_context *context, const char *name, const char *beside,
                             const char *text, lvds_panel *panel);

/* A built-in panel by its name, or else a file of any kind that describes a mode. */
lvds_status lvds_panel_load(lvds_context *context, const char *name, lvds_panel *panel);
/* The file of a built-in panel, or NULL. */
const char *lvds_panel_built_in_text(const char *name);

#endif
