/* The bit time, from a histogram of the lags between each lane's edges (their autocorrelation).
 * Lags of a few clocks are blind to blanking without edges and to the slow drift of spreading.
 *
 * A trial bit time is judged by two things. Phase coherence asks whether the lags are whole numbers
 * of bits. Alone, it cannot tell a rate from its alias about the sample rate, nor a lane that
 * repeats one symbol from a slow clock, and it fades as the eye shuts. Repetition asks whether
 * edges come again after seven bits, which the control slots see to in any picture. That is a line
 * at the link clock, so it survives slow sampling and narrow bandwidth. */
#include "wire/classify/bit_time.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    BINS = 2048,
    MOST_EDGES = 1 << 13, /* of each lane, in runs that are spread over the stretch */
    RUN_EDGES = 64,
    MOST_PAIRS = 64,   /* that start at one edge; six clocks have no more than 42 edges */
    SEARCH_BITS = 11,  /* the longest lag that judges a trial */
    REFINING_BITS = 42 /* in which spreading of 2 % moves an edge by less than a bit */
};

/* The shortest usual pulse is a few bits at most, and a shut eye narrows one bit to about half. */
static const double LEAST_BIT_PER_PULSE = 1.0 / 8;
static const double MOST_BIT_PER_PULSE = 2;
/* Coherence fades when a trial is off by half a bit over the lags that judge it, which is 5 %. */
static const double SEARCH_STEP = 1.01;
/* A lane that repeats one symbol is fully coherent at any harmonic of the link clock. Its
 * repetition, which coarse sampling halves, must outweigh that. */
static const double COHERENCE_WEIGHT = 0.3;

/* Random pixels leave only the control slots to repeat, which gives 0.06. Other data give 0. */
static const double LEAST_REPETITION = 0.03;
/* Of the repetition in random bits, times the number of edges. Written out in levels of +-1, each
 * bit adds independent products with weights of (1, -4, 6, -4, 1) / 16 and (-1, 2, -1) / 16. Their
 * squares sum to 19/64, and there are two bits to an edge. */
static const double CHANCE_VARIANCE = 19.0 / 32;
/* Some dozens of bit times are tried, and other data should pass less than once in a thousand. */
static const double CHANCE_DEVIATIONS = 4;
/* Of what is resolvable. Jitter that shuts the eye at 3 sigma, 0.17 bits, leaves 0.3. */
static const double LEAST_COHERENCE = 0.25;
/* The lags of a periodic pattern leak about this much into the coherence at any rate. */
static const double LEAST_RESOLVABLE = 0.15;
/* Cycles a sample. Harmonics nearer to half the sample rate meet the aliases of others, which draws
 * the estimate towards a whole number of samples a clock. */
static const double HIGHEST_HARMONIC = 0.36;

typedef struct lags {
    const lvds_survey *survey;
    const size_t *lanes;
    size_t count;
    double bin;             /* the time from one to the next */
    double blur;            /* the sample period, over which each lag is spread evenly */
    double edges;           /* from which lags were taken */
    double alike[BINS + 2]; /* from a rise to a rise, or a fall to a fall */
    double all[BINS + 2];
} lags;

static void add_step(double *bins, double at, double height)
{
    at = fmin(fmax(at + 0.5, 0), BINS);
    size_t bin = (size_t)at;
    bins[bin] += height * (1 - (at - (double)bin));
    bins[bin + 1] += height * (at - (double)bin);
}

static void add_lags_from(lags *l, const lvds_wave *wave, size_t edge)
{
    double half = l->blur / l->bin / 2;
    l->edges++;
    for (size_t other = edge + 1; other < LVDS_MIN(wave->count, edge + MOST_PAIRS); other++) {
        double lag = (double)(wave->times[other] - wave->times[edge]) / l->bin;
        if (lag - half > BINS)
            return;
        double *bins = (other - edge) % 2 ? l->all : l->alike;
        add_step(bins, lag - half, 0.5 / half);
        add_step(bins, lag + half, -0.5 / half);
    }
}

/* Each lag is a box, entered as its two steps and summed afterwards. Boxes of one sample period
 * fill the gaps between whole numbers of samples, so that the sampling shows no coherence itself.
 */
