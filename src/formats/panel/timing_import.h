/* Modes written down for other programs: a device-tree snippet, an X11 modeline, an EDID. */
#ifndef LVDS_FORMATS_PANEL_TIMING_IMPORT_H
#define LVDS_FORMATS_PANEL_TIMING_IMPORT_H

#include "link/panel.h"

/* Each fills a zeroed panel, leaving 0 what its source does not say (mapping and links, mostly).
 * Each returns LVDS_END, having said nothing, if the content is not of its kind. `name` is the
 * file, for messages. Where the links are not stated, limits are as for one link. */
lvds_status lvds_import_edid(lvds_context *context, const char *name, const uint8_t *bytes,
                             size_t size, lvds_panel *panel);
lvds_status lvds_import_device_tree(lvds_context *context, const char *name, const char *text,
                                    lvds_panel *panel);
lvds_status lvds_import_modeline(lvds_context *context, const char *name, const char *text,
                                 lvds_panel *panel);

/* One direction of a raster as all three give it, in pixels or lines. */
typedef struct lvds_porches {
    double active;
    double front;
    double sync;
    double back;
    lvds_sync polarity;
} lvds_porches;

typedef struct lvds_imported_mode {
    const char *kind; /* "an X11 modeline" */
    double pixel_clock;
    lvds_porches h;
    lvds_porches v;
    bool interlaced;
    bool doubled; /* each line or pixel is sent twice */
} lvds_imported_mode;

/* A copy to cut up, for free(), as long as the text but with plain blanks and line feeds. */
char *lvds_import_copy(lvds_context *context, const char *text, size_t length);
/* The last step of each import: checks the figures and puts them in the panel. */
lvds_status lvds_import_mode(lvds_context *context, const char *name,
                             const lvds_imported_mode *mode, lvds_panel *panel);

#endif
