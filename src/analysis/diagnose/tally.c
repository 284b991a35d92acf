/* Counts and draws the errors of a whole view. */
#include "analysis/diagnose/tally.h"

#include <math.h>

#include "link/priors.h"

static void add_errors(lvds_tally *tally, unsigned wire, uint64_t errors, int row)
{
    if (!errors)
        return;
    tally->errors[wire] += lvds_ones(errors);
    tally->total += lvds_ones(errors);
    tally->followers += lvds_ones(errors & errors >> 1);
    tally->first_row = LVDS_MIN(tally->first_row, row);
    tally->last_row = LVDS_MAX(tally->last_row, row);
}

static void tally_spot(const lvds_view *view, const lvds_transfer *transfer, lvds_spot spot,
                       lvds_tally *tally)
{
    const lvds_received *received = view->received;
    uint64_t wrong[LVDS_MAX_LINKS] = {0};
    uint64_t judged[LVDS_MAX_LINKS] = {0};
    for (size_t i = 0; i < received->wire_count; i++) {
        unsigned wire = received->wires[i];
        uint64_t valid = 0;
        uint64_t errors = lvds_view_errors(view, transfer, wire, spot, &valid);
        tally->bits[wire] += lvds_ones(valid);
        judged[lvds_wire_link(wire)] |= valid;
        if (!errors)
            continue;
        add_errors(tally, wire, errors, view->first_row + spot.line);
        tally->companions += lvds_ones(errors & wrong[lvds_wire_link(wire)]);
        wrong[lvds_wire_link(wire)] |= errors;
    }
    uint64_t active = lvds_between(spot.clock, 0, view->expected->clocks);
    for (unsigned link = 0; link < received->mode.links; link++) {
        tally->pixels += lvds_ones(judged[link] & active);
        tally->wrong_pixels += lvds_ones(wrong[link] & active);
    }
}

void lvds_view_tally(const lvds_view *view, const lvds_faults *faults, lvds_tally *tally)
{
    lvds_transfer transfer;
    lvds_view_transfer(view, faults, &transfer);
    *tally = (lvds_tally){.first_row = INT32_MAX};
    for (int index = 0; index < lvds_view_spots(view); index++)
        tally_spot(view, &transfer, lvds_view_spot(view, index), tally);
}

void lvds_tally_blanking(const lvds_view *view, int64_t end, lvds_tally *tally)
{
    unsigned de = view->received->de_wire;
    for (int line = 0; line < view->count; line++) {
        int64_t next = (line + 1 < view->count ? view->starts[line + 1] : end) - 1;
        for (int64_t at = view->starts[line] + view->expected->clocks + 1; at < next;
             at += LVDS_WORD) {
            uint64_t blank = lvds_before(at, next);
            tally->bits[de] += lvds_ones(blank);
            add_errors(tally, de, lvds_received_bits(view->received, de, at) & blank,
                       view->first_row + line);
        }
    }
}

/* Says of each error whether it lies beside another, which `chance` of independent ones would.
 * Beyond that, noise comes in bursts now and then, and a picture differs in patches half of the
 * time. Gives the bits that the second code saves. */
static double patch_saving_bits(double beside, double errors, double chance)
{
    double as_noise = chance + (1 - chance) * exp2(-LVDS_BURST_BITS);
    double as_patches = chance + (1 - chance) / 2;
    return beside * log2(as_patches / as_noise) +
           (errors - beside) * log2((1 - as_patches) / (1 - as_noise));
}

bool lvds_tally_is_noise(const lvds_tally *tally)
{
    double total = (double)tally->total;
    double follows = 0;
    double per_pixel[LVDS_MAX_LINKS] = {0};
    double mean = 0; /* errors in a pixel of the worst link */
    for (unsigned wire = 0; wire < LVDS_MAX_WIRES; wire++) {
        double errors = (double)tally->errors[wire];
        double bits = (double)tally->bits[wire];
        if (errors == 0)
            continue;
        if (errors > bits * exp2(-LVDS_WORST_ERROR_BITS))
            return false;
        follows += errors / total * errors / bits;
        per_pixel[lvds_wire_link(wire)] += errors / bits;
        mean = fmax(mean, per_pixel[lvds_wire_link(wire)]);
    }
    if (total == 0)
        return true;
    /* Of Poisson errors, the share that are not the first in their pixel. */
    double shares = 1 + expm1(-mean) / mean;
    double saving = fmax(patch_saving_bits((double)tally->followers, total, follows),
                         patch_saving_bits((double)tally->companions, total, shares));
    return saving < LVDS_OTHER_PICTURE_BITS + LVDS_SURE_BITS;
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
    for (int index = 0; index < lvds_view_spots(view); index++) {
        lvds_spot spot = lvds_view_spot(view, index);
        for (size_t i = 0; i < view->received->wire_count; i++) {
            unsigned wire = view->received->wires[i];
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
