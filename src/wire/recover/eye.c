/* Fitting an eye by Bayes' rule: the offsets given the shape, and the shape given the offsets. */
#include "wire/recover/eye.h"

#include <math.h>
#include <stdlib.h>

enum {
    BINS = LVDS_PHASE_BINS,
    GROWN_EDGES = 256,
    REMEMBERED_EDGES = 8192,
    /* More edges than this would place an offset within one bin, where a mean cannot see it. */
    RESOLVED_EDGES = 300,
    REFIT_PART = 8, /* of the edges that must be new before a fit can change much */
    /* A shape that is wide enough for any open eye, to start from. */
    FIRST_SHAPE = 13
};

/* Priors. Panels allow skews of about a quarter of a bit, and a threshold that is off by a third of
 * the amplitude moves an edge by less than a tenth. */
static const double USUAL_SKEW_BITS = 0.25;
static const double USUAL_DISTORTION_BITS = 0.08;
/* Where samples fall on a few phases only, edges alone cannot tell half a bit early from half a bit
 * late. Pulses can, since each holds a bit's centre. Noise spoils a few, so one counts as odds of
 * 20 to 1. */
static const float LOST_PULSE_NATS = 3;
/* A hypothesis this much less likely than the best adds nothing to a mean. */
static const float NEGLIGIBLE_NATS = 12;

bool lvds_eye_is_young(const lvds_eye *eye)
{
    return eye->counts.total < GROWN_EDGES;
}

bool lvds_eye_is_coherent(const lvds_eye *eye, const lvds_edge_shapes *shapes)
{
    lvds_edge_shape shape = shapes->shape[eye->shape];
    return eye->fitted && shape.half_width_bits + shape.sigma_bits < shapes->period_bits / 2;
}

lvds_phase_counts lvds_count_phases(lvds_positions edges, const lvds_edge_shapes *shapes)
{
    uint32_t counts[2][2][BINS] = {0};
    bool may_be_bit = 2 * shapes->sample_bits >= LVDS_BIT_PULSE_BITS;
    int32_t longest = may_be_bit ? (int32_t)(1.5 * shapes->sample_bits * LVDS_ONE_BIT) : 0;
    for (size_t i = 0; i < edges.count; i++) {
        bool lone = i + 1 < edges.count && edges.at[i + 1] - edges.at[i] < longest;
        counts[lone][lvds_edge_rises(edges, i)][lvds_phase_bin(edges.at[i])]++;
    }
    lvds_phase_counts result = {.total = (double)edges.count};
    for (size_t rises = 0; rises < 2; rises++) {
        for (size_t bin = 0; bin < BINS; bin++) {
            result.at[rises][bin] = (float)(counts[0][rises][bin] + counts[1][rises][bin]);
            result.lone[rises][bin] = (float)counts[1][rises][bin];
        }
    }
    return result;
}

/* The same bin, from -BINS / 2 on. */
static int wrap(int bin)
{
    return (int)((unsigned)(bin + BINS / 2) % BINS) - BINS / 2;
}

/* The log-likelihood of each offset, for edges of one direction. Sampling spreads independent edges
 * over a sample's width. A bin with more than its share of that holds one pattern that was sampled
 * alike again and again, which is no further evidence. */
static void score_offsets(const lvds_eye *eye, const lvds_edge_shapes *shapes, bool rises,
                          float *restrict scores)
{
    float tempering = (float)fmin(RESOLVED_EDGES / eye->counts.total, 1);
    float share =
        (float)(RESOLVED_EDGES / fmax(shapes->sample_bits / shapes->period_bits * BINS, 1));
    float around[2 * BINS];
    for (int i = 0; i < 2 * BINS; i++)
        around[i] = shapes->log_density[abs(wrap(i))][eye->shape];
    for (size_t bin = 0; bin < BINS; bin++) {
        float count = LVDS_MIN(tempering * eye->counts.at[rises][bin], share);
        for (size_t offset = 0; count > 0 && offset < BINS; offset++)
            scores[offset] += count * around[BINS - bin + offset];
    }
}

/* The offsets of falls and of rises, in bins, and what speaks for them. */
typedef struct offset_scores {
    float of_edges[2][BINS];
    float lone_before[2][2 * BINS + 1]; /* running sums, twice round */
    int sample_bins;
    float skew_weight; /* the priors, for each square of half a bin */
    float distortion_weight;
    float of_pairs[BINS][BINS]; /* by the falls' offset and the gap, from -BINS / 2 on */
    int best_fall;
    int best_gap; /* from the falls' offset to the rises' */
} offset_scores;

