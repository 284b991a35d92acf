#include "wire/recover/linear_solve.h"

#include <math.h>

static bool factor(lvds_matrix *m)
{
    for (size_t i = 0; i < m->size; i++) {
        for (size_t j = 0; j <= i; j++) {
            double sum = m->at[i][j];
            for (size_t k = 0; k < j; k++)
                sum -= m->at[i][k] * m->at[j][k];
            if (i == j && !(sum > 0 && isfinite(sum)))
                return false;
            m->at[i][j] = i == j ? sqrt(sum) : sum / m->at[j][j];
        }
    }
    return true;
}

bool lvds_solve(const lvds_matrix *matrix, double *vector)
{
    lvds_matrix lower = *matrix;
    if (!factor(&lower))
        return false;
    for (size_t i = 0; i < lower.size; i++) {
        for (size_t k = 0; k < i; k++)
            vector[i] -= lower.at[i][k] * vector[k];
        vector[i] /= lower.at[i][i];
    }
    for (size_t i = lower.size; i-- > 0;) {
        for (size_t k = i + 1; k < lower.size; k++)
            vector[i] -= lower.at[k][i] * vector[k];
        vector[i] /= lower.at[i][i];
    }
    return true;
}
