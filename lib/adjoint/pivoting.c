#include "adjoint/pivoting.h"

void snap_to_zero(acb_mat_t A) {
    EACH (i, acb_mat_nrows(A))
        EACH (j, acb_mat_ncols(A))
            if (acb_contains_zero(acb_mat_entry(A, i, j)))
                acb_zero(acb_mat_entry(A, i, j));
}

static bool find_largest(slong *row, slong *column, const acb_mat_t A, slong first, slong columns) {
    LOCAL_MAG(largest);
    LOCAL_MAG(size);
    for (slong i = first; i < acb_mat_nrows(A); i++)
        EACH (j, columns) {
            if (acb_is_zero(acb_mat_entry(A, i, j)))
                continue;
            acb_get_mag(size, acb_mat_entry(A, i, j));
            if (mag_cmp(size, largest) > 0) {
                mag_swap(size, largest);
                *row = i;
                *column = j;
            }
        }
    return !mag_is_zero(largest);
}

static void clear_column(acb_mat_t A, slong row, slong column, slong precision) {
    const slong width = acb_mat_ncols(A);
    LOCAL_ACB(multiplier);
    acb_ptr pivot_row = acb_mat_entry(A, row, 0);
    acb_inv(multiplier, pivot_row + column, precision);
    _acb_vec_scalar_mul(pivot_row, pivot_row, width, multiplier, precision);
    acb_one(pivot_row + column);
    EACH (i, acb_mat_nrows(A)) {
        acb_ptr other = acb_mat_entry(A, i, 0);
        if (i == row || acb_is_zero(other + column))
            continue;
        acb_set(multiplier, other + column);
        EACH (j, width) {
            if (acb_is_zero(pivot_row + j))
                continue;
            acb_submul(other + j, multiplier, pivot_row + j, precision);
            if (acb_contains_zero(other + j))
                acb_zero(other + j);
        }
    }
}

slong reduce_ball_rows(acb_mat_t A, slong *pivots, slong columns, slong precision) {
    snap_to_zero(A);
    slong rank = 0;
    for (slong row = 0, column = 0; find_largest(&row, &column, A, rank, columns); rank++) {
        EACH (j, acb_mat_ncols(A))
            acb_swap(acb_mat_entry(A, rank, j), acb_mat_entry(A, row, j));
        clear_column(A, rank, column, precision);
        pivots[rank] = column;
    }
    return rank;
}

slong complete_kernel(acb_mat_t C, bool *is_pivot, const acb_mat_t X, slong precision) {
    const slong size = acb_mat_ncols(X);
    LOCAL_ACB_MAT(reduced, acb_mat_nrows(X), size);
    acb_mat_set(reduced, X);
    OWNED slong *pivots = NEW(slong, size);
    const slong rank = reduce_ball_rows(reduced, pivots, size, precision);
    acb_mat_init(C, size, size);
    acb_mat_one(C);
    memset(is_pivot, 0, (size_t)size * sizeof *is_pivot);
    EACH (i, rank)
        is_pivot[pivots[i]] = true;
    EACH (i, rank)
        EACH (j, size)
            if (!is_pivot[j])
                acb_neg(acb_mat_entry(C, pivots[i], j), acb_mat_entry(reduced, i, j));
    return rank;
}
