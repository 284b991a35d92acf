#include "pipeline/combine/frame_period.h"

#include <math.h>
#include <stdlib.h>

#include "wire/samples/grid.h"

enum {
    MOST_FRAMES = 64, /* whose lengths are compared */
    FEWEST_REPEATED_LINES = 4,
    MOST_REPEATED_LINES = 16
};

/* Where a picture repeats, this part of the trusty readings may differ through noise, and any other
 * length must make several times as many differ. */
static const double REPEAT_NOISE = 0.02;
static const double REPEAT_LEAD = 4;

/* The first pulse from `index` on that follows a vertical blanking, or their count. */
static size_t next_frame(const lvds_de_pulses *pulses, size_t index)
{
    while (index < pulses->count && lvds_pause_before(pulses, index) <= pulses->line)
        index++;
    return index;
}

/* A faulty transmitter's frame need not be whole lines, but only exact starts can show that. */
static size_t measure_frames(const lvds_de_pulses *pulses, bool exact)
{
    int64_t lengths[MOST_FRAMES];
    size_t count = 0;
    size_t first = next_frame(pulses, 0);
    for (size_t next; count < MOST_FRAMES && (next = next_frame(pulses, first + 1)) < pulses->count;
         first = next)
        lengths[count++] =
            (int64_t)(lvds_pulse_start(pulses, next) - lvds_pulse_start(pulses, first));
    if (count == 0)
        return 0;
    double length = (double)lvds_median_time(lengths, count);
    double whole = round(length / pulses->line) * pulses->line;
    /* Noise may have turned the first bit of one line. */
    bool confirmed = fabs(length - whole) > 2 || (count > 1 && lengths[0] == lengths[count - 1]);
    return (size_t)(exact && confirmed ? length : whole);
}

static size_t lines_between(const lvds_de_pulses *pulses, double from, double to)
{
    return (size_t)ceil(fmax(to - from, 0) / pulses->line);
}

static double part_that_differs(const lvds_readings *readings, bool undersampled, size_t lag,
                                size_t clocks)
{
    double compared = 0;
    double differ = 0;
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++) {
        const uint8_t *first = readings->trace[t];
        for (size_t bit = 0; first && bit < clocks * LVDS_SLOTS; bit++) {
            uint8_t later = first[bit + lag * LVDS_SLOTS];
            bool both =
                lvds_is_trusty(first[bit], undersampled) && lvds_is_trusty(later, undersampled);
            compared += both;
            differ += both && lvds_level_of(first[bit]) != lvds_level_of(later);
        }
    }
    return (differ + 1) / (compared + 1);
}

/* The one number of lines, from `least` on, after which the start of the take comes again; or 0. */
static size_t find_repeat(const lvds_readings *readings, bool undersampled, size_t line,
                          size_t least)
{
    double best = INFINITY;
    double second = INFINITY;
    size_t found = 0;
    for (size_t lines = least; (lines + FEWEST_REPEATED_LINES) * line <= readings->clocks;
         lines++) {
        size_t clocks = LVDS_MIN(readings->clocks - lines * line, MOST_REPEATED_LINES * line);
        double part = part_that_differs(readings, undersampled, lines * line, clocks);
        second = fmin(second, fmax(part, best));
        found = part < best ? lines : found;
        best = fmin(best, part);
    }
    return best < REPEAT_NOISE && isfinite(second) && REPEAT_LEAD * best < second ? found : 0;
}

/* Of a take in which just the pulse `first` follows a blanking. Gives lines, or 0. */
static size_t infer_lines(const lvds_readings *readings, const lvds_trace_info *info,
                          const lvds_de_pulses *pulses, size_t first, size_t height)
{
    double start = lvds_pulse_start(pulses, first);
    size_t after =
        lines_between(pulses, start, pulses->edges[2 * pulses->count - 1] - pulses->line / 8);
    if (lvds_pause_before(pulses, pulses->count) > pulses->line)
        height = after;
    if (first == 0)
        return height >= after ? LVDS_MAX(readings->clocks / (size_t)pulses->line, height + 1) : 0;
    size_t blank = (size_t)(lvds_pause_before(pulses, first) / pulses->line);
    size_t before = lines_between(pulses, 0, pulses->edges[2 * first - 1]);
    if (height >= after)
        return height + blank;
    return find_repeat(readings, info->undersampled, (size_t)pulses->line,
                       blank + LVDS_MAX(before, after));
}

lvds_status lvds_find_frame_period(lvds_context *context, const lvds_readings *readings,
                                   const lvds_trace_info *info, bool ended, size_t height,
                                   lvds_frame_period *period)
{
    lvds_de_pulses pulses = {0};
    lvds_status status = lvds_find_de_pulses(context, readings, info->undersampled, &pulses);
    size_t first = next_frame(&pulses, 0);
    *period = (lvds_frame_period){pulses.plane, (size_t)pulses.line};
    if (status == LVDS_OK && first < pulses.count) {
        period->start = (size_t)lvds_pulse_start(&pulses, first);
        period->frame = measure_frames(&pulses, !info->undersampled && !info->clockless);
        if (!period->frame && ended)
            period->frame = period->line * infer_lines(readings, info, &pulses, first, height);
    }
    free(pulses.edges);
    return status;
}
