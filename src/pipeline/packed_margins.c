#include "pipeline/packed_margins.h"

#include <string.h>

/* The times follow it, and then the margins of each trace in `stored`. A clean capture's margins
 * are all full, and so take no room. */
typedef struct packed_head {
    size_t clocks;
    uint64_t present; /* a bit for each trace that has margins */
    uint64_t stored;
    uint64_t timed;
    uint64_t after_gap;
    double lateness[LVDS_MAX_TRACES];
} packed_head;

static bool all_full(const int8_t *margins, size_t count)
{
    return margins[0] == LVDS_FULL_MARGIN && memcmp(margins, margins + 1, count - 1) == 0;
}

static size_t times_size(const packed_head *head)
{
    return head->timed ? (head->clocks + 1) * sizeof(double) : 0;
}

lvds_status lvds_margins_resize(lvds_context *context, lvds_packed_margins *packed, size_t size)
{
    packed->size = size;
    return lvds_reserve(context, &packed->bytes, &packed->room, size, 1);
}

lvds_status lvds_margins_pack(lvds_context *context, const lvds_trace_block *block,
                              lvds_packed_margins *packed)
{
    size_t bits = block->clocks * LVDS_SLOTS;
    packed_head head = {
        .clocks = block->clocks, .timed = block->times != NULL, .after_gap = block->after_gap};
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++) {
        if (!block->margins[t])
            continue;
        head.present |= (uint64_t)1 << t;
        head.stored |= (uint64_t)!all_full(block->margins[t], bits) << t;
        head.lateness[t] = block->times && block->lateness ? block->lateness[t] : 0;
    }
    size_t at = sizeof head + times_size(&head);
    LVDS_TRY(lvds_margins_resize(context, packed,
                                 at + bits * (size_t)__builtin_popcountll(head.stored)));
    memcpy(packed->bytes, &head, sizeof head);
    if (block->times)
        memcpy(packed->bytes + sizeof head, block->times, times_size(&head));
    for (uint64_t rest = head.stored; rest; rest &= rest - 1, at += bits)
        memcpy(packed->bytes + at, block->margins[__builtin_ctzll(rest)], bits);
    return LVDS_OK;
}

lvds_status lvds_margins_unpack(lvds_context *context, lvds_packed_margins *packed,
                                lvds_trace_block *block)
{
    size_t bits = ((const packed_head *)packed->bytes)->clocks * LVDS_SLOTS;
    LVDS_TRY(lvds_reserve(context, &packed->bytes, &packed->room, packed->size + bits, 1));
    int8_t *full = memset(packed->bytes + packed->size, LVDS_FULL_MARGIN, bits);
    const packed_head *head = (const packed_head *)packed->bytes;
    const int8_t *next = (const int8_t *)(head + 1) + times_size(head);
    block->clocks = head->clocks;
    block->after_gap = head->after_gap;
    block->times = head->timed ? (const double *)(head + 1) : NULL;
    block->lateness = head->lateness;
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++) {
        block->margins[t] = head->present >> t & 1 ? full : NULL;
        if (head->stored >> t & 1) {
            block->margins[t] = next;
            next += bits;
        }
    }
    return LVDS_OK;
}
