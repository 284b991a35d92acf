#include "wire/recover/pulse.h"

#include <math.h>

enum { POINTS = 2 * LVDS_PULSE_BITS };

static double time_of(int point)
{
    return point / 2.0 - LVDS_PRECURSORS;
}

static double point_at(const lvds_pulse_response *pulse, int point)
{
    return point < 0 || point >= POINTS ? 0 : pulse->phase[point % 2][point / 2];
}

/* By a Catmull-Rom spline. */
static double value_at(const lvds_pulse_response *pulse, double time_bits)
{
    double place = 2 * (time_bits + LVDS_PRECURSORS);
    int point = (int)floor(place);
    double x = place - point;
    double a = point_at(pulse, point - 1);
    double b = point_at(pulse, point);
    double c = point_at(pulse, point + 1);
    double d = point_at(pulse, point + 2);
    return b + x * (c - a + x * (2 * a - 5 * b + 4 * c - d + x * (3 * (b - c) + d - a))) / 2;
}

lvds_pulse_response lvds_pulse_gaussian(double volts, double sigma_bits, double late_bits)
{
    lvds_pulse_response pulse;
    double scale = M_SQRT1_2 / sigma_bits;
    for (int point = 0; point < POINTS; point++) {
        double time = time_of(point) - late_bits;
        pulse.phase[point % 2][point / 2] =
            volts * (erf((time + 0.5) * scale) - erf((time - 0.5) * scale)) / 2;
    }
    return pulse;
}

lvds_pulse_response lvds_pulse_delayed(const lvds_pulse_response *pulse, double late_bits)
{
    lvds_pulse_response delayed;
    for (int point = 0; point < POINTS; point++)
        delayed.phase[point % 2][point / 2] = value_at(pulse, time_of(point) - late_bits);
    return delayed;
}

double lvds_pulse_amplitude(const lvds_pulse_response *pulse)
{
    double sum = 0;
    for (int point = 0; point < POINTS; point++)
        sum += point_at(pulse, point);
    return sum / 2;
}

/* The centroid of the squares of what is positive, which ringing hardly moves. */
double lvds_pulse_centre_bits(const lvds_pulse_response *pulse)
{
    enum { FINE = 4 };
    double energy = 0;
    double moment = 0;
    for (int i = 0; i < FINE * POINTS; i++) {
        double time = time_of(0) + i / (2.0 * FINE);
        double value = fmax(value_at(pulse, time), 0);
        energy += value * value;
        moment += value * value * time;
    }
    return energy > 0 ? moment / energy : 0;
}

double lvds_pulse_distance(const lvds_pulse_response *pulse, const lvds_pulse_response *from)
{
    double sum = 0;
    for (int point = 0; point < POINTS; point++)
        sum += pow(point_at(pulse, point) - point_at(from, point), 2);
    return sum / 2 / pow(lvds_pulse_amplitude(from), 2);
}

/* With the spectrum of the bit itself taken out. */
static double gain_at(const lvds_pulse_response *pulse, double frequency)
{
    double real = 0;
    double imaginary = 0;
    for (int point = 0; point < POINTS; point++) {
        real += point_at(pulse, point) * cos(2 * M_PI * frequency * time_of(point));
        imaginary += point_at(pulse, point) * sin(2 * M_PI * frequency * time_of(point));
    }
    return hypot(real, imaginary) / 2 * M_PI * frequency / sin(M_PI * frequency);
}

double lvds_pulse_bandwidth(const lvds_pulse_response *pulse)
{
    enum { STEPS = 100 };
    double half_power = lvds_pulse_amplitude(pulse) * M_SQRT1_2;
    for (int step = 1; step <= STEPS; step++)
        if (gain_at(pulse, 0.5 * step / STEPS) < half_power)
            return 0.5 * step / STEPS;
    return INFINITY;
}

double lvds_pulse_interference_bits(const lvds_pulse_response *pulse)
{
    const double apart = 0.25;
    double edge = lvds_pulse_centre_bits(pulse) + 0.5;
    double slope = (value_at(pulse, edge - apart) - value_at(pulse, edge + apart) +
                    value_at(pulse, edge - 1 + apart) - value_at(pulse, edge - 1 - apart)) /
                   (2 * apart);
    double others = 0;
    for (int bit = -LVDS_PRECURSORS; bit <= LVDS_POSTCURSORS; bit++)
        others += bit == 0 || bit == -1 ? 0 : fabs(value_at(pulse, edge + bit));
    return slope > 2 * others ? others / slope : 0.5;
}
