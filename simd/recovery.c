/* The recovery kernels in plain C, and the choice among the sets. */
#include "simd/recovery.h"

static void add_costs(const uint16_t *table, const uint16_t *rows, const uint16_t *groups,
                      size_t count, lvds_costs *sums)
{
    for (size_t i = 0; i < count; i++) {
        uint16_t *restrict sum = sums[groups[i]].at;
        for (size_t bin = 0; bin < LVDS_COST_BINS; bin++) {
            unsigned both = (unsigned)sum[bin] + table[rows[i] + bin];
            sum[bin] = (uint16_t)(both < UINT16_MAX ? both : UINT16_MAX);
        }
    }
}

static float dot(const float *a, const float *b, size_t count)
{
    float s[LVDS_DOT_LANES] = {0};
    for (size_t i = 0; i < count; i += LVDS_DOT_LANES)
        for (size_t lane = 0; lane < LVDS_DOT_LANES; lane++)
            s[lane] += a[i + lane] * b[i + lane];
    return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
}

static void resample(const float *samples, const uint32_t *places, size_t count,
                     lvds_sinc_bank bank, float *values)
{
    for (size_t i = 0; i < count; i++) {
        size_t row = places[i] % (1U << LVDS_SINC_PHASE_BITS);
        values[i] = dot(samples + (places[i] >> LVDS_SINC_PHASE_BITS),
                        bank.taps + row * bank.length, bank.length);
    }
}

static void filter(const float *values, size_t count, const float *taps, size_t tap_count,
                   float *restrict sums)
{
    for (size_t t = 0; t < tap_count; t++)
        for (size_t i = 0; i < count; i++)
            sums[i] += taps[t] * values[i + t];
}

static void correlate(const float *a, const float *b, size_t count, size_t lags, float *sums)
{
    for (size_t lag = 0; lag < lags; lag++)
        sums[lag] = dot(a, b + lag, count);
}

static void advance_trellis(const lvds_trellis_scores *before, const lvds_trellis_step *step,
                            lvds_trellis_scores *after, lvds_trellis_turns *turns)
{
    *turns = (lvds_trellis_turns){0};
    for (unsigned p = 0; p < LVDS_TRELLIS_PHASES; p++) {
        const float *lower = before->at[(p + step->shift) % LVDS_TRELLIS_PHASES];
        const float *upper = before->at[(p - step->shift) % LVDS_TRELLIS_PHASES] + 2;
        for (unsigned r = 0; r < LVDS_TRELLIS_RATES; r++) {
            float best = before->at[p][1 + r];
            float below = lower[r] - step->penalty;
            float above = upper[r] - step->penalty;
            turns->from_below[p] |= (uint32_t)(below > best && below >= above) << r;
            turns->from_above[p] |= (uint32_t)(above > best && above > below) << r;
            best = below > best ? below : best;
            best = above > best ? above : best;
            float gain = step->real[r] * step->cosines[p] + step->imaginary[r] * step->sines[p];
            after->at[p][1 + r] = best + (gain + step->bias[r]);
        }
    }
}

const lvds_recovery_kernels lvds_recovery_reference = {.add_costs = add_costs,
                                                       .resample = resample,
                                                       .filter = filter,
                                                       .correlate = correlate,
                                                       .advance_trellis = advance_trellis};

const lvds_recovery_kernels *lvds_recovery_kernels_for(lvds_cpu cpu)
{
#if defined(__x86_64__)
    if (cpu == LVDS_CPU_AVX2 || cpu == LVDS_CPU_AVX512)
        return &lvds_recovery_avx2;
#elif defined(__aarch64__)
    if (cpu == LVDS_CPU_NEON)
        return &lvds_recovery_neon;
#else
    (void)cpu;
#endif
    return &lvds_recovery_reference;
}
