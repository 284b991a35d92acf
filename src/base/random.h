/* A small seeded generator (SplitMix64), the same on every machine. */
#ifndef LVDS_BASE_RANDOM_H
#define LVDS_BASE_RANDOM_H

#include <stdint.h>

static inline uint64_t lvds_random(uint64_t *state)
{
    uint64_t z = (*state += 0x9e3779b97f4a7c15U);
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/* From 0 to bound - 1. */
static inline uint32_t lvds_random_below(uint64_t *state, uint32_t bound)
{
    return (uint32_t)(((lvds_random(state) >> 32) * bound) >> 32);
}

/* From 0 up to, but not including, 1. */
static inline double lvds_random_unit(uint64_t *state)
{
    return (double)(lvds_random(state) >> 11) * 0x1p-53;
}

#endif
