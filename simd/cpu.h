/* The kernel sets, and which of them this processor runs. */
#ifndef LVDS_SIMD_CPU_H
#define LVDS_SIMD_CPU_H

#include <stdbool.h>

/* On one architecture a later set implies the earlier ones. */
typedef enum lvds_cpu {
    LVDS_CPU_SCALAR,
    LVDS_CPU_AVX2,   /* with BMI2 */
    LVDS_CPU_AVX512, /* F, BW, VL, VBMI and GFNI */
    LVDS_CPU_NEON,
    LVDS_CPU_COUNT
} lvds_cpu;

const char *lvds_cpu_name(lvds_cpu cpu);
bool lvds_cpu_available(lvds_cpu cpu);
lvds_cpu lvds_cpu_best(void);

#endif
