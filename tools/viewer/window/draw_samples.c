/* Draws what an instrument recorded of a lane: samples as dots, or a simulator's exact edges. */
#include <math.h>

#include "window/scene.h"

enum { DOT = 3, OTHER_CLOCKS_OPACITY = 120, LINK_OPACITY = 80 };

/* Keeps overshoot inside the plot without changing the scale from one pixel to the next. */
static const double headroom = 0.1;

typedef struct plot {
    const canvas *pen;
    const lvds_waveform *wave;
    sample_scale scale;
    double bottom; /* the values at the ends of the area */
    double top;
} plot;

typedef struct spot {
    double x;
    double y;
} spot;

static spot place(const plot *chart, double time_s, double value)
{
    box area = chart->scale.area;
    double height = (value - chart->bottom) / (chart->top - chart->bottom);
    int dot = px(chart->pen, DOT);
    return (spot){chart->scale.left +
                      waveform_slot_at(chart->wave, time_s) * chart->scale.slot_width,
                  area.y + (dot - 1) / 2.0 +
                      (chart->scale.flipped ? height : 1 - height) * (area.height - dot)};
}

static void paint(const plot *chart, box area, uint32_t colour, double opacity)
{
    int from = chart->scale.left;
    bool own = area.x + area.width > from && area.x <= from + LVDS_SLOTS * chart->scale.slot_width;
    tint(chart->pen, box_overlap(area, chart->scale.area), colour,
         (int)(opacity * (own ? 1 : OTHER_CLOCKS_OPACITY / 255.0)));
}

/* Smoothed as in Wu's method: each step along the longer direction shares its ink between the
 * pixels on both sides. */
static void draw_line(const plot *chart, spot from, spot to, int opacity)
{
    box area = chart->scale.area;
    int thickness = px(chart->pen, 1);
    bool steep = fabs(to.y - from.y) > fabs(to.x - from.x);
    spot a = steep ? (spot){from.y, from.x} : from;
    spot b = steep ? (spot){to.y, to.x} : to;
    int start = steep ? area.y : area.x;
    double first = fmax(round(fmin(a.x, b.x)), start);
    double end = fmin(round(fmax(a.x, b.x)), start + (steep ? area.height : area.width));
    if (!(first < end) || fmax(from.x, to.x) < area.x || fmin(from.x, to.x) > area.x + area.width)
        return;
    for (int along = (int)first; along < (int)end; along++) {
        double part = CLAMP((along - a.x) / (b.x - a.x), 0, 1);
        double across = a.y + (b.y - a.y) * part - (thickness - 1) / 2.0;
        for (int i = 0; i <= thickness; i++) {
            double ink = i == 0          ? floor(across) + 1 - across
                         : i < thickness ? 1
                                         : across - floor(across);
            int at = (int)floor(across) + i;
            paint(chart, steep ? (box){at, along, 1, 1} : (box){along, at, 1, 1}, COLOUR_TEXT,
                  opacity * ink);
        }
    }
}

static int column_of(const plot *chart, spot at)
{
    box area = chart->scale.area;
    return (int)lround(CLAMP(at.x, area.x - area.width, area.x + 2 * area.width));
}

/* A value that holds until the next. One that is undefined fills the height, in red. */
static void draw_step(const plot *chart, lvds_point held, lvds_point next)
{
    int line = px(chart->pen, 1);
    box area = chart->scale.area;
    spot from = place(chart, held.time_s, held.value);
    spot to = place(chart, next.time_s, next.value);
    if (isnan(held.value)) {
        int left = column_of(chart, from);
        paint(chart, (box){left, area.y, column_of(chart, to) - left, area.height}, COLOUR_BAD,
              110);
        return;
    }
    int y = (int)lround(from.y);
    draw_line(chart, (spot){from.x, y}, (spot){to.x, y}, UINT8_MAX);
    int other = isnan(to.y) ? y : (int)lround(to.y);
    if (other != y)
        paint(chart, (box){column_of(chart, to), MIN(y, other), line, abs(y - other) + line},
              COLOUR_TEXT, UINT8_MAX);
}

static void draw_dot(const plot *chart, spot at)
{
    int size = px(chart->pen, DOT);
    paint(chart, (box){column_of(chart, at) - size / 2, (int)lround(at.y) - size / 2, size, size},
          0xffffff, UINT8_MAX);
}

static void draw_sampled(const plot *chart)
{
    const lvds_waveform *wave = chart->wave;
    /* Dots that would touch each other say nothing that the line does not. */
    bool dotted = (int)wave->point_count * px(chart->pen, DOT + 1) <
                  LVDS_WAVEFORM_BITS * chart->scale.slot_width;
    int opacity = dotted && !wave->analog ? LINK_OPACITY : dotted ? 200 : UINT8_MAX;
    spot before = {NAN, NAN};
    for (size_t i = 0; i < wave->point_count; i++) {
        spot at = place(chart, wave->points[i].time_s, wave->points[i].value);
        if (!isnan(before.y) && !isnan(at.y))
            draw_line(chart, before, at, opacity);
        if (dotted && !isnan(at.y))
            draw_dot(chart, at);
        before = at;
    }
}

void draw_samples(const canvas *pen, const lvds_waveform *wave, sample_scale scale)
{
    double spare = wave->analog ? headroom * (wave->high - wave->low) : 0;
    plot chart = {pen, wave, scale, wave->low - spare, wave->high + spare};
    for (size_t i = 0; i < wave->point_count; i++) {
        chart.bottom = fmin(chart.bottom, wave->points[i].value);
        chart.top = fmax(chart.top, wave->points[i].value);
    }
    if (!(chart.top > chart.bottom))
        chart.top = chart.bottom + 1;
    if (wave->analog) {
        box middle = scale.area;
        middle.y = (int)lround(place(&chart, 0, (wave->low + wave->high) / 2).y);
        middle.height = px(pen, 1);
        tint(pen, box_overlap(middle, scale.area), COLOUR_FAINT, LINK_OPACITY);
    }
    if (wave->sampled)
        draw_sampled(&chart);
    for (size_t i = 1; !wave->sampled && i < wave->point_count; i++)
        draw_step(&chart, wave->points[i - 1], wave->points[i]);
}
