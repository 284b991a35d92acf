/* The traces of a file: those that a stream stores, or those that a receiver makes of a capture. */
#ifndef LVDS_PIPELINE_TRACE_READER_H
#define LVDS_PIPELINE_TRACE_READER_H

#include "formats/capture/capture.h"
#include "formats/stream/stream.h"
#include "wire/receiver.h"

/* Start from {0}. */
typedef struct lvds_trace_reader {
    lvds_stream *stream; /* either this, or the capture with its receiver */
    lvds_capture *capture;
    lvds_receiver *receiver;
    const lvds_trace_info *info;
} lvds_trace_reader;

/* A capture then needs lvds_trace_reader_receive(). */
lvds_status lvds_trace_reader_open(lvds_context *context, const char *const *paths, size_t count,
                                   const lvds_settings *settings, lvds_trace_reader *reader);
/* `signals` are the capture's, or pass those on. */
lvds_status lvds_trace_reader_receive(lvds_context *context, lvds_trace_reader *reader,
                                      const lvds_signals *signals, const lvds_settings *settings,
                                      lvds_purpose purpose);
void lvds_trace_reader_release(lvds_trace_reader *reader);

/* As lvds_receiver_read() and lvds_receiver_keep(). A stream gives all its traces regardless. */
lvds_status lvds_trace_reader_read(lvds_trace_reader *reader, lvds_trace_block *block);
void lvds_trace_reader_keep(lvds_trace_reader *reader, uint64_t traces);

#endif
