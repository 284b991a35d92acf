#include "simd/cpu.h"

const char *lvds_cpu_name(lvds_cpu cpu)
{
    static const char *const names[LVDS_CPU_COUNT] = {"scalar", "avx2", "avx512", "neon"};
    return names[cpu];
}

bool lvds_cpu_available(lvds_cpu cpu)
{
#if defined(__x86_64__)
    /* The builtins also check that the operating system saves the wide registers. */
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                __builtin_cpu_supports("bmi2");
    if (cpu == LVDS_CPU_AVX2)
        return avx2;
    if (cpu == LVDS_CPU_AVX512)
        return avx2 && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
               __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("gfni");
#elif defined(__aarch64__)
    if (cpu == LVDS_CPU_NEON)
        return true;
#endif
    return cpu == LVDS_CPU_SCALAR;
}

lvds_cpu lvds_cpu_best(void)
{
    lvds_cpu best = LVDS_CPU_SCALAR;
    for (int cpu = 0; cpu < LVDS_CPU_COUNT; cpu++)
        if (lvds_cpu_available((lvds_cpu)cpu))
            best = (lvds_cpu)cpu;
    return best;
}
