#include "support/files/scope_csv.h"

#include <stdio.h>
#include <stdlib.h>

#include "support/scratch.h"
#include "support/test.h"

/* The noise never comes near to spoiling a bit, but leaves one without a level in doubt. */
enum { COMMON_MV = 1200, AMPLITUDE_MV = 175, NOISE_MV = 45 };

static int millivolts_of(const lvds_symbols *symbols, unsigned column, size_t bit,
                         const weak_bit *weak, size_t weak_count)
{
    size_t clock = bit / LVDS_SLOTS;
    unsigned slot = (unsigned)(bit % LVDS_SLOTS);
    for (size_t i = 0; i < weak_count; i++)
        if (weak[i].lane + 1 == column && weak[i].clock == clock && weak[i].slot == slot)
            return COMMON_MV;
    unsigned symbol = column ? symbols->lane[0][column - 1][clock] : LVDS_CLOCK_SYMBOL;
    int noise = (int)lvds_random_below(test_random(), 2 * NOISE_MV + 1) - NOISE_MV;
    return COMMON_MV + noise +
           (symbol >> (LVDS_SLOTS - 1 - slot) & 1 ? AMPLITUDE_MV : -AMPLITUDE_MV);
}

const char *scope_csv_write(const char *name, const lvds_symbols *symbols, unsigned lanes,
                            const weak_bit *weak, size_t weak_count, float **volts)
{
    size_t samples = symbols->clocks * LVDS_SLOTS * SCOPE_SAMPLES_PER_BIT;
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "w");
    CHECK(file);
    if (volts)
        CHECK((*volts = calloc(samples * SCOPE_CHANNELS, sizeof **volts)) != NULL);
    fputs("TIME,CLK", file);
    for (unsigned lane = 0; lane < lanes; lane++)
        fprintf(file, ",D%u", lane);
    for (size_t sample = 0; sample < samples; sample++) {
        fprintf(file, "\n%.9f", (double)sample / SCOPE_RATE_HZ);
        for (unsigned column = 0; column <= lanes; column++) {
            int mv =
                millivolts_of(symbols, column, sample / SCOPE_SAMPLES_PER_BIT, weak, weak_count);
            fprintf(file, ",%d.%03d", mv / 1000, mv % 1000);
            if (volts)
                (*volts)[sample * SCOPE_CHANNELS + column] = (float)mv / 1000;
        }
    }
    fputc('\n', file);
    CHECK(fclose(file) == 0);
    return path;
}
