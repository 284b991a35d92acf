/* Deciding and fitting take turns until the model explains the voltages no better. With the eye
 * shut that can settle on wrong bits, so it starts from several guesses, and the one wins that
 * explains most with the least change. */
#include "wire/recover/volt_reader.h"

#include <math.h>

#include "wire/recover/dropout.h"

enum {
    TRAINED_TRANSITIONS = 256,
    RETRAIN_EVERY = 16, /* batches; a probe drifts far more slowly */
    MOST_TURNS = 8,
    /* How many random bits a guess counts for, and how many an earlier fit. */
    GUESS_BITS = 4,
    FIT_BITS = 16,
    MOST_BACKOFF = 10 /* doublings of the wait between searches */
};

/* A turn that leaves more than this part of the noise is the last. */
static const double SETTLED = 0.97;
/* An output this much noisier than at the last training means that something has changed. */
static const double WORSENED = 1.5;
/* At five deviations from the threshold, errors are too rare to mislead the training. */
static const double OPEN_VARIANCE = 1.0 / 25;
/* Margins take the noise to be no less than this, so that an outlier near the threshold is doubted
 * however quiet the rest is. */
static const double LEAST_VARIANCE = 1.0 / 25;
/* Normal noise gives one clock in 400,000 this many times its variance. */
static const double OUTLYING = 5.5;
/* A guess is judged by how many nats a bit it takes to describe the voltages: the logarithm of the
 * noise that is left, the bits themselves, and this times how far its pulse is from the example,
 * or else from the guess. A flat colour fits several pulses equally well, and then that decides. */
static const double MOVE_WEIGHT = 2;
/* A later guess must win by this much, since the first are the likeliest. */
static const double LEAD = 0.05;
/* Behind a Gaussian filter this wide, a lone bit barely crosses the middle. */
static const double SHUT_SIGMA_BITS = 0.55;
/* Behind one this wide, two bits reach their level for a whole bit, which one bit cannot mimic. */
static const double FLAT_TOP_SIGMA_BITS = 0.25;
/* As far as a skew of a third of a bit, or a gain that is 30 % off, takes a pulse. */
static const double UNLIKE_DISTANCE = 0.06;
/* Bits that take less than this to state are flat colours, which show few frequencies. */
static const double FLAT_NATS = 0.1;
/* Of the amplitude: an 8-bit converter at a usual scale, with a usual link's jitter. */
static const double USUAL_NOISE = 0.05;

bool lvds_equaliser_is_trained(const lvds_equaliser *equaliser)
{
    return equaliser->transitions >= TRAINED_TRANSITIONS;
}

void lvds_learn_from_clock(lvds_volt_reader *reader, bool inverted)
{
    lvds_training *training = &reader->training;
    for (size_t k = 0; k < training->volts.count; k++) {
        bool high = LVDS_CLOCK_SYMBOL >> (LVDS_SLOTS - 1 - k % LVDS_SLOTS) & 1;
        training->bits[k] = high != inverted ? 1 : -1;
    }
    lvds_pulse_response gaussian = lvds_channel_fit_gaussian(training, &reader->example_sigma_bits);
    reader->has_example = lvds_pulse_amplitude(&gaussian) > 0;
    reader->example = lvds_channel_guess(gaussian, 0);
    lvds_channel_fit(training, &gaussian, GUESS_BITS, &reader->example);
}

/* What it takes to state a bit, given the one before it and the one a word before. */
static double content_nats(const lvds_training *training)
{
    const lvds_half_bits *volts = &training->volts;
    double counts[4][2] = {0};
    for (size_t k = volts->live_from + 2 * LVDS_SLOTS; k + 2 * LVDS_SLOTS < volts->live_to; k++) {
        const float *bit = training->bits + k;
        counts[2 * (bit[-1] > 0) + (bit[-LVDS_SLOTS] > 0)][*bit > 0]++;
    }
    double nats = 0;
    for (size_t context = 0; context < LVDS_COUNT(counts); context++)
        for (const double *n = counts[context]; n < counts[context] + 2; n++)
            nats += *n > 0 ? *n * log((counts[context][0] + counts[context][1]) / *n) : 0;
    return nats / (double)volts->count;
}