static void sum_lone_samples(const lvds_eye *eye, offset_scores *s)
{
    for (size_t rises = 0; rises < 2; rises++)
        for (size_t bin = 0; bin < 2 * (size_t)BINS; bin++)
            s->lone_before[rises][bin + 1] =
                s->lone_before[rises][bin] + eye->counts.lone[rises][bin % BINS];
}

/* How many pulses of one sample would have both edges at one boundary, and so hold no bit. Their
 * first edges have the offset `start`, and their second ones are `gap` later. */
static float count_lost(const offset_scores *s, bool rises, int start, int gap)
{
    int room = LVDS_MIN(LVDS_MAX(BINS - s->sample_bins + gap, 0), BINS);
    const float *before = s->lone_before[rises] + (unsigned)(start + BINS / 2) % BINS;
    return before[room] - before[0];
}

static float score_of(const offset_scores *s, int fall, int gap)
{
    int twice_skew = (int)((unsigned)(2 * fall + gap + BINS) % (2 * BINS)) - BINS;
    float lost = count_lost(s, false, fall, gap) + count_lost(s, true, fall + gap, -gap);
    return s->of_edges[0][(unsigned)fall % BINS] + s->of_edges[1][(unsigned)(fall + gap) % BINS] -
           LOST_PULSE_NATS * lost - s->skew_weight * (float)(twice_skew * twice_skew) -
           s->distortion_weight * (float)(gap * gap);
}

static float find_best_offsets(offset_scores *s)
{
    float best = -INFINITY;
    for (int fall = 0; fall < BINS; fall++) {
        for (int gap = -BINS / 2; gap < BINS / 2; gap++) {
            float score = s->of_pairs[fall][gap + BINS / 2] = score_of(s, fall, gap);
            if (score > best) {
                best = score;
                s->best_fall = fall;
                s->best_gap = gap;
            }
        }
    }
    return best;
}

static float prior_weight(double usual_bits, double bin_bits)
{
    return (float)(bin_bits * bin_bits / (8 * usual_bits * usual_bits));
}

typedef struct offset_posterior {
    float at[2][BINS]; /* of the falls' offset, and of the rises' */
    float total;
    double fall_bins; /* the means around the best pair */
    double gap_bins;
} offset_posterior;

/* Where the samples leave a range of offsets open, the mean is its middle. */
static offset_posterior weigh_offsets(offset_scores *s)
{
    enum { REACH = BINS / 4 };
    offset_posterior p = {0};
    float best = find_best_offsets(s);
    double near_total = 0;
    for (int fall = s->best_fall - BINS / 2; fall < s->best_fall + BINS / 2; fall++) {
        for (int gap = -BINS / 2; gap < BINS / 2; gap++) {
            float loss = best - s->of_pairs[(unsigned)fall % BINS][gap + BINS / 2];
            if (loss > NEGLIGIBLE_NATS)
                continue;
            float weight = expf(-loss);
            p.total += weight;
            p.at[0][(unsigned)fall % BINS] += weight;
            p.at[1][(unsigned)(fall + gap) % BINS] += weight;
            if (abs(fall - s->best_fall) > REACH || abs(gap - s->best_gap) > REACH)
                continue;
            near_total += weight;
            p.fall_bins += (double)weight * fall;
            p.gap_bins += (double)weight * gap;
        }
    }
    p.fall_bins /= near_total;
    p.gap_bins /= near_total;
    return p;
}

/* An edge changes its boundary if it lies between the bit's centre as chosen and as it may be. */
static double find_misplaced_part(const lvds_eye *eye, const offset_posterior *p)
{
    double misplaced = 0;
    for (int rises = 0; rises < 2; rises++) {
        int chosen = (int)lround(p->fall_bins + rises * p->gap_bins);
        for (int side = -1; side <= 1; side += 2) {
            float between = 0;
            for (int away = 1; away < BINS / 2; away++) {
                unsigned offset = (unsigned)(chosen + side * away);
                misplaced += p->at[rises][offset % BINS] * between;
                between += eye->counts.at[rises][(offset + BINS / 2) % BINS];
            }
        }
    }
    return misplaced / p->total / eye->counts.total;
}

