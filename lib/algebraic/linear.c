/* Published matrices are mostly zero, and nearly triangular in some order. So zeros are skipped,
 * and each pivot is taken where it fills in least (Markowitz, Management Science 3, 1957). */
#include "algebraic/linear.h"

void algebraic_matrix_mul(matrix *out, const matrix *A, const matrix *B, const ring *R) {
    assert(A->columns == B->rows);
    const matrix C = matrix_zero(A->rows, B->columns, R->F);
    OWNED ratfun_list *sums = NEW(ratfun_list, B->columns);
    EACH (i, A->rows) {
        EACH (k, A->columns)
            if (!ratfun_is_zero(entry(A, i, k)))
                EACH (j, B->columns)
                    sum_add_product(sums + j, entry(A, i, k), entry(B, k, j), R->F);
        EACH (j, B->columns)
            if (sums[j].count)
                algebraic_sum_finish(entry(&C, i, j), sums + j, R);
    }
    matrix_replace(out, C);
}

typedef struct {
    const ring *R;
    matrix left, *right;
    bool *has_pivot;     /* for each row */
    slong *row_terms;    /* the entries of `left` that are not zero */
    slong *column_terms; /* likewise */
} elimination;

typedef struct {
    slong row, column;
} pivot_place;

/* Its row is -1 if the rows without a pivot are zero. */
static pivot_place choose_pivot(const elimination *e) {
    pivot_place best = {-1, -1};
    EACH (i, e->left.rows)
        if (!e->has_pivot[i] && e->row_terms[i] &&
            (best.row < 0 || e->row_terms[i] < e->row_terms[best.row]))
            best.row = i;
    if (best.row < 0)
        return best;
    double least = 0;
    EACH (j, e->left.columns) {
        const ratfun *f = entry(&e->left, best.row, j);
        const double cost = (double)e->column_terms[j] * (1 + ratfun_words(f));
        if (!ratfun_is_zero(f) && (best.column < 0 || cost < least)) {
            best.column = j;
            least = cost;
        }
    }
    return best;
}

static void count_row(const elimination *e, slong row, slong sign) {
    EACH (j, e->left.columns)
        if (!ratfun_is_zero(entry(&e->left, row, j))) {
            e->row_terms[row] += sign;
            e->column_terms[j] += sign;
        }
}

static void scale_row(const matrix *A, slong row, const ratfun *scale, const ring *R) {
    EACH (j, A->columns)
        if (!ratfun_is_zero(entry(A, row, j)))
            algebraic_mul(entry(A, row, j), entry(A, row, j), scale, R);
}

static void add_row(const matrix *A, slong target, const ratfun *scale, slong source,
                    const ring *R) {
    LOCAL_RATFUN(term, R->F);
    EACH (j, A->columns)
        if (!ratfun_is_zero(entry(A, source, j))) {
            algebraic_mul(&term, scale, entry(A, source, j), R);
            ratfun_add(entry(A, target, j), entry(A, target, j), &term, R->F);
        }
}

static void clear_column(const elimination *e, pivot_place pivot) {
    LOCAL_RATFUN(scale, e->R->F);
    algebraic_inv(&scale, entry(&e->left, pivot.row, pivot.column), e->R);
    scale_row(&e->left, pivot.row, &scale, e->R);
    scale_row(e->right, pivot.row, &scale, e->R);
    EACH (i, e->left.rows) {
        if (i == pivot.row || ratfun_is_zero(entry(&e->left, i, pivot.column)))
            continue;
        ratfun_neg(&scale, entry(&e->left, i, pivot.column), e->R->F);
        count_row(e, i, -1);
        add_row(&e->left, i, &scale, pivot.row, e->R);
        add_row(e->right, i, &scale, pivot.row, e->R);
        count_row(e, i, 1);
    }
}

bool algebraic_solve(matrix *B, const matrix *A, const ring *R) {
    const slong size = A->rows;
    assert(A->columns == size && B->rows == size);
    LOCAL_MATRIX left = matrix_copy(A, R->F);
    OWNED bool *has_pivot = NEW(bool, size);
    OWNED slong *row_terms = NEW(slong, size), *column_terms = NEW(slong, size),
                *row_of = NEW(slong, size);
    const elimination e = {R, left, B, has_pivot, row_terms, column_terms};
    EACH (i, size)
        count_row(&e, i, 1);
    EACH (step, size) {
        const pivot_place pivot = choose_pivot(&e);
        if (pivot.row < 0)
            return false;
        clear_column(&e, pivot);
        has_pivot[pivot.row] = true;
        row_of[pivot.column] = pivot.row;
    }
    const matrix X = matrix_zero(size, B->columns, R->F);
    EACH (i, size)
        EACH (j, X.columns)
            SWAP(*entry(&X, i, j), *entry(B, row_of[i], j));
    matrix_replace(B, X);
    return true;
}
