/* Reads a .lvds stream, without copying its symbols. */
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#include "base/bytes.h"
#include "base/limits.h"
#include "formats/stream/container.h"
#include "formats/stream/store.h"

typedef struct container_reader {
    lvds_context *context;
    lvds_input *input;
    unsigned links;
    unsigned lanes;
    uint64_t position;
    bool ended;
    bool warned;
} container_reader;

static lvds_status end_early(container_reader *reader)
{
    if (!reader->warned)
        lvds_warn(
            reader->context,
            "%s: the stream is cut short: its end mark is missing; using what comes before the cut",
            lvds_input_name(reader->input));
    reader->warned = true;
    return LVDS_END;
}

static lvds_status fail_damaged(container_reader *reader, const char *what)
{
    return lvds_fail(reader->context, LVDS_ERROR_INPUT,
                     "%s: the stream is damaged at byte %llu: %s; copy or write it again",
                     lvds_input_name(reader->input),
                     (unsigned long long)lvds_input_offset(reader->input), what);
}

static lvds_status read_end(container_reader *reader)
{
    const uint8_t *bytes = NULL;
    size_t have = 0;
    lvds_input_consume(reader->input, LVDS_CHUNK_SIZE);
    LVDS_TRY(lvds_input_peek(reader->input, 1, &bytes, &have));
    if (have > 0)
        lvds_warn(reader->context, "%s: what follows the stream's end at byte %llu is ignored",
                  lvds_input_name(reader->input),
                  (unsigned long long)lvds_input_offset(reader->input));
    return LVDS_END;
}

static lvds_status read_planes(container_reader *reader, size_t size, lvds_symbols *symbols)
{
    unsigned planes = reader->links * reader->lanes;
    const uint8_t *bytes = NULL;
    size_t have = 0;
    symbols->clocks = size / planes;
    if (size % planes != 0 || symbols->clocks > LVDS_CHUNK_MOST_CLOCKS)
        return fail_damaged(reader, "a chunk's size does not fit the lanes");
    LVDS_TRY(lvds_input_peek(reader->input, LVDS_CHUNK_SIZE + size, &bytes, &have));
    if (have < LVDS_CHUNK_SIZE + size)
        return end_early(reader);
    symbols->after_gap = lvds_get_u32(bytes + LVDS_CHUNK_FLAGS) & LVDS_CHUNK_AFTER_GAP;
    for (unsigned i = 0; i < planes; i++)
        symbols->lane[i / reader->lanes][i % reader->lanes] =
            (uint8_t *)bytes + LVDS_CHUNK_SIZE + i * symbols->clocks;
    lvds_input_consume(reader->input, LVDS_CHUNK_SIZE + size);
    reader->position += symbols->clocks;
    return LVDS_OK;
}

/* A later release may add chunks that are safe to pass over. Their tags are four small letters. */
static bool is_optional(const uint8_t *tag)
{
    for (int i = 0; i < LVDS_TAG_SIZE; i++)
        if (tag[i] < 'a' || tag[i] > 'z')
            return false;
    return true;
}

static lvds_status read_chunk(container_reader *reader, lvds_symbols *symbols)
{
    const uint8_t *header = NULL;
    size_t have = 0;
    LVDS_TRY(lvds_input_peek(reader->input, LVDS_CHUNK_SIZE, &header, &have));
    if (have < LVDS_CHUNK_SIZE)
        return end_early(reader);
    size_t size = lvds_get_u32(header + LVDS_CHUNK_PAYLOAD_SIZE);
    if (lvds_get_u64(header + LVDS_CHUNK_POSITION) != reader->position)
        return fail_damaged(reader, "a chunk does not follow on from the one before");
    if (memcmp(header, LVDS_TAG_SYMBOLS, LVDS_TAG_SIZE) == 0)
        return read_planes(reader, size, symbols);
    if (memcmp(header, LVDS_TAG_END, LVDS_TAG_SIZE) == 0)
        return read_end(reader);
    if (!is_optional(header))
        return fail_damaged(reader, "a chunk is of no known kind");
    lvds_status status = lvds_input_skip(reader->input, (uint64_t)LVDS_CHUNK_SIZE + size);
    return status == LVDS_END ? end_early(reader) : status;
}

