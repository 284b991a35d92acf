#include "formats/stream/stream.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/stream/store.h"
#include "io/file.h"

enum { MOST_PLANES = LVDS_MAX_LINKS * LVDS_MAX_LANES, NO_PLANE = -1 };

struct lvds_stream {
    lvds_context *context;
    char *name;
    lvds_input *input;
    lvds_store store;
    size_t planes;
    char plane_names[MOST_PLANES][32];
    int plane_of_trace[MOST_PLANES];
    lvds_trace_info info;
    uint64_t position;
    uint8_t *masked[MOST_PLANES]; /* copies of lanes that had bit 7 set */
    size_t masked_room[MOST_PLANES];
    bool warned_of_bit_7;
};

static lvds_status find_plane(lvds_stream *stream, const char *name, int *plane)
{
    for (*plane = 0; (size_t)*plane < stream->planes; ++*plane) {
        const char *full = stream->plane_names[*plane];
        bool one_link = stream->store.mode.links == 1;
        if (lvds_same_word(name, full) || (one_link && lvds_same_word(name, strchr(full, '_') + 1)))
            return LVDS_OK;
    }
    return lvds_fail(stream->context, LVDS_ERROR_USAGE,
                     "%s: no lane is named '%s'; a stream has no clock, and its lanes are %s to %s",
                     stream->name, name, stream->plane_names[0],
                     stream->plane_names[stream->planes - 1]);
}

static lvds_status choose_lanes(lvds_stream *stream, const lvds_list *lanes)
{
    lvds_trace_info *info = &stream->info;
    if (lanes->count > MOST_PLANES)
        return lvds_fail(stream->context, LVDS_ERROR_USAGE,
                         "--lanes lists %zu lanes, but four links have at most %d", lanes->count,
                         MOST_PLANES);
    info->count = lanes->count ? lanes->count : stream->planes;
    for (size_t i = 0; i < info->count; i++) {
        int plane = lanes->count ? NO_PLANE : (int)i;
        if (lanes->count && strcmp(lanes->items[i], "-") != 0)
            LVDS_TRY(find_plane(stream, lanes->items[i], &plane));
        stream->plane_of_trace[i] = plane;
        info->traces[i].name = plane == NO_PLANE ? NULL : stream->plane_names[plane];
    }
    return LVDS_OK;
}

static lvds_status mark_inverted(lvds_stream *stream, const lvds_list *inverted)
{
    for (size_t i = 0; i < inverted->count; i++) {
        int plane = NO_PLANE;
        if (lvds_same_word(inverted->items[i], "none"))
            continue;
        LVDS_TRY(find_plane(stream, inverted->items[i], &plane));
        for (size_t trace = 0; trace < stream->info.count; trace++)
            stream->info.traces[trace].inverted |= stream->plane_of_trace[trace] == plane;
    }
    return LVDS_OK;
}

static lvds_status describe(lvds_stream *stream, const lvds_settings *settings)
{
    const lvds_mode *mode = &stream->store.mode;
    unsigned lanes = mode->mapping.lanes;
    stream->planes = (size_t)mode->links * lanes;
    for (unsigned i = 0; i < stream->planes; i++)
        snprintf(stream->plane_names[i], sizeof stream->plane_names[i], "link%u_lane%u", i / lanes,
                 i % lanes);
    stream->info = (lvds_trace_info){.name = stream->name,
                                     .kind = LVDS_SIGNAL_SYMBOLS,
                                     .ordered = true,
                                     .clock_hz = lvds_mode_clock_hz(mode),
                                     .options = ""};
    lvds_list list;
    LVDS_TRY(lvds_setting_list(stream->context, settings, "lanes", &list));
    lvds_status status = choose_lanes(stream, &list);
    lvds_list_release(&list);
    LVDS_TRY(status);
    LVDS_TRY(lvds_setting_list(stream->context, settings, "invert", &list));
    status = mark_inverted(stream, &list);
    lvds_list_release(&list);
    return status;
}

static lvds_status open_store(lvds_stream *stream, const char *path)
{
    const char *name = path;
    if (lvds_is_folder(path)) {
        LVDS_TRY(lvds_lanes_open(stream->context, path, &stream->store));
    } else {
        LVDS_TRY(lvds_input_open(stream->context, path, LVDS_INPUT_REWINDABLE, &stream->input));
        LVDS_TRY(lvds_container_open(stream->context, stream->input, &stream->store));
        name = lvds_input_name(stream->input);
    }
    stream->name = lvds_copy_text(stream->context, name, strlen(name));
    return stream->name ? LVDS_OK : LVDS_ERROR_MEMORY;
}

