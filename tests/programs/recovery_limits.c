/* Prints the table of docs/capturing.md: how much jitter clock recovery stands at each sample rate.
 * Usage: recovery_limits [TRIALS] */
#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"
#include "support/reception.h"

enum { CLOCKS = 3000, JITTER_STEP = 2 }; /* jitter in percent of a bit */

typedef struct outcome {
    unsigned wrong;
    unsigned warned;
    unsigned silent; /* wrong without a warning */
} outcome;

static void count_warning(void *user, lvds_level level, const char *text)
{
    (void)text;
    *(unsigned *)user += level == LVDS_WARNING;
}

/* Link clocks from 25 to 148.5 MHz, a 2 % spread at up to 200 kHz, skews of up to 400 ps, and
 * ratios of up to 4 % more than `ratio`. */
static outcome run(lvds_context *context, double ratio, int jitter, unsigned trials)
{
    outcome total = {0};
    uint64_t random = 1;
    for (unsigned i = 0; i < trials; i++) {
        transmitter sender = {CLOCKS, 25e6 + 123.5e6 * lvds_random_unit(&random), jitter / 100.0,
                              0.02, 30e3 + 170e3 * lvds_random_unit(&random)};
        recorder with = {.rate = 7 * sender.hz * ratio * (1 + 0.04 * lvds_random_unit(&random))};
        with.from = lvds_random_unit(&random) / with.rate / 2;
        unsigned warnings = 0;
        lvds_context_on_message(context, count_warning, &warnings);
        trial *t = trial_create(sender, &random);
        trial_add_link(t, 4, 400e-12);
        bool refused = trial_receive(context, t, &with, "clock=clk lanes=d0,d1,d2,d3") != LVDS_OK;
        bool wrong = refused || trial_all_errors(t) > 0;
        total.wrong += wrong;
        total.warned += warnings > 0;
        total.silent += wrong && !refused && !warnings;
        trial_free(t);
    }
    lvds_context_on_message(context, NULL, NULL);
    return total;
}

int main(int argc, char **argv)
{
    static const double ratios[] = {2.2, 2.5, 3, 4, 6, 10};
    unsigned trials = argc > 1 ? (unsigned)strtoul(argv[1], NULL, 10) : 40;
    lvds_context *context = lvds_context_create();
    if (!context)
        return 2;
    puts("| Samples a bit | Jitter that closes the eye | Exact up to | No warning up to | Wrong "
         "beyond that | Wrong without a warning |\n|---|---|---|---|---|---|");
    for (size_t r = 0; r < LVDS_COUNT(ratios); r++) {
        int exact = -1;
        int quiet = -1;
        int closing = (int)(50 - 50 / ratios[r]);
        outcome all = {0};
        for (int jitter = 0; jitter <= closing + 2 * JITTER_STEP;
             jitter += jitter ? JITTER_STEP : 16) {
            outcome now = run(context, ratios[r], jitter, trials);
            all =
                (outcome){all.wrong + now.wrong, all.warned + now.warned, all.silent + now.silent};
            exact = all.wrong ? exact : jitter;
            quiet = all.wrong || all.warned ? quiet : jitter;
        }
        printf("| %g | %d %% | %d %% | %d %% | %u | %u |\n", ratios[r], closing, exact, quiet,
               all.wrong, all.silent);
    }
    lvds_context_free(context);
    return 0;
}
