/* Each span's likelihood is tabulated, and then stands in the smoother as a normal measurement that
 * has the same effect near the current estimate (expectation propagation). How stiff the smoother
 * is, which is the bandwidth of the CDR, is chosen by the likelihood too. */
#include "wire/recover/phase_correction.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    BINS = LVDS_COST_BINS,
    STEPS_A_NAT = LVDS_COST_STEPS_A_NAT,
    AT_ONCE = 512, /* edges */
    WIDEST_PERIOD_BITS = 4,
    TABLE_ROWS = WIDEST_PERIOD_BITS * BINS,
    SPAN_POSITIONS = LVDS_SPAN_BITS * LVDS_ONE_BIT,
    SLIP_SPANS = 3 /* without an edge; in fewer, no spread spectrum can miscount a bit */
};

/* One edge counts for no more than this, since it may be a glitch. */
static const float MOST_EDGE_NATS = 7;
/* How far the estimate may be off: at first, and after one pass. What the clock lane has placed is
 * not given up for a likelihood that repeats with every bit. */
static const double FIRST_PRIOR_BITS[] = {
    [LVDS_BY_CLOCK] = 0.25, [LVDS_BY_ALL] = 0.1, [LVDS_BY_LANES] = 0.25};
static const double SECOND_PRIOR_BITS = 0.06;
/* Of a span without edges. It keeps the smoother's equations solvable. */
static const double LEAST_PRECISION = 1;
/* From one that follows 2 % at 200 kHz on a 25 MHz clock to one that averages 300 clocks either
 * way, beyond which doubles lose the measurements. Each averages 1.65 times as long as the one
 * before. */
static const double STIFFNESSES[] = {1e3, 2e4, 4e5, 8e6, 1.6e8, 3e9, 6e10, 1e12};
/* What a degree of freedom must gain. Noise alone gains half a nat. */
static const double FREEDOM_NATS = 1.5;
/* Near a whole number of samples a clock, the clock lane's rounding is a slow sawtooth. Following
 * that gains up to 5 nats, and following spread spectrum far more. */
static const double CLOCK_FREEDOM_NATS = 8;

void lvds_correction_clear(lvds_phase_correction *correction, const lvds_batch *batch)
{
    memset(correction->costs, 0, (batch->spans + 1) * sizeof *correction->costs);
    memset(correction->has_edges, 0, sizeof correction->has_edges);
}

/* Entry i is the cost of an edge (i - TABLE_ROWS / 2 - BINS / 2) / BINS of a bit from its place. */
static void tabulate_costs(const lvds_eye *eye, const lvds_edge_shapes *shapes, uint16_t *table)
{
    float costs[LVDS_DISTANCES + 1] = {0};
    float best = shapes->log_density[0][eye->shape];
    for (size_t i = 0; i < LVDS_DISTANCES; i++)
        costs[i] = LVDS_MAX(LVDS_MIN(best - shapes->log_density[i][eye->shape], MOST_EDGE_NATS), 0);
    int period = (int)shapes->period_bits;
    for (int i = 0; i <= TABLE_ROWS / 2 + BINS / 2; i++) {
        int bins = period == 1 ? i % BINS : LVDS_MIN(i, period * BINS / 2);
        bins = LVDS_MIN(bins, period * BINS - bins);
        float part = (float)(bins % period) / (float)period;
        float cost = (1 - part) * costs[bins / period] + part * costs[bins / period + 1];
        uint16_t *middle = table + TABLE_ROWS / 2 + BINS / 2;
        middle[i] = middle[-i] = (uint16_t)(cost * STEPS_A_NAT + 0.5F);
    }
}

