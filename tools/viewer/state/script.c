/* What the command line asks of the viewer as it starts. */
#include "state/script.h"

#include "state/input.h"

static void zoom_to(viewer *view, double zoom)
{
    viewport_set_zoom(&view->port, zoom, 0, 0);
    box content = view->port.content;
    point middle = {content.x + content.width / 2, content.y + content.height / 2};
    middle = view->pinned ? viewer_turn(view, view->pin) : middle;
    viewport_centre(&view->port, middle.x, middle.y);
}

static void pin(viewer *view, point pixel)
{
    box raster = view->shown.raster;
    view->pin = pixel;
    view->pinned = box_holds(raster, pixel.x, pixel.y);
    if (!view->pinned)
        journal_add(&view->log, SEVERITY_WARNING,
                    "--inspect %d,%d is outside the raster, which runs from %d,%d to %d,%d",
                    pixel.x, pixel.y, raster.x, raster.y, raster.x + raster.width - 1,
                    raster.y + raster.height - 1);
}

bool script_step(script *steps, viewer *view)
{
    if (steps->view != VIEW_PICTURE) {
        choose_view(view, steps->view);
        steps->view = VIEW_PICTURE;
    } else if (steps->keys && *steps->keys) {
        if (!input_key(view, (unsigned char)*steps->keys))
            journal_add(&view->log, SEVERITY_WARNING,
                        "--keys: '%c' does nothing; the key ? lists those that do", *steps->keys);
        steps->keys++;
    } else if (steps->inspect && view->has_frame) {
        pin(view, steps->pixel);
        steps->inspect = false;
    } else if (steps->zoom > 0 && view->has_frame) {
        zoom_to(view, steps->zoom);
        steps->zoom = 0;
    } else {
        return false;
    }
    return true;
}
