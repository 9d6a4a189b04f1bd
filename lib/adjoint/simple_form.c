/* The leading terms of the operator are a pencil n D + B of constant matrices. If that is singular
 * for all n, some space W of rows has W B in W D, and W D is smaller than W. The largest such space
 * is the limit of Wong's sequence W <- {w: w B in W D}. In bases that begin with W and with W D,
 * the pencil has a block of zeros. So the rows of W may be divided by y, if the columns of W D are
 * multiplied by it. That lowers the order of det D, and so it ends. The result is a simple form in
 * the sense of Barkatou, which serves at irregular points too.
 *
 * Ranks are guessed. A wrong one leaves a large residual, and the precision is then raised. */
#include "adjoint/simple_form.h"

#include "adjoint/pivoting.h"

enum { FIRST_DEPTH = 3 };

static void ball_matrices_clear(ball_matrices *list) {
    EACH (k, list->count)
        acb_mat_clear(list->at + k);
    flint_free(list->at);
    *list = (ball_matrices){0};
}

static void push_zero_matrix(ball_matrices *list, slong size) {
    PUSH(*list, (acb_mat_struct){0});
    acb_mat_init(&LAST(*list), size, size);
}

void end_operator_clear(end_operator *E) {
    if (!E->S)
        return;
    balls_clear(&E->Q);
    balls_clear(&E->B);
    balls_clear(&E->rho);
    flint_free(E->orders);
    ball_matrices_clear(&E->left);
    ball_matrices_clear(&E->right);
    acb_mat_clear(&E->leading);
    acb_mat_clear(&E->constant);
}

/* The operator */

/* Of y^shift p, or of its reverse. */
static void spread_coefficients(acb_ptr out, slong step, const acb_poly_t p, slong shift,
                                const end_operator *E) {
    EACH (n, p->length)
        acb_set(out + step * (E->end ? E->length - 1 - n - shift : n + shift), p->coeffs + n);
}

static slong order_of_column(const end_operator *E, slong j) {
    const slong rank = E->S->rank;
    slong order = 0;
    while (order < E->lowest && _acb_vec_is_zero(E->B.at + (order * rank + j) * rank, rank))
        order++;
    return order;
}

static void take_coefficients(end_operator *E) {
    const sampled_stage *S = E->S;
    const slong rank = S->rank;
    E->length = S->denominator.length;
    EACH (k, (rank + S->outputs) * rank)
        E->length = FLINT_MAX(E->length, S->numerators[k].length + 1);
    E->Q = balls_new(E->length);
    E->B = balls_new(E->length * rank * rank);
    E->rho = balls_new(S->outputs * E->length * rank);
    spread_coefficients(E->Q.at, 1, &S->denominator, 0, E);
    EACH (j, rank) {
        EACH (i, rank)
            spread_coefficients(E->B.at + j * rank + i, rank * rank, sampled_entry(S, i, j), 1, E);
        EACH (output, S->outputs)
            spread_coefficients(E->rho.at + output * E->length * rank + j, rank,
                                sampled_entry(S, rank + output, j), 1, E);
    }
    if (E->end)
        _acb_vec_neg(E->B.at, E->B.at, E->B.count);
    while (acb_is_zero(E->Q.at + E->lowest))
        E->lowest++;
    EACH (j, rank)
        E->orders[j] = order_of_column(E, j);
}

/* The reduction */

/* The first terms of theta(psi) D + psi B. Each round costs one. */
typedef struct {
    ball_matrices D, B;
} pencil;

static void pencil_clear(pencil *P) {
    ball_matrices_clear(&P->D);
    ball_matrices_clear(&P->B);
}

static pencil first_pencil(const end_operator *E, slong depth) {
    const slong rank = E->S->rank;
    pencil P = {0};
    EACH (k, depth) {
        push_zero_matrix(&P.D, rank);
        push_zero_matrix(&P.B, rank);
        EACH (j, rank) {
            const slong order = E->orders[j] + k;
            if (order >= E->length)
                continue;
            acb_set(acb_mat_entry(P.D.at + k, j, j), E->Q.at + order);
            EACH (i, rank)
                acb_set(acb_mat_entry(P.B.at + k, i, j), E->B.at + (order * rank + j) * rank + i);
        }
    }
    return P;
}

/* The marked rows of `rows` are not in W, and the marked columns of `columns` hold W D. */
typedef struct {
    acb_mat_struct rows, columns;
    bool *is_outside, *is_image;
    slong outside, image;
} deflation;

static void deflation_clear(deflation *W) {
    acb_mat_clear(&W->rows);
    acb_mat_clear(&W->columns);
    flint_free(W->is_outside);
    flint_free(W->is_image);
}

static void zero_marked_rows(acb_mat_t A, const bool *is_marked) {
    EACH (i, acb_mat_nrows(A))
        if (is_marked[i])
            _acb_vec_zero(acb_mat_entry(A, i, 0), acb_mat_ncols(A));
}

