/* The blocks below the diagonal, by Hermite's reduction. Adding D times block row j to block row i
 * changes the block between them by D' + D A_j - A_i D, which lowers its poles one order at a time.
 */
#include "epsform/axis.h"

/* The row of the linear system for entry (i, j) of (order - 1) X + left X - X right. */
static void fill_equation(calc *C, poly *row, const poly_matrix *left, const poly_matrix *right,
                          const poly *shift, slong i, slong j) {
    poly_sum sum = {.C = C};
    EACH (k, left->rows)
        EACH (l, right->rows) { /* the coefficient of entry (k, l) of X */
            if (l == j)
                poly_sum_add(&sum, ONE, 0, poly_entry(left, i, k));
            if (k == i)
                poly_sum_add(&sum, MINUS_ONE, 0, poly_entry(right, l, j));
            if (k == i && l == j)
                poly_sum_add(&sum, ONE, 0, shift);
            row[k * right->rows + l] = poly_sum_finish(&sum);
        }
}

/* Solves (order - 1) X + R_i X - X R_j = B modulo the place. The eigenvalues of the residues are
 * multiples of epsilon, so there is exactly one solution. */
static poly_matrix solve_sylvester(calc *C, const poly_matrix *left, const poly_matrix *right,
                                   const poly_matrix *B, slong order, const poly *l) {
    const slong columns = B->columns, count = B->rows * columns;
    LOCAL_POLY_MATRIX system = poly_matrix_zero(count, count + 1);
    OWNED poly shift = poly_constant(calc_integer(C, order - 1));
    EACH (i, B->rows)
        EACH (j, columns) {
            poly *row = poly_entry(&system, i * columns + j, 0);
            fill_equation(C, row, left, right, &shift, i, j);
            row[count] = poly_scaled(C, poly_entry(B, i, j), ONE);
        }
    OWNED slong *pivots = NEW(slong, count + 1);
    poly_matrix_echelon(C, &system, pivots, NULL, l);
    const poly_matrix X = poly_matrix_zero(B->rows, columns);
    EACH (r, system.rows)
        if (pivots[r] < count)
            SWAP(X.entries[pivots[r]], *poly_entry(&system, r, count));
    return X;
}

/* The D that lowers every multiple pole of B by one order; zero if there is none. */
static fraction lowering(const axis *a, const fraction *B, slong i, slong j) {
    const curve_places *X = &a->X;
    const slong rows = a->task->blocks.at[i].count, columns = a->task->blocks.at[j].count;
    fraction D = {0};
    EACH (k, X->places.count) {
        const slong order = fraction_order(B, k);
        if (order < 2)
            continue;
        LOCAL_POLY_MATRIX top = fraction_leading(X, B, k, order, rows, columns);
        LOCAL_POLY_MATRIX left =
            fraction_leading(X, axis_block(a, a->form, i, i), k, 1, rows, rows);
        LOCAL_POLY_MATRIX right =
            fraction_leading(X, axis_block(a, a->form, j, j), k, 1, columns, columns);
        LOCAL_FRACTION term = fraction_of(
            X, solve_sylvester(X->C, &left, &right, &top, order, &X->places.at[k].monic), k,
            order - 1);
        fraction_add(X, &D, ONE, &term);
    }
    return D;
}

/* Makes the poles of block (i, j) simple. That changes only blocks further left in its row. */
static void clear_block(const axis *a, slong i, slong j) {
    const curve_places *X = &a->X;
    fraction *B = axis_block(a, a->form, i, j);
    LOCAL_FRACTION total = {0};
    fraction_cancel(X, B);
    while (calc_ok(X->C)) {
        LOCAL_FRACTION D = lowering(a, B, i, j);
        if (fraction_is_zero(&D))
            break;
        LOCAL_FRACTION change = fraction_derivative(X, &D);
        fraction_add_product(X, &change, ONE, &D, axis_block(a, a->form, j, j));
        fraction_add_product(X, &change, MINUS_ONE, axis_block(a, a->form, i, i), &D);
        fraction_add(X, B, ONE, &change);
        fraction_cancel(X, B);
        fraction_add(X, &total, ONE, &D);
    }
    EACH (k, j)
        fraction_add_product(X, axis_block(a, a->form, i, k), ONE, &total,
                             axis_block(a, a->form, j, k));
    fraction_add_product(X, axis_block(a, a->T, i, j), MINUS_ONE, axis_block(a, a->T, i, i),
                         &total);
    fraction_cancel(X, axis_block(a, a->T, i, j));
}

/* Block row by block row. Each is first written in the new bases of itself and the earlier ones. */
void clear_off_diagonal_poles(axis *a) {
    const curve_places *X = &a->X;
    const problem *task = a->task;
    for (slong i = 1; i < task->blocks.count && calc_ok(X->C); i++) {
        progress(task->context, "off-diagonal blocks", i, task->blocks.count);
        EACH (k, i) {
            LOCAL_FRACTION given =
                fraction_read(X, &a->given, task->blocks.at + i, task->blocks.at + k);
            fraction_replace(&given, fraction_mul(X, a->inverses + i, &given));
            fraction_cancel(X, &given);
            EACH (j, k + 1)
                fraction_add_product(X, axis_block(a, a->form, i, j), ONE, &given,
                                     axis_block(a, a->T, k, j));
        }
        for (slong j = i - 1; j >= 0; j--)
            clear_block(a, i, j);
    }
}
