/* Finding the levels of analog signals. */
#include "wire/receiver/slicer.h"

#include <math.h>
#include <stdlib.h>

enum {
    WINDOW = 1 << 15, /* rows that are judged together */
    MOST_SORTED = 1 << 13,
    BUSY_WINDOWS = 4, /* read once something moves, for lanes that start later */
    MOST_WINDOWS = 1 << 10
};

static const float LEAST_SWING = 0.02F;
/* Levels lie this many deviations apart in noise alone (2.4), and in a sine wave (3.8). */
static const float CLEAR_SEPARATION = 3.2F;

typedef struct window {
    lvds_probe *probe;
    const uint32_t *places;
    size_t count;
    double common;
    float volts[WINDOW];
} window;

lvds_status lvds_start_probes(lvds_context *context, const lvds_signals *signals,
                              const lvds_probe *probes, size_t count, uint32_t *places)
{
    /* Where each channel stands among those asked for, from 1. */
    uint32_t *turns =
        lvds_alloc(context, signals->info->channel_count + 4 * count + 1, sizeof *turns);
    if (!turns)
        return LVDS_ERROR_MEMORY;
    uint32_t *channels = turns + signals->info->channel_count;
    uint32_t *given = channels + 2 * count;
    uint32_t asked = 0;
    for (size_t leg = 0; leg < 2 * count; leg++) {
        uint32_t channel = leg % 2 ? probes[leg / 2].negative : probes[leg / 2].channel;
        if (channel != LVDS_NO_CHANNEL && !turns[channel]) {
            channels[asked++] = channel;
            turns[channel] = asked;
        }
        places[leg] = channel;
    }
    lvds_status status = signals->start(signals->self, channels, asked, given);
    for (size_t leg = 0; leg < 2 * count; leg++)
        if (places[leg] != LVDS_NO_CHANNEL)
            places[leg] = given[turns[places[leg]] - 1];
    free(turns);
    return status;
}