static void count_lags(lags *l, double longest)
{
    l->bin = longest / BINS;
    l->blur = fmax(l->survey->sample_period, l->bin);
    l->edges = 0;
    memset(l->alike, 0, sizeof l->alike);
    memset(l->all, 0, sizeof l->all);
    for (size_t lane = 0; lane < l->count; lane++) {
        const lvds_wave *wave = &l->survey->waves.wave[l->lanes[lane]];
        size_t taken = LVDS_MIN(wave->count, MOST_EDGES);
        for (size_t i = 0; i < taken; i++) {
            uint64_t run = (uint64_t)(i - i % RUN_EDGES) * wave->count / taken;
            add_lags_from(l, wave, (size_t)run + i % RUN_EDGES);
        }
    }
    for (size_t i = 1; i < BINS; i++) {
        l->alike[i] += l->alike[i - 1];
        l->all[i] += l->all[i - 1];
    }
    for (size_t i = 0; i < BINS; i++)
        l->all[i] += l->alike[i];
}

static double triangle(double x)
{
    return fmax(1 - fabs(x), 0);
}

/* How much more often an edge has a like one 7 bits later than 6 or 8 bits later. */
static double repetition(const lags *l, double bit)
{
    double step = l->bin / bit;
    double sum = 0;
    for (size_t i = (size_t)(5 / step); i < BINS && (double)i * step < 9; i++) {
        double off = (double)i * step - LVDS_SLOTS;
        sum += l->alike[i] * (triangle(off) - (triangle(off - 1) + triangle(off + 1)) / 2);
    }
    return sum / l->edges;
}

/* The mean cosine of the lags' phase in a `cycle`, under a window that fades out towards `longest`.
 */
static double coherence(const lags *l, const double *bins, double cycle, double longest)
{
    double sum = 0;
    double weights = 0;
    for (size_t i = 0; i < BINS && (double)i * l->bin < longest; i++) {
        double lag = (double)i * l->bin;
        double window = 1 - lag * lag / (longest * longest);
        sum += bins[i] * window * window * cos(2 * M_PI * lag / cycle);
        weights += bins[i] * window * window;
    }
    return weights > 0 ? sum / weights : 0;
}

static double bit_coherence(const lags *l, double bit)
{
    return coherence(l, l->all, bit, SEARCH_BITS * bit);
}

/* What the sampling leaves of full coherence: it moves both edges of a lag evenly over a sample
 * period, and the histogram spreads the lag once more. */
static double resolvable(const lags *l, double bit)
{
    double angle = M_PI * l->blur / bit;
    return pow(sin(angle) / angle, 3);
}

static bool is_coherent(const lags *l, double bit)
{
    double most = resolvable(l, bit);
    return most > LEAST_RESOLVABLE && bit_coherence(l, bit) > LEAST_COHERENCE * most;
}

static double search(const lags *l, double least, double most)
{
    double best = least;
    double highest = -INFINITY;
    int steps = (int)(log(most / least) / log(SEARCH_STEP));
    for (int step = 0; step <= steps; step++) {
        double bit = least * pow(SEARCH_STEP, step);
        double fit = repetition(l, bit) + COHERENCE_WEIGHT * bit_coherence(l, bit);
        if (fit > highest) {
            highest = fit;
            best = bit;
        }
    }
    return best;
}

/* What repeats after one clock also does after several, and stripes repeat better so. As in pitch
 * detection, the answer is the shortest period that repeats; but coherent bits are not divided. */
static double divide(const lags *l, double bit, double least)
{
    double best = bit;
    for (int parts = 2; bit / parts >= least && !is_coherent(l, best); parts++) {
        bool sharper = bit_coherence(l, bit / parts) > bit_coherence(l, best);
        if (repetition(l, bit / parts) > (sharper ? LEAST_REPETITION : repetition(l, best) / 2))
            best = bit / parts;
    }
    return best;
}

