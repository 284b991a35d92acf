#include "wire/recover/edge_shapes.h"

#include <math.h>

/* From what the bins can resolve to an eye that is shut, in steps that keep a tail at four
 * deviations right to within a factor of ten. */
static const double LEAST_SIGMA_BITS = 0.012;
static const double SIGMA_STEP = 1.18;

/* No jitter is normal for ever. A small part of the edges gets an exponential tail, so that one
 * stray neither spoils the fit nor passes for certain. */
static const double STRAY_PART = 1e-6;
static const double STRAY_SCALE_BITS = 0.04;

static double normal_tail(double deviations)
{
    enum { NEGLIGIBLE = 8 }; /* deviations, beyond which the strays outnumber the rest */
    return deviations > NEGLIGIBLE ? 0 : erfc(deviations / M_SQRT2) / 2;
}

double lvds_normal_excess(double mean, double sigma)
{
    double z = mean / sigma;
    return fmax(sigma * exp(-z * z / 2) / sqrt(2 * M_PI) + mean * erfc(-z / M_SQRT2) / 2, 0);
}

static double density(lvds_edge_shape shape, double distance_bits)
{
    double beyond = distance_bits - shape.half_width_bits;
    double usual = normal_tail(beyond / shape.sigma_bits) -
                   normal_tail((distance_bits + shape.half_width_bits) / shape.sigma_bits);
    return usual / (2 * shape.half_width_bits) +
           STRAY_PART * exp(-fmax(beyond, 0) / STRAY_SCALE_BITS);
}

static void tabulate(lvds_edge_shapes *shapes, size_t index)
{
    double period = shapes->period_bits;
    for (size_t bin = 0; bin < LVDS_DISTANCES; bin++) {
        double distance = (double)bin * period / LVDS_PHASE_BINS;
        double nearest = density(shapes->shape[index], distance);
        double other = density(shapes->shape[index], period - distance);
        shapes->log_density[bin][index] = (float)log(nearest + other);
        shapes->odds_wrong[bin][index] = (float)(other / nearest);
    }
}

void lvds_edge_shapes_init(lvds_edge_shapes *shapes, double period_bits, double sample_bits,
                           double widest_bits)
{
    shapes->period_bits = period_bits;
    shapes->sample_bits = sample_bits;
    double narrowest = fmax(sample_bits, period_bits / LVDS_PHASE_BINS) / 2;
    double width_step = (widest_bits - narrowest) / (LVDS_SHAPE_WIDTHS - 1);
    for (size_t index = 0; index < LVDS_SHAPES; index++) {
        size_t widths = index / LVDS_SHAPE_SIGMAS;
        size_t sigmas = index % LVDS_SHAPE_SIGMAS;
        shapes->shape[index] =
            (lvds_edge_shape){.half_width_bits = narrowest + (double)widths * width_step,
                              .sigma_bits = LEAST_SIGMA_BITS * pow(SIGMA_STEP, (double)sigmas)};
        tabulate(shapes, index);
    }
}
