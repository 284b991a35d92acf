/* Looping over the kernel sets that this processor runs. */
#ifndef LVDS_TESTS_KERNEL_SETS_H
#define LVDS_TESTS_KERNEL_SETS_H

#include <stdio.h>

#include "support/test.h"

#ifdef EMULATED_AVX512
/* The program is linked with emulated AVX-512 kernels, which leave some work to real AVX2 ones. */
static inline void for_each_kernel_set(lvds_cpu first, size_t (*check)(lvds_cpu cpu))
{
    (void)first;
    if (lvds_cpu_available(LVDS_CPU_AVX2))
        CHECK(check(LVDS_CPU_AVX512) > 0);
    else
        printf("  avx512, emulated: skipped, this processor lacks AVX2\n");
}
#else
/* Calls `check` for each available set from `first` on, with test_context() switched to that set,
 * and names the sets that it skips. `check` returns how many comparisons it made; none is a
 * failure. Start from LVDS_CPU_SCALAR for all sets, or from LVDS_CPU_AVX2 for the vector ones. */
static inline void for_each_kernel_set(lvds_cpu first, size_t (*check)(lvds_cpu cpu))
{
    for (int set = (int)first; set < LVDS_CPU_COUNT; set++) {
        const char *name = lvds_cpu_name((lvds_cpu)set);
        if (!lvds_cpu_available((lvds_cpu)set)) {
            printf("  %s: skipped, this processor lacks it\n", name);
            continue;
        }
        CHECK_OK(lvds_context_set_cpu(test_context(), name));
        size_t compared = check((lvds_cpu)set);
        printf("  %s: %zu comparisons\n", name, compared);
        CHECK(compared > 0);
    }
}
#endif

#endif
