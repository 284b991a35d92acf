/* A polyphase filter of windowed sincs. It passes what the samples hold, up to the bit rate. Above
 * that a bit has little energy, and leaving it out averages the noise of fine samples away. */
#include "wire/recover/resampler.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PHASES = 1 << LVDS_SINC_PHASE_BITS,
    /* At 1.15 samples a bit, data reach 87 % of the way to the Nyquist frequency. A Hann window
     * this long leaves them nearly whole. */
    FEWEST_TAPS = 16,
    FILTER_BITS = 4 /* the length of the filter for finer samples */
};

/* A change of rate by less than this leaves the filter as good as it was. */
static const double RATE_TOLERANCE = 0.1;

void lvds_resampler_release(lvds_resampler *resampler)
{
    free(resampler->taps);
    free(resampler->padded);
}

/* The value lies `fraction` of a sample after the tap before the middle. */
static void make_row(float *taps, size_t length, double fraction, double cutoff)
{
    double half = (double)length / 2;
    double sum = 0;
    for (size_t t = 0; t < length; t++) {
        double x = (double)t - (half - 1) - fraction;
        double sinc = x == 0 ? 1 : sin(M_PI * cutoff * x) / (M_PI * cutoff * x);
        sum += taps[t] = (float)(sinc * (0.5 + 0.5 * cos(M_PI * x / (half + 1))));
    }
    for (size_t t = 0; t < length; t++)
        taps[t] = (float)(taps[t] / sum);
}

static lvds_status make_bank(lvds_resampler *resampler, lvds_context *context,
                             double samples_per_bit)
{
    if (fabs(samples_per_bit - resampler->samples_per_bit) < RATE_TOLERANCE * samples_per_bit)
        return LVDS_OK;
    size_t length = LVDS_DOT_LANES * (size_t)ceil(FILTER_BITS * samples_per_bit / LVDS_DOT_LANES);
    length = LVDS_MAX(length, FEWEST_TAPS);
    LVDS_TRY(lvds_reserve(context, &resampler->taps, &resampler->tap_room, PHASES * length,
                          sizeof *resampler->taps));
    for (size_t row = 0; row < PHASES; row++)
        make_row(resampler->taps + row * length, length, (double)row / PHASES,
                 fmin(2 / samples_per_bit, 1));
    resampler->length = length;
    resampler->samples_per_bit = samples_per_bit;
    return LVDS_OK;
}

/* A span's start and step in samples, from the sample that the batch's origin lies in. Spans that
 * the batch does not know go on from the nearest that it does. */
typedef struct span_line {
    double start;
    double step;
} span_line;

static span_line line_of(const lvds_batch *batch, ptrdiff_t span, double offset, int64_t scale)
{
    ptrdiff_t known = LVDS_MIN(LVDS_MAX(span, 0), (ptrdiff_t)batch->spans);
    double start =
        batch->start[known] + (double)((span - known) * LVDS_SPAN_BITS) * batch->step[known];
    /* A voltage is placed in the middle of the time for which a logic sample would hold. */
    return (span_line){(start + offset + (double)(batch->origin % scale)) / (double)scale - 0.5,
                       batch->step[known] / (double)scale};
}

/* Copies `count` samples from row `first` on. Those outside the window repeat its ends. */
static void copy_samples(const lvds_wave *wave, int64_t first, size_t count, float *copy)
{
    int64_t skipped = first - wave->first_sample;
    size_t from = (size_t)LVDS_MIN(LVDS_MAX(-skipped, 0), (int64_t)count);
    size_t to = (size_t)LVDS_MIN(LVDS_MAX((int64_t)wave->sample_count - skipped, (int64_t)from),
                                 (int64_t)count);
    for (size_t i = 0; i < from; i++)
        copy[i] = wave->samples[0];
    if (to > from)
        memcpy(copy + from, wave->samples + (skipped + (int64_t)from), (to - from) * sizeof *copy);
    for (size_t i = to; i < count; i++)
        copy[i] = wave->samples[wave->sample_count - 1];
}

/* Places count from the sample `first`. Returns the largest. */
static uint32_t find_places(lvds_resampler *resampler, const lvds_batch *batch, double offset,
                            int64_t scale, size_t count, double first)
{
    uint32_t largest = 0;
    for (size_t bit = 0; bit < count; bit += LVDS_SPAN_BITS) {
        ptrdiff_t span = ((ptrdiff_t)bit - LVDS_BITS_AROUND) / LVDS_SPAN_BITS;
        span_line line = line_of(batch, span, offset, scale);
        double start = fmax((line.start - first) * PHASES + 0.5, 0);
        uint32_t whole = (uint32_t)start;
        float part = (float)(start - whole);
        float step = (float)(line.step * PHASES);
        for (int i = 0; i < LVDS_SPAN_BITS; i++) {
            resampler->places[0][bit + (size_t)i] =
                whole + (uint32_t)(int32_t)(part + ((float)i + 0.5F) * step);
            resampler->places[1][bit + (size_t)i] =
                whole + (uint32_t)(int32_t)(part + ((float)i + 1) * step);
        }
        largest = LVDS_MAX(largest, resampler->places[1][bit + LVDS_SPAN_BITS - 1]);
    }
    return largest;
}

/* Which bits of the lock have their centres among the samples from `from` up to `to`. */
static void find_live(const lvds_batch *batch, const uint32_t *centres, int64_t from, int64_t to,
                      lvds_half_bits *half_bits)
{
    half_bits->live_from = batch->first ? LVDS_BITS_AROUND : 0;
    half_bits->live_to = half_bits->count - (batch->last ? LVDS_BITS_AROUND : 0);
    while (half_bits->live_from < half_bits->live_to &&
           centres[half_bits->live_from] < from * PHASES)
        half_bits->live_from++;
    while (half_bits->live_to > half_bits->live_from &&
           centres[half_bits->live_to - 1] >= to * PHASES)
        half_bits->live_to--;
}

lvds_status lvds_resample(lvds_resampler *resampler, const lvds_waves *waves, size_t wave,
                          const lvds_batch *batch, double offset, lvds_half_bits *half_bits)
{
    const lvds_wave *source = &waves->wave[wave];
    LVDS_TRY(make_bank(resampler, waves->context, batch->bit / (double)waves->scale));
    half_bits->count = batch->clocks * LVDS_SLOTS + 2 * LVDS_BITS_AROUND;
    double first =
        floor(line_of(batch, -LVDS_BITS_AROUND / LVDS_SPAN_BITS, offset, waves->scale).start);
    uint32_t largest = find_places(resampler, batch, offset, waves->scale, half_bits->count, first);
    size_t needed = largest / PHASES + resampler->length;
    LVDS_TRY(lvds_reserve(waves->context, &resampler->padded, &resampler->padded_room, needed,
                          sizeof *resampler->padded));
    int64_t first_row = batch->origin / waves->scale + (int64_t)first;
    copy_samples(source, first_row - (int64_t)(resampler->length / 2 - 1), needed,
                 resampler->padded);
    for (size_t phase = 0; phase < 2; phase++)
        resampler->kernels->resample(resampler->padded, resampler->places[phase], half_bits->count,
                                     (lvds_sinc_bank){resampler->taps, resampler->length},
                                     half_bits->phase[phase]);
    int64_t from = source->first_sample - first_row;
    find_live(batch, resampler->places[0], from, from + (int64_t)source->sample_count, half_bits);
    return LVDS_OK;
}
