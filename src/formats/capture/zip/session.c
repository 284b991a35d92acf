/* Reading a session's settings, and keeping its streams in step. */
#include "formats/capture/zip/session.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

lvds_status lvds_session_open(lvds_context *context, lvds_input *input, lvds_session *session)
{
    session->context = context;
    session->channels = (lvds_channel_list){context, lvds_input_name(input)};
    return lvds_zip_open(context, input, &session->zip);
}

void lvds_session_release(lvds_session *session)
{
    for (size_t i = 0; i < session->stream_count; i++)
        lvds_zip_stream_free(session->streams[i].stream);
    for (size_t i = 0; i < LVDS_COUNT(session->names); i++)
        free(session->names[i]);
    lvds_channel_list_release(&session->channels);
    lvds_row_block_release(&session->block);
    lvds_zip_release(&session->zip);
}

lvds_status lvds_session_count(lvds_session *session, const char *key, const char *value,
                               uint64_t limit, uint64_t *count)
{
    const char *end = value + strlen(value);
    if (lvds_scan_integer(value, end, count) != end)
        return lvds_fail(session->context, LVDS_ERROR_INPUT,
                         "'%s' is '%s', not a count; save the capture again", key, value);
    if (*count > limit)
        return lvds_fail(session->context, LVDS_ERROR_LIMIT,
                         "%s %s is past the limit of %llu; save fewer channels", key, value,
                         (unsigned long long)limit);
    return LVDS_OK;
}

lvds_status lvds_session_take_rate(lvds_session *session, const char *value)
{
    double rate = 0;
    if (!lvds_parse_quantity(value, "Hz", &rate) || rate > 1e15 || (rate != 0 && rate < 1e-6))
        return lvds_fail(session->context, LVDS_ERROR_INPUT,
                         "'%s' is not a sample rate; save the capture again", value);
    session->sample_rate = rate;
    return LVDS_OK;
}

/* sigrok writes with GLib, which escapes a backslash and a leading space. */
static void unescape(char *text)
{
    char *out = text;
    for (; *text; text++) {
        bool escaped = *text == '\\' && (text[1] == '\\' || text[1] == 's');
        text += escaped;
        *out++ = escaped && *text == 's' ? ' ' : *text;
    }
    *out = '\0';
}

lvds_status lvds_session_take_name(lvds_session *session, const char *prefix, const char *key,
                                   const char *value, int *number)
{
    *number = -1;
    if (!lvds_starts_with(key, prefix) || !lvds_is_digit(key[strlen(prefix)]))
        return LVDS_OK;
    uint64_t index = 0;
    LVDS_TRY(
        lvds_session_count(session, prefix, key + strlen(prefix), LVDS_MAX_ZIP_STREAMS, &index));
    free(session->names[index]);
    session->names[index] = lvds_copy_text(session->context, value, strlen(value));
    if (!session->names[index])
        return LVDS_ERROR_MEMORY;
    unescape(session->names[index]);
    *number = (int)index;
    return LVDS_OK;
}

lvds_status lvds_session_describe(lvds_session *session, lvds_signal_info *info)
{
    LVDS_TRY(lvds_channel_list_group_bits(&session->channels));
    lvds_channel_list_publish(&session->channels, info);
    info->sample_rate = session->sample_rate;
    info->tick = session->sample_rate > 0 ? 1 / session->sample_rate : 0;
    return LVDS_OK;
}

size_t lvds_session_stream_of(lvds_session *session, lvds_zip_series series, size_t unit)
{
    for (size_t i = 0; i < session->stream_count; i++)
        if (session->streams[i].series.members == series.members &&
            session->streams[i].unit == unit)
            return i;
    session->streams[session->stream_count] = (lvds_session_stream){series, unit};
    return session->stream_count++;
}

/* A salvaged archive has been warned of already. */
static lvds_status finish(lvds_session *session)
{
    size_t left = 0;
    for (size_t i = 0; i < session->stream_count; i++)
        left += session->streams[i].have;
    if (left > 0 && session->zip.archive)
        lvds_warn(session->context,
                  "%s: its channels differ in length, or it ends inside a sample; using the first "
                  "%lld samples",
                  session->zip.name, (long long)session->tick);
    return LVDS_END;
}

lvds_status lvds_session_peek(lvds_session *session, size_t most, size_t *count)
{
    *count = session->stream_count > 0 ? most : 0;
    for (size_t i = 0; i < session->stream_count; i++) {
        lvds_session_stream *one = &session->streams[i];
        if (!one->stream)
            LVDS_TRY(lvds_zip_stream_open(&session->zip, one->series, session->stream_count,
                                          &one->stream));
        LVDS_TRY(lvds_zip_stream_peek(one->stream, one->unit, &one->bytes, &one->have));
        *count = LVDS_MIN(*count, one->have / one->unit);
    }
    return *count > 0 ? LVDS_OK : finish(session);
}

void lvds_session_consume(lvds_session *session, size_t count)
{
    for (size_t i = 0; i < session->stream_count; i++)
        lvds_zip_stream_consume(session->streams[i].stream, count * session->streams[i].unit);
}
