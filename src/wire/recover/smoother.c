#include "wire/recover/smoother.h"

enum { ORDER = 3, PADDED = LVDS_MOST_SMOOTHED + 2 * ORDER };

/* The normal equations are banded: row i holds the diagonal and the three entries left of it. Rows
 * of zeroes before and after the series spare the loops their ends. */
typedef struct band_row {
    double diagonal;
    double left[ORDER];
} band_row;

static void add_penalties(const lvds_series *series, double stiffness, band_row *rows)
{
    size_t tied = 0;
    for (size_t i = 0; i < series->count; i++) {
        tied = series->breaks[i] ? 1 : tied + 1;
        if (tied <= ORDER)
            continue;
        /* The outer product of the difference (-1, 3, -3, 1) that ends at i. */
        rows[i - 3].diagonal += stiffness;
        rows[i - 2].diagonal += 9 * stiffness;
        rows[i - 2].left[0] -= 3 * stiffness;
        rows[i - 1].diagonal += 9 * stiffness;
        rows[i - 1].left[0] -= 9 * stiffness;
        rows[i - 1].left[1] += 3 * stiffness;
        rows[i].diagonal += stiffness;
        rows[i].left[0] -= 3 * stiffness;
        rows[i].left[1] += 3 * stiffness;
        rows[i].left[2] -= stiffness;
    }
}

/* By the factors L D L'. The rows become those of L, with 1 / D on the diagonal. */
void lvds_smooth(const lvds_series *series, double stiffness, double *smoothed)
{
    band_row padded_rows[PADDED] = {0};
    double padded[PADDED] = {0};
    band_row *row = padded_rows + ORDER;
    double *x = padded + ORDER;
    add_penalties(series, stiffness, row);
    for (size_t i = 0; i < series->count; i++, row++, x++) {
        double third = row->left[2];
        double second = row->left[1] - third * row[-2].left[0];
        double first = row->left[0] - third * row[-1].left[1] - second * row[-1].left[0];
        row->left[2] = third * row[-3].diagonal;
        row->left[1] = second * row[-2].diagonal;
        row->left[0] = first * row[-1].diagonal;
        row->diagonal = 1 / (row->diagonal + series->precision[i] - third * row->left[2] -
                             second * row->left[1] - first * row->left[0]);
        *x = series->precision[i] * series->value[i] - row->left[2] * x[-3] - row->left[1] * x[-2] -
             row->left[0] * x[-1];
    }
    for (size_t i = series->count; i-- > 0;) {
        row--;
        x--;
        smoothed[i] = *x = *x * row->diagonal - row[3].left[2] * x[3] - row[2].left[1] * x[2] -
                           row[1].left[0] * x[1];
    }
}
