#include "io/layer.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK = 1 << 17, LONG_RECORD = BLOCK / 4, NEXT_HEADER = 64 };

/* Little beyond a long record, or the next refill would have much to move. */
static size_t worth_reading(const lvds_layer *layer, size_t want)
{
    size_t size = want >= LONG_RECORD ? want - layer->available + NEXT_HEADER : BLOCK;
    return LVDS_MIN(size, layer->room - layer->available);
}

lvds_status lvds_layer_refill(lvds_layer *layer, size_t want)
{
    if (layer->available > 0)
        memmove(layer->buffer, layer->next, layer->available);
    layer->next = layer->buffer;
    while (layer->available < want && !layer->ended) {
        /* Room follows the bytes that really come, not what a damaged header asks for. */
        LVDS_TRY(lvds_reserve(layer->context, &layer->buffer, &layer->room,
                              layer->available + BLOCK, 1));
        layer->next = layer->buffer;
        size_t room = worth_reading(layer, want);
        size_t made = 0;
        LVDS_TRY(lvds_check_cancel(layer->context));
        LVDS_TRY(layer->produce(layer, layer->buffer + layer->available, room, &made));
        layer->available += made;
        layer->ended = made == 0;
    }
    return LVDS_OK;
}

void lvds_layer_free(lvds_layer *layer)
{
    if (!layer)
        return;
    layer->close(layer);
    free(layer->buffer);
    free(layer);
}
