#include "wire/wiring.h"

#include <stdlib.h>
#include <string.h>

#include "link/mode.h"

enum { MOST_HELD = 2 * LVDS_MAX_DELAY / LVDS_SLOTS + 2 };

typedef struct rewired_lane {
    lvds_lane_wiring wiring; /* with a delay that is not negative */
    uint8_t held[MOST_HELD]; /* the end of the trace so far, which later symbols still need */
    uint8_t *work;
    size_t room;
    int8_t held_margins[MOST_HELD * LVDS_SLOTS];
    int8_t *margin_work;
    size_t margin_room;
    const int8_t *margins; /* of the latest run */
} rewired_lane;

struct lvds_rewirer {
    lvds_context *context;
    unsigned links;
    unsigned lanes;
    size_t lookahead; /* clocks that the most delayed lane needs beyond the one it makes */
    size_t skipped;
    size_t held;
    bool gap_pending;
    rewired_lane lane[LVDS_MAX_LINKS * LVDS_MAX_LANES];
};

lvds_status lvds_rewirer_create(lvds_context *context, const lvds_wiring *wiring, unsigned links,
                                unsigned lanes, lvds_rewirer **rewirer)
{
    *rewirer = NULL;
    int earliest = 0;
    for (unsigned i = 0; i < links * lanes; i++) {
        int delay = wiring->lane[i / lanes][i % lanes].delay;
        if (abs(delay) > LVDS_MAX_DELAY)
            return lvds_fail(context, LVDS_ERROR_USAGE,
                             "a delay of %d bits is past the limit of %d", delay, LVDS_MAX_DELAY);
        earliest = LVDS_MIN(earliest, delay);
    }
    lvds_rewirer *made = lvds_alloc(context, 1, sizeof *made);
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->context = context;
    made->links = links;
    made->lanes = lanes;
    /* Clocks that start before an early lane's trace does are left out. */
    made->skipped = (size_t)(LVDS_SLOTS - 1 - earliest) / LVDS_SLOTS;
    for (unsigned i = 0; i < links * lanes; i++) {
        lvds_lane_wiring *lane = &made->lane[i].wiring;
        *lane = wiring->lane[i / lanes][i % lanes];
        lane->delay += (int)made->skipped * LVDS_SLOTS;
        made->lookahead =
            LVDS_MAX(made->lookahead, (size_t)(lane->delay + LVDS_SLOTS - 1) / LVDS_SLOTS);
    }
    *rewirer = made;
    return LVDS_OK;
}

void lvds_rewirer_free(lvds_rewirer *rewirer)
{
    for (size_t i = 0; rewirer && i < LVDS_COUNT(rewirer->lane); i++) {
        free(rewirer->lane[i].work);
        free(rewirer->lane[i].margin_work);
    }
    free(rewirer);
}

size_t lvds_rewirer_held(const lvds_rewirer *rewirer)
{
    return rewirer->held;
}

size_t lvds_rewirer_skipped(const lvds_rewirer *rewirer)
{
    return rewirer->skipped;
}

const int8_t *lvds_rewirer_margins(const lvds_rewirer *rewirer, unsigned link, unsigned lane)
{
    bool exists = link < rewirer->links && lane < rewirer->lanes;
    return exists ? rewirer->lane[link * rewirer->lanes + lane].margins : NULL;
}

/* In place: each symbol is made from the same or later ones. */
static void shift(uint8_t *symbols, size_t clocks, const lvds_lane_wiring *wiring)
{
    const uint8_t *from = symbols + wiring->delay / LVDS_SLOTS;
    unsigned bits = (unsigned)wiring->delay % LVDS_SLOTS;
    unsigned flip = lvds_lane_flips(wiring);
    unsigned heard = LVDS_SYMBOL_MASK & ~(unsigned)wiring->silent;
    if (bits == 0) {
        for (size_t i = 0; i < clocks; i++)
            symbols[i] = (uint8_t)((from[i] ^ flip) & heard);
        return;
    }
    for (size_t i = 0; i < clocks; i++) {
        unsigned both = (unsigned)from[i] << bits | (unsigned)from[i + 1] >> (LVDS_SLOTS - bits);
        symbols[i] = (uint8_t)((both ^ flip) & heard);
    }
}

