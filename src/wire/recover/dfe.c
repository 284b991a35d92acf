#include "wire/recover/dfe.h"

#include <math.h>
#include <string.h>

#include "wire/recover/linear_solve.h"

enum {
    TAPS = 2 * LVDS_FORWARD_BITS,
    BITS_BEFORE = 3, /* of the forward filter's, before the bit that is decided */
    BITS_AFTER = LVDS_FORWARD_BITS - 1 - BITS_BEFORE,
    /* The bits that reach the forward filter, counted from the one that is decided. */
    OLDEST = -(BITS_BEFORE + LVDS_POSTCURSORS),
    NEWEST = BITS_AFTER + LVDS_PRECURSORS,
    /* Clocks with transitions that count for as much as the model's prediction of the variance. */
    PREDICTED_CLOCKS = 4,
    MOST_ESCAPES = 4 /* in a batch; if more are needed, the model is at fault */
};

/* White noise is added to the model's, so that the filter gains nothing from bands that happened to
 * be quiet: a part of that noise, and a part of the amplitude for the pulse's own errors. */
static const double WHITE_PART = 0.1;
static const double LEAST_NOISE = 0.01;

/* Errors as large as the signal come from wrong feedback, since no usable noise makes them. */
static const float LOST_VARIANCE = 0.5F;

/* Tap t takes phase t % 2 of the bit t / 2 - BITS_BEFORE. This is what it sees of `bit`. */
static double seen(const lvds_pulse_response *pulse, int tap, int bit)
{
    int k = tap / 2 - BITS_BEFORE - bit + LVDS_PRECURSORS;
    return k >= 0 && k < LVDS_PULSE_BITS ? pulse->phase[tap % 2][k] : 0;
}

static double through(const lvds_pulse_response *pulse, const double *taps, int bit)
{
    double sum = 0;
    for (int tap = 0; tap < TAPS; tap++)
        sum += taps[tap] * seen(pulse, tap, bit);
    return sum;
}

/* The covariance of the taps' inputs, without the bits that are fed back. */
static void find_covariance(const lvds_channel_model *model, lvds_matrix *matrix)
{
    double white = WHITE_PART * lvds_channel_noise(model) +
                   pow(LEAST_NOISE * lvds_pulse_amplitude(&model->pulse), 2);
    matrix->size = TAPS;
    for (int i = 0; i < TAPS; i++) {
        for (int j = 0; j <= i; j++) {
            double sum = model->noise[j % 2][i % 2][i / 2 - j / 2] + (i == j ? white : 0);
            for (int bit = OLDEST; bit <= NEWEST; bit++)
                if (bit >= 0 || bit < -LVDS_FEEDBACK_BITS)
                    sum += seen(&model->pulse, i, bit) * seen(&model->pulse, j, bit);
            matrix->at[i][j] = sum;
        }
    }
}

void lvds_dfe_design(const lvds_channel_model *model, lvds_dfe *dfe)
{
    lvds_matrix covariance;
    double taps[TAPS];
    find_covariance(model, &covariance);
    for (int tap = 0; tap < TAPS; tap++)
        taps[tap] = seen(&model->pulse, tap, 0);
    double gain = lvds_solve(&covariance, taps) ? through(&model->pulse, taps, 0) : 0;
    *dfe = (lvds_dfe){.variance = 1};
    if (!(gain > LEAST_NOISE))
        return;
    /* Least squares shrink the output by `gain`, which also tells their error. */
    dfe->variance = 1 / gain - 1;
    for (int tap = 0; tap < TAPS; tap++)
        dfe->forward[tap % 2][tap / 2] = (float)(taps[tap] / gain);
    for (int age = 0; age < LVDS_FEEDBACK_BITS; age++) {
        float left = (float)(through(&model->pulse, taps, -1 - age) / gain);
        for (size_t history = 0; history < LVDS_COUNT(dfe->feedback); history++)
            dfe->feedback[history] += history >> age & 1 ? left : -left;
    }
}

/* The errors of clocks without a transition, and of those with one. */
typedef struct error_sums {
    double squares[2];
    double clocks[2];
} error_sums;

