/* Open addressing in a table that is at most half full. */
#include "formats/capture/name_table.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "base/random.h"

enum { FIRST_ROOM = 64 };

static size_t hash(const char *text, size_t length)
{
    uint64_t state = length;
    for (; length > 8; text += 8, length -= 8) {
        state ^= lvds_get_u64(text);
        state = lvds_random(&state);
    }
    for (size_t i = 0; i < length; i++)
        state ^= (uint64_t)(uint8_t)text[i] << 8 * (7 - i);
    return (size_t)lvds_random(&state);
}

/* The slot that holds the name, or the empty one where it belongs. */
static lvds_name **slot_of(const lvds_name_table *table, const char *text, size_t length)
{
    for (size_t i = hash(text, length);; i++) {
        lvds_name **slot = &table->slots[i & (table->room - 1)];
        if (!*slot || ((*slot)->length == length && memcmp((*slot)->text, text, length) == 0))
            return slot;
    }
}

static bool grow(lvds_context *context, lvds_name_table *table)
{
    lvds_name_table grown = {.room = table->room ? 2 * table->room : FIRST_ROOM,
                             .count = table->count};
    grown.slots = lvds_alloc(context, grown.room, sizeof(lvds_name *));
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < table->room; i++) {
        lvds_name *name = table->slots[i];
        if (name)
            *slot_of(&grown, name->text, name->length) = name;
    }
    free(table->slots);
    *table = grown;
    return true;
}

lvds_name *lvds_name_find(const lvds_name_table *table, const char *text, size_t length)
{
    return table->room ? *slot_of(table, text, length) : NULL;
}

lvds_name *lvds_name_enter(lvds_context *context, lvds_name_table *table, const char *text,
                           size_t length)
{
    if (2 * table->count >= table->room && !grow(context, table))
        return NULL;
    lvds_name **slot = slot_of(table, text, length);
    if (*slot)
        return *slot;
    lvds_name *name = lvds_alloc(context, 1, sizeof *name + length + 1);
    if (!name)
        return NULL;
    name->length = (uint32_t)length;
    memcpy(name->text, text, length);
    table->count++;
    return *slot = name;
}

void lvds_name_table_release(lvds_name_table *table)
{
    for (size_t i = 0; i < table->room; i++)
        free(table->slots[i]);
    free(table->slots);
    *table = (lvds_name_table){0};
}