static lvds_status rewire_lane(lvds_rewirer *rewirer, rewired_lane *lane,
                               const lvds_trace_block *block, size_t clocks, uint8_t **out)
{
    const uint8_t *trace =
        lane->wiring.trace == LVDS_NO_TRACE ? NULL : block->trace[lane->wiring.trace];
    if (trace && rewirer->lookahead == 0 && !lvds_lane_flips(&lane->wiring) &&
        !lane->wiring.silent) {
        *out = (uint8_t *)trace;
        return LVDS_OK;
    }
    size_t total = rewirer->held + block->clocks;
    LVDS_TRY(lvds_reserve(rewirer->context, &lane->work, &lane->room, total + 1, 1));
    *out = lane->work;
    if (!trace) {
        memset(lane->work, 0, clocks);
        return LVDS_OK;
    }
    memcpy(lane->work, lane->held, rewirer->held);
    memcpy(lane->work + rewirer->held, trace, block->clocks);
    memcpy(lane->held, lane->work + clocks, total - clocks);
    shift(lane->work, clocks, &lane->wiring);
    return LVDS_OK;
}

static lvds_status rewire_margins(lvds_rewirer *rewirer, rewired_lane *lane,
                                  const lvds_trace_block *block, size_t clocks)
{
    const lvds_lane_wiring *wiring = &lane->wiring;
    lane->margins = wiring->trace == LVDS_NO_TRACE ? NULL : block->margins[wiring->trace];
    if (!lane->margins || (rewirer->lookahead == 0 && !wiring->silent))
        return LVDS_OK;
    size_t held_bits = rewirer->held * LVDS_SLOTS;
    size_t total_bits = held_bits + block->clocks * LVDS_SLOTS;
    size_t run_bits = clocks * LVDS_SLOTS;
    LVDS_TRY(lvds_reserve(rewirer->context, &lane->margin_work, &lane->margin_room,
                          total_bits + (size_t)wiring->delay, 1));
    memcpy(lane->margin_work, lane->held_margins, held_bits);
    memcpy(lane->margin_work + held_bits, lane->margins, total_bits - held_bits);
    memcpy(lane->held_margins, lane->margin_work + run_bits, total_bits - run_bits);
    int8_t *margins = lane->margin_work + wiring->delay;
    /* A silent bit is 0 whatever was read, so there is no doubt about it. */
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
        for (size_t i = slot; wiring->silent & lvds_slot_mask(slot) && i < run_bits;
             i += LVDS_SLOTS)
            margins[i] = LVDS_FULL_MARGIN;
    lane->margins = margins;
    return LVDS_OK;
}

lvds_status lvds_rewirer_apply(lvds_rewirer *rewirer, const lvds_trace_block *block,
                               lvds_symbols *out)
{
    if (block->after_gap) {
        rewirer->held = 0;
        rewirer->gap_pending = true;
    }
    size_t total = rewirer->held + block->clocks;
    size_t clocks = total > rewirer->lookahead ? total - rewirer->lookahead : 0;
    *out = (lvds_symbols){.clocks = clocks, .after_gap = rewirer->gap_pending};
    for (unsigned i = 0; i < rewirer->links * rewirer->lanes; i++) {
        LVDS_TRY(rewire_margins(rewirer, &rewirer->lane[i], block, clocks));
        LVDS_TRY(rewire_lane(rewirer, &rewirer->lane[i], block, clocks,
                             &out->lane[i / rewirer->lanes][i % rewirer->lanes]));
    }
    rewirer->held = total - clocks;
    rewirer->gap_pending &= clocks == 0;
    return LVDS_OK;
}
