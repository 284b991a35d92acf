#include "pipeline/combine/weights.h"

#include <math.h>

/* Where a lane's edges lie against the clock's boundaries. */
typedef struct edge_model {
    double skew_bits;
    double sigma_bits;
} edge_model;

/* Priors: the skew that panels allow, and a scatter that is wide until samples show better. */
static const double USUAL_SKEW_BITS = 0.15;
static const double USUAL_SIGMA_BITS = 0.12;
static const double LEAST_SIGMA_BITS = 0.035;
static const double SIGMA_STEP = 1.15;
/* So many of the samples that fit the model may be wrong for other reasons. */
static const double STRAY_PART = 0.005;
/* Noise turns a lone bit several times as often as the average one. */
static const double WORST_CONTEXT = 4;
static const double MOST_NOISE = 0.25;

static double normal_below(double deviations)
{
    return erfc(-deviations / M_SQRT2) / 2;
}

static double cost_nats(const lvds_agreement *agreement, edge_model model)
{
    double nats = pow(model.skew_bits / USUAL_SKEW_BITS, 2) / 2 +
                  2 * pow(log(model.sigma_bits / USUAL_SIGMA_BITS), 2);
    for (int bin = 0; bin < LVDS_EDGE_BINS; bin++) {
        double after_edge = (double)bin / LVDS_EDGE_BINS - 0.5 - model.skew_bits;
        double later =
            STRAY_PART + (1 - 2 * STRAY_PART) * normal_below(after_edge / model.sigma_bits);
        nats -= agreement->at_edges[bin][true] * log(later) +
                agreement->at_edges[bin][false] * log(1 - later);
    }
    return nats;
}

static edge_model fit_edges(const lvds_agreement *agreement)
{
    enum { SKEWS = 20, SKEWS_A_BIT = 48, SIGMAS = 17 };
    edge_model best = {0, USUAL_SIGMA_BITS};
    double least = INFINITY;
    for (int skew = -SKEWS; skew <= SKEWS; skew++) {
        for (int sigma = 0; sigma < SIGMAS; sigma++) {
            edge_model model = {(double)skew / SKEWS_A_BIT,
                                LEAST_SIGMA_BITS * pow(SIGMA_STEP, sigma)};
            double nats = cost_nats(agreement, model);
            best = nats < least ? model : best;
            least = fmin(least, nats);
        }
    }
    return best;
}

/* A sample outside its bit is taken to be wrong. If the neighbour has the same level, all samples
 * agree anyway; and samples of a neighbour that differs would outvote the few of the bit itself. */
static double chance_outside(edge_model model, double offset_bits)
{
    double late = offset_bits - model.skew_bits;
    return normal_below((late - 0.5) / model.sigma_bits) +
           normal_below((-late - 0.5) / model.sigma_bits);
}

void lvds_find_weights(const lvds_agreement *agreement, bool undersampled, lvds_weights *weights)
{
    const double most_nats = (double)LVDS_FULL_MARGIN / LVDS_MARGIN_SCALE;
    edge_model model = undersampled ? fit_edges(agreement) : (edge_model){0};
    double noise = fmin(WORST_CONTEXT * agreement->dissent / (agreement->sure + 1), MOST_NOISE);
    for (size_t grade = 0; grade < LVDS_GRADES; grade++) {
        double own = undersampled ? chance_outside(model, lvds_offset_bits((unsigned)grade))
                                  : 1 / (1 + exp((double)grade / LVDS_MARGIN_SCALE));
        double wrong = fmin(noise + (1 - 2 * noise) * own, 0.5);
        double votes = LVDS_VOTES_A_NAT * fmin(log((1 - wrong) / wrong), most_nats);
        weights->votes[2 * grade + 1] = (int16_t)lround(votes);
        weights->votes[2 * grade] = (int16_t)-lround(votes);
        weights->sure[grade] = own < exp(-(double)LVDS_SURE_VOTES / LVDS_VOTES_A_NAT);
    }
}
