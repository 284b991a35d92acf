/* Pictures side by side with labels, as `lvds decode --candidates` draws them. */
#ifndef LVDS_CONTACT_SHEET_H
#define LVDS_CONTACT_SHEET_H

#include <lvds/picture.h>

enum { LVDS_MAX_TILES = 9 };

/* Any part may be NULL. Characters that are not ASCII are drawn as boxes. */
typedef struct lvds_tile {
    lvds_picture picture; /* of any size and format */
    const char *title;    /* a few words */
    const char *caption;  /* options; those that the first tile's caption lacks stand out */
    uint64_t spare[2];
} lvds_tile;

/* Makes a picture for lvds_picture_release(). Where single pixels would be too small to see, each
 * tile also has an enlarged detail, from the place where the pictures differ most. */
LVDS_API lvds_status lvds_draw_contact_sheet(lvds_context *context, const lvds_tile *tiles,
                                             size_t count, lvds_picture *sheet);

#endif
