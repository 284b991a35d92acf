/* Gives several files one time base and one list of names, and routes the selected channels. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formats/capture/merge/parts.h"

#define FINE_TICK 1e-12
#define SAME_TICK 1e-7 /* relative; some oscilloscopes store the interval as a float */

static lvds_status choose_time_base(lvds_merge *merge)
{
    const lvds_signal_info *first = &merge->files[0]->info;
    lvds_signal_info *info = &merge->info;
    *info = (lvds_signal_info){info->name, .tick = first->tick, .origin = first->origin,
                               .sample_rate = first->sample_rate};
    bool same_tick = true;
    bool same_origin = true;
    for (size_t i = 0; i < merge->file_count; i++) {
        const lvds_signal_info *file = &merge->files[i]->info;
        if ((file->tick == 0) != (first->tick == 0))
            return lvds_fail(merge->context, LVDS_ERROR_USAGE,
                             "%s: it has no sample rate to line it up with %s; give --sample-rate",
                             file->tick == 0 ? file->name : first->name,
                             file->tick == 0 ? first->name : file->name);
        same_tick &= fabs(file->tick - first->tick) <= SAME_TICK * first->tick;
        same_origin &= file->origin == first->origin;
        info->timed |= file->timed;
        info->tick = fmin(info->tick, file->tick);
        info->origin = fmin(info->origin, file->origin);
        info->sample_rate = fmin(info->sample_rate, file->sample_rate);
    }
    info->timed |= !same_tick;
    if (info->timed && !(same_tick && same_origin))
        info->tick = fmin(info->tick, FINE_TICK);
    return LVDS_OK;
}

static bool names_clash(const lvds_merge *merge)
{
    for (size_t i = 1; i < merge->file_count; i++) {
        const lvds_signal_info *file = &merge->files[i]->info;
        for (size_t c = 0; c < file->channel_count; c++) {
            const char *name = file->channels[c].name;
            for (size_t earlier = 0; earlier < i; earlier++)
                if (lvds_name_find(&merge->files[earlier]->channels.names, name, strlen(name)))
                    return true;
        }
    }
    return false;
}

/* Where files use the same names, each file's own name stands for its only channel, or goes
 * before those of its several. */
static lvds_status name_channels(lvds_merge *merge)
{
    bool clash = names_clash(merge);
    for (size_t i = 0; i < merge->file_count; i++) {
        const lvds_signal_info *file = &merge->files[i]->info;
        uint64_t tag = (uint64_t)i << 32;
        lvds_stem stem = lvds_file_stem(file->name);
        if (clash && file->channel_count == 1) {
            LVDS_TRY(
                lvds_channel_list_add(&merge->channels, stem.text, file->channels->analog, tag));
            continue;
        }
        size_t length = LVDS_MIN(strlen(stem.text), sizeof stem.text - 2);
        memcpy(stem.text + length, ".", 2);
        LVDS_TRY(lvds_channel_list_copy(&merge->channels, file, clash ? stem.text : "", tag));
    }
    lvds_channel_list_publish(&merge->channels, &merge->info);
    return LVDS_OK;
}

lvds_status lvds_merge_create(lvds_context *context, const char *name,
                              lvds_capture_file *const *files, size_t count, lvds_merge **merge)
{
    *merge = lvds_alloc(context, 1, sizeof **merge);
    if (!*merge)
        return LVDS_ERROR_MEMORY;
    **merge = (lvds_merge){context, files, count, {name}, {context, name}};
    (*merge)->parts = lvds_alloc(context, count, sizeof(lvds_part));
    lvds_status status = (*merge)->parts ? choose_time_base(*merge) : LVDS_ERROR_MEMORY;
    if (status == LVDS_OK)
        status = name_channels(*merge);
    if (status != LVDS_OK) {
        lvds_merge_free(*merge);
        *merge = NULL;
    }
    return status;
}

