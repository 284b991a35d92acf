/* Writes a .lvds stream. */
#include <stdlib.h>
#include <zlib.h>

#include "base/bytes.h"
#include "formats/stream/container.h"
#include "formats/stream/store.h"
#include "formats/writer.h"
#include "io/output.h"

typedef struct container_writer {
    lvds_output *output;
    unsigned links;
    unsigned lanes;
    uint64_t position;
} container_writer;

static lvds_status write_header(lvds_output *output, const lvds_string *text)
{
    uint8_t header[LVDS_HEADER_SIZE] = LVDS_CONTAINER_MAGIC;
    lvds_put_u32(header + LVDS_HEADER_VERSION, LVDS_STREAM_VERSION);
    lvds_put_u32(header + LVDS_HEADER_TEXT_SIZE, (uint32_t)text->length);
    lvds_put_u32(header + LVDS_HEADER_TEXT_CRC,
                 (uint32_t)crc32_z(0, (const uint8_t *)text->text, text->length));
    LVDS_TRY(lvds_output_write(output, header, sizeof header));
    return lvds_output_write(output, text->text, text->length);
}

static lvds_status open_container(lvds_context *context, const lvds_writer_job *job, void **state)
{
    container_writer *writer = lvds_alloc(context, 1, sizeof *writer);
    if (!writer)
        return LVDS_ERROR_MEMORY;
    *state = writer;
    writer->links = job->mode->links;
    writer->lanes = job->mode->mapping.lanes;
    LVDS_TRY(lvds_output_open_binary(context, job->path, &writer->output));
    lvds_string text = {0};
    lvds_store_print_mode(job->mode, &text);
    lvds_status status = lvds_string_check(context, &text);
    if (status == LVDS_OK)
        status = write_header(writer->output, &text);
    lvds_string_release(&text);
    return status;
}

static lvds_status write_chunk(container_writer *writer, const char *tag,
                               const lvds_symbols *symbols)
{
    unsigned planes = writer->links * writer->lanes;
    uint8_t header[LVDS_CHUNK_SIZE];
    memcpy(header, tag, LVDS_TAG_SIZE);
    lvds_put_u32(header + LVDS_CHUNK_PAYLOAD_SIZE, (uint32_t)(planes * symbols->clocks));
    lvds_put_u64(header + LVDS_CHUNK_POSITION, writer->position);
    lvds_put_u32(header + LVDS_CHUNK_FLAGS, symbols->after_gap ? LVDS_CHUNK_AFTER_GAP : 0);
    writer->position += symbols->clocks;
    struct iovec parts[1 + LVDS_MAX_LINKS * LVDS_MAX_LANES] = {{header, sizeof header}};
    for (unsigned i = 0; i < planes; i++)
        parts[1 + i] =
            (struct iovec){symbols->lane[i / writer->lanes][i % writer->lanes], symbols->clocks};
    return lvds_output_write_parts(writer->output, parts, symbols->clocks ? 1 + planes : 1);
}

static lvds_status write_symbols(void *state, const lvds_symbols *symbols)
{
    for (size_t first = 0; first < symbols->clocks; first += LVDS_CHUNK_MOST_CLOCKS) {
        size_t clocks = LVDS_MIN(symbols->clocks - first, (size_t)LVDS_CHUNK_MOST_CLOCKS);
        lvds_symbols part = lvds_symbols_slice(symbols, first, clocks);
        LVDS_TRY(write_chunk(state, LVDS_TAG_SYMBOLS, &part));
    }
    return LVDS_OK;
}

static lvds_status finish_container(void *state)
{
    container_writer *writer = state;
    LVDS_TRY(write_chunk(writer, LVDS_TAG_END, &(lvds_symbols){0}));
    return lvds_output_commit(writer->output);
}

static void close_container(void *state)
{
    container_writer *writer = state;
    lvds_output_free(writer->output);
    free(writer);
}

const lvds_writer_format lvds_container_writer = {.name = "lvds",
                                                  .extension = ".lvds",
                                                  .open = open_container,
                                                  .write = write_symbols,
                                                  .finish = finish_container,
                                                  .close = close_container};
