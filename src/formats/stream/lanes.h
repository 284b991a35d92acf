/* The names of the files in a lane folder. */
#ifndef LVDS_FORMATS_STREAM_LANES_H
#define LVDS_FORMATS_STREAM_LANES_H

#include <stdio.h>

#include "io/file.h"

#define LVDS_SIDECAR "stream.ini"

/* For free(); NULL as for lvds_alloc(). */
static inline char *lvds_lane_path(lvds_context *context, const char *folder, unsigned link,
                                   unsigned lane)
{
    char name[40];
    snprintf(name, sizeof name, "link%u_lane%u.sym", link, lane);
    return lvds_join_path(context, folder, name);
}

#endif