/* Without `residues`, each edge belongs to the nearest boundary. */
static void add_edges(lvds_phase_correction *correction, const lvds_eye *eye,
                      const lvds_edge_shapes *shapes, lvds_positions edges, const int32_t *residues)
{
    enum { STEP = LVDS_ONE_BIT / BINS, HALF = TABLE_ROWS / 2 };
    uint16_t table[TABLE_ROWS + BINS + 1];
    tabulate_costs(eye, shapes, table);
    const int32_t offsets[] = {lvds_eye_offset(eye, !edges.level),
                               lvds_eye_offset(eye, edges.level)};
    for (size_t first = 0; first < edges.count; first += AT_ONCE) {
        uint16_t rows[AT_ONCE];
        uint16_t spans[AT_ONCE];
        size_t count = LVDS_MIN(edges.count - first, AT_ONCE);
        for (size_t i = 0; i < count; i++) {
            int32_t late = residues ? residues[first + i] - offsets[i % 2]
                                    : lvds_residue(edges.at[first + i] - offsets[i % 2]);
            int32_t row = (HALF * STEP + STEP / 2 - late) / STEP;
            rows[i] = (uint16_t)LVDS_MIN(LVDS_MAX(row, 0), TABLE_ROWS);
            spans[i] = (uint16_t)LVDS_MIN(LVDS_MAX(edges.at[first + i], 0) / SPAN_POSITIONS,
                                          LVDS_MOST_SPANS);
            correction->has_edges[spans[i]] = true;
        }
        correction->kernels->add_costs(table, rows, spans, count, correction->costs);
    }
}

void lvds_correction_add_lane(lvds_phase_correction *correction, const lvds_eye *eye,
                              const lvds_edge_shapes *shapes, lvds_positions edges)
{
    add_edges(correction, eye, shapes, edges, NULL);
}

void lvds_correction_add_clock(lvds_phase_correction *correction, const lvds_eye *eye,
                               const lvds_edge_shapes *shapes, lvds_positions edges,
                               const int32_t *residues)
{
    add_edges(correction, eye, shapes, edges, residues);
}

/* 2 to the power of -x, for x from 0 to 100, within a few parts in a thousand. */
static float negative_exp2(float x)
{
    float shifted = 127 - x;
    int32_t whole = (int32_t)shifted;
    float part = shifted - (float)whole;
    int32_t bits = whole << 23;
    float power;
    memcpy(&power, &bits, sizeof power);
    return power * (1 + part * (0.6565F + 0.3435F * part));
}

typedef struct measurement {
    double shift_bits;
    double precision;
} measurement;

/* The normal measurement that turns the prior into the same mean and variance as the span's own
 * likelihood does. */
static measurement measure_span(const lvds_costs *costs, double expected_bits, double prior_bits)
{
    enum { LANES = 8, FAR = 100 };
    const float centre = (float)(expected_bits * BINS) + BINS / 2.0F;
    const float pull = (float)(M_LOG2E / (2 * prior_bits * prior_bits * BINS * BINS));
    float losses[BINS];
    int32_t least = INT32_MAX;
    for (int bin = 0; bin < BINS; bin++) {
        float away = (float)bin - centre;
        losses[bin] = (float)costs->at[bin] * (float)(M_LOG2E / STEPS_A_NAT) + pull * away * away;
        least = LVDS_MIN(least, (int32_t)losses[bin]);
    }
    float weights[BINS];
    for (int bin = 0; bin < BINS; bin++)
        weights[bin] = negative_exp2(LVDS_MIN(losses[bin] - (float)least, (float)FAR));
    float moments[3][LANES] = {0};
    for (int first = 0; first < BINS; first += LANES) {
        for (int lane = 0; lane < LANES; lane++) {
            float away = (float)(first + lane) - centre;
            moments[0][lane] += weights[first + lane];
            moments[1][lane] += weights[first + lane] * away;
            moments[2][lane] += weights[first + lane] * away * away;
        }
    }
    double sums[3] = {0};
    for (int lane = 0; lane < LANES; lane++)
        for (int power = 0; power < 3; power++)
            sums[power] += moments[power][lane];
    double mean = sums[1] / sums[0];
    /* A bin's own width, and the curve of the phase within a span, limit what one span can say. */
    double variance = (sums[2] / sums[0] - mean * mean + 0.25) / (BINS * BINS);
    /* Edges that pull without narrowing anything count as much as the prior does. */
    double precision = fmax(1 / variance - 1 / (prior_bits * prior_bits), 1 / (4 * variance));
    return (measurement){expected_bits + mean / BINS / (variance * precision), precision};
}

/* The smoother's view of a batch: the remembered spans, then its own and one more. Phases are in
 * bits, against a steady clock that starts with the batch. */
