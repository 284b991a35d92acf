/* Finding the two levels of analog signals. They are judged only where some signal is lively, since
 * a transmitter that is off rests at a third level. */
#include <math.h>
#include <stdlib.h>

#include "wire/samples/slicer.h"

enum {
    WINDOW = 1 << 15, /* rows that are judged together */
    CHUNK = 1 << 9,   /* rows that are lively or not */
    CHUNKS = WINDOW / CHUNK,
    LIVELY_EDGES = 6,
    MOST_SORTED = 1 << 13,
    BUSY_WINDOWS = 4, /* read once something moves, for lanes that start later */
    MOST_WINDOWS = 1 << 10
};

static const float LEAST_SWING = 0.02F;
static const float LEAST_LIVELY_SWING = 0.06F;
/* Levels lie this many deviations apart in noise alone (2.4), and in a sine wave (3.8). */
static const float CLEAR_SEPARATION = 3.2F;

typedef struct volt_window {
    lvds_probe *probe;
    const uint32_t *places;
    uint64_t lively; /* a bit for each chunk */
    double commons[CHUNKS];
    float volts[WINDOW];
} volt_window;

typedef struct window_set {
    volt_window *windows;
    size_t count;
    size_t rows; /* in each so far */
    bool was_lively;
} window_set;

/* Whether the values go to and fro, and keep to the ends of their range as noise does not. */
static bool is_lively(const float *volts, size_t count)
{
    float least = INFINITY;
    float most = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        least = volts[i] < least ? volts[i] : least;
        most = volts[i] > most ? volts[i] : most;
    }
    if (!(most - least > LEAST_LIVELY_SWING))
        return false;
    size_t edges = 0;
    size_t outer = 0;
    int level = 0;
    for (size_t i = 0; i < count; i++) {
        int side = (volts[i] > most - 0.35F * (most - least)) -
                   (volts[i] < least + 0.35F * (most - least));
        edges += side * level < 0;
        outer += side != 0;
        level = side ? side : level;
    }
    return edges >= LIVELY_EDGES && 10 * outer > 7 * count;
}

/* The chunks in which any signal is lively, less those beside a start or a stop if some are left.
 */
static uint64_t find_lively(window_set *set)
{
    uint64_t any = 0;
    for (volt_window *w = set->windows; w < set->windows + set->count; w++) {
        w->lively = 0;
        for (size_t row = 0; row < set->rows; row += CHUNK)
            w->lively |= (uint64_t)is_lively(w->volts + row, LVDS_MIN(set->rows - row, CHUNK))
                         << row / CHUNK;
        any |= w->lively;
    }
    uint64_t inner = any & ~(~any << 1) & ~(~any >> 1);
    return inner ? inner : any;
}

/* Moves the values of those chunks to the front, and gives how many they are. */
static size_t keep_chunks(volt_window *w, size_t rows, uint64_t chunks, double *common)
{
    size_t kept = 0;
    for (size_t row = 0; row < rows; row++) {
        if (!(chunks >> row / CHUNK & 1))
            continue;
        *common += row % CHUNK ? 0 : w->commons[row / CHUNK];
        w->volts[kept] = w->volts[row];
        kept += isnan(w->volts[row]) ? 0U : 1U;
    }
    return kept;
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
static lvds_swing judge(float *volts, size_t all, bool *balanced)
{
    /* An uneven stride cannot fall in step with the clock. */
    size_t count = LVDS_MIN(all, MOST_SORTED);
    size_t stride = all / count;
    for (size_t i = 0; i < count; i++)
        volts[i] = volts[i * all / count + (i * i / 7) % stride];
    qsort(volts, count, sizeof *volts, compare_floats);
    float middle = (volts[count / 500] + volts[count - 1 - count / 500]) / 2;
    size_t lows = 1;
    while (lows < count && volts[lows] <= middle)
        lows++;
    size_t highs = count - lows;
    lvds_swing swing = {.low = volts[lows / 2], .noise = deviation(volts, lows)};
    swing.high = highs ? volts[lows + highs / 2] : swing.low;
    if (highs)
        swing.noise = (swing.noise + deviation(volts + lows, highs)) / 2;
    swing.clear = swing.high - swing.low > fmaxf(LEAST_SWING, CLEAR_SEPARATION * swing.noise);
    *balanced = LVDS_MIN(lows, highs) > count / 4;
    return swing;
}

/* Keeps the widest swing so far, and returns whether the probe spends its time at both levels. */
static bool close_window(volt_window *w, size_t rows, uint64_t chunks)
{
    double common = 0;
    bool balanced = false;
    size_t count = keep_chunks(w, rows, chunks, &common);
    if (count == 0)
        return false;
    lvds_swing swing = judge(w->volts, count, &balanced);
    swing.common = (float)(common / (double)count);
    swing.wanders = w->lively && swing.high - swing.low < 2 * CLEAR_SEPARATION * swing.noise;
    swing.clear |= swing.wanders;
    lvds_swing *best = &w->probe->swing;
    if (best->assumed || swing.high - swing.low > 1.25F * (best->high - best->low))
        *best = swing;
    return swing.clear && balanced;
}

/* Returns whether any probe is busy. Lively windows overrule all others. */
static bool close_windows(window_set *set)
{
    uint64_t lively = find_lively(set);
    uint64_t chunks = lively || set->was_lively ? lively : UINT64_MAX;
    size_t busy = 0;
    for (volt_window *w = set->windows; w < set->windows + set->count; w++) {
        w->probe->swing.assumed |= lively && !set->was_lively;
        busy += close_window(w, set->rows, chunks);
    }
    set->was_lively |= lively != 0;
    set->rows = 0;
    return busy && lively;
}

static void fill_window(volt_window *w, size_t at, const lvds_rows *rows, size_t first,
                        size_t count)
{
    for (size_t row = first; row < first + count; row++, at++) {
        float volts = w->volts[at] = lvds_probe_volts(rows, w->places, row);
        double *common = &w->commons[at / CHUNK];
        *common = (at % CHUNK ? *common : 0) +
                  (isnan(volts) ? 0 : rows->analog[w->places[0]][row] - volts / 2);
    }
}

static lvds_status read_windows(const lvds_signals *signals, window_set *set, unsigned left)
{
    lvds_rows rows;
    lvds_status status = LVDS_OK;
    while (left && (status = signals->read(signals->self, &rows)) == LVDS_OK) {
        for (size_t first = 0; left && first < rows.count;) {
            size_t taken = LVDS_MIN(rows.count - first, WINDOW - set->rows);
            for (size_t i = 0; i < set->count; i++)
                fill_window(&set->windows[i], set->rows, &rows, first, taken);
            first += taken;
            set->rows += taken;
            if (set->rows == WINDOW)
                left = (close_windows(set) ? LVDS_MIN(left, BUSY_WINDOWS) : left) - 1;
        }
    }
    close_windows(set);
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
    volt_window *windows = lvds_alloc(context, analog, sizeof *windows);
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
        status = read_windows(signals, &(window_set){windows, analog},
                              logic ? BUSY_WINDOWS : MOST_WINDOWS);
    }
    free(windows);
    free(places);
    return status;
}
