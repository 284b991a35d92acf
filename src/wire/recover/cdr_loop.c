/* A second-order loop that is updated once a span. It only counts cycles and rejects stray edges:
 * the recovered clock smooths what it measures, without a loop's lag. */
#include "wire/recover/cdr_loop.h"

#include <math.h>

#include <lvds/mode.h>

enum {
    SPAN_EDGES = 2 * LVDS_SPAN_CLOCKS,
    MOST_STRAYS = 12, /* in one span; more is noise and not a clock */
    SLOWEST = 16      /* times the surveyed period; it bounds the window */
};

/* Wide, so that spread spectrum on a slow clock leaves a lag far below a bit. */
static const double PHASE_GAIN = 0.8;
static const double PERIOD_GAIN = 0.45;

/* One frame is read from longer samples than this only if they are locked to the bits. */
static const double LOCKED_SAMPLE_BITS = 0.96;
static const double JITTER_BITS = 0.5;
/* By which part of a period the low time may differ from the surveyed one, sampling aside. */
static const double DUTY_TOLERANCE = 0.12;

static const lvds_wave *wave_of(const lvds_cdr *cdr)
{
    return &cdr->waves->wave[cdr->model.wave];
}

static bool rises(const lvds_cdr *cdr, size_t edge)
{
    return lvds_wave_level(wave_of(cdr), edge) == cdr->model.inverted;
}

/* How far an edge may stray. Sampling moves it by half an interval, and the loop by as much again.
 * Where the sampling is locked at one sample a bit, any step is a slipped bit. */
static double tolerance(const lvds_cdr *cdr)
{
    double bit = cdr->period / LVDS_SLOTS;
    double sample = cdr->model.sample_period;
    if (sample > LOCKED_SAMPLE_BITS * bit && !cdr->model.undersampled)
        return bit / 2 - JITTER_BITS * bit / 10;
    return fmin(fmax(bit, sample + JITTER_BITS * bit), LVDS_SLOTS * bit * 0.4);
}

static bool try_lock(lvds_cdr *cdr, size_t at, size_t count)
{
    const int64_t *times = wave_of(cdr)->times + at;
    lvds_clock_fit fit;
    if (!lvds_fit_clock((lvds_edges){times, count, !rises(cdr, at)}, cdr->model.sample_period,
                        &fit) ||
        fit.period > SLOWEST * cdr->model.period ||
        fit.period < (cdr->model.undersampled ? cdr->model.period / 2 : LVDS_SLOTS - 0.1))
        return false;
    if (fabs(fit.low / fit.period - cdr->model.low) >
        fmax(DUTY_TOLERANCE, cdr->model.sample_period / fit.period))
        return false;
    cdr->locked = true;
    cdr->origin = cdr->resume = times[fit.first];
    cdr->period = fit.period;
    cdr->middle = fit.middle + fit.period * (LVDS_SPAN_CLOCKS - 1) / 2;
    cdr->tail = 0;
    return true;
}

lvds_status lvds_cdr_acquire(lvds_cdr *cdr)
{
    lvds_waves *waves = cdr->waves;
    const lvds_wave *wave = wave_of(cdr);
    int64_t longest = (int64_t)(SLOWEST * cdr->model.period) + 1;
    for (;;) {
        size_t at = lvds_wave_find(wave, cdr->resume);
        for (; at < wave->count; at++) {
            int64_t limit = wave->times[at] + longest * (LVDS_FIT_EDGES / 2 + 1);
            size_t count = 0;
            while (count < LVDS_FIT_EDGES && at + count < wave->count &&
                   wave->times[at + count] < LVDS_MIN(limit, waves->horizon))
                count++;
            if (count < LVDS_FIT_EDGES && waves->horizon < limit && !waves->ended)
                break;
            if (try_lock(cdr, at, count))
                return LVDS_OK;
            cdr->resume = wave->times[at] + 1;
        }
        if (waves->ended)
            return LVDS_OK;
        int64_t needed =
            at < wave->count ? LVDS_MIN(wave->times[at], waves->horizon) : waves->horizon;
        lvds_waves_drop(waves, needed - longest);
        LVDS_TRY(lvds_waves_advance(waves));
    }
}

/* When edge `index` of the next span is due; even ones fall. It may lie outside the span. */
static double due(const lvds_cdr *cdr, int index)
{
    double cycle = floor(index / 2.0) - (LVDS_SPAN_CLOCKS - 1) / 2.0;
    return cdr->middle + cdr->period * (cycle + (index % 2 ? 0.5 : -0.5) * cdr->model.low);
}

typedef struct match {
    bool found;
    double error;
    size_t next;     /* the first edge that is too late for this one */
    unsigned strays; /* edges near neither this one nor the one before */
} match;

static match match_edge(const lvds_cdr *cdr, size_t at, int index)
{
    const lvds_wave *wave = wave_of(cdr);
    double time = due(cdr, index);
    double before = due(cdr, index - 1);
    double limit = tolerance(cdr);
    match best = {.error = limit};
    for (; at < wave->count; at++) {
        double seen = (double)(wave->times[at] - cdr->origin);
        /* Under one sample a bit, the next edge's range overlaps this one's. */
        if (seen - time > limit || (best.found && due(cdr, index + 1) - seen <= limit))
            break;
        best.strays += seen - time < -limit && seen - before > limit;
        if (rises(cdr, at) == index % 2 && fabs(seen - time) <= fabs(best.error)) {
            best.found = true;
            best.error = seen - time;
        }
    }
    best.next = at;
    best.error = best.found ? best.error : 0;
    return best;
}