/* The power in the link clock's harmonics up to the bit rate, over that halfway between them. */
static double comb(const lags *l, double bit, double longest)
{
    double sum = 0;
    double harmonics = HIGHEST_HARMONIC * longest / REFINING_BITS * LVDS_SLOTS / l->blur;
    for (int half = 2; half <= 2 * (int)fmax(fmin(harmonics, LVDS_SLOTS), 1); half++)
        sum += (half % 2 ? -1 : 1) * coherence(l, l->alike, 2 * LVDS_SLOTS * bit / half, longest);
    return sum;
}

/* Climbs to the comb's peak in steps that halve from 2 % to under 0.01 %. */
static double refine(const lags *l, double bit)
{
    enum { HALVINGS = 9 };
    double longest = REFINING_BITS * bit;
    double highest = comb(l, bit, longest);
    for (int halving = 0; halving < HALVINGS; halving++) {
        double centre = bit;
        for (int side = -1; side <= 1; side += 2) {
            double trial = centre * (1 + side * ldexp(0.02, -halving));
            double power = comb(l, trial, longest);
            bit = power > highest ? trial : bit;
            highest = fmax(power, highest);
        }
    }
    return bit;
}

/* The median over the lanes' edges, so that neither a quiet lane nor one with glitches decides. */
static double usual_pulse(const lags *l)
{
    const lvds_channel_stats *stats = l->survey->stats;
    double median = 0;
    for (const size_t *own = l->lanes; own < l->lanes + l->count; own++) {
        size_t edges[2] = {0};
        for (const size_t *other = l->lanes; other < l->lanes + l->count; other++)
            edges[stats[*other].shortest < stats[*own].shortest] +=
                l->survey->waves.wave[*other].count;
        median = edges[true] < edges[false] ? fmax(median, stats[*own].shortest) : median;
    }
    return median;
}

/* Any bursts of a square wave repeat, such as the preamble of a biphase code. Their pulses are 3.5
 * bits long, and a link's control slots make one of 1 or 2. */
static bool has_control_pulses(const lags *l, double bit)
{
    double shortest = INFINITY;
    for (size_t i = 0; i < l->count; i++)
        shortest = fmin(shortest, l->survey->stats[l->lanes[i]].shortest);
    return shortest < (2 + 3.5) / 2 * bit;
}

/* A short burst of any serial data repeats somewhat by chance. */
static bool repeats_as_a_link_does(const lags *l, double bit)
{
    double by_chance = CHANCE_DEVIATIONS * sqrt(CHANCE_VARIANCE / l->edges);
    return repetition(l, bit) > fmax(LEAST_REPETITION, by_chance) && has_control_pulses(l, bit);
}

/* Slow sampling or a shut eye can hide the bit boundaries. Logic that is clocked by the sampler
 * hides nothing, though it repeats after a whole number of samples. */
static bool may_be_coherent(const lags *l, double bit)
{
    const lvds_survey *survey = l->survey;
    double ratio = bit / survey->sample_period;
    bool analog = survey->waves.wave[l->lanes[0]].analog;
    bool clocked = fabs(remainder(LVDS_SLOTS * ratio, 1)) < 0.002 && fabs(ratio - 1) > 0.01;
    bool hidden = analog || (!clocked && resolvable(l, bit) <= LEAST_RESOLVABLE);
    return hidden && ratio > 0.99 && has_control_pulses(l, bit);
}

lvds_status lvds_find_bit_time(const lvds_survey *survey, const size_t *lanes, size_t count,
                               lvds_bit_time *found)
{
    lags *l = lvds_alloc(survey->plan->context, 1, sizeof *l);
    if (!l)
        return LVDS_ERROR_MEMORY;
    l->survey = survey;
    l->lanes = lanes;
    l->count = count;
    double pulse = fmax(usual_pulse(l), survey->sample_period);
    double most = MOST_BIT_PER_PULSE * pulse;
    count_lags(l, SEARCH_BITS * most);
    double least = fmax(LEAST_BIT_PER_PULSE * pulse, survey->sample_period / 2);
    double bit = divide(l, search(l, least, most), least);
    count_lags(l, REFINING_BITS * bit);
    bit = refine(l, bit);
    *found = (lvds_bit_time){bit, repeats_as_a_link_does(l, bit),
                             is_coherent(l, bit) || may_be_coherent(l, bit)};
    free(l);
    return LVDS_OK;
}
