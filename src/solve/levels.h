/* Which of a link's levels a picture uses, and how likely that is. */
#ifndef LVDS_SOLVE_LEVELS_H
#define LVDS_SOLVE_LEVELS_H

#include "solve/pixel_code.h"

/* Sets the run's `shift` to the depth of its source. Gives the bits that it takes to say so. */
double lvds_fit_depth(lvds_pixel_run *run);

/* Moves a dim picture up to fill the range, so that pictures which differ only in scale cost the
 * same in the pixel code. Gives the bits that it takes to say so. */
double lvds_fit_range(lvds_pixel_run *run);

/* Whether every level is two bits over and over, as in 1-bit text and the VGA palette. Such a
 * picture is the same without its top two bits. */
bool lvds_has_two_bit_levels(const lvds_pixel_run *run);

/* How many pixels are a quarter of the range or more from their left neighbour, in green. */
size_t lvds_count_large_steps(const lvds_pixel_run *run);

/* For a run without its top bits: what it costs that the picture is too seldom seen to wrap. Clears
 * `wraps` if it is likelier to be dim. */
double lvds_fit_wraps(lvds_pixel_run *run);

#endif
