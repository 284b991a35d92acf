/* Draws eyes like a phosphor screen: of voltages where there are any, and otherwise ideal edges at
 * the times at which real ones were seen. */
#include "analysis/measure/eye.h"

#include <math.h>
#include <stdio.h>

#include "analysis/measure/lettering.h"
#include "base/number.h"

enum { PAPER = 0x14171c, SCREEN = 0x07090c, RULE = 0x8b949e, TITLE = 0xe6edf3, NOTE = 0x9aa5b1 };
enum { PLOT_WIDTH = 360, PLOT_HEIGHT = 200, SIDE = 24, SCALE = 56, ABOVE = 44, BELOW = 32 };

typedef struct eye {
    const lvds_trace_quality *quality;
    bool analog;
    double peak; /* the largest count */
} eye;

static eye eye_of(const lvds_trace_quality *quality)
{
    eye e = {quality};
    for (size_t row = 0; row < LVDS_EYE_ROWS; row++)
        for (size_t column = 0; column < LVDS_EYE_COLUMNS; column++)
            e.peak = fmax(e.peak, quality->eye[row][column]);
    e.analog = e.peak > 0;
    for (size_t column = 0; column < LVDS_EYE_COLUMNS && !e.analog; column++)
        e.peak = fmax(e.peak, quality->crossings[column]);
    return e;
}

/* From 0 to 1 at a time in bits. One hit in a million must still show. */
static double glow_at(const eye *e, const uint32_t counts[LVDS_EYE_COLUMNS], double time)
{
    double place = (time + 2) * LVDS_EYE_COLUMNS - 0.5;
    double glow = 0;
    for (size_t column = (size_t)place; column <= (size_t)place + 1; column++) {
        uint32_t count = counts[column % LVDS_EYE_COLUMNS];
        if (count > 0)
            glow += (1 - fabs(place - (double)column)) * (0.2 + 0.8 * sqrt(count / e->peak));
    }
    return glow;
}

/* `depth` runs from 0 at the top to 1. */
static double glow_of(const eye *e, double time, double depth)
{
    if (e->analog) {
        double place = fmin(fmax(depth * LVDS_EYE_ROWS - 0.5, 0), LVDS_EYE_ROWS - 1.001);
        size_t row = (size_t)place;
        double lower = place - (double)row;
        return (1 - lower) * glow_at(e, e->quality->eye[row], time) +
               lower * glow_at(e, e->quality->eye[row + 1], time);
    }
    const double rail = 0.36;
    const double edge = 0.1; /* half of an edge's drawn length, in bits */
    double level = (depth - 0.5) / rail;
    double on_rail = e->peak > 0 ? 0.9 * exp(-pow((fabs(level) - 1) / 0.03, 2)) : 0;
    if (fabs(level) >= 1)
        return on_rail;
    double lead = edge * asin(level) * M_2_PI;
    const uint32_t *crossings = e->quality->crossings;
    return fmax(on_rail,
                0.5 * (glow_at(e, crossings, time - lead) + glow_at(e, crossings, time + lead)));
}

static void paint(const eye *e, const lvds_picture *picture)
{
    enum { RAMP_COLOURS = 5 };
    static const uint32_t ramp[RAMP_COLOURS] = {SCREEN, 0x14508c, 0x1b9e9e, 0x7ddc6e, 0xfff3a0};
    for (int y = 0; y < (int)picture->height; y++) {
        for (int x = 0; x < (int)picture->width; x++) {
            double glow =
                glow_of(e, 2 * (x + 0.5) / picture->width - 0.5, (y + 0.5) / picture->height);
            double place = fmin(glow, 0.999) * (RAMP_COLOURS - 1);
            lvds_blend(picture, x, y, ramp[(size_t)place], 1);
            lvds_blend(picture, x, y, ramp[(size_t)place + 1], place - floor(place));
        }
    }
    /* The clock's bit boundaries, and dashes where a receiver samples. */
    for (int quarter = 1; quarter <= 3; quarter++)
        for (int y = 0; y < (int)picture->height; y++)
            lvds_blend(picture, (int)picture->width * quarter / 4, y, RULE,
                       quarter != 2 ? 0.3 : 0.6 * (y % 8 < 4));
}

static lvds_status require_waveform(lvds_context *context, const lvds_measurements *m)
{
    lvds_signal_kind kind = m->traces->kind;
    if (m->quality && (kind == LVDS_SIGNAL_SERIAL || kind == LVDS_SIGNAL_ANALOG))
        return LVDS_OK;
    return lvds_fail(context, LVDS_ERROR_UNSUPPORTED,
                     "%s has no serial waveform, so it has no eye; capture the lanes themselves",
                     m->traces->name);
}

