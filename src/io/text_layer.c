/* The layer that turns UTF-16 and UTF-32, as Windows programs save text, into UTF-8. */
#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "io/layer.h"

enum { LONGEST_CHARACTER = 4, SNIFFED = 8 };

typedef struct text_encoding {
    const char *name;
    size_t unit;
    size_t low_byte; /* where in a unit an ASCII character's code is */
    const char *mark;
} text_encoding;

/* UTF-32LE comes first, as its mark starts with that of UTF-16LE. */
static const text_encoding encodings[] = {{"UTF-32LE", 4, 0, "\xff\xfe\0\0"},
                                          {"UTF-32BE", 4, 3, "\0\0\xfe\xff"},
                                          {"UTF-16LE", 2, 0, "\xff\xfe"},
                                          {"UTF-16BE", 2, 1, "\xfe\xff"}};

typedef struct text_layer {
    lvds_layer layer;
    iconv_t converter;
    size_t unit;
} text_layer;

/* Without a mark: ASCII characters with zeroes between them. */
static bool starts_in(const text_encoding *candidate, const uint8_t *bytes, size_t size)
{
    if (size >= candidate->unit && memcmp(bytes, candidate->mark, candidate->unit) == 0)
        return true;
    for (size_t i = 0; i < SNIFFED; i++) {
        bool code = i % candidate->unit == candidate->low_byte;
        if (i >= size || (code ? bytes[i] < '\t' || bytes[i] > '~' : bytes[i] != 0))
            return false;
    }
    return true;
}

static lvds_status produce(lvds_layer *layer, uint8_t *bytes, size_t room, size_t *made)
{
    text_layer *text = (text_layer *)layer;
    lvds_layer *below = layer->below;
    LVDS_TRY(lvds_layer_peek(below, LONGEST_CHARACTER));
    if (below->available < text->unit)
        return LVDS_OK;
    char *in = (char *)below->next;
    char *out = (char *)bytes;
    size_t left = below->available;
    iconv(text->converter, &in, &left, &out, &room);
    if (out == (char *)bytes) { /* no character at all: half a surrogate pair */
        *out++ = '?';
        left = below->available - text->unit;
    }
    lvds_layer_consume(below, below->available - left);
    *made = (size_t)(out - (char *)bytes);
    return LVDS_OK;
}

static void close_text(lvds_layer *layer)
{
    iconv_close(((text_layer *)layer)->converter);
}

static lvds_status push(lvds_layer **top, const text_encoding *found)
{
    lvds_layer *below = *top;
    text_layer *text = lvds_alloc(below->context, 1, sizeof *text);
    if (!text)
        return LVDS_ERROR_MEMORY;
    text->converter = iconv_open("UTF-8", found->name);
    if ((intptr_t)text->converter == -1) {
        lvds_set_error(below->context, "%s: cannot convert from %s: %s; save the file as UTF-8",
                       below->name, found->name, strerror(errno));
        free(text);
        return LVDS_ERROR_UNSUPPORTED;
    }
    text->unit = found->unit;
    text->layer = (lvds_layer){.context = below->context,
                               .name = below->name,
                               .below = below,
                               .produce = produce,
                               .close = close_text};
    *top = &text->layer;
    return LVDS_OK;
}

lvds_status lvds_push_text(lvds_layer **top)
{
    static const char mark[3] = "\xef\xbb\xbf";
    LVDS_TRY(lvds_layer_peek(*top, SNIFFED));
    for (size_t i = 0; i < LVDS_COUNT(encodings); i++) {
        if (starts_in(&encodings[i], (*top)->next, (*top)->available)) {
            LVDS_TRY(push(top, &encodings[i]));
            break;
        }
    }
    /* Twice, for a file that two programs each gave a mark. */
    for (int marks = 0; marks < 2; marks++) {
        LVDS_TRY(lvds_layer_peek(*top, sizeof mark));
        if ((*top)->available >= sizeof mark && memcmp((*top)->next, mark, sizeof mark) == 0)
            lvds_layer_consume(*top, sizeof mark);
    }
    return LVDS_OK;
}