/* The careful way through a span. A missing edge is bridged if the next cycle is on time. Returns
 * whether the span is whole, and in `error` how late it is. */
static bool match_span(lvds_cdr *cdr, size_t *at, double *error)
{
    unsigned strays = 0;
    unsigned found = 0;
    double sum = 0;
    int first_fault = -1;
    size_t next = *at;
    for (int index = 0; index < SPAN_EDGES; index++) {
        match edge = match_edge(cdr, next, index);
        strays += edge.strays;
        if (strays > MOST_STRAYS || (!edge.found && !(match_edge(cdr, next, index + 2).found &&
                                                      match_edge(cdr, next, index + 3).found))) {
            cdr->tail = (unsigned)index / 2;
            return false;
        }
        if (first_fault < 0 && (!edge.found || edge.strays))
            first_fault = index;
        found += edge.found;
        sum += edge.error;
        next = edge.next;
        if (index % 2)
            *at = next;
    }
    if (first_fault >= 0) {
        lvds_waves *waves = cdr->waves;
        cdr->glitches++;
        cdr->latest_glitch = cdr->origin + (int64_t)due(cdr, first_fault);
        if (!cdr->model.expects_noise)
            lvds_warn_repeated(waves->context, &cdr->warnings,
                               "%s: the clock %s has a glitch near %s; it was bridged",
                               waves->signals->info->name, cdr->model.name,
                               lvds_waves_when(waves, cdr->latest_glitch).text);
    }
    *error = sum / LVDS_MAX(found, 1);
    return true;
}

/* The widths that a span's low and high times may have for the quick way. */
typedef struct widths {
    int64_t least[2];
    uint64_t range;
    double limit; /* for the whole span */
} widths;

static widths usual_widths(const lvds_cdr *cdr)
{
    double low = cdr->period * cdr->model.low;
    double limit = tolerance(cdr);
    return (widths){{(int64_t)ceil(low - limit), (int64_t)ceil(cdr->period - low - limit)},
                    (uint64_t)fmax(2 * limit - 1, 0),
                    limit};
}

/* The mean time of a span's edges, or NaN if any pulse is not as usual. */
static double plain_middle(const int64_t *times, int64_t origin, const widths *usual)
{
    /* The sum may wrap; what is left after taking the first edge out does not. */
    uint64_t sum = (uint64_t)times[0];
    for (int i = 1; i < SPAN_EDGES; i++) {
        if ((uint64_t)(times[i] - times[i - 1] - usual->least[(i - 1) % 2]) > usual->range)
            return NAN;
        sum += (uint64_t)times[i];
    }
    return (double)(times[0] - origin) +
           (double)(int64_t)(sum - SPAN_EDGES * (uint64_t)times[0]) / SPAN_EDGES;
}

static double update(lvds_cdr *cdr, double error)
{
    double measured = cdr->middle + error;
    cdr->middle = cdr->middle + cdr->period * LVDS_SPAN_CLOCKS + error * (PHASE_GAIN + PERIOD_GAIN);
    cdr->period += error * (PERIOD_GAIN / LVDS_SPAN_CLOCKS);
    return measured;
}

/* The quick way, for as long as the spans at hand are as usual. The latest edge is left alone,
 * since another at the same time may yet cancel it. Returns the next edge. */
static size_t follow_plainly(lvds_cdr *cdr, size_t at, const widths *usual, double *middles,
                             size_t *count, size_t most)
{
    const lvds_wave *wave = wave_of(cdr);
    size_t end = wave->count + (wave->count && wave->times[wave->count - 1] < cdr->waves->horizon);
    lvds_cdr loop = *cdr;
    size_t done = *count;
    for (end = rises(cdr, at) ? 0 : end; done < most && at + SPAN_EDGES < end; at += SPAN_EDGES) {
        double error = plain_middle(wave->times + at, loop.origin, usual) - loop.middle;
        if (!(fabs(error) <= usual->limit))
            break;
        middles[done++] = update(&loop, error);
    }
    cdr->middle = loop.middle;
    cdr->period = loop.period;
    *count = done;
    return at;
}

lvds_status lvds_cdr_follow(lvds_cdr *cdr, double *middles, size_t *count, size_t most)
{
    const lvds_wave *wave = wave_of(cdr);
    widths usual = usual_widths(cdr);
    double period = cdr->period;
    size_t at = lvds_wave_find(wave, cdr->resume);
    while (cdr->locked && *count < most) {
        LVDS_TRY(lvds_waves_reach(cdr->waves, cdr->origin + (int64_t)due(cdr, 2 * SPAN_EDGES)));
        size_t before = *count;
        at = follow_plainly(cdr, at, &usual, middles, count, most);
        if (*count > before)
            continue;
        double error = 0;
        cdr->locked = fabs(cdr->period - period) < period / 4 &&
                      period < 2 * SLOWEST * cdr->model.period && match_span(cdr, &at, &error);
        if (cdr->locked)
            middles[(*count)++] = update(cdr, error);
    }
    cdr->resume = LVDS_MAX(at ? wave->times[at - 1] : 0, cdr->resume) + 1;
    return LVDS_OK;
}