lvds_status lvds_eye_draw(lvds_context *context, const lvds_measurements *m, unsigned link,
                          unsigned lane, const lvds_picture *picture)
{
    LVDS_TRY(require_waveform(context, m));
    const lvds_trace_quality *quality = lvds_lane_quality(m, link, lane);
    if (!quality)
        return lvds_fail(context, LVDS_ERROR_UNSUPPORTED, "link %u lane %u was not probed", link,
                         lane);
    eye e = eye_of(quality);
    paint(&e, picture);
    return LVDS_OK;
}

static void label(const lvds_picture *picture, const eye *e, double bit_time, int left, int top)
{
    const lvds_trace_quality *quality = e->quality;
    char text[160] = "no edges";
    if (!isnan(quality->skew.value) && !isnan(quality->eye_width.value))
        snprintf(text, sizeof text, "skew %+ld ps  eye %ld ps", lround(quality->skew.value * 1e12),
                 lround(quality->eye_width.value * 1e12));
    lvds_pen pen = {picture, 10, NOTE, 1};
    if (quality->edges == 0 || !isnan(quality->eye_width.value))
        lvds_letter(&pen, left + PLOT_WIDTH, top - 10, text);
    for (int end = 0; end < 2 && e->analog; end++) {
        double volts = end ? quality->eye_bottom : quality->eye_top;
        snprintf(text, sizeof text, "%ld mV", lround(volts * 1e3));
        lvds_letter(&pen, left - 6, top + (end ? PLOT_HEIGHT : 10), text);
    }
    pen.anchor = 0.5;
    for (int half = 0; half <= 2; half++) {
        int x = left + PLOT_WIDTH * (half + 1) / 4;
        if (isnan(bit_time))
            snprintf(text, sizeof text, "%s bit", lvds_decimal(half / 2.0, 2).text);
        else
            snprintf(text, sizeof text, "%ld ps", lround(half * bit_time * 1e12 / 2));
        lvds_letter(&pen, x, top + PLOT_HEIGHT + 18, text);
    }
}

static void draw_plot(const lvds_measurements *m, unsigned link, unsigned lane,
                      const lvds_picture *picture, int left, int top)
{
    char title[32];
    snprintf(title, sizeof title, "link %u lane %u", link, lane);
    lvds_letter(&(lvds_pen){picture, 12, TITLE}, left, top - 10, title);
    const lvds_trace_quality *quality = lvds_lane_quality(m, link, lane);
    if (!quality) {
        lvds_letter(&(lvds_pen){picture, 10, NOTE}, left, top + 20, "no signal");
        return;
    }
    lvds_picture plot = {PLOT_WIDTH, PLOT_HEIGHT, picture->format, picture->stride,
                         picture->pixels + top * picture->stride +
                             (size_t)left * lvds_pixel_size(picture->format)};
    eye e = eye_of(quality);
    paint(&e, &plot);
    label(picture, &e, 1 / (LVDS_SLOTS * m->clock_hz.value), left, top);
}

lvds_status lvds_eye_chart(lvds_context *context, const lvds_measurements *m, lvds_picture *picture)
{
    LVDS_TRY(require_waveform(context, m));
    /* A row for each link, unless there is only one. */
    unsigned lanes = m->mode.mapping.lanes;
    unsigned columns = m->mode.links > 1 || lanes == 3 ? lanes : (lanes + 1) / 2;
    unsigned rows = (m->mode.links * lanes + columns - 1) / columns;
    unsigned margin = SIDE + (m->traces->kind == LVDS_SIGNAL_ANALOG ? SCALE : 0);
    unsigned width = margin + PLOT_WIDTH;
    unsigned height = ABOVE + PLOT_HEIGHT + BELOW;
    LVDS_TRY(lvds_picture_alloc(context, columns * width + SIDE, rows * height + SIDE / 3,
                                LVDS_RGB24, picture));
    for (int y = 0; y < (int)picture->height; y++)
        for (int x = 0; x < (int)picture->width; x++)
            lvds_blend(picture, x, y, PAPER, 1);
    for (unsigned i = 0; i < m->mode.links * lanes; i++)
        draw_plot(m, i / lanes, i % lanes, picture, (int)(i % columns * width + margin),
                  (int)(i / columns * height + ABOVE));
    return LVDS_OK;
}
