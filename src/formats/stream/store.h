/* What the two ways of storing symbols share. docs/streams.md gives their layouts. */
#ifndef LVDS_FORMATS_STREAM_STORE_H
#define LVDS_FORMATS_STREAM_STORE_H

#include "io/input.h"
#include "link/mode.h"

enum { LVDS_STREAM_VERSION = 1 };

/* An open store. On failure too, close() is called if `state` was set. */
typedef struct lvds_store {
    bool has_mode;
    lvds_mode mode; /* without has_mode, only the numbers of links and lanes */
    void *state;
    lvds_status (*read)(void *state, lvds_symbols *symbols);
    void (*close)(void *state);
} lvds_store;

/* These return LVDS_END if it is not theirs. The input outlives the store. */
lvds_status lvds_container_open(lvds_context *context, lvds_input *input, lvds_store *store);
lvds_status lvds_lanes_open(lvds_context *context, const char *folder, lvds_store *store);

/* Both describe their mode in the words of a panel file. */
void lvds_store_print_mode(const lvds_mode *mode, lvds_string *out);
lvds_status lvds_store_parse_mode(lvds_context *context, const char *name, const char *text,
                                  lvds_store *store);

#endif
