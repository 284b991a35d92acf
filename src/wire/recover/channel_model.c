/* The equaliser is derived from this model rather than trained on its own decisions. Trained so, it
 * would learn to foretell a flat colour from its earlier bits, and miss the next edge. */
#include "wire/recover/channel_model.h"

#include <math.h>
#include <string.h>

#include "wire/recover/linear_solve.h"

enum {
    /* The fit sees only differences over so many bits, which leaves the baseline out. It is longer
     * than a pulse, and no multiple of a word, which would leave flat colours out too. */
    DIFFERENCE_BITS = 17,
    BLOCK_BITS = 32,  /* over which the baseline is taken as constant */
    SETTLING_BITS = 8 /* at either end, where the decisions lack their neighbours */
};

static const double GUESSED_NOISE = 0.15; /* of the amplitude */
/* From one that follows only drift, to one that follows a wander of the whole swing in a few
 * hundred bits while adding a twentieth to the noise. */
static const double LEAST_BASELINE_GAIN = 1.0 / 128;
static const double MOST_BASELINE_GAIN = 0.5;

lvds_channel_model lvds_channel_guess(lvds_pulse_response pulse, double baseline)
{
    lvds_channel_model model = {
        .pulse = pulse, .baseline = baseline, .baseline_gain = LEAST_BASELINE_GAIN};
    model.noise[0][0][0] = model.noise[1][1][0] =
        pow(GUESSED_NOISE * lvds_pulse_amplitude(&pulse), 2);
    return model;
}

double lvds_channel_noise(const lvds_channel_model *model)
{
    return (model->noise[0][0][0] + model->noise[1][1][0]) / 2;
}

/* Whole blocks of voltages, whose bits were all recorded and decided. */
typedef struct range {
    size_t first;
    size_t count;
} range;

static range usable_range(const lvds_half_bits *volts)
{
    size_t first = volts->live_from + SETTLING_BITS + LVDS_POSTCURSORS + DIFFERENCE_BITS;
    size_t end = volts->live_to - LVDS_MIN(volts->live_to, SETTLING_BITS + LVDS_PRECURSORS);
    return (range){first, end > first ? (end - first) / BLOCK_BITS * BLOCK_BITS : 0};
}

typedef struct equations {
    lvds_matrix matrix;
    double sides[2][LVDS_PULSE_BITS];
} equations;

static void take_differences(const float *values, size_t count, float *restrict differences)
{
    for (size_t i = 0; i < count; i++)
        differences[i] = values[i] - values[(ptrdiff_t)i - DIFFERENCE_BITS];
}

/* Tap k of the pulse goes with the bits from `oldest` + LAST - k on. Each row of the matrix is the
 * one before, moved on by a bit. */
static void set_up_equations(lvds_training *training, range used, equations *e)
{
    enum { LAST = LVDS_PULSE_BITS - 1 };
    float *oldest = training->work[2];
    take_differences(training->bits + used.first - LVDS_POSTCURSORS, used.count + LAST, oldest);
    float sums[LVDS_PULSE_BITS];
    training->kernels->correlate(oldest, oldest, used.count, LVDS_PULSE_BITS, sums);
    e->matrix.size = LVDS_PULSE_BITS;
    for (size_t lag = 0; lag <= LAST; lag++) {
        double sum = sums[lag];
        for (size_t i = 0; i + lag <= LAST; i++) {
            e->matrix.at[LAST - i][LAST - i - lag] = e->matrix.at[LAST - i - lag][LAST - i] = sum;
            if (i + lag < LAST)
                sum += oldest[used.count + i] * oldest[used.count + i + lag] -
                       oldest[i] * oldest[i + lag];
        }
    }
    for (size_t phase = 0; phase < 2; phase++) {
        take_differences(training->volts.phase[phase] + used.first, used.count, training->work[0]);
        training->kernels->correlate(training->work[0], oldest, used.count, LVDS_PULSE_BITS, sums);
        for (size_t k = 0; k <= LAST; k++)
            e->sides[phase][k] = sums[LAST - k];
    }
}

/* Leaves what the pulse does not explain in work[0] and work[1]. */
static void find_residuals(lvds_training *training, range used, const lvds_pulse_response *pulse)
{
    for (size_t phase = 0; phase < 2; phase++) {
        float taps[LVDS_PULSE_BITS];
        for (size_t k = 0; k < LVDS_PULSE_BITS; k++)
            taps[k] = (float)-pulse->phase[phase][LVDS_PULSE_BITS - 1 - k];
        memcpy(training->work[phase], training->volts.phase[phase] + used.first,
               used.count * sizeof(float));
        training->kernels->filter(training->bits + used.first - LVDS_POSTCURSORS, used.count, taps,
                                  LVDS_PULSE_BITS, training->work[phase]);
        memset(training->work[phase] + used.count, 0, LVDS_NOISE_LAGS * sizeof(float));
    }
}