/* Whether the pulses of one level are two bits long, with long pauses between them. */
static bool has_only_pairs(const lvds_training *training)
{
    enum { MOST_STRAYS = 2 }; /* one at either end of the batch */
    size_t runs[2][3] = {0};
    size_t start = training->volts.live_from;
    for (size_t k = start + 1; k < training->volts.live_to; k++) {
        if (training->bits[k] == training->bits[start])
            continue;
        if (start > training->volts.live_from + LVDS_SLOTS)
            runs[training->bits[start] > 0][LVDS_MIN(k - start, 3) - 1]++;
        start = k;
    }
    bool high = runs[1][2] < runs[0][2];
    return runs[high][1] > runs[high][0] &&
           runs[high][2] + runs[!high][0] + runs[!high][1] <= MOST_STRAYS;
}

/* DE alone, as in a black picture, stays short of the full swing behind a narrow filter. It then
 * looks like two bits of a lane that swings less. Once the eye is shut, any flat colour can. */
void lvds_learn_from_lane(lvds_volt_reader *reader, const lvds_equaliser *equaliser)
{
    (void)lvds_channel_fit_gaussian(&reader->training, &reader->example_sigma_bits);
    bool shut = reader->example_sigma_bits > SHUT_SIGMA_BITS;
    reader->lacks_scale = shut ? content_nats(&reader->training) < FLAT_NATS
                               : reader->example_sigma_bits > FLAT_TOP_SIGMA_BITS &&
                                     has_only_pairs(&reader->training);
    reader->has_example = lvds_equaliser_is_trained(equaliser) && !reader->lacks_scale;
    reader->example = equaliser->model;
}

typedef struct attempt {
    lvds_channel_model model;
    lvds_dfe dfe;
    lvds_dfe_result result;
    double cost;
} attempt;

/* The reader's bits and outputs become those of the result. */
static void decide(lvds_volt_reader *reader, attempt *a)
{
    a->result = lvds_dfe_run(&a->dfe, &a->model, &reader->training, reader->outputs);
}

/* Goes on from decisions that have been made. */
static void train(lvds_volt_reader *reader, attempt *a, double prior_bits)
{
    const lvds_pulse_response prior = a->model.pulse;
    double noise = INFINITY;
    for (int turn = 0; turn < MOST_TURNS; turn++) {
        double variance = a->result.variance;
        lvds_channel_fit(&reader->training, &prior, prior_bits, &a->model);
        lvds_dfe_design(&a->model, &a->dfe);
        decide(reader, a);
        if (fmax(variance, a->result.variance) < OPEN_VARIANCE ||
            lvds_channel_noise(&a->model) > SETTLED * noise)
            break;
        noise = lvds_channel_noise(&a->model);
    }
    double least = pow(lvds_pulse_amplitude(&prior) / 1000, 2);
    a->cost =
        log(lvds_channel_noise(&a->model) + least) + content_nats(&reader->training) +
        MOVE_WEIGHT * lvds_pulse_distance(&a->model.pulse,
                                          reader->has_example ? &reader->example.pulse : &prior);
}

static void start_from(lvds_volt_reader *reader, lvds_channel_model guess, attempt *a)
{
    a->model = guess;
    lvds_dfe_design(&a->model, &a->dfe);
    decide(reader, a);
    train(reader, a, GUESS_BITS);
}

static void try_guess(lvds_volt_reader *reader, lvds_pulse_response pulse, double baseline,
                      attempt *best)
{
    if (!(lvds_pulse_amplitude(&pulse) > 0))
        return;
    attempt a;
    start_from(reader, lvds_channel_guess(pulse, baseline), &a);
    /* Bits that are a whole bit off explain as much, but a lane is taken to be nearest its clock.
     */
    double late = lvds_pulse_centre_bits(&a.model.pulse) -
                  (reader->has_example ? lvds_pulse_centre_bits(&reader->example.pulse) : 0);
    if (fabs(late) > 0.5) {
        double cost = a.cost;
        lvds_pulse_response centred = lvds_pulse_delayed(&a.model.pulse, -round(late));
        start_from(reader, lvds_channel_guess(centred, a.model.baseline), &a);
        a.cost = fmax(a.cost, cost);
    }
    if (a.cost < best->cost - LEAD)
        *best = a;
}