static void fit_offsets(lvds_eye *eye, const lvds_edge_shapes *shapes, bool centred)
{
    double bin_bits = shapes->period_bits / BINS;
    offset_scores s = {.sample_bins = (int)lround(shapes->sample_bits * BINS),
                       .skew_weight = prior_weight(USUAL_SKEW_BITS, bin_bits),
                       .distortion_weight = prior_weight(USUAL_DISTORTION_BITS, bin_bits)};
    score_offsets(eye, shapes, false, s.of_edges[0]);
    score_offsets(eye, shapes, true, s.of_edges[1]);
    sum_lone_samples(eye, &s);
    offset_posterior p = weigh_offsets(&s);
    eye->misplaced_part = find_misplaced_part(eye, &p);
    eye->distortion_bits = p.gap_bins / 2 * bin_bits;
    double skew = p.fall_bins * bin_bits + eye->distortion_bits;
    /* Half a bit counts as late, as logic is. A known eye is not made to jump by a small drift. */
    double near = lvds_eye_is_young(eye) || !eye->fitted || fabs(eye->skew_bits) > 1
                      ? bin_bits
                      : eye->skew_bits;
    eye->skew_bits = centred ? 0 : near + remainder(skew - near, shapes->period_bits);
}

static void score_shapes(const lvds_eye *eye, const lvds_edge_shapes *shapes,
                         float *restrict scores)
{
    float counts[LVDS_DISTANCES] = {0};
    for (int rises = 0; rises < 2; rises++) {
        int offset =
            (int)lvds_phase_bin((int32_t)(lvds_eye_offset(eye, rises) / shapes->period_bits));
        for (int bin = 0; bin < BINS; bin++)
            counts[abs(wrap(bin - offset))] += eye->counts.at[rises][bin];
    }
    for (size_t distance = 0; distance < LVDS_DISTANCES; distance++)
        for (size_t shape = 0; counts[distance] > 0 && shape < LVDS_SHAPES; shape++)
            scores[shape] += counts[distance] * shapes->log_density[distance][shape];
}

/* Margins are averaged over all shapes that could have made the edges, so a few edges promise less
 * than many do. */
static void fit_shape(lvds_eye *eye, const lvds_edge_shapes *shapes)
{
    float scores[LVDS_SHAPES] = {0};
    score_shapes(eye, shapes, scores);
    for (size_t shape = 0; shape < LVDS_SHAPES; shape++)
        eye->shape = scores[shape] > scores[eye->shape] ? shape : eye->shape;
    double odds[LVDS_DISTANCES] = {0};
    double total = 0;
    for (size_t shape = 0; shape < LVDS_SHAPES; shape++) {
        float loss = scores[eye->shape] - scores[shape];
        if (loss > NEGLIGIBLE_NATS)
            continue;
        double weight = expf(-loss);
        total += weight;
        for (size_t distance = 0; distance < LVDS_DISTANCES; distance++)
            odds[distance] += weight * shapes->odds_wrong[distance][shape];
    }
    for (size_t distance = 0; distance < LVDS_DISTANCES; distance++)
        eye->margin_nats[distance] = (float)-log(odds[distance] / total);
}

static void fade_in(lvds_phase_counts *old, float kept, const lvds_phase_counts *counts)
{
    for (size_t rises = 0; rises < 2; rises++) {
        for (size_t bin = 0; bin < BINS; bin++) {
            old->at[rises][bin] = old->at[rises][bin] * kept + counts->at[rises][bin];
            old->lone[rises][bin] = old->lone[rises][bin] * kept + counts->lone[rises][bin];
        }
    }
}

void lvds_eye_learn(lvds_eye *eye, const lvds_edge_shapes *shapes, const lvds_phase_counts *counts,
                    bool centred)
{
    if (counts->total == 0)
        return;
    float kept = (float)fmin(REMEMBERED_EDGES / (eye->counts.total + counts->total), 1);
    fade_in(&eye->counts, kept, counts);
    bool young = lvds_eye_is_young(eye);
    eye->counts.total = eye->counts.total * kept + counts->total;
    eye->unfitted += counts->total;
    if (eye->unfitted * REFIT_PART < eye->counts.total)
        return;
    eye->unfitted = 0;
    if (young) {
        eye->fitted = false;
        eye->shape = FIRST_SHAPE;
        fit_offsets(eye, shapes, centred);
        fit_shape(eye, shapes);
    }
    fit_offsets(eye, shapes, centred);
    fit_shape(eye, shapes);
    eye->fitted = true;
}
