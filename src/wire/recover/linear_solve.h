/* Small systems of normal equations. */
#ifndef LVDS_WIRE_RECOVER_LINEAR_SOLVE_H
#define LVDS_WIRE_RECOVER_LINEAR_SOLVE_H

#include <stdbool.h>
#include <stddef.h>

enum { LVDS_MOST_UNKNOWNS = 16 };

typedef struct lvds_matrix {
    size_t size;
    double at[LVDS_MOST_UNKNOWNS][LVDS_MOST_UNKNOWNS];
} lvds_matrix;

/* By Cholesky's method, from the lower triangle. The right-hand side becomes the solution. Returns
 * false, and leaves it alone, unless the matrix is positive definite. */
bool lvds_solve(const lvds_matrix *matrix, double *vector);

#endif
