/* Smoothing the CDR loop's measurements. Each span's time comes from a parabola through its
 * neighbours on both sides, which follows spread spectrum exactly but for its corners, and needs
 * no time to settle at the start of a capture. */
#include "wire/recover/recovered_clock.h"

#include <math.h>
#include <string.h>

#include <lvds/mode.h>

#define MIDDLES(recovered) ((recovered)->padded_middles + LVDS_WIDEST_FIT)

/* Around the middle of `count` values. */
typedef struct parabola {
    double centre;
    double mean;
    double slope;
    double curve;
    double spread;
} parabola;

static parabola fit_parabola(const double *values, size_t first, size_t count, double period)
{
    double n = (double)count;
    parabola p = {.centre = (double)first + (n - 1) / 2, .spread = (n * n - 1) / 12};
    for (size_t i = first; i < first + count; i++) {
        double u = (double)i - p.centre;
        double value = values[i] - values[first];
        p.mean += value / n;
        p.slope += value * u;
        p.curve += value * (u * u - p.spread);
    }
    p.mean += values[first];
    p.slope = count > 1 ? p.slope / (n * p.spread) : period * LVDS_SPAN_CLOCKS;
    p.curve = count > 4 ? p.curve * 180 / (n * (n * n - 1) * (n * n - 4)) : 0;
    return p;
}

static double parabola_at(const parabola *p, ptrdiff_t index)
{
    double u = (double)index - p->centre;
    return p->mean + p->slope * u + p->curve * (u * u - p->spread);
}

/* The middles of `count` spans from `first` on, which may lie beyond those that were measured. */
static void smooth(const lvds_recovered_clock *recovered, ptrdiff_t first, ptrdiff_t count,
                   double *restrict out)
{
    const double *middles = MIDDLES(recovered);
    ptrdiff_t reach = (ptrdiff_t)recovered->reach;
    ptrdiff_t from = LVDS_MAX(first, reach);
    ptrdiff_t to = LVDS_MAX(from, LVDS_MIN(first + count, (ptrdiff_t)recovered->count - reach));
    size_t width = LVDS_MIN(2 * recovered->reach + 1, recovered->count);
    parabola head = fit_parabola(middles, 0, width, recovered->cdr.period);
    parabola tail = fit_parabola(middles, recovered->count - width, width, recovered->cdr.period);
    for (ptrdiff_t i = first; i < LVDS_MIN(from, first + count); i++)
        out[i - first] = parabola_at(&head, i);
    for (ptrdiff_t i = to; i < first + count; i++)
        out[i - first] = parabola_at(&tail, i);
    /* Savitzky and Golay's weights, with zeroes beyond the reach so that the loop is a fixed one.
     */
    double m = (double)reach;
    double weights[LVDS_WIDEST_FIT + 1] = {0};
    for (ptrdiff_t k = 0; k <= reach; k++)
        weights[k] =
            (9 * m * m + 9 * m - 3 - 15 * (double)(k * k)) / ((2 * m + 3) * (4 * m * m - 1));
    if (from < to)
        recovered->cdr.waves->kernels.smooth_values(middles + from, (size_t)(to - from), weights,
                                                    out + (from - first));
}

void lvds_recovered_clock_init(lvds_recovered_clock *recovered, lvds_waves *waves,
                               const lvds_clock_model *model)
{
    *recovered = (lvds_recovered_clock){.cdr = {.waves = waves, .model = *model}};
    /* Slight distortion comes of a threshold and moves both edges. A clock with another duty cycle
     * altogether was made that way, and receivers go by its rise. */
    double low = model->low * LVDS_SLOTS;
    double sample_period = model->sample_period / model->period * LVDS_SLOTS;
    double distortion = 0.4 + fmax(sample_period - 0.25, model->low_error * LVDS_SLOTS);
    recovered->rise_slot = fabs(low - 3) > distortion ? 5 : 3.5 + low / 2;
    recovered->fall_slot = recovered->rise_slot - low;
    /* As wide as keeps the corners of a 2 % spread at 200 kHz within a fortieth of a bit. */
    double hz = 1 / (model->period * lvds_waves_unit(waves));
    double reach = isnan(hz) ? 5 : sqrt(hz / 1.5e6);
    recovered->reach = (size_t)fmin(fmax(reach, 3), LVDS_WIDEST_FIT);
}

static void report_relock(lvds_recovered_clock *recovered, bool new_segment)
{
    const lvds_cdr *cdr = &recovered->cdr;
    const lvds_waves *waves = cdr->waves;
    const char *capture = waves->signals->info->name;
    lvds_number_text lost = lvds_waves_when(waves, recovered->reached);
    lvds_number_text found = lvds_waves_when(waves, cdr->origin);
    double change = recovered->period / cdr->period;
    if (new_segment)
        lvds_warn_repeated(waves->context, &recovered->warnings,
                           "%s: the recording has a gap after %s; relocked at %s", capture,
                           lost.text, found.text);
    else if (fabs(change - 1) > 0.05)
        lvds_warn_repeated(
            waves->context, &recovered->warnings,
            "%s: the clock %s was lost at %s; relocked at %s, at %s times its former rate", capture,
            cdr->model.name, lost.text, found.text, lvds_decimal(change, 3).text);
    else
        lvds_warn_repeated(waves->context, &recovered->warnings,
                           "%s: the clock %s stopped or jumped at %s; relocked at %s", capture,
                           cdr->model.name, lost.text, found.text);
}

