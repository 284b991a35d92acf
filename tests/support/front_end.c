#include "support/front_end.h"

#include <math.h>
#include <stddef.h>

/* A low-pass stage, with its frequency as a part of the filter's -3 dB point. It is of the first
 * order if Q is 0, and missing if the frequency is. */
typedef struct stage {
    double frequency;
    double q;
} stage;

static const struct {
    const char *name;
    stage stages[2];
} FILTERS[FILTER_SHAPES] = {
    [FILTER_BESSEL] = {"Bessel", {{1.4302, 0.5219}, {1.6034, 0.8055}}},
    [FILTER_BUTTERWORTH] = {"Butterworth", {{1, 0.5412}, {1, 1.3066}}},
    [FILTER_ONE_POLE] = {"one pole", {{1, 0}}},
    [FILTER_FOUR_POLES] = {"four poles", {{2.2990, 0.5}, {2.2990, 0.5}}},
    [FILTER_PEAKED] = {"peaked", {{0.7862, 1}}},
};

const char *filter_name(filter_shape shape)
{
    return FILTERS[shape].name;
}

/* The state is the output and its slope. `angle` is the stage's frequency times the time step. */
static double advance(stage s, double angle, double input, double *state)
{
    if (s.frequency == 0)
        return input;
    if (s.q == 0)
        return state[0] += angle * (input - state[0]);
    state[1] += angle * (input - state[0] - state[1] / s.q);
    return state[0] += angle * state[1];
}

static double ramp(double bits)
{
    return fmin(fmax(4 * bits, 0), 1);
}

void front_end_init(front_end *front, filter_shape shape, double bandwidth, double echo, double bit)
{
    enum { FINE = 16, POINTS = STEP_BITS * STEP_POINTS_A_BIT };
    const double step_bits = 1.0 / (FINE * STEP_POINTS_A_BIT);
    double states[2][2] = {0};
    *front = (front_end){.bit = bit};
    for (size_t i = 1; i <= FINE * POINTS; i++) {
        double bits = (double)i * step_bits;
        double value = (ramp(bits) + echo * ramp(bits - 1.4)) / (1 + echo);
        for (size_t s = 0; s < 2; s++) {
            stage one = FILTERS[shape].stages[s];
            value =
                advance(one, 2 * M_PI * bandwidth * one.frequency * step_bits, value, states[s]);
        }
        front->step[(i + FINE - 1) / FINE] = (float)value;
        front->delay = front->delay == 0 && value >= 0.5 ? bits * bit : front->delay;
    }
}

double front_end_step(const front_end *front, double seconds)
{
    double place = (seconds + front->delay) / front->bit * STEP_POINTS_A_BIT;
    if (place <= 0 || place >= STEP_BITS * STEP_POINTS_A_BIT)
        return place > 0;
    const float *step = front->step + (size_t)place;
    return step[0] + (place - floor(place)) * (step[1] - step[0]);
}
