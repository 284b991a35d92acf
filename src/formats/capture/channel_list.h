/* Builds a reader's channels: names that are valid UTF-8, unique and within the limits. */
#ifndef LVDS_FORMATS_CAPTURE_CHANNEL_LIST_H
#define LVDS_FORMATS_CAPTURE_CHANNEL_LIST_H

#include "formats/capture/name_table.h"
#include "wire/signal.h"

enum { LVDS_MAX_NAME_BYTES = 1 << 26 /* in the names of all of a capture's channels */ };

/* Start from {.context = ..., .file = ...}. */
typedef struct lvds_channel_list {
    lvds_context *context;
    const char *file; /* for messages */
    size_t count;
    lvds_channel *channels;
    uint64_t *tags; /* the reader's own note of where each channel's values are */
    size_t channel_room;
    size_t tag_room;
    size_t name_bytes;
    lvds_name_table names;
    lvds_name_table buses;
} lvds_channel_list;

/* The indexes of a bus as declared: "[6:0]" has left 6 and right 0, its least significant bit. */
typedef struct lvds_bus_range {
    size_t name_length; /* of what precedes the range, without trailing spaces */
    int64_t left;
    int64_t right;
    uint64_t width;
} lvds_bus_range;

/* Whether the name ends in "[6:0]" or "[6..0]". */
bool lvds_find_bus_range(const char *name, lvds_bus_range *range);

/* A file's name without its folder and extensions, by value: "run/C1.trc.gz" gives "C1". */
typedef struct lvds_stem {
    char text[256];
} lvds_stem;
lvds_stem lvds_file_stem(const char *path);

/* Adds one channel. Bytes that are not UTF-8 are taken as Latin-1, an empty name becomes the
 * channel's index, and a name that is taken gets "_2", "_3" and so on. */
lvds_status lvds_channel_list_add(lvds_channel_list *list, const char *name, bool analog,
                                  uint64_t tag);
/* Adds `width` logic channels, least significant first, with the tags `tag`, `tag` + 1 and so on.
 * They are numbered by the range that ends `name` if it has that width, and otherwise from 0.
 * One bit without a range is a plain channel. */
lvds_status lvds_channel_list_add_bits(lvds_channel_list *list, const char *name, uint64_t width,
                                       uint64_t tag);
/* Makes a bus of each run of plain channels named like "d[2]", "d[1]", "d[0]", with the lowest
 * index first. This reorders channels, and their tags with them. */
lvds_status lvds_channel_list_group_bits(lvds_channel_list *list);
/* Adds copies of another list's channels with `prefix` before each name, tagged as above. */
lvds_status lvds_channel_list_copy(lvds_channel_list *list, const lvds_signal_info *from,
                                   const char *prefix, uint64_t tag);

/* Points `info` at the channels, which live until the list is released. */
void lvds_channel_list_publish(const lvds_channel_list *list, lvds_signal_info *info);
void lvds_channel_list_release(lvds_channel_list *list);

#endif