static double variance_of(const error_sums *sums, double predicted)
{
    double prior = predicted * PREDICTED_CLOCKS;
    double clocks = sums->clocks[0] + sums->clocks[1];
    return fmax((sums->squares[1] / LVDS_SLOTS + prior) / (sums->clocks[1] + PREDICTED_CLOCKS),
                (sums->squares[0] + sums->squares[1]) / LVDS_SLOTS / fmax(clocks, 1));
}

static float filter_forward(const lvds_dfe *dfe, const lvds_training *training, float *outputs)
{
    const lvds_half_bits *volts = &training->volts;
    float gain = 0;
    memset(outputs, 0, volts->count * sizeof *outputs);
    for (size_t phase = 0; phase < 2; phase++) {
        training->kernels->filter(volts->phase[phase], volts->count - (LVDS_FORWARD_BITS - 1),
                                  dfe->forward[phase], LVDS_FORWARD_BITS, outputs + BITS_BEFORE);
        for (size_t k = 0; k < LVDS_FORWARD_BITS; k++)
            gain += dfe->forward[phase][k];
    }
    return gain;
}

typedef struct decided_clock {
    unsigned history;
    float outputs[LVDS_SLOTS];
    float errors;
    float squares;
} decided_clock;

static const float LEVELS[] = {-1, 1};

static inline decided_clock decide_clock(const lvds_dfe *dfe, const float *inputs, float baseline,
                                         unsigned history)
{
    decided_clock clock = {.history = history};
    for (size_t k = 0; k < LVDS_SLOTS; k++) {
        float input = inputs[k] - baseline;
        float left = dfe->feedback[clock.history % LVDS_COUNT(dfe->feedback)];
        clock.history = 2 * clock.history + (input > left);
        clock.outputs[k] = input - left;
        float error = clock.outputs[k] - LEVELS[clock.history % 2];
        clock.errors += error;
        clock.squares += error * error;
    }
    return clock;
}

/* In a flat colour, wrong decisions can feed themselves for ever. Starting from other ones ends
 * that. */
static void escape(const lvds_dfe *dfe, const float *inputs, float baseline, decided_clock *clock)
{
    for (unsigned history = 0; history < LVDS_COUNT(dfe->feedback); history++) {
        decided_clock other = decide_clock(dfe, inputs, baseline, history);
        if (other.squares < clock->squares)
            *clock = other;
    }
}

lvds_dfe_result lvds_dfe_run(const lvds_dfe *dfe, const lvds_channel_model *model,
                             lvds_training *training, float *outputs)
{
    const lvds_half_bits *volts = &training->volts;
    const float gain = filter_forward(dfe, training, outputs);
    const float correction = (float)model->baseline_gain / LVDS_SLOTS;
    float baseline = gain * (float)model->baseline;
    unsigned history = volts->phase[0][0] > model->baseline ? ~0U : 0;
    int escapes = MOST_ESCAPES;
    lvds_dfe_result result = {0};
    error_sums sums = {0};
    /* The first and the last clock lie partly outside the forward filter. */
    for (size_t first = LVDS_SLOTS; first + LVDS_SLOTS < volts->count; first += LVDS_SLOTS) {
        decided_clock clock = decide_clock(dfe, outputs + first, baseline, history);
        if (clock.squares > LVDS_SLOTS * LOST_VARIANCE && first >= volts->live_from &&
            escapes-- > 0)
            escape(dfe, outputs + first, baseline, &clock);
        history = clock.history;
        for (size_t k = 0; k < LVDS_SLOTS; k++) {
            outputs[first + k] = clock.outputs[k];
            training->bits[first + k] = LEVELS[history >> (LVDS_SLOTS - 1 - k) & 1];
        }
        if (first < volts->live_from + LVDS_SLOTS || first + 2 * LVDS_SLOTS > volts->live_to)
            continue;
        baseline += correction * clock.errors;
        unsigned changes = (history ^ history >> 1) & LVDS_SYMBOL_MASK;
        result.transitions += (size_t)__builtin_popcount(changes);
        sums.squares[changes != 0] += clock.squares;
        sums.clocks[changes != 0]++;
    }
    result.variance = variance_of(&sums, dfe->variance);
    result.baseline = gain != 0 && isfinite(baseline / gain) ? baseline / gain : model->baseline;
    return result;
}
