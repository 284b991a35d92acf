/* Where the parts of the window are. */
#ifndef VIEW_LAYOUT_H
#define VIEW_LAYOUT_H

#include "state/common.h"

/* In points, each of which is `scale` pixels. */
enum { SMALLEST_WIDTH = 800, SMALLEST_HEIGHT = 600, MARGIN = 12, TAB_COUNT = 3 };

/* What the inspector draws of the lanes. Samples make it taller, as far as there is room. */
typedef enum wave_style { WAVES_SAMPLED, WAVES_SAMPLED_LARGE, WAVES_IDEAL, WAVE_STYLES } wave_style;

/* In pixels. Those from top_bar to status fill the window; the rest lie inside them. */
typedef struct layout {
    double scale;
    box window;
    box top_bar;
    box stage;
    box transport;
    box inspector;
    box side; /* empty when hidden */
    box status;

    box tabs[TAB_COUNT];
    box help_button;
    box picture; /* the stage without its margins */
    box legend;
    box play_button;
    box track;
    box position;
} layout;

/* `density` is the screen's pixels for each point. A large window gets larger type, and no type is
 * so large that the window has too few points. */
layout layout_window(int width, int height, double density, bool with_side, wave_style waves);
int layout_pixels(const layout *parts, double points);

/* These cut a strip off one side of `area` and return it. */
box cut_left(box *area, int width);
box cut_right(box *area, int width);
box cut_top(box *area, int height);
box cut_bottom(box *area, int height);
box inset(box area, int across, int down);

#endif
