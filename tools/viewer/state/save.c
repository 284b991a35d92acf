/* Saving what is shown as a PNG. */
#include "state/save.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_STEM = 120 };

static void save(viewer *view, const lvds_picture *picture, const char *kind)
{
    const char *stem = basename(view->load->paths[0]);
    if (!*stem || strchr(".-", *stem))
        stem = strcmp(stem, "-") == 0 ? "stdin" : "capture";
    char path[NAME_MAX];
    int length =
        snprintf(path, sizeof path, "%.*s-%s%04ju", (int)MIN(strcspn(stem, "."), LONGEST_STEM),
                 stem, kind, (uintmax_t)view->shown.number);
    char *ending = path + length;
    snprintf(ending, sizeof path - (size_t)length, ".png");
    for (unsigned copy = 2; access(path, F_OK) == 0; copy++)
        snprintf(ending, sizeof path - (size_t)length, "-%u.png", copy);

    lvds_status status = lvds_png_save(view->context, path, picture);
    journal_outcome(&view->log, view->context, status);
    if (status != LVDS_OK)
        return;
    journal_add(&view->log, SEVERITY_NOTE, "saved %s", path);
    viewer_hint(view, "Saved %s", path);
}

void save_frame(viewer *view)
{
    image codes = {0};
    lvds_picture picture = {0};
    lvds_status status = LVDS_ERROR_MEMORY;
    if (paint_picture(&view->shown, &view->current, PALETTE_CODES, NO_ISOLATION, &codes)) {
        if (view->current.rotated)
            image_rotate(&codes);
        status =
            picture_of_codes(view->context, &codes, view->current.mode.mapping.depth, &picture);
    }
    journal_outcome(&view->log, view->context, status);
    if (status == LVDS_OK)
        save(view, &picture, "frame");
    lvds_picture_release(&picture);
    image_release(&codes);
}

void save_view(viewer *view)
{
    static const char *const kinds[] = {"picture", "raster", "difference"};
    lvds_picture picture = image_as_picture(&view->painted);
    save(view, &picture, kinds[viewer_kind(view)]);
}
