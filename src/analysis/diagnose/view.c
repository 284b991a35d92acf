/* Compares received lines with what a table of routes says they should be. */
#include "analysis/diagnose/view.h"

#include "base/random.h"

lvds_pixels lvds_view_pixels(const lvds_view *view, lvds_route route, lvds_spot spot)
{
    const lvds_expected *expected = view->expected;
    uint64_t valid = lvds_view_captured(view, spot) &
                     lvds_between(spot.clock - route.delay, 0, expected->clocks);
    if (view->right != 0) {
        route = lvds_route_shifted(&expected->mode, route, view->right);
        valid &= lvds_between(spot.clock - route.delay, 0, expected->clocks);
    }
    int row = view->first_row + spot.line - view->down;
    if (row < 0 || row >= expected->rows)
        return (lvds_pixels){expected->bits};
    return (lvds_pixels){lvds_expected_row(expected, route.link, 0, row), spot.clock - route.delay,
                         valid};
}

uint64_t lvds_view_sent(const lvds_view *view, lvds_route route, lvds_spot spot, uint64_t *valid)
{
    uint64_t bits = 0;
    if (route.bit == LVDS_BIT_DE) {
        int64_t at = spot.clock - route.delay;
        bits = lvds_between(at, 0, view->expected->clocks);
        *valid = lvds_view_captured(view, spot) & lvds_between(at, -1, view->expected->clocks + 1);
    } else {
        lvds_pixels pixels = lvds_view_pixels(view, route, spot);
        if (lvds_is_colour(route.bit))
            bits = lvds_pixel_bits(view, pixels, lvds_colour_index(route.bit));
        *valid = pixels.valid;
    }
    return route.inverted ? ~bits : bits;
}

void lvds_view_faults(const lvds_view *view, lvds_faults *faults)
{
    lvds_layout layout = view->expected->mode.layout;
    if (view->right != 0 || view->down != 0)
        lvds_faults_add(faults, &(lvds_fault){LVDS_FAULT_SHIFT, LVDS_EVERY, LVDS_EVERY,
                                              .amount = view->right, .down = view->down});
    if (layout != view->received->mode.layout)
        lvds_faults_add(faults, &(lvds_fault){LVDS_FAULT_LAYOUT, LVDS_EVERY, LVDS_EVERY,
                                              .amount = (int)layout});
}

void lvds_view_transfer(const lvds_view *view, const lvds_faults *faults, lvds_transfer *transfer)
{
    const lvds_received *received = view->received;
    lvds_transfer_build(&received->mode, faults ? faults->items : NULL, faults ? faults->count : 0,
                        transfer);
    int32_t lead = view->anchor == LVDS_NO_ANCHOR ? 0 : transfer->wires[view->anchor].delay;
    for (size_t i = 0; i < received->wire_count && lead != 0; i++)
        transfer->wires[received->wires[i]].delay -= lead;
}

uint64_t lvds_view_errors(const lvds_view *view, const lvds_transfer *transfer, unsigned wire,
                          lvds_spot spot, uint64_t *valid)
{
    lvds_route route = transfer->wires[wire];
    bool judged = lvds_is_colour(route.bit) || (route.bit == LVDS_BIT_DE && route.link == 0) ||
                  (route.bit == LVDS_BIT_ZERO && !view->received->ignored[wire]);
    *valid = 0;
    if (!judged)
        return 0;
    uint64_t sent = lvds_view_sent(view, route, spot, valid);
    return (sent ^ lvds_view_received(view, wire, spot)) & *valid;
}

unsigned lvds_count_errors(const lvds_view *view, const lvds_transfer *transfer, lvds_spot spot)
{
    unsigned count = 0;
    uint64_t valid = 0;
    for (size_t i = 0; i < view->received->wire_count; i++)
        count +=
            lvds_ones(lvds_view_errors(view, transfer, view->received->wires[i], spot, &valid));
    return count;
}

unsigned lvds_view_edges(const lvds_view *view, unsigned wire, lvds_spot spot)
{
    return lvds_ones(lvds_received_edges(view->received, wire, lvds_view_clock(view, spot)) &
                     lvds_between(spot.clock, 1, view->expected->clocks));
}

/* A later try must have twice the edges, so that the spots of an even picture stay scattered. */
int lvds_view_detail(const lvds_view *view, int band, int bands)
{
    enum { TRIES = 16 };
    int first = (int)((int64_t)band * lvds_view_spots(view) / bands);
    int end = (int)((band + INT64_C(1)) * lvds_view_spots(view) / bands);
    uint64_t random = (uint64_t)first;
    int best = first;
    unsigned most = 0;
    for (int try = 0; try < TRIES; try++) {
        int index = first + (int)lvds_random_below(&random, (uint32_t)(end - first));
        lvds_spot spot = lvds_view_spot(view, index);
        unsigned edges = 1;
        for (size_t i = 0; i < view->received->wire_count; i++)
            edges += lvds_view_edges(view, view->received->wires[i], spot);
        if (edges > 2 * most) {
            most = edges;
            best = index;
        }
    }
    return best;
}
