/* The contents of a series of members, as one stream that is read in whole samples. */
#ifndef LVDS_FORMATS_CAPTURE_ZIP_STREAM_H
#define LVDS_FORMATS_CAPTURE_ZIP_STREAM_H

#include "formats/capture/zip/zip.h"

enum { LVDS_MAX_ZIP_UNIT = 128, LVDS_MAX_ZIP_STREAMS = 8 * LVDS_MAX_ZIP_UNIT };

typedef struct lvds_zip_stream lvds_zip_stream;

/* `together` is how many streams of the archive will be open at once; they share a memory budget.
 * One that is alone inflates ahead on a second thread, if the context allows. */
lvds_status lvds_zip_stream_open(const lvds_zip *zip, lvds_zip_series series, size_t together,
                                 lvds_zip_stream **stream);
void lvds_zip_stream_free(lvds_zip_stream *stream);

/* Shows the next bytes, until the next peek: at least `unit` unless the stream ends first. */
lvds_status lvds_zip_stream_peek(lvds_zip_stream *stream, size_t unit, const uint8_t **bytes,
                                 size_t *have);
void lvds_zip_stream_consume(lvds_zip_stream *stream, size_t count);

#endif
