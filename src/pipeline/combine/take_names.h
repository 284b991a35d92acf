/* Among several takes, a.D1 is the channel D1 of a.sr. */
#ifndef LVDS_PIPELINE_COMBINE_TAKE_NAMES_H
#define LVDS_PIPELINE_COMBINE_TAKE_NAMES_H

#include "link/settings.h"

enum { LVDS_MAX_TAKES = 64 };

typedef struct lvds_take_names {
    size_t count;
    char *names[LVDS_MAX_TAKES];
} lvds_take_names;

/* A take's name is its file's or folder's, without the extension. One that an earlier take has
 * gets the take's number, as in "a-2". Release them even on failure. */
lvds_status lvds_name_takes(lvds_context *context, const char *const *paths, size_t count,
                            lvds_take_names *names);
void lvds_take_names_release(lvds_take_names *names);

/* The take that a channel's name starts with, or their count. `channel` gets the rest. */
size_t lvds_take_of(const lvds_take_names *names, const char *text, const char **channel);

/* The settings by which one take is received. Of several takes, each offers all its lanes, so
 * --lanes, and --invert for lanes, are left for the merged link. */
lvds_status lvds_settings_of_take(lvds_context *context, const lvds_settings *settings,
                                  const lvds_take_names *names, size_t take, lvds_settings **own);

#endif
