/* The trellis has 16 phases and 32 rates. Rate r drifts by (r - 16) / 16 of a bit in each span,
 * which covers 3.5 % either way, and may change by one from span to span, which is as fast as 2 %
 * at 200 kHz moves a 33 MHz clock. Each rate's phases turn with it, so that a path at a steady rate
 * stays in one state. */
#include "wire/recover/lane_clock.h"

#include <math.h>
#include <string.h>

enum {
    PHASES = LVDS_TRELLIS_PHASES,
    RATES = LVDS_TRELLIS_RATES,
    NOMINAL_RATE = RATES / 2,
    LONGEST_REST = 1 << 19, /* clocks without an edge; more than any frame's blanking */
    REST_AN_EDGE = 64,      /* how much of that each edge allows anew */
    MOST_WORD_EDGES = 6,
    REMEMBERED_SPANS = 1 << 14
};

/* The odds against a change of rate, which a steady clock between two rates needs every few spans.
 */
static const float TURN_NATS = 1.5F;
/* The prior on rates is normal. At first it counts as so many spans that spread by 2 %, and it
 * never costs a span more than a few clean edges gain. */
static const double PRIOR_SPANS = 8;
static const double PRIOR_RATES = 9;
static const double MOST_PRIOR_NATS = 2;
/* Of a word's length as two edges measure it: rounding at 1.8 samples a bit. */
static const float REPEAT_VARIANCE = 0.05F;
/* What jitter and spreading may add to that rounding. */
static const double REPEAT_PLAY_BITS = 0.25;

static lvds_phasor phasor_of(double turns)
{
    return (lvds_phasor){(float)cos(2 * M_PI * turns), (float)sin(2 * M_PI * turns)};
}

static double drift_bits(double rate)
{
    return (rate - NOMINAL_RATE) / PHASES;
}

void lvds_lane_clock_init(lvds_lane_clock *clock, lvds_waves *waves, double bit, double sample_bits)
{
    *clock = (lvds_lane_clock){.waves = waves,
                               .kernels = lvds_recovery_kernels_for(waves->context->cpu),
                               .bit = bit,
                               .sample_bits = sample_bits};
    for (size_t step = 0; step < LVDS_TURN_STEPS; step++)
        clock->turn[step] = phasor_of(((double)step + 0.5) / LVDS_TURN_STEPS);
    for (size_t c = 0; c < LVDS_TWIDDLE_CLOCKS; c++) {
        for (size_t r = 0; r < RATES; r++) {
            double spans = ((double)c + 0.5) / LVDS_SPAN_CLOCKS - 0.5;
            lvds_phasor twiddle = phasor_of(drift_bits((double)r) * spans);
            clock->twiddles[c][0][r] = twiddle.real;
            clock->twiddles[c][1][r] = twiddle.imaginary;
        }
    }
}

static double span_time(const lvds_lane_clock *clock)
{
    return LVDS_SPAN_BITS * clock->bit;
}

/* Where the search starts, from the origin. */
static double search_start(const lvds_lane_clock *clock)
{
    return clock->reached - LVDS_SEARCHED_BEFORE * span_time(clock);
}

/* Starts a lock shortly before the next edge, if the segment has one. */
static lvds_status skip_rest(lvds_lane_clock *clock)
{
    lvds_waves *waves = clock->waves;
    int64_t from = clock->origin + (int64_t)clock->reached;
    lvds_warn_repeated(waves->context, &clock->warnings,
                       "%s: the link is idle for longer than a frame could be, which is skipped, "
                       "from %s",
                       waves->signals->info->name, lvds_waves_when(waves, from).text);
    while (!waves->ended && lvds_waves_next_edge(waves, from) >= waves->horizon)
        LVDS_TRY(lvds_waves_advance(waves));
    int64_t next = lvds_waves_next_edge(waves, from);
    clock->running = next != LVDS_NEVER;
    if (clock->running)
        clock->origin = LVDS_MAX(next - (int64_t)(LVDS_CONTEXT_CLOCKS * span_time(clock)), from);
    return LVDS_OK;
}

