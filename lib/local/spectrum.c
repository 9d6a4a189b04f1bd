/* A residue is mostly block triangular, so each diagonal block is taken by itself. */
#include "local/spectrum.h"

enum {
    SQUARINGS = 4,
    POWER_PRECISION = 256,
    TOLERATED_BITS = 7, /* of an eigenvalue of the moduli, which costs twice as many terms */
    CANCELLED_BITS = 3  /* and those of the size */
};

/* That of the matrix as a map of real vectors if it is complex. False unless it is over Q(I). */
static bool polynomial_of_numbers(ratfun *out, const matrix *A, const space *S) {
    const slong n = A->rows;
    const bool is_complex = matrix_has_roots(A, S->R);
    fmpq_mat_t real;
    fmpq_mat_init(real, n << is_complex, n << is_complex);
    LOCAL_FMPQ(im);
    bool has_numbers = true;
    EACH (i, n)
        EACH (j, n) {
            has_numbers &= exact_number(fmpq_mat_entry(real, i, j), im, entry(A, i, j), S);
            if (!is_complex)
                continue;
            fmpq_set(fmpq_mat_entry(real, n + i, n + j), fmpq_mat_entry(real, i, j));
            fmpq_set(fmpq_mat_entry(real, n + i, j), im);
            fmpq_neg(fmpq_mat_entry(real, i, n + j), im);
        }
    fmpq_poly_t poly;
    fmpq_poly_init(poly);
    if (has_numbers)
        fmpq_mat_charpoly(poly, real);
    LOCAL_RATFUN(term, S->F);
    EACH (k, fmpq_poly_length(poly)) {
        fmpq_poly_get_coeff_fmpq(im, poly, k);
        ratfun_set_fmpq(&term, im, S->F);
        exact_times_power(&term, S->t, k, S);
        ratfun_add(out, out, &term, S->F);
    }
    fmpq_poly_clear(poly);
    fmpq_mat_clear(real);
    return has_numbers;
}

/* By the method of Faddeev and LeVerrier. */
static void polynomial_of_functions(ratfun *out, const matrix *A, const space *S) {
    LOCAL_MATRIX M = matrix_identity(A->rows, S->F);
    LOCAL_RATFUN(c, S->F);
    ratfun_set_si(out, 1, S->F);
    for (slong k = 1; k <= A->rows; k++) {
        matrix_mul(&M, A, &M, S->F);
        EACH (j, M.entries.count)
            algebraic_reduce(M.entries.at + j, S->R);
        ratfun_set_si(&c, 0, S->F);
        EACH (i, A->rows)
            ratfun_sub(&c, &c, entry(&M, i, i), S->F);
        ratfun_div_si(&c, &c, k, S->F);
        EACH (i, A->rows)
            ratfun_add(entry(&M, i, i), entry(&M, i, i), &c, S->F);
        exact_times_power(out, S->t, 1, S);
        ratfun_add(out, out, &c, S->F);
    }
}

/* In an epsilon-form, a block is the regulator times numbers. */
static bool polynomial_of_multiple(ratfun *out, const matrix *A, const space *S) {
    LOCAL_MATRIX numbers = matrix_copy(A, S->F);
    EACH (k, numbers.entries.count)
        exact_times_power(numbers.entries.at + k, S->eps, -1, S);
    if (!polynomial_of_numbers(out, &numbers, S))
        return false;
    SCOPED(substitution_clear) substitution map;
    substitution_init_identity(&map, S->F);
    exact_times_power(map.images.at + S->t, S->eps, -1, S);
    return exact_image(out, out, &map, S);
}

void find_eigenvalues(ratfun_list *values, ratfun_list *others, const matrix *A, const space *S) {
    SCOPED(diagonal_clear) diagonal_blocks B = diagonal_of_matrix(A);
    for (slong b = B.count - 1; b >= 0; b--) {
        LOCAL_MATRIX block = diagonal_block(A, &B, b, S->F);
        LOCAL_RATFUN(polynomial, S->F);
        if (!polynomial_of_numbers(&polynomial, &block, S) &&
            !polynomial_of_multiple(&polynomial, &block, S))
            polynomial_of_functions(&polynomial, &block, S);
        find_exact_zeros(values, others, &polynomial, S);
    }
}

/* Roughly those of the largest eigenvalue, from the trace of a power. Spoils the matrix. */
static slong eigenvalue_bits(acb_mat_t A) {
    EACH (k, SQUARINGS)
        acb_mat_mul_classical(A, A, A, POWER_PRECISION);
    LOCAL_ACB(trace);
    acb_mat_trace(trace, A, POWER_PRECISION);
    return ball_bits(trace) / (1 << SQUARINGS);
}

bool block_cancels(const matrix *A, const diagonal_blocks *B, slong which, const space *S) {
    const slong size = block_rank(B, which);
    if (size == 1)
        return false;
    LOCAL_MATRIX block = diagonal_block(A, B, which, S->F);
    LOCAL_ACB_MAT(numbers, size, size);
    LOCAL_ACB_MAT(moduli, size, size);
    LOCAL_MAG(norm);
    EACH (i, size)
        EACH (j, size) {
            if (exact_has_roots(entry(&block, i, j), S))
                return false;
            acb_ptr x = acb_mat_entry(numbers, i, j);
            evaluate_constant(x, entry(&block, i, j), (evaluator){S, NULL, POWER_PRECISION});
            acb_abs(acb_realref(acb_mat_entry(moduli, i, j)), x, MAG_BITS);
        }
    acb_mat_bound_inf_norm(norm, numbers);
    if (size_bits(norm) <= TOLERATED_BITS)
        return false;
    const slong apparent = eigenvalue_bits(moduli);
    return apparent > TOLERATED_BITS && apparent > eigenvalue_bits(numbers) + CANCELLED_BITS +
                                                       (slong)FLINT_BIT_COUNT((ulong)size);
}
