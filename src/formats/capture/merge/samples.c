/* Merges files that were sampled at one rate, each perhaps from a slightly different instant. */
#include <math.h>
#include <string.h>

#include "formats/capture/merge/parts.h"

#define ON_THE_GRID 0.01 /* of a sample */

enum { SPARE_ROWS = 64 /* that a file may have beyond the others without a word */ };

/* Whole samples by which the part is late. Voltages are interpolated over the rest. */
static int64_t shift_of(const lvds_part *part)
{
    return (int64_t)(part->offset + (part->routes->analog ? ON_THE_GRID : 0.5));
}

static int64_t position_of(const lvds_part *part)
{
    return part->rows.first_tick + (int64_t)part->row + shift_of(part);
}

static void copy_volts(const lvds_part *part, lvds_channel_route *route, size_t count, float *out)
{
    const float *in = part->rows.analog[route->from] + part->row;
    float late = (float)(part->offset - (double)shift_of(part));
    if (late < ON_THE_GRID) {
        memcpy(out, in, count * sizeof *in);
        return;
    }
    float before = part->row > 0 ? in[-1] : route->volts;
    out[0] = isnan(before) ? in[0] : in[0] + late * (before - in[0]);
    for (size_t i = 1; i < count; i++)
        out[i] = in[i] + late * (in[i - 1] - in[i]);
    route->volts = in[count - 1];
}

static void copy_bits(const lvds_part *part, const lvds_channel_route *route, const uint8_t *plane,
                      const lvds_row_block *block, uint8_t *out)
{
    size_t stride = part->rows.stride;
    for (size_t i = 0; i < block->count; i++)
        lvds_set_bit(out + i * block->stride, route->to,
                     lvds_bit_at(plane + (part->row + i) * stride, route->from));
}

static void copy_part(lvds_part *part, lvds_row_block *block)
{
    for (size_t i = 0; i < part->route_count; i++) {
        lvds_channel_route *route = &part->routes[i];
        if (route->analog) {
            copy_volts(part, route, block->count, block->analog[route->to]);
            continue;
        }
        copy_bits(part, route, part->rows.logic, block, block->logic);
        if (!part->rows.undefined)
            continue;
        if (!block->any_undefined)
            memset(block->undefined, 0, block->count * block->stride);
        block->any_undefined = true;
        copy_bits(part, route, part->rows.undefined, block, block->undefined);
    }
    part->row += block->count;
}

/* One file has ended, and the merge ends with it. */
static lvds_status finish(lvds_merge *merge, const lvds_part *ended)
{
    for (lvds_part *part = merge->parts; part < merge->parts + merge->part_count; part++) {
        size_t spare = 0;
        while (spare <= SPARE_ROWS && !part->ended) {
            spare += part->rows.count - part->row;
            part->row = part->rows.count;
            LVDS_TRY(lvds_part_refill(part));
        }
        if (spare > 0 && !merge->begun)
            return lvds_fail(merge->context, LVDS_ERROR_INPUT,
                             "%s: it ends before %s starts; give the files of one acquisition",
                             ended->file->info.name, part->file->info.name);
        if (spare > SPARE_ROWS && merge->told_short != ended->file) {
            merge->told_short = ended->file;
            lvds_warn(merge->context, "%s: it ends before %s does; using the time that all cover",
                      ended->file->info.name, part->file->info.name);
            break;
        }
    }
    merge->part_count = 0;
    return LVDS_END;
}

/* Drops rows until every part is at the same position. */
static lvds_status line_up(lvds_merge *merge, int64_t *position, bool *after_gap)
{
    for (size_t i = 0, level = 0; level < merge->part_count;) {
        lvds_part *part = &merge->parts[i];
        LVDS_TRY(lvds_part_refill(part));
        if (part->ended)
            return finish(merge, part);
        *after_gap |= part->row == 0 && part->rows.after_gap;
        int64_t behind = *position - position_of(part);
        if (behind > 0) {
            part->row += (size_t)LVDS_MIN((uint64_t)behind, part->rows.count - part->row);
            continue;
        }
        level = behind < 0 ? 1 : level + 1;
        *position = position_of(part);
        i = (i + 1) % merge->part_count;
    }
    return LVDS_OK;
}

lvds_status lvds_merge_samples(lvds_merge *merge, lvds_rows *rows)
{
    lvds_row_block *block = &merge->block;
    int64_t position = 0;
    bool after_gap = false;
    LVDS_TRY(line_up(merge, &position, &after_gap));
    merge->begun = true;
    block->count = block->capacity;
    for (size_t i = 0; i < merge->part_count; i++)
        block->count = LVDS_MIN(block->count, merge->parts[i].rows.count - merge->parts[i].row);
    for (size_t i = 0; i < merge->part_count; i++)
        copy_part(&merge->parts[i], block);
    LVDS_TRY(lvds_row_block_deliver(block, position, rows));
    rows->after_gap = after_gap;
    return LVDS_OK;
}
