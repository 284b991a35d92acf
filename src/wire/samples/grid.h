/* The step of which intervals are multiples: an instrument's sampling, or a clock that was not
 * recorded. */
#ifndef LVDS_WIRE_SAMPLES_GRID_H
#define LVDS_WIRE_SAMPLES_GRID_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The longest step that explains the positive `intervals`, which may have been rounded and may be
 * off by the part `play` of a step. It is at least their greatest common divisor, or 1.
 * Sorts the intervals. */
double lvds_find_grid(int64_t *intervals, size_t count, double play);

/* Whether an instrument might sample so many seconds apart: that or its rate has two digits. */
bool lvds_is_round_step(double seconds);

/* For qsort() of int64_t. */
int lvds_compare_times(const void *a, const void *b);
/* Sorts the times, of which there is at least one. Of two in the middle it gives the lesser. */
int64_t lvds_median_time(int64_t *times, size_t count);

#endif
