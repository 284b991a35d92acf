#include "pipeline/lookahead.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool has_margins(const lvds_trace_block *block)
{
    for (size_t i = 0; i < LVDS_MAX_TRACES; i++)
        if (block->margins[i])
            return true;
    return false;
}

lvds_status lvds_lookahead_add(lvds_context *context, lvds_lookahead *lookahead,
                               const lvds_trace_block *block)
{
    LVDS_TRY(lvds_reserve(context, &lookahead->blocks, &lookahead->block_room,
                          lookahead->block_count + 1, sizeof *lookahead->blocks));
    lvds_kept_block kept = {block->clocks, block->start, block->period, block->after_gap};
    if (has_margins(block)) {
        lvds_packed_margins *packed = &lookahead->packed;
        LVDS_TRY(lvds_margins_pack(context, block, packed));
        LVDS_TRY(lvds_tape_record(context, &lookahead->margins, packed->bytes, packed->size));
        kept.margin_bytes = packed->size;
    }
    for (size_t i = 0; i < LVDS_MAX_TRACES; i++) {
        if (!block->trace[i])
            continue;
        LVDS_TRY(lvds_reserve(context, &lookahead->trace[i], &lookahead->trace_room[i],
                              lookahead->clocks + block->clocks, 1));
        memcpy(lookahead->trace[i] + lookahead->clocks, block->trace[i], block->clocks);
    }
    lookahead->blocks[lookahead->block_count++] = kept;
    lookahead->clocks += block->clocks;
    return LVDS_OK;
}

static lvds_trace_block view(const lvds_lookahead *lookahead, size_t first, lvds_kept_block kept)
{
    lvds_trace_block block = {.clocks = kept.clocks,
                              .start = kept.start,
                              .period = kept.period,
                              .after_gap = kept.after_gap};
    for (size_t i = 0; i < LVDS_MAX_TRACES; i++)
        block.trace[i] = lookahead->trace[i] ? lookahead->trace[i] + first : NULL;
    return block;
}

lvds_trace_block lvds_lookahead_whole(const lvds_lookahead *lookahead, size_t clocks)
{
    double duration = 0;
    for (size_t i = 0; i < lookahead->block_count; i++)
        duration += lookahead->blocks[i].period * (double)lookahead->blocks[i].clocks;
    lvds_kept_block whole = {
        .clocks = LVDS_MIN(clocks, lookahead->clocks), .start = NAN, .period = NAN};
    if (lookahead->block_count > 0) {
        whole.start = lookahead->blocks[0].start;
        whole.period = duration / (double)lookahead->clocks;
    }
    return view(lookahead, 0, whole);
}

static lvds_status play_margins(lvds_context *context, lvds_lookahead *lookahead, size_t size,
                                lvds_trace_block *block)
{
    lvds_packed_margins *packed = &lookahead->packed;
    LVDS_TRY(lvds_margins_resize(context, packed, size));
    LVDS_TRY(lvds_tape_play(context, &lookahead->margins, lookahead->played_margin_bytes,
                            packed->bytes, size, &packed->size));
    lookahead->played_margin_bytes += size;
    return lvds_margins_unpack(context, packed, block);
}

lvds_status lvds_lookahead_play(lvds_context *context, lvds_lookahead *lookahead,
                                lvds_trace_block *block)
{
    if (lookahead->played_blocks == lookahead->block_count) {
        if (lookahead->blocks)
            lvds_lookahead_release(lookahead);
        return LVDS_END;
    }
    lvds_kept_block kept = lookahead->blocks[lookahead->played_blocks++];
    *block = view(lookahead, lookahead->played_clocks, kept);
    lookahead->played_clocks += block->clocks;
    return kept.margin_bytes ? play_margins(context, lookahead, kept.margin_bytes, block) : LVDS_OK;
}

void lvds_lookahead_release(lvds_lookahead *lookahead)
{
    for (size_t i = 0; i < LVDS_MAX_TRACES; i++)
        free(lookahead->trace[i]);
    free(lookahead->blocks);
    free(lookahead->packed.bytes);
    lvds_tape_release(&lookahead->margins);
    *lookahead = (lvds_lookahead){0};
}
