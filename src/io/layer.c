#include "io/layer.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK = 1 << 17 };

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
        /* Little beyond what is wanted, or the next refill would have much to move. */
        size_t room = LVDS_MIN(layer->room - layer->available,
                               LVDS_MAX(want - layer->available, (size_t)BLOCK));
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
