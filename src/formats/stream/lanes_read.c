/* Reads a lane folder, with its sidecar or, as a test bench might write one, without. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"
#include "formats/panel/values.h"
#include "formats/stream/lanes.h"
#include "formats/stream/store.h"
#include "io/ini.h"

enum { BLOCK_CLOCKS = 1 << 14 };

typedef struct lanes_reader {
    lvds_context *context;
    const char *folder; /* only while opening */
    unsigned lanes;
    unsigned planes;
    lvds_input *files[LVDS_MAX_LINKS * LVDS_MAX_LANES];
    uint8_t blocks[LVDS_MAX_LINKS * LVDS_MAX_LANES][BLOCK_CLOCKS];
    uint64_t stated_clocks; /* 0 if the sidecar does not say */
} lanes_reader;

/* Takes over `path`, which is NULL if there was no memory for it. LVDS_END if there is no file. */
static lvds_status find_file(char *path)
{
    lvds_status status = !path ? LVDS_ERROR_MEMORY : access(path, F_OK) == 0 ? LVDS_OK : LVDS_END;
    free(path);
    return status;
}

static lvds_status take_stream_key(void *user, const char *section, const char *key,
                                   const char *value)
{
    lanes_reader *reader = user;
    if (strcmp(section, "stream") != 0)
        return LVDS_OK;
    if (strcmp(key, "version") == 0)
        return lvds_read_version(reader->context, value, LVDS_STREAM_VERSION);
    const char *end = value + strlen(value);
    if (strcmp(key, "clocks") == 0 && lvds_scan_integer(value, end, &reader->stated_clocks) != end)
        return lvds_fail(reader->context, LVDS_ERROR_INPUT, "clocks takes a whole number, not '%s'",
                         value);
    return LVDS_OK;
}

static lvds_status read_sidecar(lanes_reader *reader, lvds_store *store)
{
    char *path = lvds_join_path(reader->context, reader->folder, LVDS_SIDECAR);
    lvds_input *input = NULL;
    char *text = NULL;
    lvds_status status =
        path ? lvds_input_open(reader->context, path, 0, &input) : LVDS_ERROR_MEMORY;
    if (status == LVDS_OK)
        status = lvds_input_read_text(input, &text);
    if (status == LVDS_OK)
        status = lvds_ini_parse(reader->context, path, text, take_stream_key, reader);
    if (status == LVDS_OK)
        status = lvds_store_parse_mode(reader->context, path, text, store);
    free(text);
    lvds_input_free(input);
    free(path);
    return status;
}

/* The smallest mode that has every file present. Opening then names any that is missing. */
static lvds_status count_lanes(const lanes_reader *reader, lvds_mode *mode)
{
    mode->links = 1;
    mode->mapping.lanes = 3;
    for (unsigned i = 0; i < LVDS_MAX_LINKS * LVDS_MAX_LANES; i++) {
        unsigned link = i / LVDS_MAX_LANES;
        lvds_status status =
            find_file(lvds_lane_path(reader->context, reader->folder, link, i % LVDS_MAX_LANES));
        if (status < 0)
            return status;
        if (status == LVDS_OK) {
            mode->links = link < 2 ? link + 1 : LVDS_MAX_LINKS;
            mode->mapping.lanes = (uint8_t)LVDS_MAX(mode->mapping.lanes, i % LVDS_MAX_LANES + 1);
        }
    }
    return LVDS_OK;
}

static void check_lengths(const lanes_reader *reader)
{
    uint64_t longest = reader->stated_clocks;
    uint64_t shortest = UINT64_MAX;
    const lvds_input *cut = NULL;
    for (unsigned i = 0; i < reader->planes; i++) {
        uint64_t size = 0;
        lvds_input_size(reader->files[i], &size);
        longest = LVDS_MAX(longest, size);
        if (size < shortest)
            cut = reader->files[i];
        shortest = LVDS_MIN(shortest, size);
    }
    if (shortest < longest)
        lvds_warn(reader->context,
                  "%s: cut short at %llu of %llu clocks; using what comes before the cut",
                  lvds_input_name(cut), (unsigned long long)shortest, (unsigned long long)longest);
}

static lvds_status read_symbols(void *state, lvds_symbols *symbols)
{
    lanes_reader *reader = state;
    *symbols = (lvds_symbols){.clocks = BLOCK_CLOCKS};
    for (unsigned i = 0; i < reader->planes; i++) {
        size_t got = 0;
        LVDS_TRY(lvds_input_read(reader->files[i], reader->blocks[i], BLOCK_CLOCKS, &got));
        symbols->clocks = LVDS_MIN(symbols->clocks, got);
        symbols->lane[i / reader->lanes][i % reader->lanes] = reader->blocks[i];
    }
    return symbols->clocks > 0 ? LVDS_OK : LVDS_END;
}

static void close_lanes(void *state)
{
    lanes_reader *reader = state;
    for (unsigned i = 0; i < reader->planes; i++)
        lvds_input_free(reader->files[i]);
    free(reader);
}

lvds_status lvds_lanes_open(lvds_context *context, const char *folder, lvds_store *store)
{
    lvds_status sidecar = find_file(lvds_join_path(context, folder, LVDS_SIDECAR));
    LVDS_TRY(sidecar == LVDS_END ? find_file(lvds_lane_path(context, folder, 0, 0)) : sidecar);
    lanes_reader *reader = lvds_alloc(context, 1, sizeof *reader);
    if (!reader)
        return LVDS_ERROR_MEMORY;
    reader->context = context;
    reader->folder = folder;
    *store = (lvds_store){.state = reader, .read = read_symbols, .close = close_lanes};
    LVDS_TRY(sidecar == LVDS_OK ? read_sidecar(reader, store) : count_lanes(reader, &store->mode));
    reader->lanes = store->mode.mapping.lanes;
    reader->planes = store->mode.links * reader->lanes;
    for (unsigned i = 0; i < reader->planes; i++) {
        char *path = lvds_lane_path(context, folder, i / reader->lanes, i % reader->lanes);
        lvds_status status =
            path ? lvds_input_open(context, path, LVDS_INPUT_VERBATIM, &reader->files[i])
                 : LVDS_ERROR_MEMORY;
        free(path);
        LVDS_TRY(status);
    }
    check_lengths(reader);
    return LVDS_OK;
}
