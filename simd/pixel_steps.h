/* What the vector sets' files and the frame that they share all need. */
#ifndef LVDS_SIMD_PIXEL_STEPS_H
#define LVDS_SIMD_PIXEL_STEPS_H

#include "simd/pixel.h"

enum { CACHE_LINE = LVDS_CACHE_LINE };

/* Small loops over constants must become straight code on registers. With a sanitizer's checks in
 * every copy, that would take minutes to compile. */
#ifdef LVDS_SANITIZED
#define LVDS_INLINE static inline
#define LVDS_UNROLLED
#else
#define LVDS_INLINE static inline __attribute__((always_inline))
#define LVDS_UNROLLED _Pragma("GCC unroll 24")
#endif
/* A case of a switch that calls an inline function with the value as a constant. */
#define LVDS_WITH_CONSTANT(value, function, ...)                                                   \
    case value:                                                                                    \
        function(value, __VA_ARGS__);                                                              \
        break

/* Lists f(k, i) for 16 or 64 values of i, to spell out a shuffle. */
#define LVDS_LIST4(f, k, i) f(k, i), f(k, (i) + 1), f(k, (i) + 2), f(k, (i) + 3)
#define LVDS_LIST16(f, k, i)                                                                       \
    LVDS_LIST4(f, k, i), LVDS_LIST4(f, k, (i) + 4), LVDS_LIST4(f, k, (i) + 8),                     \
        LVDS_LIST4(f, k, (i) + 12)
#define LVDS_LIST64(f, k)                                                                          \
    LVDS_LIST16(f, k, 0), LVDS_LIST16(f, k, 16), LVDS_LIST16(f, k, 32), LVDS_LIST16(f, k, 48)

/* The address is a number because it may lie outside any object. */
LVDS_INLINE void prefetch(uintptr_t address)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): nothing is read through it */
    __builtin_prefetch((const void *)address);
}

#endif