static deflation find_deflation(const acb_mat_t D, const acb_mat_t B, slong precision) {
    const slong size = acb_mat_nrows(D);
    deflation W = {.is_outside = NEW(bool, size), .is_image = NEW(bool, size)};
    acb_mat_init(&W.rows, size, size);
    acb_mat_one(&W.rows);
    LOCAL_ACB_MAT(X, size, size);
    for (slong before = -1;;) {
        acb_mat_mul(X, &W.rows, D, precision);
        zero_marked_rows(X, W.is_outside);
        W.image = complete_kernel(&W.columns, W.is_image, X, precision);
        if (W.outside <= before || W.image + W.outside == size)
            return W;
        before = W.outside;
        acb_mat_mul(X, B, &W.columns, precision);
        acb_mat_transpose(X, X);
        zero_marked_rows(X, W.is_image);
        acb_mat_clear(&W.rows);
        acb_mat_clear(&W.columns);
        W.outside = complete_kernel(&W.rows, W.is_outside, X, precision);
        acb_mat_transpose(&W.rows, &W.rows);
    }
}

/* Moves one entry of each matrix to the one before it, or after it. */
static void shift_entry(ball_matrices *list, slong i, slong j, slong by) {
    const slong last = list->count - 1;
    acb_zero(acb_mat_entry(list->at + (by < 0 ? 0 : last), i, j));
    EACH (k, last) {
        const slong place = by < 0 ? k : last - 1 - k;
        acb_swap(acb_mat_entry(list->at + place, i, j), acb_mat_entry(list->at + place + 1, i, j));
    }
}

static void transform(ball_matrices *list, const acb_mat_t left, const acb_mat_t right,
                      slong precision) {
    EACH (k, list->count) {
        if (left)
            acb_mat_mul(list->at + k, left, list->at + k, precision);
        if (right)
            acb_mat_mul(list->at + k, list->at + k, right, precision);
        snap_to_zero(list->at + k);
    }
}

static void drop_last(ball_matrices *list) {
    acb_mat_clear(list->at + --list->count);
}

static void shear(end_operator *E, pencil *P, const deflation *W) {
    const slong size = E->S->rank, precision = E->S->precision;
    transform(&P->D, &W->rows, &W->columns, precision);
    transform(&P->B, &W->rows, &W->columns, precision);
    transform(&E->left, &W->rows, NULL, precision);
    transform(&E->right, NULL, &W->columns, precision);
    push_zero_matrix(&E->left, size);
    push_zero_matrix(&E->right, size);
    EACH (i, size)
        EACH (j, size) {
            if (!W->is_outside[i]) {
                shift_entry(&E->left, i, j, 1);
                EACH (k, P->B.count) {
                    acb_ptr x = acb_mat_entry(P->B.at + k, i, j);
                    acb_sub(x, x, acb_mat_entry(P->D.at + k, i, j), precision);
                }
            }
            if (W->is_image[j])
                shift_entry(&E->right, i, j, 1);
            const slong by = W->is_image[j] - !W->is_outside[i];
            if (by) {
                shift_entry(&P->D, i, j, by);
                shift_entry(&P->B, i, j, by);
            }
        }
    drop_last(&P->D);
    drop_last(&P->B);
}

/* False if that takes more terms. */
static bool reduce_pencil(end_operator *E, slong depth) {
    const slong size = E->S->rank, precision = E->S->precision;
    ball_matrices *both[] = {&E->left, &E->right};
    EACH (k, 2) {
        ball_matrices_clear(both[k]);
        push_zero_matrix(both[k], size);
        acb_mat_one(both[k]->at);
    }
    SCOPED(pencil_clear) pencil P = first_pencil(E, depth);
    while (P.D.count) {
        SCOPED(deflation_clear) deflation W = find_deflation(P.D.at, P.B.at, precision);
        if (W.image + W.outside >= size) {
            acb_mat_swap(&E->leading, P.D.at);
            acb_mat_swap(&E->constant, P.B.at);
            if (W.outside)
                EACH (j, size)
                    E->irregularity = FLINT_MAX(E->irregularity, E->lowest - E->orders[j]);
            return true;
        }
        shear(E, &P, &W);
    }
    return false;
}

bool end_operator_init(end_operator *E, const sampled_stage *S, slong end) {
    *E = (end_operator){S, end, .orders = NEW(slong, S->rank)};
    acb_mat_init(&E->leading, S->rank, S->rank);
    acb_mat_init(&E->constant, S->rank, S->rank);
    take_coefficients(E);
    slong most_rounds = 0;
    EACH (j, S->rank)
        most_rounds += E->lowest - E->orders[j];
    for (slong depth = FLINT_MIN(FIRST_DEPTH, most_rounds + 1); !reduce_pencil(E, depth);
         depth *= 2)
        if (depth > most_rounds)
            return false;
    return true;
}