/* The mean of the first voltages' extremes, for a lane whose common mode has wandered off. */
static double first_middle(const lvds_half_bits *volts)
{
    enum { BITS = 128 };
    float least = INFINITY;
    float most = -INFINITY;
    for (size_t k = 0; k < LVDS_MIN(volts->count, volts->live_from + BITS); k++) {
        least = LVDS_MIN(least, volts->phase[0][k]);
        most = LVDS_MAX(most, volts->phase[0][k]);
    }
    return (least + most) / 2;
}

/* `best` has the cost to beat. */
static void search(lvds_volt_reader *reader, const lvds_volt_hints *hints, attempt *best)
{
    /* Gaussian filters with 0.45, 0.22 and 0.17 of the bit rate as their bandwidth. */
    static const double sigmas_bits[] = {0.3, 0.6, 0.8};
    static const double skews_bits[] = {0, -1.0 / 3, 1.0 / 3};
    const lvds_channel_model *example = &reader->example;
    double volts = (hints->swing->high - hints->swing->low) / 2;
    double middle = (hints->swing->high + hints->swing->low) / 2;
    double sigma_bits = reader->has_example ? reader->example_sigma_bits : sigmas_bits[0];
    if (reader->has_example)
        try_guess(reader, lvds_pulse_delayed(&example->pulse, hints->skew_bits), example->baseline,
                  best);
    try_guess(reader, lvds_pulse_gaussian(volts, sigma_bits, hints->skew_bits), middle, best);
    /* With ample bandwidth the crossings are the bits' edges, and leave nothing to guess. */
    if (best->cost < INFINITY && best->result.variance < OPEN_VARIANCE &&
        sigma_bits <= sigmas_bits[0] + 0.01 && lvds_pulse_bandwidth(&best->model.pulse) > 0.5)
        return;
    for (size_t s = 0; s < LVDS_COUNT(skews_bits); s++) {
        if (reader->has_example)
            try_guess(reader, lvds_pulse_delayed(&example->pulse, skews_bits[s]), example->baseline,
                      best);
        for (size_t w = 0; w < LVDS_COUNT(sigmas_bits); w++)
            try_guess(reader, lvds_pulse_gaussian(volts, sigmas_bits[w], skews_bits[s]), middle,
                      best);
    }
    if (best->result.variance >= OPEN_VARIANCE)
        try_guess(reader, lvds_pulse_gaussian(volts, sigma_bits, hints->skew_bits),
                  first_middle(&reader->training.volts), best);
}

static bool is_search_due(const lvds_equaliser *equaliser, const lvds_volt_hints *hints,
                          const attempt *present)
{
    if (!equaliser->started || (!lvds_equaliser_is_trained(equaliser) && hints->crosses))
        return true;
    return present->result.variance >= OPEN_VARIANCE &&
           (equaliser->unsearched + 1) >> LVDS_MIN(equaliser->searches, MOST_BACKOFF);
}

/* Behind a narrow filter, two bits of a flat colour look like one of twice the height. Only the
 * example tells them apart, and only if the lane is like it. */
static bool is_guess(const lvds_volt_reader *reader, const lvds_pulse_response *pulse)
{
    return reader->has_example && reader->example_sigma_bits > SHUT_SIGMA_BITS &&
           lvds_pulse_distance(pulse, &reader->example.pulse) > UNLIKE_DISTANCE &&
           content_nats(&reader->training) < FLAT_NATS;
}

/* Leaves the batch's decisions in the reader. */
static lvds_dfe_result adapt(lvds_volt_reader *reader, lvds_equaliser *equaliser,
                             const lvds_volt_hints *hints)
{
    attempt a = {.model = equaliser->model,
                 .dfe = equaliser->dfe,
                 .result.variance = INFINITY,
                 .cost = INFINITY};
    if (equaliser->started)
        decide(reader, &a);
    bool trains = !lvds_equaliser_is_trained(equaliser) ||
                  ++equaliser->untrained >= RETRAIN_EVERY ||
                  a.result.variance > fmin(WORSENED * equaliser->variance, OPEN_VARIANCE);
    if (equaliser->started && trains)
        train(reader, &a, FIT_BITS);
    equaliser->unsearched++;
    if (is_search_due(equaliser, hints, &a)) {
        search(reader, hints, &a);
        decide(reader, &a);
        equaliser->searches = a.result.variance < OPEN_VARIANCE ? 0 : equaliser->searches + 1;
        equaliser->unsearched = 0;
    }
    if (trains) {
        equaliser->is_guess = is_guess(reader, &a.model.pulse);
        equaliser->variance = a.result.variance;
        equaliser->transitions += (double)a.result.transitions;
        equaliser->untrained = 0;
    }
    equaliser->started = true;
    equaliser->model = a.model;
    equaliser->model.baseline = a.result.baseline;
    equaliser->dfe = a.dfe;
    return a.result;
}

