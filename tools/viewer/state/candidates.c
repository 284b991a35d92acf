/* A candidate may use other channels and other delays than the spool holds, so the capture is read
 * again with it. Eyes, margins and measurements are then its own too. */
#include "state/candidates.h"

const char *candidate_options(const viewer *view, int number)
{
    const char *options = lvds_report_text(view->load->wiring, "candidates/%d/options", number - 1);
    return options ? options : "";
}

void candidates_take(viewer *view)
{
    candidate_list *list = &view->candidates;
    const lvds_link_map *map = NULL;
    list->count = 0;
    while (list->count < MOST_CANDIDATES &&
           (map = lvds_source_candidate(view->load->source, (size_t)list->count)))
        list->maps[list->count++] = *map;
    if (list->shown > 0)
        viewer_hint(view, "Candidate %d of %d: %s", list->shown, list->count,
                    candidate_options(view, list->shown));
}

static void show(viewer *view, int number)
{
    view->candidates.shown = number;
    viewer_reopen(view, number > 0 ? &view->candidates.maps[number - 1] : NULL);
}

void candidates_step(viewer *view, int step)
{
    const candidate_list *list = &view->candidates;
    if (list->count == 0)
        viewer_hint(view, "No other reading fits nearly as well.");
    else if (!view->load->repeatable)
        viewer_hint(view, "Only a named file can be read again with a candidate. The side panel "
                          "lists their options.");
    else
        show(view, cycle(list->shown, step, list->count + 1));
}

void candidates_leave(viewer *view)
{
    if (view->candidates.shown > 0)
        show(view, 0);
}