typedef struct fit {
    lvds_series series;
    size_t first; /* the batch's span 0 */
    double present[LVDS_MOST_SPANS + 2];
    double phases[LVDS_MOST_SMOOTHED];
    double nats;
    double freedom_nats;
} fit;

static double phase_of(const lvds_batch *batch, double middle, ptrdiff_t span)
{
    return (middle - batch->start[0]) / batch->bit - (double)span * LVDS_SPAN_BITS;
}

static double middle_of(const lvds_batch *batch, double phase, ptrdiff_t span)
{
    return batch->start[0] + (phase + (double)span * LVDS_SPAN_BITS) * batch->bit;
}

static void set_up(const lvds_phase_correction *correction, const lvds_batch *batch, bool may_slip,
                   fit *f)
{
    f->first = correction->remembered;
    f->series.count = f->first + batch->spans + 1;
    for (size_t i = 0; i < f->first; i++) {
        f->series.value[i] =
            phase_of(batch, correction->middles[i], (ptrdiff_t)i - (ptrdiff_t)f->first);
        f->series.precision[i] = correction->precisions[i];
        f->series.breaks[i] = correction->breaks[i];
    }
    size_t idle = 0;
    while (idle < f->first && correction->precisions[f->first - 1 - idle] == LEAST_PRECISION)
        idle++;
    for (size_t s = 0; s <= batch->spans; s++) {
        double middle = batch->start[s] + batch->step[s] * LVDS_SPAN_BITS / 2;
        f->present[s] = f->phases[f->first + s] = phase_of(batch, middle, (ptrdiff_t)s);
        idle = correction->has_edges[s] ? 0 : idle + 1;
        f->series.breaks[f->first + s] = may_slip && idle >= SLIP_SPANS;
    }
}

static void measure_spans(const lvds_phase_correction *correction, const lvds_batch *batch,
                          double prior_bits, fit *f)
{
    for (size_t s = 0; s <= batch->spans; s++) {
        measurement m = {.precision = LEAST_PRECISION};
        double expected = fmin(fmax(f->phases[f->first + s] - f->present[s], -0.5), 0.5);
        if (correction->has_edges[s] && s < batch->spans)
            m = measure_span(&correction->costs[s], expected, prior_bits);
        f->series.value[f->first + s] = f->present[s] + m.shift_bits;
        f->series.precision[f->first + s] = m.precision;
    }
}

/* Beyond the table, the cost goes on rising by this much a bin. */
static double cost_at(const lvds_costs *costs, double shift_bits)
{
    double place = shift_bits * BINS + BINS / 2.0;
    double inside = LVDS_MIN(LVDS_MAX(place, 0), BINS - 1.001);
    size_t bin = (size_t)inside;
    double cost = costs->at[bin] + (inside - (double)bin) * (costs->at[bin + 1] - costs->at[bin]);
    return cost / STEPS_A_NAT + fabs(place - inside);
}

/* Keeps the result if it is the best so far. A smoother has one degree of freedom for every
 * 3 (stiffness / precision)^(1/6) values. */
static bool try_stiffness(const lvds_phase_correction *correction, const lvds_batch *batch,
                          size_t choice, fit *f)
{
    double phases[LVDS_MOST_SMOOTHED];
    lvds_smooth(&f->series, STIFFNESSES[choice], phases);
    double nats = 0;
    double precision = 0;
    double measured = 0;
    for (size_t s = 0; s < batch->spans; s++) {
        if (!correction->has_edges[s])
            continue;
        nats += cost_at(&correction->costs[s], phases[f->first + s] - f->present[s]);
        precision += f->series.precision[f->first + s];
        measured++;
    }
    nats +=
        f->freedom_nats * measured / 3 * pow(precision / measured / STIFFNESSES[choice], 1.0 / 6);
    if (!(nats < f->nats))
        return false;
    f->nats = nats;
    memcpy(f->phases, phases, f->series.count * sizeof *phases);
    return true;
}

/* Goes both ways from `start` while that gains, or else through all. */
static size_t choose_stiffness(const lvds_phase_correction *correction, const lvds_batch *batch,
                               size_t start, bool everywhere, fit *f)
{
    size_t best = start;
    f->nats = INFINITY;
    try_stiffness(correction, batch, start, f);
    for (size_t choice = start + 1; choice < LVDS_COUNT(STIFFNESSES); choice++) {
        if (try_stiffness(correction, batch, choice, f))
            best = choice;
        else if (!everywhere)
            break;
    }
    for (size_t choice = start; choice-- > 0 && (everywhere || best <= start);) {
        if (try_stiffness(correction, batch, choice, f))
            best = choice;
        else if (!everywhere)
            break;
    }
    return best;
}

