/* Saleae Logic 2's binary export, versions 0 and 1: one digital or analog channel in each file. */
#include <math.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "formats/capture/channel_list.h"
#include "formats/capture/formats.h"
#include "formats/capture/row_block.h"

#define MAGIC "<SALEAE>"
#define EDGE_TICK 1e-12

enum { FILE_HEADER = 16, LONGEST_HEADER = 40 };

/* An unbroken stretch of the channel. Version 0 has just one. */
typedef struct chunk {
    bool level;
    double rate; /* 0 if it is not stored */
    double begin;
    double end;    /* of a digital chunk */
    uint64_t left; /* edges or samples */
} chunk;

typedef struct saleae_reader {
    lvds_context *context;
    lvds_input *input;
    const char *name;
    lvds_channel_list channels;
    lvds_row_block block;
    uint32_t version;
    bool analog;
    double origin;
    double tick;
    uint64_t chunks_left;
    chunk chunk;
    bool starting; /* nothing of the chunk has been delivered */
    bool open;     /* nor its end */
    int64_t now;
} saleae_reader;

static bool probe(const uint8_t *head, size_t size)
{
    return size >= strlen(MAGIC) && memcmp(head, MAGIC, strlen(MAGIC)) == 0;
}

static lvds_status fail_damaged(saleae_reader *saleae, const char *what)
{
    return lvds_fail(saleae->context, LVDS_ERROR_INPUT, "%s: byte %llu: %s; export it again",
                     saleae->name, (unsigned long long)lvds_input_offset(saleae->input), what);
}

/* LVDS_END if the file ends first. */
static lvds_status read_exactly(saleae_reader *saleae, uint8_t *bytes, size_t count)
{
    size_t got = 0;
    LVDS_TRY(lvds_input_read(saleae->input, bytes, count, &got));
    return got == count ? LVDS_OK : LVDS_END;
}

static lvds_status read_chunk_header(saleae_reader *saleae)
{
    uint8_t bytes[LONGEST_HEADER];
    size_t size = (saleae->analog ? 32U : 28U) + 8 * saleae->version;
    LVDS_TRY(read_exactly(saleae, bytes, size));
    const uint8_t *end = bytes + size;
    chunk next = {.left = lvds_get_u64(end - 8)};
    if (saleae->analog) {
        double rate = saleae->version ? lvds_get_f64(end - 24) : (double)lvds_get_u64(end - 24);
        next.rate = rate / (double)LVDS_MAX(lvds_get_u64(end - 16), 1U);
        next.begin = lvds_get_f64(bytes);
    } else {
        next.level = lvds_get_u32(bytes) != 0;
        next.rate = saleae->version ? lvds_get_f64(bytes + 4) : 0;
        next.begin = lvds_get_f64(end - 24);
        next.end = lvds_get_f64(end - 16);
    }
    bool rate_is_sane = next.rate <= 1e15 && next.rate >= (saleae->analog ? 1e-9 : 0);
    if (!rate_is_sane || !isfinite(next.begin) || !isfinite(next.end))
        return fail_damaged(saleae, "the header has an impossible rate or time");
    saleae->chunk = next;
    saleae->chunks_left--;
    saleae->starting = saleae->open = true;
    return LVDS_OK;
}

static lvds_status read_headers(saleae_reader *saleae)
{
    uint8_t bytes[FILE_HEADER];
    LVDS_TRY(read_exactly(saleae, bytes, FILE_HEADER));
    saleae->version = lvds_get_u32(bytes + 8);
    uint32_t type = lvds_get_u32(bytes + 12);
    if (!probe(bytes, FILE_HEADER) || saleae->version > 1 || type > 1)
        return lvds_fail(saleae->context, LVDS_ERROR_UNSUPPORTED,
                         "%s: not a Saleae binary export of version 0 or 1 (it may be part of a "
                         ".sal session); in Logic 2 use File > Export Data",
                         saleae->name);
    saleae->analog = type == 1;
    saleae->chunks_left = 1;
    if (saleae->version == 1) {
        LVDS_TRY(read_exactly(saleae, bytes, sizeof(uint64_t)));
        saleae->chunks_left = lvds_get_u64(bytes);
    }
    return saleae->chunks_left > 0 ? read_chunk_header(saleae) : LVDS_END;
}

static lvds_status open_saleae(lvds_context *context, lvds_input *input,
                               const lvds_settings *settings, lvds_signal_info *info, void **state)
{
    (void)settings;
    saleae_reader *saleae = *state = lvds_alloc(context, 1, sizeof *saleae);
    if (!saleae)
        return LVDS_ERROR_MEMORY;
    const char *name = lvds_input_name(input);
    *saleae = (saleae_reader){context, input, name, {context, name}};
    lvds_status status = read_headers(saleae);
    if (status != LVDS_OK)
        return status == LVDS_END ? fail_damaged(saleae, "it ends before any data") : status;
    info->timed = !saleae->analog;
    info->sample_rate = saleae->chunk.rate;
    info->origin = saleae->origin = saleae->chunk.begin;
    info->tick = saleae->tick = saleae->analog ? 1 / saleae->chunk.rate : EDGE_TICK;
    LVDS_TRY(
        lvds_channel_list_add(&saleae->channels, lvds_file_stem(name).text, saleae->analog, 0));
    lvds_channel_list_publish(&saleae->channels, info);
    return lvds_row_block_init(context, &saleae->block, !saleae->analog, saleae->analog,
                               info->timed);
}

