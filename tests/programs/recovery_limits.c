/* Prints the table of docs/capturing.md: what the receiver makes of each kind of instrument.
 * Usage: recovery_limits [CAPTURES [SEED]] */
#include <stdio.h>
#include <stdlib.h>

#include "support/bench_sweep.h"

enum { QUIET, WARNED, WRONG, REFUSED, SILENT, OUTCOMES };

static int sort(bench_outcome outcome)
{
    if (outcome.refused)
        return REFUSED;
    if (outcome.wrong_bits)
        return outcome.warned ? WRONG : SILENT;
    return outcome.warned ? WARNED : QUIET;
}

static void print_row(const sweep_region *region, unsigned long captures, uint64_t random)
{
    unsigned counts[OUTCOMES] = {0};
    for (unsigned long i = 0; i < captures; i++) {
        bench_setup setup = sweep_draw(region, &random);
        int outcome = sort(bench_run(setup, &random));
        counts[outcome]++;
        if (outcome == SILENT)
            (void)fprintf(stderr, "no warning: %s\n", bench_describe(setup));
    }
    printf("| %s | %g to %g | %g to %g |", region->name, region->samples_per_bit.least,
           region->samples_per_bit.most, region->bandwidth.least, region->bandwidth.most);
    for (int outcome = 0; outcome < OUTCOMES; outcome++)
        printf(" %u |", counts[outcome]);
    puts("");
}

int main(int argc, char **argv)
{
    unsigned long captures = argc > 1 ? strtoul(argv[1], NULL, 10) : 200;
    uint64_t seed = argc > 2 ? strtoull(argv[2], NULL, 10) : 2026;
    puts(
        "| Capture | Samples a bit | Bandwidth | Exact | Exact, warned | Wrong, warned | Refused | "
        "Wrong, no warning |\n|---|---|---|---|---|---|---|---|");
    for (size_t r = 0; r < sweep_region_count; r++)
        print_row(&sweep_regions[r], captures, seed * sweep_region_count + r);
    return 0;
}
