/* The first blocks of a capture, kept for detection and then played again. */
#ifndef LVDS_PIPELINE_LOOKAHEAD_H
#define LVDS_PIPELINE_LOOKAHEAD_H

#include "io/tape.h"
#include "pipeline/packed_margins.h"

typedef struct lvds_kept_block {
    size_t clocks;
    double start;
    double period;
    bool after_gap;
    size_t margin_bytes; /* on the tape; 0 if it had no margins */
} lvds_kept_block;

/* Start from {0}. */
typedef struct lvds_lookahead {
    size_t clocks;
    uint8_t *trace[LVDS_MAX_TRACES];
    size_t trace_room[LVDS_MAX_TRACES];
    lvds_kept_block *blocks;
    size_t block_count;
    size_t block_room;
    size_t played_blocks;
    size_t played_clocks;
    /* Margins are seven times the size of symbols and detection has no use for them, so they wait
     * on a tape. */
    lvds_tape margins;
    uint64_t played_margin_bytes;
    lvds_packed_margins packed;
} lvds_lookahead;

lvds_status lvds_lookahead_add(lvds_context *context, lvds_lookahead *lookahead,
                               const lvds_trace_block *block);
/* Up to `clocks` of them from the start, as one block. */
lvds_trace_block lvds_lookahead_whole(const lvds_lookahead *lookahead, size_t clocks);
/* The next block as it was added. After the last it frees them all and gives LVDS_END. */
lvds_status lvds_lookahead_play(lvds_context *context, lvds_lookahead *lookahead,
                                lvds_trace_block *block);
void lvds_lookahead_release(lvds_lookahead *lookahead);

#endif
