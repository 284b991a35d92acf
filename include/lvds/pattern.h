/* Test patterns, computed at a mode's own size and depth. */
#ifndef LVDS_PATTERN_H
#define LVDS_PATTERN_H

#include <lvds/mode.h>
#include <lvds/picture.h>

typedef struct lvds_pattern_info {
    const char *name;
    const char *argument; /* what may follow the name after a colon, or NULL */
    const char *reveals;
    bool animated;
} lvds_pattern_info;

/* The patterns in turn, then NULL. */
LVDS_API const lvds_pattern_info *lvds_pattern_at(size_t index);
/* The pattern that `name` ("ramp", "solid:ff8000") asks for, or NULL. */
LVDS_API const lvds_pattern_info *lvds_pattern_find(const char *name);

/* Draws frame `frame` into a picture of the mode's active size. Colours deeper than 8 bits need
 * LVDS_RGB48LE to keep every code. */
LVDS_API lvds_status lvds_pattern_draw(lvds_context *context, const char *name,
                                       const lvds_mode *mode, uint64_t frame,
                                       const lvds_picture *picture);

#endif
