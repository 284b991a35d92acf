#include "base/code_length.h"

#include <math.h>

static const double LOG2_PI = 1.6514961294723187;
static const double LOG2_E = 1.4426950408889634;

/* Stirling's series, as lgamma() writes a global. It is good to 1e-5 from 4 up. */
static double log2_gamma(double x)
{
    double product = 1;
    while (x < 4)
        product *= x++;
    double series = (1 - 1 / (30 * x * x)) / (12 * x);
    return (x - 0.5) * log2(x) + (series - x) * LOG2_E + (1 + LOG2_PI) / 2 - log2(product);
}

double lvds_flag_bits(double set, double count)
{
    if (count <= 0)
        return 0;
    return log2_gamma(count + 1) + LOG2_PI - log2_gamma(set + 0.5) - log2_gamma(count - set + 0.5);
}

double lvds_number_bits(double value)
{
    return 1 + 2 * log2(1 + value);
}

double lvds_either_bits(double one, double other)
{
    double least = fmin(one, other);
    return isinf(least) ? least : least - log2(1 + exp2(least - fmax(one, other)));
}
