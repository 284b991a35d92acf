/* sigrok session files (.sr), versions 1 and 2. Logic rows are the inflated bytes themselves. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/capture/formats.h"
#include "formats/capture/zip/session.h"

enum { STEM_ROOM = 256 };

typedef struct sigrok_reader {
    lvds_session session; /* a channel's tag is its number there */
    char capture_file[STEM_ROOM];
    uint64_t unit_size;
    uint64_t total_probes;
    bool analog[LVDS_MAX_ZIP_STREAMS + 1];
    bool has_names;
    bool reads_logic; /* as the first stream; each of the others is an analog place */
} sigrok_reader;

/* It takes any archive, since members come in any order, and names what is not a session. */
static bool probe(const uint8_t *head, size_t size)
{
    return lvds_zip_starts_with(head, size, "");
}

static lvds_status take_setting(void *user, const char *section, const char *key, const char *value)
{
    sigrok_reader *sigrok = user;
    lvds_session *session = &sigrok->session;
    if (strcmp(section, "device 1") != 0)
        return LVDS_OK;
    if (strcmp(key, "capturefile") == 0)
        snprintf(sigrok->capture_file, STEM_ROOM, "%s", value);
    if (strcmp(key, "samplerate") == 0)
        return lvds_session_take_rate(session, value);
    if (strcmp(key, "unitsize") == 0)
        return lvds_session_count(session, key, value, LVDS_MAX_ZIP_UNIT, &sigrok->unit_size);
    if (strcmp(key, "total probes") == 0)
        return lvds_session_count(session, key, value, LVDS_MAX_ZIP_STREAMS, &sigrok->total_probes);
    bool analog = *key == 'a';
    int number = -1;
    LVDS_TRY(lvds_session_take_name(session, analog ? "analog" : "probe", key, value, &number));
    if (number > 0) {
        sigrok->analog[number] = analog;
        sigrok->has_names = true;
    }
    return LVDS_OK;
}

static lvds_zip_series logic_series(const sigrok_reader *sigrok)
{
    const lvds_zip *zip = &sigrok->session.zip;
    const char *name = *sigrok->capture_file ? sigrok->capture_file : "logic-1";
    char stem[STEM_ROOM + 1];
    snprintf(stem, sizeof stem, "%s-", name);
    lvds_zip_series whole = lvds_zip_find(zip, name);
    return whole.count > 0 ? whole : lvds_zip_find_chunks(zip, stem, 1);
}

static lvds_zip_series analog_series(const sigrok_reader *sigrok, uint64_t number)
{
    char stem[STEM_ROOM];
    snprintf(stem, sizeof stem, "analog-1-%u-", (unsigned)number);
    return lvds_zip_find_chunks(&sigrok->session.zip, stem, 1);
}

/* A probe without a name was switched off, unless none has one. */
static lvds_status list_channels(sigrok_reader *sigrok)
{
    lvds_session *session = &sigrok->session;
    bool has_logic = logic_series(sigrok).count > 0;
    if (has_logic && sigrok->unit_size == 0)
        return lvds_fail(session->context, LVDS_ERROR_INPUT,
                         "%s: its metadata gives no unitsize; save the capture again",
                         session->zip.name);
    for (unsigned number = 1; number <= LVDS_MAX_ZIP_STREAMS; number++) {
        const char *name = session->names[number];
        bool analog = sigrok->analog[number];
        if (!name && (sigrok->has_names || number > sigrok->total_probes))
            continue;
        bool stored = analog ? analog_series(sigrok, number).count > 0
                             : has_logic && number <= 8 * sigrok->unit_size;
        if (stored)
            LVDS_TRY(lvds_channel_list_add(&session->channels, name ? name : "", analog, number));
    }
    if (session->channels.count == 0)
        return lvds_fail(session->context, LVDS_ERROR_INPUT,
                         "%s: it holds no samples; check that the capture ran, and save it again",
                         session->zip.name);
    return LVDS_OK;
}

static lvds_status open_sigrok(lvds_context *context, lvds_input *input,
                               const lvds_settings *settings, lvds_signal_info *info, void **state)
{
    (void)settings;
    sigrok_reader *sigrok = *state = lvds_alloc(context, 1, sizeof *sigrok);
    if (!sigrok)
        return LVDS_ERROR_MEMORY;
    lvds_session *session = &sigrok->session;
    LVDS_TRY(lvds_session_open(context, input, session));
    LVDS_TRY(lvds_zip_read_ini(&session->zip, "metadata", "sigrok session", take_setting, sigrok));
    LVDS_TRY(list_channels(sigrok));
    return lvds_session_describe(session, info);
}

static lvds_status select_channels(void *state, const uint32_t *channels, size_t count,
                                   uint32_t *places)
{
    sigrok_reader *sigrok = state;
    lvds_session *session = &sigrok->session;
    for (size_t i = 0; i < count; i++)
        sigrok->reads_logic |= !session->channels.channels[channels[i]].analog;
    if (sigrok->reads_logic)
        lvds_session_stream_of(session, logic_series(sigrok), (size_t)sigrok->unit_size);
    for (size_t i = 0; i < count; i++) {
        uint64_t number = session->channels.tags[channels[i]];
        places[i] = (uint32_t)number - 1;
        if (!sigrok->analog[number])
            continue;
        size_t stream =
            lvds_session_stream_of(session, analog_series(sigrok, number), sizeof(float));
        if (stream < sigrok->reads_logic)
            return lvds_fail(session->context, LVDS_ERROR_INPUT,
                             "%s: its logic and analog samples are the same members; save it again",
                             session->zip.name);
        places[i] = (uint32_t)stream - sigrok->reads_logic;
    }
    return lvds_row_block_init(session->context, &session->block, 8 * (size_t)sigrok->unit_size,
                               session->stream_count - sigrok->reads_logic, false);
}

static lvds_status read_rows(void *state, lvds_rows *rows)
{
    sigrok_reader *sigrok = state;
    lvds_session *session = &sigrok->session;
    lvds_row_block *block = &session->block;
    size_t count = 0;
    LVDS_TRY(lvds_session_peek(session, block->capacity, &count));
    for (size_t place = 0; place < block->analog_count; place++)
        memcpy(block->analog[place], session->streams[place + sigrok->reads_logic].bytes,
               count * sizeof(float));
    block->count = count;
    LVDS_TRY(lvds_row_block_deliver(block, session->tick, rows));
    if (sigrok->reads_logic) {
        rows->logic = session->streams[0].bytes;
        rows->stride = session->streams[0].unit;
    }
    lvds_session_consume(session, count);
    session->tick += (int64_t)count;
    return LVDS_OK;
}

static void close_sigrok(void *state)
{
    sigrok_reader *sigrok = state;
    lvds_session_release(&sigrok->session);
    free(sigrok);
}

const lvds_reader_format lvds_sigrok_reader = {
    "sigrok session", false, probe, open_sigrok, select_channels, read_rows, close_sigrok,
};
