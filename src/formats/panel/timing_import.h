/* Modes written down for other programs: a device-tree snippet, an X11 modeline, an EDID. */
#ifndef LVDS_FORMATS_PANEL_TIMING_IMPORT_H
#define LVDS_FORMATS_PANEL_TIMING_IMPORT_H

#include "link/panel.h"

/* Each fills a zeroed panel, leaving 0 what its source does not say (mapping and links, mostly).
 * Each returns LVDS_END, having said nothing, if the content is not of its kind. `name` is the
 * file, for messages. */
lvds_status lvds_import_edid(lvds_context *context, const char *name, const uint8_t *bytes,
                             size_t size, lvds_panel *panel);
lvds_status lvds_import_device_tree(lvds_context *context, const char *name, const char *text,
                                    lvds_panel *panel);
lvds_status lvds_import_modeline(lvds_context *context, const char *name, const char *text,
                                 lvds_panel *panel);

#endif