static lvds_status read_symbols(void *state, lvds_symbols *symbols)
{
    container_reader *reader = state;
    lvds_status status = reader->ended ? LVDS_END : LVDS_OK;
    for (*symbols = (lvds_symbols){0}; status == LVDS_OK && symbols->clocks == 0;)
        status = read_chunk(reader, symbols);
    reader->ended = status == LVDS_END;
    return status;
}

/* Someone who takes only the first frame of a file should still hear that it is cut short. */
static lvds_status check_end_mark(container_reader *reader)
{
    uint64_t size = 0;
    int descriptor = -1;
    char tag[LVDS_TAG_SIZE];
    if (!lvds_input_size(reader->input, &size))
        return LVDS_OK;
    LVDS_TRY(lvds_input_as_file(reader->input, &descriptor, &size));
    if (size < LVDS_CHUNK_SIZE ||
        pread(descriptor, tag, sizeof tag, (off_t)(size - LVDS_CHUNK_SIZE)) != sizeof tag ||
        memcmp(tag, LVDS_TAG_END, sizeof tag) != 0)
        end_early(reader);
    return LVDS_OK;
}

static lvds_status read_header(container_reader *reader, lvds_store *store)
{
    const char *name = lvds_input_name(reader->input);
    const uint8_t *header = NULL;
    size_t have = 0;
    LVDS_TRY(lvds_input_peek(reader->input, LVDS_HEADER_SIZE, &header, &have));
    if (have < LVDS_HEADER_SIZE)
        return fail_damaged(reader, "it is cut short in its header");
    uint32_t version = lvds_get_u32(header + LVDS_HEADER_VERSION);
    size_t size = lvds_get_u32(header + LVDS_HEADER_TEXT_SIZE);
    if (version != LVDS_STREAM_VERSION)
        return lvds_fail(
            reader->context, LVDS_ERROR_UNSUPPORTED,
            "%s: the stream's format version is %u and this release reads %d; update lvds", name,
            version, LVDS_STREAM_VERSION);
    if (size > LVDS_MAX_DESCRIPTION)
        return fail_damaged(reader, "its header is longer than the limit");
    LVDS_TRY(lvds_input_peek(reader->input, LVDS_HEADER_SIZE + size, &header, &have));
    if (have < LVDS_HEADER_SIZE + size)
        return fail_damaged(reader, "it is cut short in its header");
    if (crc32_z(0, header + LVDS_HEADER_SIZE, size) != lvds_get_u32(header + LVDS_HEADER_TEXT_CRC))
        return fail_damaged(reader, "its header fails its checksum");
    char *text = lvds_copy_text(reader->context, (const char *)header + LVDS_HEADER_SIZE, size);
    if (!text)
        return LVDS_ERROR_MEMORY;
    lvds_status status = lvds_store_parse_mode(reader->context, name, text, store);
    free(text);
    if (status == LVDS_OK)
        status = check_end_mark(reader);
    lvds_input_consume(reader->input, LVDS_HEADER_SIZE + size);
    return status;
}

lvds_status lvds_container_open(lvds_context *context, lvds_input *input, lvds_store *store)
{
    const size_t magic_size = sizeof LVDS_CONTAINER_MAGIC - 1;
    const uint8_t *bytes = NULL;
    size_t have = 0;
    LVDS_TRY(lvds_input_peek(input, magic_size, &bytes, &have));
    if (have < magic_size || memcmp(bytes, LVDS_CONTAINER_MAGIC, magic_size) != 0)
        return LVDS_END;
    lvds_input_settle(input);
    container_reader *reader = lvds_alloc(context, 1, sizeof *reader);
    if (!reader)
        return LVDS_ERROR_MEMORY;
    *reader = (container_reader){.context = context, .input = input};
    *store = (lvds_store){.state = reader, .read = read_symbols, .close = free};
    LVDS_TRY(read_header(reader, store));
    reader->links = store->mode.links;
    reader->lanes = store->mode.mapping.lanes;
    return LVDS_OK;
}
