/* Each question is whether A w = b has a solution w >= 0. The first phase of the simplex method
 * answers that: every row starts with a slack of its own, and the sum of the slacks is lowered
 * until it cannot fall. Bland's rule, always to take the lowest index, keeps it from going in
 * circles. */
#include "euler/hull.h"

/* Of the column, over the rows that still have their slack. It is the rate at which the column
 * lowers the sum of the slacks, and for the last column that sum itself. */
static int sign_of_slack_sum(const fmpq_mat_t A, const slong *basis, slong column) {
    LOCAL_FMPQ(sum);
    EACH (i, fmpq_mat_nrows(A))
        if (basis[i] >= fmpq_mat_ncols(A))
            fmpq_add(sum, sum, fmpq_mat_entry(A, i, column));
    return fmpq_sgn(sum);
}

/* The row whose unknown reaches 0 first as that of the column grows. */
static slong tightest_row(const fmpq_mat_t A, const slong *basis, slong column) {
    const slong last = fmpq_mat_ncols(A) - 1;
    LOCAL_FMPQ(ratio);
    LOCAL_FMPQ(least);
    slong row = -1;
    EACH (i, fmpq_mat_nrows(A)) {
        if (fmpq_sgn(fmpq_mat_entry(A, i, column)) <= 0)
            continue;
        fmpq_div(ratio, fmpq_mat_entry(A, i, last), fmpq_mat_entry(A, i, column));
        const int order = row < 0 ? -1 : fmpq_cmp(ratio, least);
        if (order < 0 || (order == 0 && basis[i] < basis[row])) {
            row = i;
            fmpq_set(least, ratio);
        }
    }
    assert(row >= 0);
    return row;
}

static void pivot(fmpq_mat_t A, slong row, slong column) {
    LOCAL_FMPQ(c);
    fmpq_set(c, fmpq_mat_entry(A, row, column));
    EACH (j, fmpq_mat_ncols(A))
        fmpq_div(fmpq_mat_entry(A, row, j), fmpq_mat_entry(A, row, j), c);
    EACH (i, fmpq_mat_nrows(A)) {
        fmpq_set(c, fmpq_mat_entry(A, i, column));
        if (i == row || fmpq_is_zero(c))
            continue;
        EACH (j, fmpq_mat_ncols(A))
            fmpq_submul(fmpq_mat_entry(A, i, j), c, fmpq_mat_entry(A, row, j));
    }
}

bool cone_holds_last_column(fmpq_mat_t A) {
    const slong columns = fmpq_mat_ncols(A), last = columns - 1;
    /* By row: the column of its unknown. Those of the slacks would follow the last. */
    OWNED slong *basis = NEW(slong, fmpq_mat_nrows(A));
    EACH (i, fmpq_mat_nrows(A)) {
        basis[i] = columns + i;
        if (fmpq_sgn(fmpq_mat_entry(A, i, last)) < 0)
            EACH (j, columns)
                fmpq_neg(fmpq_mat_entry(A, i, j), fmpq_mat_entry(A, i, j));
    }
    while (sign_of_slack_sum(A, basis, last) > 0) {
        slong column = 0;
        while (column < last && sign_of_slack_sum(A, basis, column) <= 0)
            column++;
        if (column == last)
            return false;
        const slong row = tightest_row(A, basis, column);
        pivot(A, row, column);
        basis[row] = column;
    }
    return true;
}

/* Whether the differences from the point have a sum of 0, with weights that are not negative, and
 * that add up to 1 for the centres. */
bool hull_overshadows(const tuples *points, const tuples *centres, const int32_t *point) {
    const slong width = centres->width, count = points->count + centres->count;
    fmpq_mat_t A;
    fmpq_mat_init(A, width + 1, count + 1);
    EACH (k, count) {
        const int32_t *other =
            k < points->count ? tuple_at(points, k) : tuple_at(centres, k - points->count);
        EACH (i, width)
            fmpq_set_si(fmpq_mat_entry(A, i, k), (slong)other[i] - point[i], 1);
    }
    for (slong k = points->count; k <= count; k++)
        fmpq_one(fmpq_mat_entry(A, width, k));
    const bool holds = cone_holds_last_column(A);
    fmpq_mat_clear(A);
    return holds;
}

bool hull_holds(const tuples *points, const int32_t *point) {
    return hull_overshadows(&(tuples){0}, points, point);
}
