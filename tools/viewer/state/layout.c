/* Where the parts of the window are. */
#include "state/layout.h"

#include <math.h>

/* In points. Samples take no room from the picture until it has this much with the bars. */
enum { HEIGHT_BESIDE_SAMPLES = 525, TALLEST_INSPECTOR = 320 };
enum { LARGE_INSPECTOR_PERCENT = 56 };

box cut_left(box *area, int width)
{
    box strip = {area->x, area->y, MIN(width, area->width), area->height};
    area->x += strip.width;
    area->width -= strip.width;
    return strip;
}

box cut_right(box *area, int width)
{
    width = MIN(width, area->width);
    area->width -= width;
    return (box){area->x + area->width, area->y, width, area->height};
}

box cut_top(box *area, int height)
{
    box strip = {area->x, area->y, area->width, MIN(height, area->height)};
    area->y += strip.height;
    area->height -= strip.height;
    return strip;
}

box cut_bottom(box *area, int height)
{
    height = MIN(height, area->height);
    area->height -= height;
    return (box){area->x, area->y + area->height, area->width, height};
}

box inset(box area, int across, int down)
{
    return (box){area.x + across, area.y + down, MAX(area.width - 2 * across, 0),
                 MAX(area.height - 2 * down, 0)};
}

int layout_pixels(const layout *parts, double points)
{
    return (int)lround(points * parts->scale);
}

static double choose_scale(int width, int height, double density)
{
    double roomy = floor(fmin(width / 1600.0, height / 900.0) * 4) / 4;
    double largest = fmin((double)width / SMALLEST_WIDTH, (double)height / SMALLEST_HEIGHT);
    return fmax(fmin(fmax(density, roomy), largest), 0.25);
}

static void place_controls(layout *parts)
{
    int margin = layout_pixels(parts, MARGIN);
    box bar = inset(parts->top_bar, margin, layout_pixels(parts, 7));
    for (int i = 0; i < TAB_COUNT; i++)
        parts->tabs[i] = cut_left(&bar, layout_pixels(parts, 86));
    parts->help_button = cut_right(&bar, layout_pixels(parts, 66));

    box stage = inset(parts->stage, margin, 0);
    cut_top(&stage, margin);
    parts->legend = cut_bottom(&stage, layout_pixels(parts, 26));
    parts->picture = stage;

    bar = inset(parts->transport, margin, layout_pixels(parts, 5));
    parts->play_button = cut_left(&bar, layout_pixels(parts, 30));
    parts->position = cut_right(&bar, layout_pixels(parts, 180));
    parts->track = inset(bar, margin, 0);
}

layout layout_window(int width, int height, double density, bool with_side, wave_style waves)
{
    layout parts = {choose_scale(width, height, density), {0, 0, width, height}};
    box rest = parts.window;
    parts.top_bar = cut_top(&rest, layout_pixels(&parts, 40));
    parts.status = cut_bottom(&rest, layout_pixels(&parts, 26));
    double side = CLAMP(width / parts.scale / 4, 250, 340);
    parts.side = cut_right(&rest, with_side ? layout_pixels(&parts, side) : 0);
    double inspector = CLAMP(height / parts.scale / 4, 172, 210);
    if (waves == WAVES_SAMPLED_LARGE)
        inspector = height / parts.scale * LARGE_INSPECTOR_PERCENT / 100;
    else if (waves == WAVES_SAMPLED)
        inspector =
            CLAMP(height / parts.scale - HEIGHT_BESIDE_SAMPLES, inspector, TALLEST_INSPECTOR);
    parts.inspector = cut_bottom(&rest, layout_pixels(&parts, inspector));
    parts.transport = cut_bottom(&rest, layout_pixels(&parts, 34));
    parts.stage = rest;
    place_controls(&parts);
    return parts;
}
