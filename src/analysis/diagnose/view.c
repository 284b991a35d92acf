/* Compares received lines with what a table of routes says they should be. */
#include "analysis/diagnose/view.h"

uint64_t lvds_view_sent(const lvds_view *view, lvds_route route, lvds_spot spot, uint64_t *valid)
{
    const lvds_expected *expected = view->expected;
    int64_t at = spot.clock - route.delay;
    uint64_t active = lvds_between(at, 0, expected->clocks);
    uint64_t bits = 0;
    *valid = lvds_between(view->lines[spot.line].start + spot.clock, 0, view->window->clocks);
    if (route.bit == LVDS_BIT_DE) {
        bits = active;
        active = lvds_between(at, -1, expected->clocks + 1);
    } else if (lvds_is_colour(route.bit)) {
        int row = view->first_row + spot.line - view->down;
        if (view->right != 0) {
            route = lvds_route_shifted(&expected->mode, route, view->right);
            at = spot.clock - route.delay;
            active &= lvds_between(at, 0, expected->clocks);
        }
        if (row < 0 || row >= expected->rows)
            active = 0;
        else
            bits = lvds_plane_bits(
                lvds_expected_row(expected, route.link, lvds_colour_index(route.bit), row),
                expected->clocks, at);
    }
    *valid &= active;
    return route.inverted ? ~bits : bits;
}

void lvds_view_transfer(const lvds_view *view, const lvds_faults *faults, lvds_transfer *transfer)
{
    const lvds_window *window = view->window;
    lvds_transfer_build(&window->mode, faults ? faults->items : NULL, faults ? faults->count : 0,
                        transfer);
    int32_t lead =
        view->anchor == LVDS_NO_ANCHOR ? view->lead : transfer->wires[view->anchor].delay;
    for (size_t i = 0; i < window->wire_count && lead != 0; i++)
        transfer->wires[window->wires[i]].delay -= lead;
}

uint64_t lvds_view_errors(const lvds_view *view, const lvds_transfer *transfer, unsigned wire,
                          lvds_spot spot, uint64_t *valid)
{
    lvds_route route = transfer->wires[wire];
    bool judged = lvds_is_colour(route.bit) || (route.bit == LVDS_BIT_DE && route.link == 0) ||
                  (route.bit == LVDS_BIT_ZERO && !view->window->ignored[wire]);
    *valid = 0;
    if (!judged)
        return 0;
    uint64_t sent = lvds_view_sent(view, route, spot, valid);
    return (sent ^ lvds_view_received(view, wire, spot)) & *valid;
}

static void tally_spot(const lvds_view *view, const lvds_transfer *transfer, lvds_spot spot,
                       lvds_tally *tally)
{
    const lvds_window *window = view->window;
    uint64_t wrong[LVDS_MAX_LINKS] = {0};
    uint64_t judged[LVDS_MAX_LINKS] = {0};
    for (size_t i = 0; i < window->wire_count; i++) {
        unsigned wire = window->wires[i];
        uint64_t valid = 0;
        uint64_t errors = lvds_view_errors(view, transfer, wire, spot, &valid);
        tally->bits[wire] += lvds_ones(valid);
        judged[lvds_wire_link(wire)] |= valid;
        if (!errors)
            continue;
        wrong[lvds_wire_link(wire)] |= errors;
        tally->errors[wire] += lvds_ones(errors);
        tally->total += lvds_ones(errors);
        tally->neighbours += lvds_ones(errors & errors >> 1);
        tally->first_row = LVDS_MIN(tally->first_row, view->first_row + spot.line);
        tally->last_row = view->first_row + spot.line;
    }
    uint64_t active = lvds_between(spot.clock, 0, view->expected->clocks);
    for (unsigned link = 0; link < window->mode.links; link++) {
        tally->pixels += lvds_ones(judged[link] & active);
        tally->wrong_pixels += lvds_ones(wrong[link] & active);
    }
}

void lvds_view_tally(const lvds_view *view, const lvds_faults *faults, lvds_tally *tally)
{
    lvds_transfer transfer;
    lvds_view_transfer(view, faults, &transfer);
    *tally = (lvds_tally){.first_row = INT32_MAX};
    for (int index = 0; index < view->count * lvds_view_words(view); index++)
        tally_spot(view, &transfer, lvds_view_spot(view, index), tally);
}

bool lvds_tally_is_noise(const lvds_tally *tally)
{
    /* What independent errors at these rates would give. */
    double neighbours = 0;
    double wrong_share = 0;
    unsigned links = 0;
    for (unsigned link = 0; link < LVDS_MAX_LINKS; link++) {
        double right = 1;
        uint64_t bits_of_link = 0;
        for (unsigned wire = lvds_wire(link, 0, 0); wire < lvds_wire(link + 1, 0, 0); wire++) {
            double errors = (double)tally->errors[wire];
            double bits = (double)tally->bits[wire];
            bits_of_link += tally->bits[wire];
            if (errors == 0)
                continue;
            if (errors > bits / 4)
                return false;
            neighbours += errors * errors / bits;
            right *= 1 - errors / bits;
        }
        wrong_share += 1 - right;
        links += bits_of_link > 0;
    }
    double wrong_pixels = wrong_share / LVDS_MAX(links, 1) * (double)tally->pixels;
    const double chance = 8;
    return (double)tally->neighbours <= 1.5 * neighbours + 0.1 * (double)tally->total + chance &&
           1.3 * (double)tally->wrong_pixels + chance >= wrong_pixels;
}

static void light_pixel(const lvds_picture *picture, uint32_t x, uint32_t y, unsigned bit)
{
    uint16_t rgb[3];
    lvds_picture_get(picture, x, y, rgb);
    for (unsigned colour = 0; colour < 3; colour++) {
        /* Even the lowest bit shows plainly, and higher ones are brighter. */
        unsigned level = bit == LVDS_BIT_DE ? 0xffff : 0x7000 + 0xfff * (bit & 0x0f);
        if (bit == LVDS_BIT_DE || bit >> 4 == colour)
            rgb[colour] = (uint16_t)LVDS_MAX(rgb[colour], level);
    }
    lvds_picture_set(picture, x, y, rgb);
}

void lvds_view_draw_difference(const lvds_view *view, const lvds_faults *meant,
                               const lvds_picture *picture)
{
    lvds_transfer sound;
    lvds_view_transfer(view, meant, &sound);
    for (int index = 0; index < view->count * lvds_view_words(view); index++) {
        lvds_spot spot = lvds_view_spot(view, index);
        for (size_t i = 0; i < view->window->wire_count; i++) {
            unsigned wire = view->window->wires[i];
            lvds_route route = sound.wires[wire];
            if (route.bit == LVDS_BIT_ZERO)
                continue;
            int64_t first = spot.clock - route.delay;
            uint64_t valid = 0;
            uint64_t errors = lvds_view_errors(view, &sound, wire, spot, &valid) &
                              lvds_between(first, 0, view->expected->clocks);
            for (; errors; errors &= errors - 1) {
                uint32_t clock = (uint32_t)(first + __builtin_ctzll(errors));
                light_pixel(picture, lvds_mode_column(&view->expected->mode, route.link, clock),
                            (uint32_t)(view->first_row + spot.line), route.bit);
            }
        }
    }
}
