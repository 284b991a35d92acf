/* The pixel kernels in plain C, and the table that chooses among the sets. */
#include "simd/pixel.h"

void lvds_encode_run_c(const lvds_bit_map *map, const lvds_kernel_run *run)
{
    const unsigned size = map->inputs;
    const unsigned lanes = map->outputs;
    const uint8_t *pixel = run->pixels;
    for (size_t clock = 0; clock < run->clocks; clock++) {
        for (unsigned way = 0; way < run->ways; way++, pixel += size) {
            uint64_t symbols = 0;
            for (unsigned byte = 0; byte < size; byte++)
                symbols |= map->spread[byte][pixel[byte]];
            for (unsigned lane = 0; lane < lanes; lane++)
                run->lane[way][lane][clock] = (uint8_t)(symbols >> 8 * lane);
        }
    }
}

void lvds_decode_run_c(const lvds_bit_map *map, const lvds_kernel_run *run)
{
    const unsigned lanes = map->inputs;
    const unsigned size = map->outputs;
    uint8_t *pixel = run->pixels;
    for (size_t clock = 0; clock < run->clocks; clock++) {
        for (unsigned way = 0; way < run->ways; way++, pixel += size) {
            uint64_t bytes = 0;
            for (unsigned lane = 0; lane < lanes; lane++)
                bytes |= map->spread[lane][run->lane[way][lane][clock]];
            for (unsigned byte = 0; byte < size; byte++)
                pixel[byte] = (uint8_t)(bytes >> 8 * byte);
        }
    }
}

lvds_pixel_kernels lvds_pixel_kernels_for(lvds_cpu cpu)
{
    lvds_pixel_kernels kernels = {.encode = lvds_encode_run_c, .decode = lvds_decode_run_c};
#if defined(__x86_64__)
    if (cpu == LVDS_CPU_AVX2 || cpu == LVDS_CPU_AVX512)
        lvds_pixel_kernels_avx2(&kernels);
    if (cpu == LVDS_CPU_AVX512)
        lvds_pixel_kernels_avx512(&kernels);
#elif defined(__aarch64__)
    if (cpu == LVDS_CPU_NEON)
        lvds_pixel_kernels_neon(&kernels);
#else
    (void)cpu;
#endif
    return kernels;
}