/* Each span's length comes from its neighbours, unless a break lies between. */
static void move_spans(lvds_phase_correction *correction, const fit *f, lvds_batch *batch)
{
    const lvds_batch before = *batch;
    for (size_t s = 0; s <= batch->spans; s++) {
        size_t i = f->first + s;
        size_t left = i > 0 && !f->series.breaks[i] ? i - 1 : i;
        size_t right = s < batch->spans && !f->series.breaks[i + 1] ? i + 1 : i;
        if (right > left) {
            double slope = (f->phases[right] - f->phases[left]) / (double)(right - left);
            batch->step[s] = before.bit * (1 + fmin(fmax(slope / LVDS_SPAN_BITS, -0.5), 0.5));
        }
        double phase = f->present[s] + fmin(fmax(f->phases[i] - f->present[s], -1), 1);
        batch->start[s] =
            middle_of(&before, phase, (ptrdiff_t)s) - batch->step[s] * LVDS_SPAN_BITS / 2;
        correction->moves_bits[s] = phase - f->present[s];
        correction->shifts_bits[s] = (batch->start[s] - before.start[s]) / before.step[s];
        correction->middles[i] = middle_of(&before, f->series.value[i], (ptrdiff_t)s);
        correction->precisions[i] = f->series.precision[i];
        correction->breaks[i] = f->series.breaks[i];
    }
}

void lvds_correction_apply(lvds_phase_correction *correction, lvds_batch *batch, lvds_timed_by by)
{
    fit f;
    size_t *stiffness = &correction->stiffness[by];
    f.freedom_nats = by == LVDS_BY_CLOCK ? CLOCK_FREEDOM_NATS : FREEDOM_NATS;
    set_up(correction, batch, by == LVDS_BY_LANES, &f);
    measure_spans(correction, batch, FIRST_PRIOR_BITS[by], &f);
    *stiffness = choose_stiffness(correction, batch, *stiffness, correction->remembered == 0, &f);
    measure_spans(correction, batch, SECOND_PRIOR_BITS, &f);
    f.nats = INFINITY;
    try_stiffness(correction, batch, *stiffness, &f);
    move_spans(correction, &f, batch);
    correction->latest_stiffness = STIFFNESSES[*stiffness];
}

void lvds_correction_move(const lvds_phase_correction *correction, const lvds_batch *batch,
                          int32_t *positions, size_t count)
{
    enum { PIECE = 1 << (LVDS_BIT_FRACTION + 2), PIECES = SPAN_POSITIONS / PIECE };
    int32_t shifts[LVDS_MOST_SPANS * PIECES] = {0};
    for (size_t s = 0; s < batch->spans; s++) {
        double from = correction->shifts_bits[s] * LVDS_ONE_BIT;
        double step = (correction->shifts_bits[s + 1] * LVDS_ONE_BIT - from) / PIECES;
        for (int piece = 0; piece < PIECES; piece++)
            shifts[s * PIECES + (size_t)piece] = (int32_t)(from + step * (piece + 0.5));
    }
    int32_t last = (int32_t)batch->spans * PIECES - 1;
    for (size_t i = 0; i < count; i++)
        positions[i] -= shifts[LVDS_MIN(LVDS_MAX(positions[i], 0) / PIECE, last)];
}

void lvds_correction_advance(lvds_phase_correction *correction, const lvds_batch *batch,
                             bool corrected)
{
    size_t known = corrected && !batch->last ? correction->remembered + LVDS_BATCH_SPANS : 0;
    size_t kept = correction->remembered = LVDS_MIN(known, LVDS_REMEMBERED_SPANS);
    memmove(correction->middles, correction->middles + known - kept, kept * sizeof(double));
    memmove(correction->precisions, correction->precisions + known - kept, kept * sizeof(double));
    memmove(correction->breaks, correction->breaks + known - kept, kept * sizeof(bool));
}
