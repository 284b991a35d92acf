/* Google Benchmark for cases that are written in C and time themselves. */
#ifndef LVDS_BENCH_SHIM_H
#define LVDS_BENCH_SHIM_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bench_state bench_state;
typedef void (*bench_function)(bench_state *state, const void *argument);

/* The name is copied; the argument is not. */
void bench_register(const char *name, bench_function function, const void *argument,
                    int iterations);
/* Takes Google Benchmark's own options, and gives the exit status. */
int bench_run(int argc, char **argv);

bool bench_keep_running(bench_state *state);
void bench_set_time(bench_state *state, double seconds);
void bench_set_counter(bench_state *state, const char *name, double value);

#ifdef __cplusplus
}
#endif

#endif
