#include "pipeline/trace_reader.h"

lvds_status lvds_trace_reader_open(lvds_context *context, const char *const *paths, size_t count,
                                   const lvds_settings *settings, lvds_trace_reader *reader)
{
    if (count == 0)
        return lvds_fail(context, LVDS_ERROR_USAGE, "no capture was named");
    lvds_input *first = NULL;
    lvds_status status = lvds_stream_open(context, paths[0], settings, &reader->stream, &first);
    if (status == LVDS_OK && count > 1)
        return lvds_fail(
            context, LVDS_ERROR_USAGE,
            "%s: a stream is a whole capture and cannot be joined with %s; give one at a time",
            paths[0], paths[1]);
    if (status == LVDS_OK)
        reader->info = lvds_stream_info(reader->stream);
    if (status != LVDS_END)
        return status;
    return lvds_capture_open(context, paths, count, first, settings, &reader->capture);
}

lvds_status lvds_trace_reader_receive(lvds_context *context, lvds_trace_reader *reader,
                                      const lvds_signals *signals, const lvds_settings *settings,
                                      lvds_purpose purpose)
{
    LVDS_TRY(lvds_receiver_open(context, signals, settings, purpose, &reader->receiver));
    reader->info = lvds_receiver_info(reader->receiver);
    return LVDS_OK;
}

void lvds_trace_reader_release(lvds_trace_reader *reader)
{
    lvds_receiver_free(reader->receiver);
    if (reader->capture)
        lvds_capture_free(reader->capture);
    lvds_stream_free(reader->stream);
    *reader = (lvds_trace_reader){0};
}

lvds_status lvds_trace_reader_read(lvds_trace_reader *reader, lvds_trace_block *block)
{
    return reader->stream ? lvds_stream_read(reader->stream, block)
                          : lvds_receiver_read(reader->receiver, block);
}

void lvds_trace_reader_keep(lvds_trace_reader *reader, uint64_t traces)
{
    if (reader->receiver)
        lvds_receiver_keep(reader->receiver, traces);
}
