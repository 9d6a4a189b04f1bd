/* The series with no pole form a lattice, and B has none in a basis of one that t d/dt - B maps to
 * itself. Each round adds the image of B's leading coefficient, over t, which every such lattice
 * above this one holds. At a regular singularity with a pole of order p, one lies within
 * t^-(rank - 1)p of the first (Gerard and Levelt, 1973), so the rounds end.
 *
 * B is kept as Laurent polynomials over one denominator, so a round only adds multiples of rows and
 * of columns.
 *
 * The series at 0 are bounded through the moduli of the residue. Where those overrate its
 * eigenvalues by far, a block gets a basis v, R v, R^2 v, ..., up to factors. It then consists of
 * companion matrices, whose moduli overrate them by less than twice the size. */
#include "local/saturation.h"

#include "local/spectrum.h"

typedef struct {
    const space *S;
    slong rank;
    matrix N, T; /* B is N over the denominator; both are in the scaled unknowns */
    ratfun denominator;
} lattice_basis;

static void lattice_basis_clear(lattice_basis *L) {
    matrix_clear(&L->N);
    matrix_clear(&L->T);
    ratfun_clear(&L->denominator);
}

static void rescale(matrix *A, const slong *scales, slong sign, const space *S) {
    EACH (i, A->rows)
        EACH (j, A->columns)
            if (!ratfun_is_zero(entry(A, i, j)))
                exact_times_power(entry(A, i, j), S->eps, sign * (scales[j] - scales[i]), S);
}

static lattice_basis first_basis(const segment *M, const slong *scales, product *poles) {
    const space *S = M->S;
    lattice_basis L = {S, M->rank, matrix_zero(M->rank, M->rank, S->F),
                       matrix_identity(M->rank, S->F), ratfun_zero(S->F)};
    EACH (k, M->kernels.count)
        product_lcm(poles, ratfun_poles(M->kernels.at + k), S->F);
    const factor *t = factor_of_symbol(S->F, S->t);
    product_times(poles, t, -product_exponent(poles, t), S->F);
    ratfun_set_si(&L.denominator, 1, S->F);
    EACH (k, poles->count)
        ratfun_times_factor(&L.denominator, poles->at[k].base, poles->at[k].exponent, S->F);
    LOCAL_RATFUN(f, S->F);
    EACH (k, M->terms.count) {
        const segment_term *term = M->terms.at + k;
        algebraic_mul(&f, M->kernels.at + term->kernel, &term->coefficient, S->R);
        ratfun_mul(&f, &f, &L.denominator, S->F);
        exact_times_power(&f, S->t, 1, S);
        ratfun *sum = entry(&L.N, term->row, term->column);
        ratfun_add(sum, sum, &f, S->F);
    }
    rescale(&L.N, scales, 1, S);
    return L;
}

static slong pole_order(const matrix *A, const space *S) {
    const factor *t = factor_of_symbol(S->F, S->t);
    slong order = 0;
    EACH (k, A->entries.count)
        order = FLINT_MAX(order, product_exponent(ratfun_poles(A->entries.at + k), t));
    return order;
}

static matrix leading_coefficient(const matrix *A, slong order, const space *S) {
    const factor *t = factor_of_symbol(S->F, S->t);
    matrix leading = matrix_zero(A->rows, A->columns, S->F);
    EACH (k, A->entries.count)
        if (product_exponent(ratfun_poles(A->entries.at + k), t) == order) {
            ratfun_clear(leading.entries.at + k);
            leading.entries.at[k] = exact_leading(A->entries.at + k, S->t, S);
        }
    return leading;
}

/* out += c x */
static void add_multiple(ratfun *out, const ratfun *c, const ratfun *x, const space *S) {
    if (ratfun_is_zero(x))
        return;
    LOCAL_RATFUN(term, S->F);
    algebraic_mul(&term, c, x, S->R);
    ratfun_add(out, out, &term, S->F);
}

/* An entry of the lowest order in the regulator, so that dividing by it makes no pole; or -1. */
static slong choose_pivot(const matrix *A, slong column, const space *S) {
    slong pivot = -1, lowest = WORD_MAX;
    EACH (i, A->rows) {
        const ratfun *c = entry(A, i, column);
        if (!ratfun_is_zero(c) && exact_order(c, S->eps, S) < lowest) {
            lowest = exact_order(c, S->eps, S);
            pivot = i;
        }
    }
    return pivot;
}

/* Column operations, after which a column is 0, or has a 1 in a row that is 0 otherwise. Gives
 * that row for each column, or -1. */
static slong *reduce_columns(matrix *A, const space *S) {
    slong *pivots = NEW(slong, A->columns);
    LOCAL_RATFUN(c, S->F);
    EACH (j, A->columns) {
        const slong r = pivots[j] = choose_pivot(A, j, S);
        if (r < 0)
            continue;
        algebraic_inv(&c, entry(A, r, j), S->R);
        EACH (i, A->rows)
            algebraic_mul(entry(A, i, j), entry(A, i, j), &c, S->R);
        EACH (other, A->columns) {
            ratfun_neg(&c, entry(A, r, other), S->F);
            if (other == j || ratfun_is_zero(&c))
                continue;
            EACH (i, A->rows)
                add_multiple(entry(A, i, other), &c, entry(A, i, j), S);
        }
    }
    return pivots;
}

