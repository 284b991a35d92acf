/* The layer that inflates gzip, of one member or several. */
#define ZLIB_CONST
#include <zlib.h>

#include <stdlib.h>

#include "io/layer.h"

enum { GZIP_WINDOW_BITS = 16 + MAX_WBITS, MOST_AT_ONCE = 1 << 30 };

typedef struct gunzip_layer {
    lvds_layer layer;
    z_stream stream;
    bool between_members;
    bool *warned;
} gunzip_layer;

static void warn_once(gunzip_layer *gunzip, const char *what)
{
    if (!*gunzip->warned)
        lvds_warn(gunzip->layer.context, "%s: %s at byte %llu; using what comes before",
                  gunzip->layer.name, what, (unsigned long long)gunzip->layer.below->offset);
    *gunzip->warned = true;
}

/* Whether there is anything more to inflate. Zeroes after a member are a tape archive's padding. */
static bool has_more(gunzip_layer *gunzip)
{
    const lvds_layer *below = gunzip->layer.below;
    if (!gunzip->between_members)
        return true;
    if (below->available >= 2 && below->next[0] == 0x1f && below->next[1] == 0x8b) {
        gunzip->between_members = false;
        return inflateReset(&gunzip->stream) == Z_OK;
    }
    if (below->available > 0 && below->next[0] != 0)
        warn_once(gunzip, "something else follows the gzip data");
    return false;
}

static lvds_status fail_inflate(gunzip_layer *gunzip, int result)
{
    lvds_layer *layer = &gunzip->layer;
    if (result == Z_MEM_ERROR)
        return lvds_fail(layer->context, LVDS_ERROR_MEMORY, "%s: out of memory", layer->name);
    return lvds_fail(layer->context, LVDS_ERROR_INPUT,
                     "%s: the gzip data is damaged before byte %llu (%s); copy the file again",
                     layer->name, (unsigned long long)layer->below->offset,
                     gunzip->stream.msg ? gunzip->stream.msg : "no reason given");
}

static lvds_status produce(lvds_layer *layer, uint8_t *bytes, size_t room, size_t *made)
{
    gunzip_layer *gunzip = (gunzip_layer *)layer;
    z_stream *stream = &gunzip->stream;
    lvds_layer *below = layer->below;
    stream->next_out = bytes;
    stream->avail_out = (uInt)LVDS_MIN(room, (size_t)MOST_AT_ONCE);
    while (stream->next_out == bytes) {
        LVDS_TRY(lvds_layer_peek(below, gunzip->between_members ? 2 : 1));
        if (!has_more(gunzip))
            break;
        uInt offered = (uInt)LVDS_MIN(below->available, (size_t)MOST_AT_ONCE);
        stream->next_in = below->next;
        stream->avail_in = offered;
        int result = inflate(stream, Z_NO_FLUSH);
        lvds_layer_consume(below, offered - stream->avail_in);
        if (result == Z_BUF_ERROR) {
            warn_once(gunzip, "the gzip data is cut short");
            break;
        }
        if (result != Z_OK && result != Z_STREAM_END)
            return fail_inflate(gunzip, result);
        gunzip->between_members = result == Z_STREAM_END;
    }
    *made = (size_t)(stream->next_out - bytes);
    return LVDS_OK;
}

static void close_gunzip(lvds_layer *layer)
{
    inflateEnd(&((gunzip_layer *)layer)->stream);
}

lvds_status lvds_push_gunzip(lvds_layer **top, bool *warned)
{
    lvds_layer *below = *top;
    gunzip_layer *gunzip = lvds_alloc(below->context, 1, sizeof *gunzip);
    if (!gunzip)
        return LVDS_ERROR_MEMORY;
    gunzip->layer = (lvds_layer){.context = below->context,
                                 .name = below->name,
                                 .below = below,
                                 .produce = produce,
                                 .close = close_gunzip};
    gunzip->warned = warned;
    *top = &gunzip->layer;
    int result = inflateInit2(&gunzip->stream, GZIP_WINDOW_BITS);
    return result == Z_OK ? LVDS_OK : fail_inflate(gunzip, result);
}
