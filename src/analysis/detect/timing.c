/* Measures the timing that a reading lacks, from link 0's control bits. */
#include <stdlib.h>

#include "analysis/detect/detection.h"
#include "raster/raster.h"

typedef struct clock_stretch {
    size_t start;
    size_t length;
} clock_stretch;

/* A lane as the decoder will get it. */
typedef struct lane_copy {
    uint8_t *symbols;
    size_t clocks;
} lane_copy;

static void copy_lane(const lvds_trace_block *block, const lvds_lane_wiring *wire, lane_copy *copy)
{
    uint8_t flip = lvds_lane_flips(wire);
    const uint8_t *trace = block->trace[wire->trace];
    for (size_t i = 0; i < copy->clocks && wire->delay == 0; i++)
        copy->symbols[i] = trace[i] ^ flip;
    for (size_t i = 0; i < copy->clocks && wire->delay != 0; i++)
        copy->symbols[i] = lvds_symbol_at(block, wire->trace, i, wire->delay) ^ flip;
}

/* The first whole blanking of at least `least` clocks and fewer than `most`. */
static clock_stretch find_blanking(const lane_copy *lane, uint8_t de, size_t least, size_t most)
{
    for (size_t at = 0; at < lane->clocks;) {
        at += lvds_level_run(lane->symbols + at, lane->clocks - at, de, true);
        size_t length = lvds_level_run(lane->symbols + at, lane->clocks - at, de, false);
        if (at > 0 && at + length < lane->clocks && length >= least && length < most)
            return (clock_stretch){at, length};
        at += length;
    }
    return (clock_stretch){0};
}

/* Reads a sync that pulses once in a blanking, in units of `clocks`. */
static bool read_sync(const lane_copy *lane, uint8_t mask, clock_stretch blanking, size_t clocks,
                      lvds_timing *timing)
{
    if (blanking.length == 0)
        return false;
    const uint8_t *at = lane->symbols + blanking.start;
    bool rest = at[-1] & mask;
    size_t before = lvds_level_run(at, blanking.length, mask, rest);
    size_t pulse = lvds_level_run(at + before, blanking.length - before, mask, !rest);
    size_t left = blanking.length - before - pulse;
    size_t after = lvds_level_run(at + before + pulse, left, mask, rest);
    if (2 * pulse <= clocks || after != left)
        return false;
    timing->polarity = rest ? LVDS_SYNC_NEGATIVE : LVDS_SYNC_POSITIVE;
    timing->sync = (uint32_t)((pulse + clocks / 2) / clocks);
    timing->back_porch = (uint32_t)(after / clocks);
    return true;
}

/* Either slot may carry either sync, since some transmitters exchange them. */
static void read_syncs(const lane_copy *lane, uint8_t de, uint8_t syncs, const lvds_geometry *seen,
                       lvds_mode *mode)
{
    size_t rest = seen->h_total - seen->width;
    clock_stretch line = find_blanking(lane, de, rest, rest + 1);
    size_t frame_rest = rest + (size_t)(seen->v_total - seen->height) * seen->h_total;
    clock_stretch frame = seen->v_total ? find_blanking(lane, de, frame_rest - seen->h_total / 2,
                                                        frame_rest + seen->h_total / 2)
                                        : (clock_stretch){0};
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
        uint8_t mask = lvds_slot_mask(slot) & syncs;
        lvds_timing h = {mode->h.active, mode->h.total};
        lvds_timing v = {mode->v.active, mode->v.total};
        if (mask && read_sync(lane, mask, line, 1, &h)) {
            h.sync *= mode->links;
            h.back_porch *= mode->links;
            if (!mode->h.sync && h.total >= h.active + h.sync + h.back_porch)
                mode->h = h;
        } else if (mask && read_sync(lane, mask, frame, seen->h_total, &v)) {
            if (!mode->v.sync && v.total >= v.active + v.sync + v.back_porch)
                mode->v = v;
        }
    }
}

/* A total that was measured goes only with the size that was measured. */
static void adopt(lvds_timing *timing, uint32_t active, uint32_t total)
{
    if (!timing->active && (!timing->total || timing->total > active))
        timing->active = active;
    if (!timing->total && timing->active == active && total > active)
        timing->total = total;
}

static void read_reserved(const lvds_trace_block *block, lvds_reading *reading)
{
    unsigned lane = 0;
    unsigned slot = 0;
    if (!lvds_mode_find_bit(&reading->map.mode, LVDS_BIT_RESERVED, &lane, &slot))
        return;
    const lvds_lane_wiring *wire = &reading->map.wiring.lane[0][lane];
    if (wire->trace == LVDS_NO_TRACE)
        return;
    uint8_t symbol = lvds_symbol_at(block, wire->trace, block->clocks / 2, wire->delay);
    reading->map.mode.reserved_high |= !(symbol & lvds_slot_mask(slot)) == wire->inverted;
}

lvds_status lvds_detect_timing(lvds_context *context, const lvds_trace_sample *sample,
                               lvds_reading *reading)
{
    lvds_mode *mode = &reading->map.mode;
    unsigned lane = 0;
    unsigned de_slot = 0;
    lvds_mode_find_bit(mode, LVDS_BIT_DE, &lane, &de_slot);
    const lvds_lane_wiring *wire = &reading->map.wiring.lane[0][lane];
    if (wire->trace == LVDS_NO_TRACE || sample->block.clocks == 0)
        return LVDS_OK;
    lane_copy copy = {lvds_alloc(context, sample->block.clocks, 1), sample->block.clocks};
    if (!copy.symbols)
        return LVDS_ERROR_MEMORY;
    copy_lane(&sample->block, wire, &copy);
    uint8_t syncs = 0;
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
        unsigned bit = lvds_mode_bit(mode, lane, slot);
        syncs |= bit == LVDS_BIT_HS || bit == LVDS_BIT_VS ? lvds_slot_mask(slot) : 0;
    }
    lvds_geometry seen = {0};
    uint8_t de = lvds_slot_mask(de_slot);
    lvds_status status = lvds_raster_measure(context, copy.symbols, copy.clocks, de, &seen);
    adopt(&mode->h, seen.width * mode->links, seen.h_total * mode->links);
    adopt(&mode->v, seen.height, seen.v_total);
    if (seen.width && seen.h_total > seen.width)
        read_syncs(&copy, de, syncs, &seen, mode);
    if (mode->rate == 0 && seen.h_total && seen.v_total)
        mode->rate = sample->info->clock_hz / seen.h_total / seen.v_total;
    free(copy.symbols);
    read_reserved(&sample->block, reading);
    return status;
}