/* Basis vector r becomes this column of the image. */
static void replace_vector(lattice_basis *L, slong r, const matrix *image, slong column) {
    LOCAL_RATFUN(minus, L->S->F);
    EACH (i, L->rank) {
        const ratfun *c = entry(image, i, column);
        if (i == r || ratfun_is_zero(c))
            continue;
        ratfun_neg(&minus, c, L->S->F);
        EACH (k, L->rank) {
            add_multiple(entry(&L->T, k, r), c, entry(&L->T, k, i), L->S);
            add_multiple(entry(&L->N, k, r), c, entry(&L->N, k, i), L->S);
        }
        EACH (k, L->rank)
            add_multiple(entry(&L->N, i, k), &minus, entry(&L->N, r, k), L->S);
    }
}

static void times_t(ratfun *f, slong exponent, const space *S) {
    if (!ratfun_is_zero(f))
        exact_times_power(f, S->t, exponent, S);
}

static void divide_vector_by_t(lattice_basis *L, slong r) {
    EACH (k, L->rank) {
        times_t(entry(&L->T, k, r), -1, L->S);
        times_t(entry(&L->N, k, r), -(k != r), L->S);
        times_t(entry(&L->N, r, k), k != r, L->S);
    }
    ratfun_add(entry(&L->N, r, r), entry(&L->N, r, r), &L->denominator, L->S->F);
}

static void widen(lattice_basis *L, slong order) {
    LOCAL_MATRIX image = leading_coefficient(&L->N, order, L->S);
    OWNED slong *pivots = reduce_columns(&image, L->S);
    EACH (j, L->rank)
        if (pivots[j] >= 0)
            replace_vector(L, pivots[j], &image, j);
    EACH (j, L->rank)
        if (pivots[j] >= 0)
            divide_vector_by_t(L, pivots[j]);
}

/* Up to a factor, and for a regulator of 0. */
static matrix residue_of(const lattice_basis *L) {
    const matrix R = matrix_zero(L->rank, L->rank, L->S->F);
    EACH (k, R.entries.count) {
        const ratfun *f = L->N.entries.at + k;
        if (ratfun_is_zero(f) || exact_order(f, L->S->t, L->S) > 0)
            continue;
        SCOPED(ratfun_clear) ratfun at_0 = exact_leading(f, L->S->t, L->S);
        ratfun_clear(R.entries.at + k);
        R.entries.at[k] = exponent_at_0(&at_0, L->S);
    }
    return R;
}

/* Makes the image of basis vector r, within its block, the next basis vector. Gives that, or -1 if
 * the image lies among those that are done. */
static slong extend_chain(lattice_basis *L, const diagonal_blocks *B, const bool *is_done,
                          slong r) {
    LOCAL_MATRIX R = residue_of(L);
    slong next = -1;
    EACH (i, L->rank) {
        if (B->block_of[i] != B->block_of[r])
            ratfun_set_si(entry(&R, i, r), 0, L->S->F);
        else if (!is_done[i] && !ratfun_is_zero(entry(&R, i, r)))
            next = i;
    }
    if (next < 0)
        return next;
    LOCAL_RATFUN(inverse, L->S->F);
    algebraic_inv(&inverse, entry(&R, next, r), L->S->R);
    EACH (i, L->rank)
        algebraic_mul(entry(&R, i, r), entry(&R, i, r), &inverse, L->S->R);
    replace_vector(L, next, &R, r);
    return next;
}

static void tame_residue(lattice_basis *L) {
    LOCAL_MATRIX R = residue_of(L);
    SCOPED(ratfun_clear) ratfun at_0 = exact_leading(&L->denominator, L->S->t, L->S);
    SCOPED(ratfun_clear) ratfun factor = exact_leading(&at_0, L->S->eps, L->S);
    algebraic_inv(&factor, &factor, L->S->R);
    EACH (k, R.entries.count)
        algebraic_mul(R.entries.at + k, R.entries.at + k, &factor, L->S->R);
    SCOPED(diagonal_clear) diagonal_blocks B = diagonal_of_matrix(&R);
    OWNED bool *is_done = NEW(bool, L->rank);
    EACH (b, B.count) {
        if (!block_cancels(&R, &B, b, L->S))
            continue;
        EACH (a, block_rank(&B, b))
            for (slong r = block_members(&B, b)[a]; r >= 0 && !is_done[r];) {
                is_done[r] = true;
                r = extend_chain(L, &B, is_done, r);
            }
    }
}

bool saturate(segment *B, matrix *T, const segment *M, const slong *scales) {
    const space *S = M->S;
    EACH (k, M->terms.count)
        if (exact_has_roots(M->kernels.at + M->terms.at[k].kernel, S) ||
            exact_has_roots(&M->terms.at[k].coefficient, S))
            return false;
    OWNED product poles = {0};
    SCOPED(lattice_basis_clear) lattice_basis L = first_basis(M, scales, &poles);
    const slong deepest = (M->rank - 1) * pole_order(&L.N, S);
    for (slong order; (order = pole_order(&L.N, S)) > 0;) {
        widen(&L, order);
        if (pole_order(&L.T, S) > deepest)
            return false;
    }
    tame_residue(&L);
    rescale(&L.N, scales, -1, S);
    rescale(&L.T, scales, -1, S);
    *B = segment_new(S, M->rank);
    EACH (k, M->radicands.count)
        ratfun_set(B->radicands.at + k, M->radicands.at + k, S->F);
    EACH (k, L.N.entries.count) {
        ratfun *f = L.N.entries.at + k;
        if (ratfun_is_zero(f))
            continue;
        EACH (j, poles.count)
            ratfun_times_factor(f, poles.at[j].base, -poles.at[j].exponent, S->F);
        segment_add_entry(B, k / M->rank, k % M->rank, f);
    }
    SWAP(*T, L.T);
    return true;
}
