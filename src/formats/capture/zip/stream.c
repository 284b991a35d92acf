/* Hands out one piece while the next is inflated, and mends samples that pieces split. */
#include "formats/capture/zip/stream.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "formats/capture/zip/unpacker.h"

enum { BUDGET = 32 << 20, LARGEST_SHARE = 12 << 20 };

struct lvds_zip_stream {
    lvds_context *context;
    lvds_unpacker *unpacker;
    uint64_t packed_size;
    lvds_piece piece; /* its first LVDS_MAX_ZIP_UNIT bytes are room for the start of a sample */
    size_t at;
    bool ended;
    bool may_run_ahead;
    bool running; /* the worker has the unpacker and what follows, until it is joined */
    pthread_t worker;
    lvds_piece ahead;
    lvds_context quiet;
    lvds_status status;
};

lvds_status lvds_zip_stream_open(const lvds_zip *zip, lvds_zip_series series, size_t together,
                                 lvds_zip_stream **stream)
{
    lvds_unpacker *unpacker = NULL;
    size_t share = LVDS_MIN(BUDGET / together, (size_t)LARGEST_SHARE);
    LVDS_TRY(lvds_unpacker_create(zip, series, share, &unpacker));
    *stream = lvds_alloc(zip->context, 1, sizeof **stream);
    if (!*stream) {
        lvds_unpacker_free(unpacker);
        return LVDS_ERROR_MEMORY;
    }
    (*stream)->context = zip->context;
    (*stream)->unpacker = unpacker;
    (*stream)->may_run_ahead = together == 1 && zip->context->threads > 1;
    lvds_context_init_quiet(&(*stream)->quiet, zip->context);
    for (size_t i = 0; i < series.count; i++)
        (*stream)->packed_size += series.members[i].packed_size;
    return LVDS_OK;
}

void lvds_zip_stream_free(lvds_zip_stream *stream)
{
    if (!stream)
        return;
    if (stream->running)
        pthread_join(stream->worker, NULL);
    lvds_unpacker_free(stream->unpacker);
    free(stream->piece.bytes);
    free(stream->ahead.bytes);
    free(stream);
}

static void *run_ahead(void *user)
{
    lvds_zip_stream *stream = user;
    stream->ahead.size = LVDS_MAX_ZIP_UNIT;
    stream->status = lvds_unpack(&stream->quiet, stream->unpacker, &stream->ahead);
    return NULL;
}

static lvds_status fetch(lvds_zip_stream *stream)
{
    if (!stream->running) {
        stream->piece.size = LVDS_MAX_ZIP_UNIT;
        return lvds_unpack(stream->context, stream->unpacker, &stream->piece);
    }
    pthread_join(stream->worker, NULL);
    stream->running = false;
    lvds_piece spent = stream->piece;
    stream->piece = stream->ahead;
    stream->ahead = spent;
    if (stream->status != LVDS_OK)
        lvds_set_error(stream->context, "%s", lvds_context_error(&stream->quiet));
    return stream->status;
}

static lvds_status next_piece(lvds_zip_stream *stream)
{
    lvds_piece *piece = &stream->piece;
    bool first = !piece->bytes;
    uint8_t carried[LVDS_MAX_ZIP_UNIT];
    size_t count = piece->size - stream->at;
    if (!first)
        memcpy(carried, piece->bytes + stream->at, count);
    stream->ended = true;
    lvds_status status = fetch(stream);
    if (status == LVDS_OK)
        status = lvds_reserve(stream->context, &piece->bytes, &piece->room, piece->size, 1);
    stream->at = piece->size;
    LVDS_TRY(status);
    stream->at = LVDS_MAX_ZIP_UNIT - count;
    memcpy(piece->bytes + stream->at, carried, count);
    stream->ended = piece->size == LVDS_MAX_ZIP_UNIT;
    /* A survey seldom gets past the first piece. Starting a thread costs little beside a piece. */
    if (stream->may_run_ahead && !first && !stream->ended)
        stream->running = pthread_create(&stream->worker, NULL, run_ahead, stream) == 0;
    if (!first || piece->progress < stream->packed_size)
        lvds_progress(stream->context, piece->progress, stream->packed_size);
    return LVDS_OK;
}

lvds_status lvds_zip_stream_peek(lvds_zip_stream *stream, size_t unit, const uint8_t **bytes,
                                 size_t *have)
{
    while (stream->piece.size - stream->at < unit && !stream->ended)
        LVDS_TRY(next_piece(stream));
    *bytes = stream->piece.bytes + stream->at;
    *have = stream->piece.size - stream->at;
    return LVDS_OK;
}

void lvds_zip_stream_consume(lvds_zip_stream *stream, size_t count)
{
    stream->at += count;
}
