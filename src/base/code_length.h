/* Lengths in bits of the universal codes from which descriptions are built. */
#ifndef LVDS_BASE_CODE_LENGTH_H
#define LVDS_BASE_CODE_LENGTH_H

/* To say which `set` of `count` flags are set, at a rate not known beforehand. It is the
 * Krichevsky-Trofimov code: the entropy at the observed rate, and about log2(count) / 2 for it. */
double lvds_flag_bits(double set, double count);

/* To state a whole number from 0 up, of no known scale: Elias's gamma code, made smooth. */
double lvds_number_bits(double value);

/* The cost of something that either of two descriptions may give: their probabilities add. */
double lvds_either_bits(double one, double other);

#endif
