/* The rewirer: undoes a wiring, so that traces become lanes. */
#ifndef LVDS_WIRE_WIRING_H
#define LVDS_WIRE_WIRING_H

#include <lvds/link_map.h>

#include "base/context.h"
#include "link/mode.h"
#include "wire/traces.h"

enum { LVDS_MAX_DELAY = 64 * LVDS_SLOTS };

/* The bits of a symbol that the trace has the wrong way up. */
static inline uint8_t lvds_lane_flips(const lvds_lane_wiring *wire)
{
    return (uint8_t)((wire->inverted ? (1U << LVDS_SLOTS) - 1 : 0U) ^ wire->negated);
}

/* The symbol that starts `delay` bit times after clock `clock` of a trace. Beyond its ends the
 * trace repeats its first or last symbol. */
static inline uint8_t lvds_symbol_at(const lvds_trace_block *block, int trace, size_t clock,
                                     int delay)
{
    const uint8_t *symbols = block->trace[trace];
    if (delay == 0 && clock < block->clocks)
        return symbols[clock];
    int64_t bit = (int64_t)clock * LVDS_SLOTS + delay;
    bit = LVDS_MIN(LVDS_MAX(bit, 0), ((int64_t)block->clocks - 1) * LVDS_SLOTS);
    size_t first = (size_t)bit / LVDS_SLOTS;
    unsigned late = (unsigned)((size_t)bit % LVDS_SLOTS);
    unsigned pair = (unsigned)symbols[first] << LVDS_SLOTS | symbols[first + (late != 0)];
    return (uint8_t)(pair >> (LVDS_SLOTS - late) & LVDS_SYMBOL_MASK);
}

/* Turns blocks of traces into runs of symbols. */
typedef struct lvds_rewirer lvds_rewirer;

lvds_status lvds_rewirer_create(lvds_context *context, const lvds_wiring *wiring, unsigned links,
                                unsigned lanes, lvds_rewirer **rewirer);
void lvds_rewirer_free(lvds_rewirer *rewirer);
/* How many clocks of earlier blocks are held back for a delayed lane to catch up. Those at the end
 * of a capture or before a gap never come out. */
size_t lvds_rewirer_held(const lvds_rewirer *rewirer);
/* How many clocks are left out at the start, and after each gap, as an early lane lacks them. */
size_t lvds_rewirer_skipped(const lvds_rewirer *rewirer);
/* `out` is read-only, valid until the next call or the block goes, and may be empty. */
lvds_status lvds_rewirer_apply(lvds_rewirer *rewirer, const lvds_trace_block *block,
                               lvds_symbols *out);
/* A lane's margins in that run, valid as long. NULL if its trace had none. */
const int8_t *lvds_rewirer_margins(const lvds_rewirer *rewirer, unsigned link, unsigned lane);

#endif
