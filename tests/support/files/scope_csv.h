/* An oscilloscope's CSV of one link, whose every sample the test knows. */
#ifndef LVDS_TESTS_SCOPE_CSV_H
#define LVDS_TESTS_SCOPE_CSV_H

#include <lvds/mode.h>

/* A bit that stays half way between the levels. */
typedef struct weak_bit {
    size_t lane;
    size_t clock;
    unsigned slot;
} weak_bit;

/* The columns are CLK, D0, D1 and so on. Sample n is taken at n / SCOPE_RATE_HZ, and the first
 * symbol starts half a sample before time 0. */
#define SCOPE_RATE_HZ 1e9
enum { SCOPE_SAMPLES_PER_BIT = 3, SCOPE_CHANNELS = 1 + LVDS_MAX_LANES };

/* Writes a scratch file and returns its path. `volts`, unless it is NULL, gets what was written as
 * [sample * SCOPE_CHANNELS + column], for free(). */
const char *scope_csv_write(const char *name, const lvds_symbols *symbols, unsigned lanes,
                            const weak_bit *weak, size_t weak_count, float **volts);

#endif
