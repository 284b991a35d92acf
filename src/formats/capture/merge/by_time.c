/* Merges files row by row in the order of time. Outside its own span a file is undefined. */
#include <math.h>
#include <string.h>

#include "formats/capture/merge/parts.h"

static lvds_status find_next(lvds_merge *merge, lvds_part *part)
{
    if (part->row == part->rows.count)
        LVDS_TRY(lvds_part_refill(part));
    if (part->ended) {
        part->next = INT64_MAX;
        return LVDS_OK;
    }
    const lvds_rows *rows = &part->rows;
    int64_t own = rows->ticks ? rows->ticks[part->row] : rows->first_tick + (int64_t)part->row;
    double tick = part->offset + part->scale * (double)own + 0.5;
    if (!(tick < 0x1p62))
        return lvds_fail(merge->context, LVDS_ERROR_LIMIT,
                         "%s: it lasts past the limit of 2^62 ticks of the finest file; give the "
                         "files of one acquisition",
                         part->file->info.name);
    part->next = part->scale == 1 && part->offset == 0 ? own : (int64_t)tick;
    return LVDS_OK;
}

static void take_row(lvds_part *part, uint8_t *logic, uint8_t *undefined)
{
    const lvds_rows *rows = &part->rows;
    size_t offset = part->row * rows->stride;
    for (lvds_channel_route *route = part->routes; route < part->routes + part->route_count;
         route++) {
        if (route->analog) {
            route->volts = rows->analog[route->from][part->row];
            continue;
        }
        lvds_set_bit(logic, route->to, lvds_bit_at(rows->logic + offset, route->from));
        lvds_set_bit(undefined, route->to,
                     rows->undefined ? lvds_bit_at(rows->undefined + offset, route->from) : 0);
    }
    part->latest = part->next;
    part->row++;
}

static bool is_at_gap(const lvds_part *part)
{
    return !part->ended && part->row == 0 && part->rows.after_gap && part->latest >= 0;
}

/* A sampled voltage is interpolated, or its crossings would all be late by up to a sample. */
static float volts_at(const lvds_part *part, const lvds_channel_route *route, int64_t now)
{
    if (now == part->latest || part->rows.ticks)
        return route->volts;
    float share = (float)(now - part->latest) / (float)(part->next - part->latest);
    return route->volts + share * (part->rows.analog[route->from][part->row] - route->volts);
}

/* Completes the row with a part's voltages, and with its lack of any values. */
static void fill_in(lvds_row_block *block, const lvds_part *part, int64_t now)
{
    bool absent = part->latest < 0 || (now > part->latest && (part->ended || is_at_gap(part)));
    if (!absent && block->analog_count == 0)
        return;
    for (const lvds_channel_route *route = part->routes; route < part->routes + part->route_count;
         route++) {
        if (route->analog)
            block->analog[route->to][block->count] = absent ? NAN : volts_at(part, route, now);
        else if (absent)
            lvds_set_bit(block->undefined + block->count * block->stride, route->to, 1);
    }
}

static lvds_status add_row(lvds_merge *merge, int64_t now)
{
    lvds_row_block *block = &merge->block;
    uint8_t *logic = block->logic + block->count * block->stride;
    uint8_t *undefined = block->undefined + block->count * block->stride;
    memmove(logic, block->logic + merge->last_row * block->stride, block->stride);
    memmove(undefined, block->undefined + merge->last_row * block->stride, block->stride);
    for (lvds_part *part = merge->parts; part < merge->parts + merge->part_count; part++) {
        while (part->next == now) {
            take_row(part, logic, undefined);
            LVDS_TRY(find_next(merge, part));
        }
        fill_in(block, part, now);
    }
    for (size_t i = 0; i < block->stride; i++)
        block->any_undefined |= undefined[i] != 0;
    merge->last_row = block->count;
    block->ticks[block->count++] = now;
    return LVDS_OK;
}

lvds_status lvds_merge_by_time(lvds_merge *merge, lvds_rows *rows)
{
    lvds_row_block *block = &merge->block;
    for (size_t i = 0; !merge->begun && i < merge->part_count; i++)
        LVDS_TRY(find_next(merge, &merge->parts[i]));
    merge->begun = true;
    bool after_gap = false;
    while (block->count < block->capacity) {
        const lvds_part *first = merge->parts;
        for (size_t i = 1; i < merge->part_count; i++)
            first = merge->parts[i].next < first->next ? &merge->parts[i] : first;
        if (first->ended || (is_at_gap(first) && block->count > 0))
            break;
        after_gap |= is_at_gap(first);
        LVDS_TRY(add_row(merge, first->next));
    }
    LVDS_TRY(lvds_row_block_deliver(block, 0, rows));
    rows->after_gap = after_gap;
    return LVDS_OK;
}
