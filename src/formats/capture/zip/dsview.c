/* DSView session files (.dsl), versions 2 and 3: each channel is its own stream of bits. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/capture/formats.h"
#include "formats/capture/zip/session.h"

typedef struct dsview_reader {
    lvds_session session; /* a channel's tag is its number there, and its place is its stream */
    uint64_t version;
    uint64_t device_mode;
    uint64_t total_samples;
    uint64_t spread[256]; /* bit k of the index in bit 0 of byte k */
    uint64_t *column;     /* one byte of each row, for rows of several */
} dsview_reader;

static bool probe(const uint8_t *head, size_t size)
{
    static const char *const members[] = {"header", "decoders", "session", "L-", "O-", "A-"};
    for (size_t i = 0; i < LVDS_COUNT(members); i++)
        if (lvds_zip_starts_with(head, size, members[i]))
            return true;
    return false;
}

static lvds_status take_setting(void *user, const char *section, const char *key, const char *value)
{
    (void)section;
    dsview_reader *dsview = user;
    lvds_session *session = &dsview->session;
    if (strcmp(key, "version") == 0)
        return lvds_session_count(session, key, value, UINT64_MAX, &dsview->version);
    if (strcmp(key, "device mode") == 0)
        return lvds_session_count(session, key, value, UINT64_MAX, &dsview->device_mode);
    if (strcmp(key, "total samples") == 0)
        return lvds_session_count(session, key, value, UINT64_MAX, &dsview->total_samples);
    if (strcmp(key, "samplerate") == 0)
        return lvds_session_take_rate(session, value);
    int number = -1;
    return lvds_session_take_name(session, "probe", key, value, &number);
}

static lvds_zip_series series_of(const lvds_session *session, uint64_t number)
{
    char stem[32];
    snprintf(stem, sizeof stem, "L-%u/", (unsigned)number);
    return lvds_zip_find_chunks(&session->zip, stem, 0);
}

static lvds_status open_dsview(lvds_context *context, lvds_input *input,
                               const lvds_settings *settings, lvds_signal_info *info, void **state)
{
    (void)settings;
    dsview_reader *dsview = *state = lvds_alloc(context, 1, sizeof *dsview);
    if (!dsview)
        return LVDS_ERROR_MEMORY;
    lvds_session *session = &dsview->session;
    dsview->total_samples = UINT64_MAX;
    LVDS_TRY(lvds_session_open(context, input, session));
    LVDS_TRY(lvds_zip_read_ini(&session->zip, "header", "DSView session", take_setting, dsview));
    if (dsview->device_mode != 0 || dsview->version == 1)
        return lvds_fail(context, LVDS_ERROR_UNSUPPORTED,
                         "%s: a DSView session %s, which is not read; export it as CSV",
                         session->zip.name,
                         dsview->device_mode ? "of analog channels" : "of version 1");
    uint64_t lost = 0;
    for (unsigned number = 0; number < LVDS_MAX_ZIP_STREAMS; number++) {
        const char *name = session->names[number];
        if (name && series_of(session, number).count > 0)
            LVDS_TRY(lvds_channel_list_add(&session->channels, name, false, number));
        else if (name)
            lvds_warn_repeated(context, &lost, "%s: the samples of channel '%s' are missing",
                               session->zip.name, name);
    }
    return lvds_session_describe(session, info);
}

static lvds_status select_channels(void *state, const uint32_t *channels, size_t count,
                                   uint32_t *places)
{
    dsview_reader *dsview = state;
    lvds_session *session = &dsview->session;
    for (size_t i = 0; i < count; i++) {
        lvds_zip_series series = series_of(session, session->channels.tags[channels[i]]);
        places[i] = (uint32_t)lvds_session_stream_of(session, series, 1);
    }
    for (unsigned bits = 0; bits < LVDS_COUNT(dsview->spread); bits++)
        dsview->spread[bits] = dsview->spread[bits / 2] << 8 | (bits & 1);
    LVDS_TRY(
        lvds_row_block_init(session->context, &session->block, session->stream_count, 0, false));
    dsview->column = lvds_alloc(session->context, session->block.capacity / 8, sizeof(uint64_t));
    return dsview->column ? LVDS_OK : LVDS_ERROR_MEMORY;
}

/* Turns `count` bytes of each of eight streams into one byte of eight times as many rows. */
static void transpose(dsview_reader *dsview, size_t row_byte, size_t count)
{
    const lvds_session *session = &dsview->session;
    uint64_t *column = dsview->column;
    memset(column, 0, count * sizeof *column);
    for (size_t bit = 0; bit < 8 && 8 * row_byte + bit < session->stream_count; bit++) {
        const uint8_t *bits = session->streams[8 * row_byte + bit].bytes;
        for (size_t i = 0; i < count; i++)
            column[i] |= dsview->spread[bits[i]] << bit;
    }
    size_t stride = session->block.stride;
    uint8_t *out = session->block.logic + row_byte;
    if (stride == 1)
        memcpy(out, column, 8 * count);
    for (size_t row = 0; stride > 1 && row < 8 * count; row++)
        out[row * stride] = ((const uint8_t *)column)[row];
}

/* Saving a range between cursors leaves "total samples" too large, so it is only an upper bound. */
static lvds_status read_rows(void *state, lvds_rows *rows)
{
    dsview_reader *dsview = state;
    lvds_session *session = &dsview->session;
    lvds_row_block *block = &session->block;
    uint64_t left = dsview->total_samples - (uint64_t)session->tick;
    if (left == 0)
        return LVDS_END;
    size_t count = 0;
    LVDS_TRY(lvds_session_peek(session, block->capacity / 8, &count));
    for (size_t row_byte = 0; 8 * row_byte < session->stream_count; row_byte++)
        transpose(dsview, row_byte, count);
    lvds_session_consume(session, count);
    block->count = (size_t)LVDS_MIN(8 * count, left);
    LVDS_TRY(lvds_row_block_deliver(block, session->tick, rows));
    session->tick += (int64_t)rows->count;
    return LVDS_OK;
}

static void close_dsview(void *state)
{
    dsview_reader *dsview = state;
    lvds_session_release(&dsview->session);
    free(dsview->column);
    free(dsview);
}

const lvds_reader_format lvds_dsview_reader = {
    "DSView session", false, probe, open_dsview, select_channels, read_rows, close_dsview,
};