static lvds_status select_channels(void *state, const uint32_t *channels, size_t count,
                                   uint32_t *places)
{
    (void)state;
    (void)channels;
    for (size_t i = 0; i < count; i++)
        places[i] = 0;
    return LVDS_OK;
}

/* Moves time on, but never back. */
static lvds_status move_to(saleae_reader *saleae, double seconds)
{
    double ticks = (seconds - saleae->origin) / saleae->tick + 0.5;
    if (!(ticks < 0x1p62))
        return fail_damaged(saleae, "a time is impossible");
    if (ticks > (double)saleae->now)
        saleae->now = LVDS_MAX(saleae->now, (int64_t)ticks);
    return LVDS_OK;
}

static void add_level(saleae_reader *saleae)
{
    lvds_row_block *block = &saleae->block;
    block->ticks[block->count] = saleae->now;
    block->logic[block->count++] = saleae->chunk.level;
}

static void cut_short(saleae_reader *saleae)
{
    lvds_warn(saleae->context, "%s: the file is cut short at byte %llu; using what comes before",
              saleae->name, (unsigned long long)lvds_input_offset(saleae->input));
    saleae->open = false;
    saleae->chunks_left = 0;
}

static lvds_status read_edges(saleae_reader *saleae)
{
    chunk *part = &saleae->chunk;
    if (saleae->starting)
        add_level(saleae);
    if (part->left == 0) {
        LVDS_TRY(move_to(saleae, part->end));
        add_level(saleae);
        saleae->open = false;
        return LVDS_OK;
    }
    const uint8_t *bytes = NULL;
    size_t have = 0;
    LVDS_TRY(lvds_input_peek(saleae->input, sizeof(double), &bytes, &have));
    size_t count = LVDS_MIN(have / sizeof(double), saleae->block.capacity - 1);
    count = (size_t)LVDS_MIN(count, part->left);
    for (size_t i = 0; i < count; i++) {
        double seconds = lvds_get_f64(bytes + i * sizeof(double));
        if (seconds < saleae->origin + (double)saleae->now * EDGE_TICK - 1e-9)
            return fail_damaged(saleae, "the edges that follow are out of order");
        LVDS_TRY(move_to(saleae, seconds));
        part->level = !part->level;
        add_level(saleae);
    }
    lvds_input_consume(saleae->input, count * sizeof(double));
    part->left -= count;
    if (count == 0)
        cut_short(saleae);
    return LVDS_OK;
}

static lvds_status read_volts(saleae_reader *saleae)
{
    lvds_row_block *block = &saleae->block;
    if (fabs(saleae->chunk.rate * saleae->tick - 1) > 1e-9)
        return fail_damaged(saleae, "its waveforms have different sample rates");
    size_t wanted = (size_t)LVDS_MIN(saleae->chunk.left, block->capacity) * sizeof(float);
    size_t got = 0;
    LVDS_TRY(lvds_input_read(saleae->input, block->volts, wanted, &got));
    block->count = got / sizeof(float);
    saleae->now += (int64_t)block->count;
    saleae->chunk.left -= block->count;
    saleae->open = saleae->chunk.left > 0;
    if (got < wanted)
        cut_short(saleae);
    return LVDS_OK;
}

static lvds_status read_rows(void *state, lvds_rows *rows)
{
    saleae_reader *saleae = state;
    bool after_gap = false;
    while (saleae->block.count == 0 && (saleae->open || saleae->chunks_left > 0)) {
        if (saleae->open) {
            LVDS_TRY(saleae->analog ? read_volts(saleae) : read_edges(saleae));
            saleae->starting = false;
            continue;
        }
        int64_t ended = saleae->now;
        lvds_status status = read_chunk_header(saleae);
        if (status == LVDS_END)
            cut_short(saleae);
        else
            LVDS_TRY(status == LVDS_OK ? move_to(saleae, saleae->chunk.begin) : status);
        after_gap |= saleae->now > ended;
    }
    int64_t first_tick = saleae->now - (int64_t)saleae->block.count;
    LVDS_TRY(lvds_row_block_deliver(&saleae->block, first_tick, rows));
    rows->after_gap = after_gap;
    return LVDS_OK;
}

static void close_saleae(void *state)
{
    saleae_reader *saleae = state;
    lvds_channel_list_release(&saleae->channels);
    lvds_row_block_release(&saleae->block);
    free(saleae);
}

const lvds_reader_format lvds_saleae_reader = {
    "Saleae binary", false, probe, open_saleae, select_channels, read_rows, close_saleae,
};
