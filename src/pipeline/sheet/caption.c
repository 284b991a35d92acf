/* Breaks options into rows, and colours those that tell a caption from another. */
#include "pipeline/sheet/caption.h"

#include <string.h>

#include "analysis/measure/lettering.h"
#include "base/text.h"

enum { PLAIN = 0xc9d1d9, CHANGED = 0xffd24a };
enum {
    LETTER_SIZE = 12,
    ROW_HEIGHT = 20,
    MOST_ROWS = 24 /* twenty lanes, each named thrice in 24 characters */
};

/* An option runs up to the next one, with its value. */
static size_t option_length(const char *text)
{
    const char *next = strstr(text, " --");
    return next ? (size_t)(next - text) : strlen(text);
}

static bool has_option(const char *caption, const char *option, size_t length)
{
    for (const char *at = caption; *at; at += *at == ' ') {
        const size_t own = option_length(at);
        if (own == length && memcmp(at, option, length) == 0)
            return true;
        at += own;
    }
    return false;
}

typedef struct typesetter {
    lvds_pen pen; /* only measures if it has no picture */
    size_t columns;
    size_t column;
    uint32_t row;
} typesetter;

/* Starts a new row for a piece that the rest of this one cannot hold, but a whole one can. */
static void keep_together(typesetter *setter, size_t length)
{
    if (setter->column + length > setter->columns && length <= setter->columns) {
        setter->column = 0;
        setter->row++;
    }
}

static void set_text(typesetter *setter, const char *text, size_t length)
{
    for (size_t at = 0; at < length;) {
        char letter[sizeof "\U0010ffff"] = {0};
        const size_t bytes = LVDS_MAX(lvds_utf8_length(text + at, length - at), 1U);
        memcpy(letter, text + at, bytes);
        at += bytes;
        keep_together(setter, 1);
        if (setter->pen.picture && setter->row < MOST_ROWS)
            lvds_letter(&setter->pen, 1 + (double)setter->column * lvds_letter_width(LETTER_SIZE),
                        setter->row * ROW_HEIGHT + LETTER_SIZE + 2, letter);
        setter->column++;
    }
}

/* An option that is longer than a row is broken after a comma. */
static void set_option(typesetter *setter, const char *option, size_t length)
{
    keep_together(setter, length);
    for (size_t at = 0; at < length;) {
        const size_t item = LVDS_MIN(strcspn(option + at, ",") + 1, length - at);
        keep_together(setter, item);
        set_text(setter, option + at, item);
        at += item;
    }
    setter->column++;
}

/* Gives the height. */
static uint32_t set_caption(const lvds_picture *picture, uint32_t width, const char *caption,
                            const char *reference)
{
    typesetter setter = {{picture, LETTER_SIZE},
                         .columns = (size_t)(width / lvds_letter_width(LETTER_SIZE))};
    if (!caption || !*caption)
        return 0;
    for (const char *at = caption; *at; at += *at == ' ') {
        const size_t length = option_length(at);
        setter.pen.colour = !reference || has_option(reference, at, length) ? PLAIN : CHANGED;
        set_option(&setter, at, length);
        at += length;
    }
    if (setter.row < MOST_ROWS)
        return (setter.row + 1) * ROW_HEIGHT;
    if (picture)
        lvds_letter(&setter.pen, 1, MOST_ROWS * ROW_HEIGHT + LETTER_SIZE, "(cut short)");
    return (MOST_ROWS + 1) * ROW_HEIGHT;
}

uint32_t lvds_caption_height(const char *caption, uint32_t width)
{
    return set_caption(NULL, width, caption, NULL);
}

void lvds_draw_caption(const lvds_picture *picture, const char *caption, const char *reference)
{
    set_caption(picture, picture->width, caption, reference);
}