static float remove_mean(float *restrict centres, float *restrict ends)
{
    float sums[LVDS_DOT_LANES] = {0};
    for (size_t i = 0; i < BLOCK_BITS; i += LVDS_DOT_LANES)
        for (size_t lane = 0; lane < LVDS_DOT_LANES; lane++)
            sums[lane] += centres[i + lane] + ends[i + lane];
    float mean = 0;
    for (size_t lane = 0; lane < LVDS_DOT_LANES; lane++)
        mean += sums[lane] / (2 * BLOCK_BITS);
    for (size_t i = 0; i < BLOCK_BITS; i++) {
        centres[i] -= mean;
        ends[i] -= mean;
    }
    return mean;
}

/* The baseline's gain is that of a Kalman filter: how far it moves in a clock, over the noise in a
 * clock's mean. Noise adds as much to the change over one block as over several, and wander more.
 */
static void fit_noise(lvds_training *training, range used, lvds_channel_model *model)
{
    enum { FAR_BLOCKS = 4 };
    float means[LVDS_MOST_BITS / BLOCK_BITS] = {0};
    size_t blocks = used.count / BLOCK_BITS;
    for (size_t b = 0; b < blocks; b++)
        means[b] =
            remove_mean(training->work[0] + b * BLOCK_BITS, training->work[1] + b * BLOCK_BITS);
    model->baseline = means[0];
    for (size_t pair = 0; pair < 4; pair++) {
        float sums[LVDS_NOISE_LAGS];
        training->kernels->correlate(training->work[pair / 2], training->work[pair % 2], used.count,
                                     LVDS_NOISE_LAGS, sums);
        for (size_t lag = 0; lag < LVDS_NOISE_LAGS; lag++)
            model->noise[pair / 2][pair % 2][lag] = sums[lag] / (double)used.count;
    }
    double wander = 0;
    for (size_t b = FAR_BLOCKS; b < blocks; b++)
        wander += (pow(means[b] - means[b - FAR_BLOCKS], 2) - pow(means[b] - means[b - 1], 2)) /
                  (double)(blocks - FAR_BLOCKS);
    double gain = LVDS_SLOTS * sqrt(fmax(wander, 0) / ((FAR_BLOCKS - 1) * BLOCK_BITS) /
                                    lvds_channel_noise(model));
    model->baseline_gain = fmin(fmax(gain, LEAST_BASELINE_GAIN), MOST_BASELINE_GAIN);
}

void lvds_channel_fit(lvds_training *training, const lvds_pulse_response *prior, double prior_bits,
                      lvds_channel_model *model)
{
    range used = usable_range(&training->volts);
    if (used.count == 0)
        return;
    equations e;
    set_up_equations(training, used, &e);
    /* The difference of two random bits has a variance of 2. */
    for (size_t k = 0; k < LVDS_PULSE_BITS; k++)
        e.matrix.at[k][k] += 2 * prior_bits;
    for (size_t phase = 0; phase < 2; phase++) {
        for (size_t k = 0; k < LVDS_PULSE_BITS; k++)
            e.sides[phase][k] += 2 * prior_bits * prior->phase[phase][k];
        if (lvds_solve(&e.matrix, e.sides[phase]))
            memcpy(model->pulse.phase[phase], e.sides[phase], sizeof e.sides[phase]);
    }
    find_residuals(training, used, &model->pulse);
    fit_noise(training, used, model);
}

/* How much of the voltages' energy a pulse explains at its best scale. */
static double explain(const equations *e, const lvds_pulse_response *pulse, double *scale)
{
    double along = 0;
    double energy = 0;
    for (size_t phase = 0; phase < 2; phase++) {
        for (size_t i = 0; i < LVDS_PULSE_BITS; i++) {
            along += pulse->phase[phase][i] * e->sides[phase][i];
            for (size_t j = 0; j < LVDS_PULSE_BITS; j++)
                energy += pulse->phase[phase][i] * e->matrix.at[i][j] * pulse->phase[phase][j];
        }
    }
    *scale = along / energy;
    return along * *scale;
}

lvds_pulse_response lvds_channel_fit_gaussian(lvds_training *training, double *sigma_bits)
{
    enum { WIDTHS = 10 };
    const double step_bits = 0.1; /* up to a bandwidth of 0.13 of the bit rate */
    range used = usable_range(&training->volts);
    equations e;
    double most = 0;
    double volts = 0;
    *sigma_bits = step_bits;
    if (used.count)
        set_up_equations(training, used, &e);
    for (int width = 1; width <= WIDTHS && used.count; width++) {
        lvds_pulse_response pulse = lvds_pulse_gaussian(1, width * step_bits, 0);
        double scale = 0;
        double explained = explain(&e, &pulse, &scale);
        if (explained > most) {
            most = explained;
            volts = scale;
            *sigma_bits = width * step_bits;
        }
    }
    return lvds_pulse_gaussian(volts, *sigma_bits, 0);
}
