/* Kernels of clock recovery and equalisation. Every set rounds alike, since each adds its terms in
 * the order that is stated here. None needs alignment, and none touches a byte beyond those that
 * its contract names. */
#ifndef LVDS_SIMD_RECOVERY_H
#define LVDS_SIMD_RECOVERY_H

#include <stddef.h>
#include <stdint.h>

#include "simd/cpu.h"

enum {
    LVDS_COST_BINS = 64,
    /* A dot product has this many partial sums, each of every eighth term. With those as s0 to s7
     * it is ((s0 + s4) + (s2 + s6)) + ((s1 + s5) + (s3 + s7)). */
    LVDS_DOT_LANES = 8,
    LVDS_SINC_PHASE_BITS = 6,
    LVDS_TRELLIS_PHASES = 16,
    LVDS_TRELLIS_RATES = 32
};

typedef struct lvds_costs {
    uint16_t at[LVDS_COST_BINS];
} lvds_costs;

/* A polyphase filter: 1 << LVDS_SINC_PHASE_BITS rows of `length` taps, a multiple of
 * LVDS_DOT_LANES. */
typedef struct lvds_sinc_bank {
    const float *taps;
    size_t length;
} lvds_sinc_bank;

/* The scores of the best paths to each phase and rate. A row has a spare score at either end. */
typedef struct lvds_trellis_scores {
    float at[LVDS_TRELLIS_PHASES][1 + LVDS_TRELLIS_RATES + 1];
} lvds_trellis_scores;

/* Bit r is set if the best path to rate r came from the rate below, or from the rate above. */
typedef struct lvds_trellis_turns {
    uint32_t from_below[LVDS_TRELLIS_PHASES];
    uint32_t from_above[LVDS_TRELLIS_PHASES];
} lvds_trellis_turns;

/* State (p, r) gains (real[r] * cosines[p] + imaginary[r] * sines[p]) + bias[r]. It is reached from
 * (p, r) for nothing, or for `penalty` from (p + shift, r - 1) or (p - shift, r + 1), where phases
 * wrap. Staying wins a tie, and then coming from below. */
typedef struct lvds_trellis_step {
    float real[LVDS_TRELLIS_RATES];
    float imaginary[LVDS_TRELLIS_RATES];
    float bias[LVDS_TRELLIS_RATES];
    float cosines[LVDS_TRELLIS_PHASES];
    float sines[LVDS_TRELLIS_PHASES];
    float penalty;
    unsigned shift; /* below LVDS_TRELLIS_PHASES */
} lvds_trellis_step;

typedef struct lvds_recovery_kernels {
    /* For each i, adds the LVDS_COST_BINS values from table[rows[i]] on to sums[groups[i]]. Sums
     * stop at UINT16_MAX. */
    void (*add_costs)(const uint16_t *table, const uint16_t *rows, const uint16_t *groups,
                      size_t count, lvds_costs *sums);
    /* Each place is a first sample, and in its low LVDS_SINC_PHASE_BITS a row of the bank. Gives
     * the dot product of the two. */
    void (*resample)(const float *samples, const uint32_t *places, size_t count,
                     lvds_sinc_bank bank, float *values);
    /* Adds taps[t] * values[i + t] to sums[i], for each t in turn. */
    void (*filter)(const float *values, size_t count, const float *taps, size_t tap_count,
                   float *sums);
    /* Gives sums[lag] the dot product of a and b + lag. `count` is a multiple of LVDS_DOT_LANES. */
    void (*correlate)(const float *a, const float *b, size_t count, size_t lags, float *sums);
    /* One step of the Viterbi algorithm. The spare scores are read and not written. */
    void (*advance_trellis)(const lvds_trellis_scores *before, const lvds_trellis_step *step,
                            lvds_trellis_scores *after, lvds_trellis_turns *turns);
} lvds_recovery_kernels;

/* The best kernels of a set that this processor runs. */
const lvds_recovery_kernels *lvds_recovery_kernels_for(lvds_cpu cpu);

extern const lvds_recovery_kernels lvds_recovery_reference;
extern const lvds_recovery_kernels lvds_recovery_avx2;
extern const lvds_recovery_kernels lvds_recovery_neon;

#endif