/* The output's noise is the input's, times what equalising adds. Whichever factor is further from
 * usual is the cause. Noise that the rate explains is aliasing. */
static lvds_cause find_cause(const lvds_equaliser *equaliser, double variance,
                             double samples_per_bit)
{
    const lvds_channel_model *model = &equaliser->model;
    double noise = sqrt(lvds_channel_noise(model)) / fabs(lvds_pulse_amplitude(&model->pulse));
    double bandwidth = lvds_pulse_bandwidth(&model->pulse);
    if (isfinite(bandwidth) && sqrt(variance) / noise > noise / USUAL_NOISE)
        return LVDS_CAUSE_BANDWIDTH;
    return samples_per_bit < 1.5 && !isfinite(bandwidth) ? LVDS_CAUSE_RATE : LVDS_CAUSE_NOISE;
}

/* A clock that fits far worse than the rest, as after a wrong decision, is judged by itself. */
static double variance_in(const float *outputs, double usual)
{
    float squares = 0;
    for (size_t k = 0; k < LVDS_SLOTS; k++)
        squares += (fabsf(outputs[k]) - 1) * (fabsf(outputs[k]) - 1);
    return squares > LVDS_SLOTS * OUTLYING * usual ? squares / LVDS_SLOTS : usual;
}

/* Behind a narrow filter, the words at a capture's ends lack their neighbours and are left out, so
 * they need no doubt. */
static void trim_ends(const lvds_pulse_response *pulse, lvds_lane_bits *bits)
{
    bool starts = bits->recorded_from > 0;
    bool ends = bits->recorded_to < bits->clocks * LVDS_SLOTS;
    if (!(starts || ends) || !isfinite(lvds_pulse_bandwidth(pulse)))
        return;
    bits->recorded_from += starts ? LVDS_PULSE_BITS : 0;
    bits->recorded_to -= ends ? LVDS_MIN(bits->recorded_to, LVDS_PULSE_BITS) : 0;
}

void lvds_read_volts(lvds_volt_reader *reader, lvds_equaliser *equaliser,
                     const lvds_volt_hints *hints, lvds_lane_bits *bits)
{
    lvds_fill_dropouts(&reader->training.volts, hints->swing, bits);
    double dropped_bits = bits->wrong_bits;
    lvds_dfe_result result = adapt(reader, equaliser, hints);
    double variance = fmin(fmax(fmax(result.variance, equaliser->dfe.variance), LEAST_VARIANCE), 1);
    const float *output = reader->outputs + LVDS_BITS_AROUND;
    trim_ends(&equaliser->model.pulse, bits);
    bool guessed = equaliser->is_guess || reader->lacks_scale;
    for (size_t clock = 0; clock < bits->clocks; clock++) {
        double own = variance_in(output + clock * LVDS_SLOTS, variance);
        /* For normal noise about 1 and -1, the logarithm of the odds is 2 z / variance. */
        float safe = (float)(own / 2 * LVDS_FULL_MARGIN / LVDS_MARGIN_SCALE);
        unsigned symbol = 0;
        for (size_t bit = clock * LVDS_SLOTS; bit < (clock + 1) * LVDS_SLOTS; bit++) {
            symbol = 2 * symbol + (output[bit] > 0);
            if (guessed && (output[bit] > 0) != (output[(ptrdiff_t)bit - 1] > 0))
                lvds_doubt_bit(bits, (int32_t)bit, 0);
            else if (!(fabsf(output[bit]) >= safe))
                lvds_doubt_bit(bits, (int32_t)bit, fmax(2 * fabsf(output[bit]) / own, 0));
        }
        bits->symbols[clock] = (uint8_t)symbol;
    }
    bits->cause = LVDS_CAUSE_NOISE;
    if (bits->wrong_bits > fmax(LVDS_WRONG_BITS_TOLD / 1000, 2 * dropped_bits))
        bits->cause = guessed ? LVDS_CAUSE_BANDWIDTH
                              : find_cause(equaliser, variance, hints->samples_per_bit);
}
