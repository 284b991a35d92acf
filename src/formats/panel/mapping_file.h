/* Mapping files, and the [mapping] section that a panel file may hold. */
#ifndef LVDS_FORMATS_PANEL_MAPPING_FILE_H
#define LVDS_FORMATS_PANEL_MAPPING_FILE_H

#include "link/mode.h"

/* Start from {0}. */
typedef struct lvds_mapping_draft {
    lvds_mapping mapping;
    unsigned lanes_seen; /* a bit for each */
} lvds_mapping_draft;

lvds_status lvds_mapping_draft_set(lvds_context *context, lvds_mapping_draft *draft,
                                   const char *key, char *value);
/* Works out the depth and checks the table. `file` is for messages. */
lvds_status lvds_mapping_draft_finish(lvds_context *context, const char *file,
                                      lvds_mapping_draft *draft);

/* A built-in mapping by its name, or else a file. */
lvds_status lvds_mapping_load(lvds_context *context, const char *name, lvds_mapping *mapping);

#endif