/* Locks for at least one span. */
static lvds_status lock(lvds_recovered_clock *recovered)
{
    lvds_cdr *cdr = &recovered->cdr;
    lvds_waves *waves = cdr->waves;
    bool new_segment = false;
    recovered->count = recovered->used = 0;
    while (recovered->count == 0) {
        LVDS_TRY(lvds_cdr_acquire(cdr));
        if (cdr->locked) {
            LVDS_TRY(lvds_cdr_follow(cdr, MIDDLES(recovered), &recovered->count, 1));
            continue;
        }
        double idle = (double)(waves->end - recovered->reached);
        if (recovered->locks && !new_segment && idle > LVDS_FIT_EDGES * recovered->period)
            lvds_note(waves->context, "%s: the clock %s stopped at %s and did not return",
                      waves->signals->info->name, cdr->model.name,
                      lvds_waves_when(waves, recovered->reached).text);
        if (waves->finished)
            return LVDS_END;
        lvds_waves_next_segment(waves);
        cdr->resume = 0;
        new_segment = true;
    }
    if (recovered->locks++)
        report_relock(recovered, new_segment);
    return LVDS_OK;
}

/* A step of phase that is too small to break the lock may still spoil the symbols beside it. */
static void check_steadiness(lvds_recovered_clock *recovered, const lvds_batch *batch,
                             const double *smoothed)
{
    const lvds_cdr *cdr = &recovered->cdr;
    double limit = 0.3 * batch->bit + 0.4 * cdr->model.sample_period;
    for (size_t s = 0; s < batch->clocks / LVDS_SPAN_CLOCKS; s++) {
        if (fabs(MIDDLES(recovered)[recovered->used + s] - smoothed[s]) <= limit)
            continue;
        lvds_warn_repeated(cdr->waves->context, &recovered->warnings,
                           "%s: the clock %s is unsteady near %s; symbols there may be wrong",
                           cdr->waves->signals->info->name, cdr->model.name,
                           lvds_waves_when(cdr->waves, batch->origin + (int64_t)smoothed[s]).text);
        return;
    }
}

static void fill_batch(lvds_recovered_clock *recovered, lvds_batch *batch)
{
    const lvds_cdr *cdr = &recovered->cdr;
    size_t measured = recovered->count - recovered->used;
    batch->origin = cdr->origin;
    batch->last = !cdr->locked;
    batch->spans = batch->last ? measured + (cdr->tail > 0) : LVDS_BATCH_SPANS + LVDS_SPANS_AHEAD;
    batch->clocks =
        batch->last ? measured * LVDS_SPAN_CLOCKS + cdr->tail : LVDS_BATCH_SPANS * LVDS_SPAN_CLOCKS;
    double middles[LVDS_MOST_SPANS + 3] = {0};
    smooth(recovered, (ptrdiff_t)recovered->used - 1, (ptrdiff_t)batch->spans + 3, middles);
    double reference =
        (LVDS_SPAN_BITS - LVDS_SLOTS + recovered->fall_slot + recovered->rise_slot) / 2;
    for (size_t s = 0; s <= batch->spans; s++) {
        batch->step[s] = (middles[s + 2] - middles[s]) * (0.5 / LVDS_SPAN_BITS);
        batch->start[s] = middles[s + 1] - reference * batch->step[s];
    }
    batch->bit = lvds_batch_time(batch, batch->clocks) - batch->start[0];
    batch->bit /= (double)(batch->clocks * LVDS_SLOTS);
    check_steadiness(recovered, batch, middles + 1);
}

lvds_status lvds_recovered_clock_next(lvds_recovered_clock *recovered, lvds_batch *batch)
{
    lvds_cdr *cdr = &recovered->cdr;
    batch->first = !cdr->locked;
    if (batch->first)
        LVDS_TRY(lock(recovered));
    else
        lvds_waves_drop(cdr->waves,
                        recovered->reached - (int64_t)(LVDS_CONTEXT_CLOCKS * recovered->period));
    size_t wanted = recovered->used + LVDS_BATCH_SPANS + LVDS_SPANS_AHEAD + recovered->reach + 2;
    LVDS_TRY(lvds_cdr_follow(cdr, MIDDLES(recovered), &recovered->count, wanted));
    fill_batch(recovered, batch);

    double margin = LVDS_CONTEXT_CLOCKS * LVDS_SLOTS * batch->bit;
    if (batch->first)
        lvds_waves_drop(cdr->waves, lvds_batch_tick(batch, 0, -margin));
    recovered->reached = lvds_batch_tick(batch, batch->clocks, 0);
    recovered->period = batch->bit * LVDS_SLOTS;
    if (!batch->last) {
        size_t gone = recovered->used + LVDS_BATCH_SPANS - (2 * recovered->reach + 1);
        recovered->count -= gone;
        recovered->used = 2 * recovered->reach + 1;
        memmove(MIDDLES(recovered), MIDDLES(recovered) + gone, recovered->count * sizeof(double));
    }
    return lvds_waves_reach(cdr->waves,
                            lvds_batch_tick(batch, batch->spans * LVDS_SPAN_CLOCKS, margin));
}
