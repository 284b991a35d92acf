/* Lays the user's changes over the source's link map, and has the library spell the result. */
#include "state/options.h"

#include <stdio.h>

static lvds_lane_wiring lane_wiring(const loader *load, const reading *current, unsigned link,
                                    unsigned lane)
{
    if (lane >= current->source_lanes)
        return (lvds_lane_wiring){LVDS_NO_TRACE};
    lvds_lane_wiring wire = load->map.wiring.lane[current->source_link[link]][lane];
    wire.inverted ^= reading_flip(current, link, lane) != 0;
    return wire;
}

const char *lane_channel(const loader *load, const reading *current, unsigned link, unsigned lane)
{
    lvds_lane_wiring wire = lane_wiring(load, current, link, lane);
    return wire.silent ? NULL : lvds_source_channel(load->source, wire.trace);
}

bool lane_is_inverted(const loader *load, const reading *current, unsigned link, unsigned lane)
{
    return lane_channel(load, current, link, lane) &&
           lane_wiring(load, current, link, lane).inverted;
}

lvds_status reading_options(lvds_context *context, const loader *load, const reading *current,
                            char **text, bool *exact)
{
    lvds_link_map map = {current->mode};
    for (unsigned link = 0; link < map.mode.links; link++)
        for (unsigned lane = 0; lane < map.mode.mapping.lanes; lane++)
            map.wiring.lane[link][lane] = lane_wiring(load, current, link, lane);
    lvds_report *report = NULL;
    *text = NULL;
    lvds_status status = lvds_source_describe_map(context, load->source, &map, &report);
    if (status != LVDS_OK)
        return status;
    *exact = lvds_report_number(report, "options_exact") == 1;
    if (asprintf(text, "%s%s", lvds_report_text(report, "options"),
                 current->rotated ? " --rotate" : "") < 0)
        *text = NULL;
    lvds_report_free(report);
    return *text ? LVDS_OK : LVDS_ERROR_MEMORY;
}