lvds_status lvds_stream_open(lvds_context *context, const char *path, const lvds_settings *settings,
                             lvds_stream **stream, lvds_input **opened)
{
    *opened = NULL;
    *stream = NULL;
    if (lvds_setting_given(settings, "channels") && !lvds_ends_with(path, ".lvds") &&
        !lvds_is_folder(path))
        return LVDS_END; /* raw samples, which may start with any bytes */
    lvds_stream *made = lvds_alloc(context, 1, sizeof *made);
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->context = context;
    lvds_status status = open_store(made, path);
    if (status == LVDS_OK)
        status = describe(made, settings);
    if (status == LVDS_END) {
        *opened = made->input;
        made->input = NULL;
    }
    if (status == LVDS_OK)
        *stream = made;
    else
        lvds_stream_free(made);
    return status;
}

void lvds_stream_free(lvds_stream *stream)
{
    if (!stream)
        return;
    if (stream->store.state)
        stream->store.close(stream->store.state);
    for (size_t i = 0; i < MOST_PLANES; i++)
        free(stream->masked[i]);
    lvds_input_free(stream->input);
    free(stream->name);
    free(stream);
}

const lvds_trace_info *lvds_stream_info(const lvds_stream *stream)
{
    return &stream->info;
}

const lvds_mode *lvds_stream_mode(const lvds_stream *stream)
{
    return stream->store.has_mode ? &stream->store.mode : NULL;
}

/* Four quarters side by side, so that the loads do not wait for one chain of ORs. */
static uint8_t union_of_bytes(const uint8_t *bytes, size_t count)
{
    const size_t quarter = count / 4;
    uint8_t any = 0;
    for (size_t i = 0; i < quarter; i++)
        any |= bytes[i] | bytes[i + quarter] | bytes[i + 2 * quarter] | bytes[i + 3 * quarter];
    for (size_t i = 4 * quarter; i < count; i++)
        any |= bytes[i];
    return any;
}

/* Later stages take a symbol for a 7-bit number, and a set bit 7 means that the file is not what
 * it should be. */
static lvds_status clear_bit_7(lvds_stream *stream, size_t trace, lvds_trace_block *block)
{
    const uint8_t *symbols = block->trace[trace];
    if (union_of_bytes(symbols, block->clocks) <= LVDS_SYMBOL_MASK)
        return LVDS_OK;
    if (!stream->warned_of_bit_7)
        lvds_warn(stream->context,
                  "%s: %s has bytes with bit 7 set after clock %llu, which no symbol has; the file "
                  "may be damaged, or have slot 0 in bit 7 instead of bit 6",
                  stream->name, stream->info.traces[trace].name,
                  (unsigned long long)stream->position);
    stream->warned_of_bit_7 = true;
    LVDS_TRY(lvds_reserve(stream->context, &stream->masked[trace], &stream->masked_room[trace],
                          block->clocks, 1));
    for (size_t i = 0; i < block->clocks; i++)
        stream->masked[trace][i] = symbols[i] & LVDS_SYMBOL_MASK;
    block->trace[trace] = stream->masked[trace];
    return LVDS_OK;
}

lvds_status lvds_stream_read(lvds_stream *stream, lvds_trace_block *block)
{
    lvds_symbols symbols;
    LVDS_TRY(stream->store.read(stream->store.state, &symbols));
    double period = stream->info.clock_hz > 0 ? 1 / stream->info.clock_hz : NAN;
    *block = (lvds_trace_block){.clocks = symbols.clocks,
                                .start = (double)stream->position * period,
                                .period = period,
                                .after_gap = symbols.after_gap};
    int lanes = stream->store.mode.mapping.lanes;
    for (size_t i = 0; i < stream->info.count; i++) {
        int plane = stream->plane_of_trace[i];
        if (plane == NO_PLANE)
            continue;
        block->trace[i] = symbols.lane[plane / lanes][plane % lanes];
        LVDS_TRY(clear_bit_7(stream, i, block));
    }
    stream->position += symbols.clocks;
    return LVDS_OK;
}
