/* An input is a stack of layers: the file, then perhaps gunzipping, then perhaps transcoding. */
#ifndef LVDS_IO_LAYER_H
#define LVDS_IO_LAYER_H

#include "base/context.h"

typedef struct lvds_layer lvds_layer;

/* The first member of each kind of layer. */
struct lvds_layer {
    lvds_context *context;
    const char *name;
    lvds_layer *below;
    const uint8_t *next; /* the bytes on show */
    size_t available;
    uint64_t offset; /* of `next` */
    bool ended;      /* nothing follows the bytes on show */
    uint8_t *buffer;
    size_t room;
    /* Makes some more bytes; none means the end. */
    lvds_status (*produce)(lvds_layer *layer, uint8_t *bytes, size_t room, size_t *made);
    void (*close)(lvds_layer *layer);
};

/* Puts `want` bytes on show, unless the layer ends first. */
lvds_status lvds_layer_refill(lvds_layer *layer, size_t want);
void lvds_layer_free(lvds_layer *layer);

static inline lvds_status lvds_layer_peek(lvds_layer *layer, size_t want)
{
    return layer->available >= want || layer->ended ? LVDS_OK : lvds_layer_refill(layer, want);
}

static inline void lvds_layer_consume(lvds_layer *layer, size_t count)
{
    if (count == 0)
        return; /* `next` may still be NULL */
    layer->next += count;
    layer->available -= count;
    layer->offset += count;
}

/* The bottom layer. `name` outlives it; the flags are those of lvds_input_open(). */
lvds_status lvds_file_layer_open(lvds_context *context, const char *path, const char *name,
                                 unsigned flags, lvds_layer **layer);
lvds_status lvds_file_layer_rewind(lvds_layer *layer);
void lvds_file_layer_settle(lvds_layer *layer);
/* The descriptor and size of a regular file that starts at offset 0, or else -1. */
int lvds_file_layer_regular(const lvds_layer *layer, uint64_t *size);

/* These put a new layer on top. `warned` keeps a second pass from repeating a warning. */
lvds_status lvds_push_gunzip(lvds_layer **top, bool *warned);
/* Skips a byte-order mark, and adds a layer only if the text is UTF-16 or UTF-32. */
lvds_status lvds_push_text(lvds_layer **top);

#endif