void lvds_merge_free(lvds_merge *merge)
{
    if (!merge)
        return;
    lvds_channel_list_release(&merge->channels);
    lvds_row_block_release(&merge->block);
    free(merge->parts);
    free(merge->routes);
    free(merge);
}

const lvds_signal_info *lvds_merge_info(const lvds_merge *merge)
{
    return &merge->info;
}

static lvds_status place_in_time(lvds_merge *merge, lvds_part *part)
{
    const lvds_signal_info *file = &part->file->info;
    double tick = merge->info.tick;
    bool same_tick = fabs(file->tick - tick) <= SAME_TICK * tick;
    part->scale = same_tick ? 1 : file->tick / tick;
    part->offset = tick > 0 ? (file->origin - merge->info.origin) / tick : 0;
    part->latest = -1;
    if (!(part->offset < 0x1p61))
        return lvds_fail(
            merge->context, LVDS_ERROR_INPUT,
            "%s: it starts far from the other files; give the files of one acquisition",
            file->name);
    return LVDS_OK;
}

/* Starts each file with its share of the channels. `scratch` has room for twice `count`. */
static lvds_status start_parts(lvds_merge *merge, const uint32_t *channels, size_t count,
                               const uint32_t *places, uint32_t *scratch)
{
    lvds_channel_route *routes = merge->routes;
    uint32_t *own_places = scratch + count;
    for (size_t file = 0; file < merge->file_count; file++) {
        size_t share = 0;
        for (size_t i = 0; i < count; i++) {
            uint64_t tag = merge->channels.tags[channels[i]];
            if (tag >> 32 != file)
                continue;
            bool analog = merge->info.channels[channels[i]].analog;
            routes[share] = (lvds_channel_route){.to = places[i], .analog = analog, .volts = NAN};
            scratch[share++] = (uint32_t)tag;
        }
        if (share == 0)
            continue;
        lvds_part *part = &merge->parts[merge->part_count++];
        *part = (lvds_part){.file = merge->files[file], .routes = routes, .route_count = share};
        LVDS_TRY(place_in_time(merge, part));
        LVDS_TRY(lvds_capture_file_start(part->file, scratch, share, own_places));
        for (size_t i = 0; i < share; i++)
            routes[i].from = own_places[i];
        routes += share;
    }
    return LVDS_OK;
}

lvds_status lvds_merge_start(lvds_merge *merge, const uint32_t *channels, size_t count,
                             uint32_t *places)
{
    lvds_context *context = merge->context;
    uint32_t logic_count = 0;
    uint32_t analog_count = 0;
    for (size_t i = 0; i < count; i++)
        places[i] = merge->info.channels[channels[i]].analog ? analog_count++ : logic_count++;
    merge->part_count = 0;
    merge->begun = false;
    merge->last_row = 0;
    lvds_row_block_release(&merge->block);
    LVDS_TRY(
        lvds_row_block_init(context, &merge->block, logic_count, analog_count, merge->info.timed));
    free(merge->routes);
    merge->routes = lvds_alloc(context, count, sizeof *merge->routes);
    uint32_t *scratch = lvds_alloc(context, 2 * count, sizeof *scratch);
    lvds_status status = merge->routes && scratch
                             ? start_parts(merge, channels, count, places, scratch)
                             : LVDS_ERROR_MEMORY;
    free(scratch);
    return status;
}

lvds_status lvds_part_refill(lvds_part *part)
{
    if (part->ended || part->row < part->rows.count)
        return LVDS_OK;
    part->row = 0;
    lvds_status status = lvds_capture_file_read(part->file, &part->rows);
    part->ended = status == LVDS_END;
    return part->ended ? LVDS_OK : status;
}

lvds_status lvds_merge_read(lvds_merge *merge, lvds_rows *rows)
{
    if (merge->part_count == 0)
        return LVDS_END;
    return merge->info.timed ? lvds_merge_by_time(merge, rows) : lvds_merge_samples(merge, rows);
}