static lvds_status start_lock(lvds_lane_clock *clock)
{
    lvds_waves *waves = clock->waves;
    if (clock->skips)
        LVDS_TRY(skip_rest(clock));
    clock->skips = false;
    clock->reached = 0;
    while (!clock->running) {
        if (waves->finished)
            return LVDS_END;
        if (waves->ended) {
            lvds_warn_repeated(waves->context, &clock->warnings,
                               "%s: the recording has a gap after %s", waves->signals->info->name,
                               lvds_waves_when(waves, waves->end).text);
            lvds_waves_next_segment(waves);
        }
        LVDS_TRY(lvds_waves_reach(waves, -1));
        clock->origin = waves->start;
        clock->running = waves->begun;
    }
    return LVDS_OK;
}

lvds_status lvds_lane_clock_advance(lvds_lane_clock *clock, lvds_batch *batch)
{
    batch->first = !clock->running;
    if (batch->first)
        LVDS_TRY(start_lock(clock));
    batch->origin = clock->origin;
    double context = LVDS_CONTEXT_CLOCKS * LVDS_SLOTS * clock->bit;
    lvds_waves_drop(clock->waves, clock->origin + (int64_t)(clock->reached - context));
    double end = search_start(clock) + LVDS_SEARCHED_SPANS * span_time(clock);
    return lvds_waves_reach(clock->waves, clock->origin + (int64_t)end);
}

/* A flat colour repeats its word, and sampling then makes a false bit rate as strong as the true
 * one. Only the true one has seven bits in a word. Gives how much longer than that the word before
 * edge `i` took, or NaN unless the two before it were alike. */
static double repeat_excess(const lvds_lane_clock *clock, const int64_t *times, size_t i)
{
    double word = LVDS_SLOTS * clock->bit;
    double play = (clock->sample_bits + REPEAT_PLAY_BITS) * clock->bit;
    for (size_t edges = 2; edges <= MOST_WORD_EDGES && 2 * edges < i; edges += 2) {
        double excess = (double)(times[i] - times[i - edges]) - word;
        if (excess < -play)
            continue;
        bool repeats = excess < play &&
                       fabs((double)(times[i - 1] - times[i - 1 - edges]) - word) < play &&
                       fabs((double)(times[i] - times[i - 2 * edges]) - 2 * word) < play &&
                       fabs((double)(times[i - 1] - times[i - 1 - 2 * edges]) - 2 * word) < play;
        return repeats ? excess / clock->bit : NAN;
    }
    return NAN;
}

static lvds_status gather_lane(lvds_lane_clock *clock, const lvds_lane_vote *vote)
{
    double start = search_start(clock);
    double length = LVDS_SEARCHED_SPANS * span_time(clock);
    lvds_edges edges;
    LVDS_TRY(lvds_waves_edges(clock->waves, vote->wave, clock->origin + (int64_t)ceil(start),
                              clock->origin + (int64_t)(start + length) - 1, SIZE_MAX, &edges));
    const double per_time = 1 / clock->bit;
    const float weight = (float)vote->weight;
    for (size_t i = 0; i < edges.count; i++) {
        double bits = ((double)(edges.times[i] - clock->origin) - start) * per_time;
        size_t word = LVDS_MIN((size_t)(int32_t)bits / LVDS_SLOTS,
                               LVDS_SEARCHED_SPANS * LVDS_SPAN_CLOCKS - 1);
        double phase = bits + LVDS_SLOTS - vote->offset_bits[edges.level == (i % 2 == 1)];
        lvds_phasor turn =
            clock->turn[(uint32_t)(int32_t)(phase * LVDS_TURN_STEPS) % LVDS_TURN_STEPS];
        lvds_span_evidence *span = &clock->evidence[word / LVDS_SPAN_CLOCKS];
        span->clocks[word % LVDS_SPAN_CLOCKS].real += weight * turn.real;
        span->clocks[word % LVDS_SPAN_CLOCKS].imaginary += weight * turn.imaginary;
        span->edges++;
        double excess = repeat_excess(clock, edges.times, i);
        if (!isnan(excess)) {
            span->repeats++;
            span->repeat_bits += (float)excess;
        }
    }
    return LVDS_OK;
}

static double mean_rate(const lvds_lane_clock *clock)
{
    return NOMINAL_RATE + clock->rate_sum / (clock->rate_spans + PRIOR_SPANS);
}

