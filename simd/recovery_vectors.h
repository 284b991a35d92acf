/* The loops of the recovery kernels, for every vector set. A set first defines `floats`, which
 * holds LVDS_DOT_LANES of them, `words`, which holds WORD_LANES, and the operations on both. */
#ifndef LVDS_SIMD_RECOVERY_VECTORS_H
#define LVDS_SIMD_RECOVERY_VECTORS_H

#include "simd/recovery.h"

/* So many sums are kept going at once, which hides the latency of an addition. */
enum { CHAINS = 4 };

static void add_costs(const uint16_t *table, const uint16_t *rows, const uint16_t *groups,
                      size_t count, lvds_costs *sums)
{
    enum { VECTORS = LVDS_COST_BINS / WORD_LANES };
    for (size_t i = 0; i < count;) {
        uint16_t group = groups[i];
        words sum[VECTORS];
#pragma GCC unroll 8
        for (size_t v = 0; v < VECTORS; v++)
            sum[v] = load_words(sums[group].at + v * WORD_LANES);
        for (; i < count && groups[i] == group; i++) {
#pragma GCC unroll 8
            for (size_t v = 0; v < VECTORS; v++)
                sum[v] = add_words(sum[v], load_words(table + rows[i] + v * WORD_LANES));
        }
#pragma GCC unroll 8
        for (size_t v = 0; v < VECTORS; v++)
            store_words(sums[group].at + v * WORD_LANES, sum[v]);
    }
}

static inline void dot_four(const float *const *a, const float *const *b, size_t count, float *dots)
{
    floats sums[CHAINS] = {splat(0), splat(0), splat(0), splat(0)};
    for (size_t i = 0; i < count; i += LVDS_DOT_LANES) {
#pragma GCC unroll 4
        for (size_t c = 0; c < CHAINS; c++)
            sums[c] = add(sums[c], multiply(load(a[c] + i), load(b[c] + i)));
    }
    store_totals(dots, sums);
}

static void resample(const float *samples, const uint32_t *places, size_t count,
                     lvds_sinc_bank bank, float *values)
{
    for (; count >= CHAINS; count -= CHAINS, places += CHAINS, values += CHAINS) {
        const float *firsts[CHAINS];
        const float *rows[CHAINS];
#pragma GCC unroll 4
        for (size_t c = 0; c < CHAINS; c++) {
            firsts[c] = samples + (places[c] >> LVDS_SINC_PHASE_BITS);
            rows[c] = bank.taps + places[c] % (1U << LVDS_SINC_PHASE_BITS) * bank.length;
        }
        dot_four(firsts, rows, bank.length, values);
    }
    lvds_recovery_reference.resample(samples, places, count, bank, values);
}

static void filter(const float *values, size_t count, const float *taps, size_t tap_count,
                   float *sums)
{
    enum { ROUND = CHAINS * LVDS_DOT_LANES };
    for (; count >= ROUND; count -= ROUND, values += ROUND, sums += ROUND) {
        floats sum[CHAINS];
#pragma GCC unroll 4
        for (size_t c = 0; c < CHAINS; c++)
            sum[c] = load(sums + c * LVDS_DOT_LANES);
        for (size_t t = 0; t < tap_count; t++) {
#pragma GCC unroll 4
            for (size_t c = 0; c < CHAINS; c++)
                sum[c] =
                    add(sum[c], multiply(splat(taps[t]), load(values + t + c * LVDS_DOT_LANES)));
        }
#pragma GCC unroll 4
        for (size_t c = 0; c < CHAINS; c++)
            store(sums + c * LVDS_DOT_LANES, sum[c]);
    }
    lvds_recovery_reference.filter(values, count, taps, tap_count, sums);
}

static void correlate(const float *a, const float *b, size_t count, size_t lags, float *sums)
{
    for (; lags >= CHAINS; lags -= CHAINS, b += CHAINS, sums += CHAINS)
        dot_four((const float *[]){a, a, a, a}, (const float *[]){b, b + 1, b + 2, b + 3}, count,
                 sums);
    lvds_recovery_reference.correlate(a, b, count, lags, sums);
}

static void advance_trellis(const lvds_trellis_scores *before, const lvds_trellis_step *step,
                            lvds_trellis_scores *after, lvds_trellis_turns *turns)
{
    const floats toll = splat(-step->penalty);
    for (unsigned p = 0; p < LVDS_TRELLIS_PHASES; p++) {
        const float *lower = before->at[(p + step->shift) % LVDS_TRELLIS_PHASES];
        const float *upper = before->at[(p - step->shift) % LVDS_TRELLIS_PHASES] + 2;
        const floats cosine = splat(step->cosines[p]);
        const floats sine = splat(step->sines[p]);
        uint32_t from_below = 0;
        uint32_t from_above = 0;
#pragma GCC unroll 4
        for (unsigned r = 0; r < LVDS_TRELLIS_RATES; r += LVDS_DOT_LANES) {
            floats best = load(before->at[p] + 1 + r);
            floats below = add(load(lower + r), toll);
            floats above = add(load(upper + r), toll);
            from_below |= greater_mask(below, best) << r;
            best = larger(below, best);
            from_above |= greater_mask(above, best) << r;
            floats gain = add(multiply(load(step->real + r), cosine),
                              multiply(load(step->imaginary + r), sine));
            store(after->at[p] + 1 + r, add(larger(above, best), add(gain, load(step->bias + r))));
        }
        turns->from_below[p] = from_below & ~from_above;
        turns->from_above[p] = from_above;
    }
}

#define LVDS_RECOVERY_VECTOR_KERNELS                                                               \
    {                                                                                              \
        .add_costs = add_costs, .resample = resample, .filter = filter, .correlate = correlate,    \
        .advance_trellis = advance_trellis                                                         \
    }

#endif
