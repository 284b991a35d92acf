#include "formats/output/spout.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

#include "base/text.h"

enum { GZIP_WINDOW = MAX_WBITS + 16, GZIP_MEMORY = 8 };

lvds_status lvds_spout_open(lvds_context *context, const char *path, bool binary, lvds_spout *spout)
{
    spout->context = context;
    spout->at = spout->buffer;
    if (lvds_ends_with(path, ".gz")) {
        spout->gzip = lvds_alloc(context, 1, sizeof *spout->gzip);
        if (!spout->gzip || deflateInit2(spout->gzip, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW,
                                         GZIP_MEMORY, Z_DEFAULT_STRATEGY) != Z_OK)
            return lvds_fail(context, LVDS_ERROR_MEMORY, "%s: out of memory for gzip", path);
    }
    return (binary ? lvds_output_open_binary : lvds_output_open)(context, path, &spout->output);
}

void lvds_spout_release(lvds_spout *spout)
{
    if (spout->gzip)
        deflateEnd(spout->gzip);
    free(spout->gzip);
    lvds_output_free(spout->output);
}

static lvds_status send_gzipped(lvds_spout *spout, const void *bytes, size_t count, int flush)
{
    uint8_t packed[1 << 14];
    z_stream *gzip = spout->gzip;
    gzip->next_in = bytes;
    gzip->avail_in = (uInt)count;
    do {
        gzip->next_out = packed;
        gzip->avail_out = sizeof packed;
        deflate(gzip, flush); /* fails only on a stream that was not set up */
        LVDS_TRY(lvds_output_write(spout->output, packed, sizeof packed - gzip->avail_out));
    } while (gzip->avail_out == 0);
    return LVDS_OK;
}

static void send(lvds_spout *spout, const void *bytes, size_t count)
{
    if (spout->status == LVDS_OK)
        spout->status = lvds_check_cancel(spout->context);
    if (spout->status == LVDS_OK && count > 0)
        spout->status = spout->gzip ? send_gzipped(spout, bytes, count, Z_NO_FLUSH)
                                    : lvds_output_write(spout->output, bytes, count);
}

void lvds_spout_drain(lvds_spout *spout)
{
    send(spout, spout->buffer, (size_t)(spout->at - spout->buffer));
    spout->at = spout->buffer;
}

void lvds_spout_print(lvds_spout *spout, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(spout->at, LVDS_SPOUT_LINE, format, arguments);
    va_end(arguments);
    lvds_spout_take(spout, spout->at + LVDS_MIN(LVDS_MAX(length, 0), LVDS_SPOUT_LINE - 1));
}

void lvds_spout_write(lvds_spout *spout, const void *bytes, size_t count)
{
    lvds_spout_drain(spout);
    send(spout, bytes, count);
}

lvds_status lvds_spout_flush(lvds_spout *spout)
{
    if (lvds_output_is_stream(spout->output)) {
        lvds_spout_drain(spout);
        LVDS_TRY(spout->status);
        spout->status = lvds_output_flush(spout->output);
    }
    return spout->status;
}

lvds_status lvds_spout_commit(lvds_spout *spout)
{
    lvds_spout_drain(spout);
    LVDS_TRY(spout->status);
    if (spout->gzip)
        LVDS_TRY(send_gzipped(spout, NULL, 0, Z_FINISH));
    return lvds_output_commit(spout->output);
}