static void find_prior(const lvds_lane_clock *clock, float *nats)
{
    double mean = mean_rate(clock);
    double squares = clock->rate_squares + PRIOR_SPANS * PRIOR_RATES * PRIOR_RATES;
    double variance = squares / (clock->rate_spans + PRIOR_SPANS) - pow(mean - NOMINAL_RATE, 2);
    for (size_t r = 0; r < RATES; r++)
        nats[r] = (float)fmin(pow((double)r - mean, 2) / (2 * (variance + 1)), MOST_PRIOR_NATS);
}

static void fill_step(const lvds_lane_clock *clock, size_t span, const float *prior,
                      lvds_trellis_step *step)
{
    const lvds_span_evidence *evidence = &clock->evidence[span];
    step->shift = (unsigned)(span + PHASES - 1) % PHASES;
    for (int r = 0; r < RATES; r++) {
        float shorter = (float)(r - NOMINAL_RATE) / (PHASES * LVDS_SPAN_CLOCKS);
        float misfit = shorter * (2 * evidence->repeat_bits + evidence->repeats * shorter);
        step->bias[r] = -prior[r] - misfit / (2 * REPEAT_VARIANCE);
        step->real[r] = step->imaginary[r] = 0;
    }
    for (size_t c = 0; c < LVDS_SPAN_CLOCKS; c++) {
        const float(*twiddles)[RATES] =
            clock->twiddles[(span * LVDS_SPAN_CLOCKS + c) % LVDS_TWIDDLE_CLOCKS];
        lvds_phasor z = evidence->clocks[c];
        for (size_t r = 0; r < RATES; r++) {
            step->real[r] += z.real * twiddles[0][r] - z.imaginary * twiddles[1][r];
            step->imaginary[r] -= z.real * twiddles[1][r] + z.imaginary * twiddles[0][r];
        }
    }
}

typedef struct state {
    unsigned phase;
    unsigned rate;
} state;

/* Gives the state in which the best path ends. */
static state run_trellis(lvds_lane_clock *clock)
{
    lvds_trellis_scores scores[2] = {0};
    lvds_trellis_step step = {.penalty = TURN_NATS};
    float prior[RATES];
    find_prior(clock, prior);
    for (size_t p = 0; p < PHASES; p++) {
        lvds_phasor turn = phasor_of((double)p / PHASES);
        step.cosines[p] = turn.real;
        step.sines[p] = turn.imaginary;
        for (size_t i = 0; i < 2; i++)
            scores[i].at[p][0] = scores[i].at[p][RATES + 1] = -INFINITY;
    }
    for (size_t span = 0; span < LVDS_SEARCHED_SPANS; span++) {
        fill_step(clock, span, prior, &step);
        clock->kernels->advance_trellis(&scores[span % 2], &step, &scores[1 - span % 2],
                                        &clock->turns[span]);
    }
    const lvds_trellis_scores *last = &scores[LVDS_SEARCHED_SPANS % 2];
    state best = {0};
    for (unsigned p = 0; p < PHASES; p++)
        for (unsigned r = 0; r < RATES; r++)
            if (last->at[p][1 + r] > last->at[best.phase][1 + best.rate])
                best = (state){p, r};
    return best;
}

static void note_rate(lvds_lane_clock *clock, unsigned rate)
{
    double kept = clock->rate_spans < REMEMBERED_SPANS ? 1 : 1 - 1.0 / REMEMBERED_SPANS;
    double away = (double)rate - NOMINAL_RATE;
    clock->rate_spans = clock->rate_spans * kept + 1;
    clock->rate_sum = clock->rate_sum * kept + away;
    clock->rate_squares = clock->rate_squares * kept + away * away;
}

/* Gives the count of bits at the middle of each span, on the best path. */
static void trace_back(lvds_lane_clock *clock, state at, double *bits)
{
    double lead = (double)at.phase / PHASES + drift_bits(at.rate) * (LVDS_SEARCHED_SPANS - 1);
    for (size_t span = LVDS_SEARCHED_SPANS; span-- > 0;) {
        bits[span] = ((double)span + 0.5) * LVDS_SPAN_BITS + lead;
        lead -= drift_bits(at.rate);
        if (clock->evidence[span].edges > 0)
            note_rate(clock, at.rate);
        unsigned shift = (unsigned)(span + PHASES - 1) % PHASES;
        if (clock->turns[span].from_below[at.phase] >> at.rate & 1)
            at = (state){(at.phase + shift) % PHASES, at.rate - 1};
        else if (clock->turns[span].from_above[at.phase] >> at.rate & 1)
            at = (state){(at.phase - shift) % PHASES, at.rate + 1};
    }
}

