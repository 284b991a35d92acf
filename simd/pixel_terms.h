/* An output of a bit map is the OR of a few terms, which each take bits from one input.
 *
 * The including file defines:
 * - vector, with its _load(), _store(), _stream(), _fill(), _and() and _or();
 * - term, term_load() and term_apply();
 * - TERMS_ARE_MATRICES: whether they are, or are windows, which hold the constant bits. */
#ifndef LVDS_SIMD_PIXEL_TERMS_H
#define LVDS_SIMD_PIXEL_TERMS_H

#include "simd/pixel_steps.h"

enum { VECTOR = sizeof(vector) };

LVDS_INLINE unsigned term_count(const lvds_map_output *output)
{
    return TERMS_ARE_MATRICES ? output->matrix_count : output->window_count;
}

LVDS_INLINE unsigned term_input(const lvds_map_output *output, unsigned n)
{
    return TERMS_ARE_MATRICES ? output->matrices[n].input : output->windows[n].input;
}

#endif
