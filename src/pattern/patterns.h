/* What each pattern implements. */
#ifndef LVDS_PATTERN_PATTERNS_H
#define LVDS_PATTERN_PATTERNS_H

#include <lvds/pattern.h>

#include "base/context.h"
#include "pattern/canvas.h"

/* One frame to draw. */
typedef struct lvds_drawing {
    lvds_context *context;
    const lvds_mode *mode;
    lvds_canvas canvas;
    uint64_t frame;
    const char *argument; /* what follows the colon, or NULL */
    unsigned variant;     /* the pattern's */
} lvds_drawing;

typedef struct lvds_pattern {
    lvds_pattern_info info;
    lvds_status (*draw)(const lvds_drawing *drawing);
    unsigned variant;    /* tells apart patterns that share `draw` */
    const char *aliases; /* as "a|b", or NULL */
} lvds_pattern;

/* Each ends in {0}. */
extern const lvds_pattern lvds_optical_patterns[];
extern const lvds_pattern lvds_bring_up_patterns[];

/* Reads the argument as `count` whole numbers from `min` to `max`, with commas between. Without an
 * argument, `values` stay as they are. */
lvds_status lvds_drawing_numbers(const lvds_drawing *drawing, size_t count, uint32_t min,
                                 uint32_t max, uint32_t *values);

#endif