/* The batch starts at the boundary that is nearest to where the last one ended. */
static void fill_spans(const lvds_lane_clock *clock, const double *bits, lvds_batch *batch)
{
    double first = round((bits[LVDS_SEARCHED_BEFORE - 1] + bits[LVDS_SEARCHED_BEFORE]) / 2);
    size_t span = 0;
    for (size_t s = 0; s <= LVDS_MOST_SPANS; s++) {
        double middle = first + ((double)s + 0.5) * LVDS_SPAN_BITS;
        while (span + 2 < LVDS_SEARCHED_SPANS && bits[span + 1] < middle)
            span++;
        batch->step[s] = span_time(clock) / (bits[span + 1] - bits[span]);
        batch->start[s] = search_start(clock) + ((double)span + 0.5) * span_time(clock) +
                          (middle - bits[span] - LVDS_SPAN_BITS / 2.0) * batch->step[s];
    }
}

static void find_end(const lvds_lane_clock *clock, lvds_batch *batch)
{
    const lvds_waves *waves = clock->waves;
    double end = (double)(waves->end - clock->origin) + clock->bit / 2;
    batch->spans = LVDS_BATCH_SPANS + LVDS_SPANS_AHEAD;
    batch->clocks = LVDS_BATCH_SPANS * LVDS_SPAN_CLOCKS;
    batch->last = waves->ended && batch->start[batch->spans + 1] > end;
    if (batch->last) {
        batch->clocks = (batch->spans + 1) * LVDS_SPAN_CLOCKS;
        while (batch->clocks > 1 && lvds_batch_time(batch, batch->clocks) > end)
            batch->clocks--;
        batch->spans = (batch->clocks + LVDS_SPAN_CLOCKS - 1) / LVDS_SPAN_CLOCKS;
    }
    /* Where each row is a tick, a rest costs no more than its rows. */
    batch->last |= waves->signals->info->timed && clock->rested > LONGEST_REST;
    batch->bit = (lvds_batch_time(batch, batch->clocks) - batch->start[0]) /
                 (double)(batch->clocks * LVDS_SLOTS);
}

static size_t count_edges(const lvds_lane_clock *clock, size_t spans)
{
    float edges = 0;
    for (size_t span = 0; span < spans; span++)
        edges += clock->evidence[span].edges;
    return (size_t)edges;
}

lvds_status lvds_lane_clock_track(lvds_lane_clock *clock, const lvds_lane_vote *votes, size_t count,
                                  lvds_batch *batch)
{
    memset(clock->evidence, 0, sizeof clock->evidence);
    for (size_t i = 0; i < count; i++)
        LVDS_TRY(gather_lane(clock, &votes[i]));
    double bits[LVDS_SEARCHED_SPANS];
    if (count_edges(clock, LVDS_SEARCHED_SPANS) > 0)
        trace_back(clock, run_trellis(clock), bits);
    else
        for (size_t span = 0; span < LVDS_SEARCHED_SPANS; span++)
            bits[span] = ((double)span + 0.5 - LVDS_SEARCHED_BEFORE) *
                         (LVDS_SPAN_BITS + drift_bits(mean_rate(clock)));
    fill_spans(clock, bits, batch);
    find_end(clock, batch);
    return LVDS_OK;
}

void lvds_lane_clock_finish(lvds_lane_clock *clock, const lvds_batch *batch)
{
    clock->reached = lvds_batch_time(batch, batch->clocks);
    clock->running = !batch->last;
    clock->skips =
        batch->last && clock->rested > LONGEST_REST && clock->waves->signals->info->timed;
    size_t rested = LVDS_MIN(clock->rested, LONGEST_REST) + (clock->skips ? 0 : batch->clocks);
    clock->rested = rested - LVDS_MIN(rested, REST_AN_EDGE * count_edges(clock, LVDS_BATCH_SPANS));
}
