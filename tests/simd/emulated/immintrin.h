/* Stands in for the compiler's header, so that AVX-512 code runs on any processor through SIMDe. */
#ifndef LVDS_TESTS_IMMINTRIN_H
#define LVDS_TESTS_IMMINTRIN_H

#define SIMDE_NO_NATIVE
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#include <simde/x86/gfni.h>

/* SIMDe 0.7 lacks it. */
#ifndef _mm512_stream_si512
#define _mm512_stream_si512 _mm512_store_si512
#endif

#endif