static int compare_floats(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* The standard deviation that the quartiles of sorted values suggest. */
static float deviation(const float *sorted, size_t count)
{
    return (sorted[count * 3 / 4] - sorted[count / 4]) / 1.35F;
}

/* Splits the values at the middle of their range, spikes aside, and takes each half's median. */
static lvds_swing judge(window *w, bool *busy)
{
    /* An uneven stride cannot fall in step with the clock. */
    size_t count = LVDS_MIN(w->count, MOST_SORTED);
    size_t stride = w->count / count;
    for (size_t i = 0; i < count; i++)
        w->volts[i] = w->volts[i * w->count / count + (i * i / 7) % stride];
    qsort(w->volts, count, sizeof *w->volts, compare_floats);
    float middle = (w->volts[count / 500] + w->volts[count - 1 - count / 500]) / 2;
    size_t lows = 1;
    while (lows < count && w->volts[lows] <= middle)
        lows++;
    size_t highs = count - lows;
    lvds_swing swing = {.low = w->volts[lows / 2], .noise = deviation(w->volts, lows)};
    swing.high = highs ? w->volts[lows + highs / 2] : swing.low;
    if (highs)
        swing.noise = (swing.noise + deviation(w->volts + lows, highs)) / 2;
    swing.common = (float)(w->common / (double)w->count);
    swing.clear = swing.high - swing.low > fmaxf(LEAST_SWING, CLEAR_SEPARATION * swing.noise);
    *busy |= swing.clear && LVDS_MIN(lows, highs) > count / 4;
    return swing;
}

/* Keeps the widest swing so far, and returns whether any probe spends its time at both levels. */
static bool close_windows(window *windows, size_t count)
{
    bool busy = false;
    for (window *w = windows; w < windows + count; w++) {
        if (w->count == 0)
            continue;
        lvds_swing swing = judge(w, &busy);
        lvds_swing *best = &w->probe->swing;
        if (best->assumed || swing.high - swing.low > 1.25F * (best->high - best->low))
            *best = swing;
        w->count = 0;
        w->common = 0;
    }
    return busy;
}

static void fill_window(window *w, const lvds_rows *rows, size_t first, size_t count)
{
    for (size_t row = first; row < first + count; row++) {
        float volts = lvds_probe_volts(rows, w->places, row);
        if (isnan(volts))
            continue;
        w->volts[w->count++] = volts;
        w->common += rows->analog[w->places[0]][row] - volts / 2;
    }
}

static lvds_status read_windows(const lvds_signals *signals, window *windows, size_t count,
                                unsigned left)
{
    size_t filled = 0;
    lvds_rows rows;
    lvds_status status = LVDS_OK;
    while (left && (status = signals->read(signals->self, &rows)) == LVDS_OK) {
        for (size_t first = 0; left && first < rows.count;) {
            size_t taken = LVDS_MIN(rows.count - first, WINDOW - filled);
            for (size_t i = 0; i < count; i++)
                fill_window(&windows[i], &rows, first, taken);
            first += taken;
            filled = (filled + taken) % WINDOW;
            if (filled == 0)
                left = (close_windows(windows, count) ? LVDS_MIN(left, BUSY_WINDOWS) : left) - 1;
        }
    }
    close_windows(windows, count);
    return status < 0 ? status : LVDS_OK;
}

lvds_status lvds_find_swings(lvds_context *context, const lvds_signals *signals, lvds_probe *probes,
                             size_t count)
{
    size_t analog = 0;
    bool logic = false;
    for (size_t i = 0; i < count; i++) {
        analog += lvds_probe_is_analog(&probes[i], signals->info);
        logic |= probes[i].channel != LVDS_NO_CHANNEL &&
                 !lvds_probe_is_analog(&probes[i], signals->info);
    }
    if (analog == 0)
        return LVDS_OK;
    window *windows = lvds_alloc(context, analog, sizeof *windows);
    uint32_t *places = lvds_alloc(context, 2 * count, sizeof *places);
    lvds_status status = LVDS_ERROR_MEMORY;
    if (windows && places)
        status = lvds_start_probes(context, signals, probes, count, places);
    if (status == LVDS_OK) {
        for (size_t i = 0, w = 0; i < count; i++) {
            if (!lvds_probe_is_analog(&probes[i], signals->info))
                continue;
            probes[i].swing = (lvds_swing){.assumed = true};
            windows[w].probe = &probes[i];
            windows[w++].places = places + 2 * i;
        }
        /* Beside logic, voltages that do not move are not worth waiting for. */
        status = read_windows(signals, windows, analog, logic ? BUSY_WINDOWS : MOST_WINDOWS);
    }
    free(windows);
    free(places);
    return status;
}

void lvds_borrow_swing(lvds_probe *probe, const lvds_probe *clock)
{
    lvds_swing *own = &probe->swing;
    float width = own->high - own->low;
    bool pair = probe->negative != LVDS_NO_CHANNEL;
    bool clock_pair = clock->negative != LVDS_NO_CHANNEL;
    /* A pair swings twice as far as one leg, and about 0 V. */
    float clock_width =
        (clock->swing.high - clock->swing.low) * (float)(1 + pair) / (float)(1 + clock_pair);
    float middle = pair         ? 0
                   : clock_pair ? clock->swing.common
                                : (clock->swing.low + clock->swing.high) / 2;
    /* A small but clean swing is a lane behind another probe or gain. */
    if (width > 0.3F * clock_width || (width > 0.08F * clock_width && width > 8 * own->noise))
        return;
    float rest = (own->low + own->high) / 2;
    own->low = rest > middle ? rest - clock_width : rest;
    own->high = own->low + clock_width;
    own->noise = clock->swing.noise;
    own->assumed = true;
}

lvds_slicer lvds_slicer_for(const lvds_swing *swing, double threshold)
{
    float width = swing->high - swing->low;
    return (lvds_slicer){.threshold = isnan(threshold) ? swing->low + width / 2 : (float)threshold,
                         .hysteresis = fminf(fmaxf(0.1F * width, 3 * swing->noise), 0.2F * width)};
}
