/* A hash table that keeps a copy of each name, with a number beside it. */
#ifndef LVDS_FORMATS_CAPTURE_NAME_TABLE_H
#define LVDS_FORMATS_CAPTURE_NAME_TABLE_H

#include "base/context.h"

/* It stays where it is until the table is released. */
typedef struct lvds_name {
    uint32_t value; /* the caller's; 0 in a new entry */
    uint32_t length;
    char text[]; /* with a terminator */
} lvds_name;

/* Start from {0}. */
typedef struct lvds_name_table {
    lvds_name **slots;
    size_t room; /* a power of two */
    size_t count;
} lvds_name_table;

/* NULL if it is not there. */
lvds_name *lvds_name_find(const lvds_name_table *table, const char *text, size_t length);
/* Finds the entry or adds it. NULL as for lvds_alloc(). */
lvds_name *lvds_name_enter(lvds_context *context, lvds_name_table *table, const char *text,
                           size_t length);
void lvds_name_table_release(lvds_name_table *table);

#endif
