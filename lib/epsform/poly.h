/* Polynomials in one variable, and matrices of them, with coefficients on a calculator. */
#pragma once

#include "calculus/span.h"

/* Ascending, with no zero at the top. Functions return new ones. */
typedef node_list poly;

/* A sum of products, so that each coefficient becomes one dot. */
typedef struct {
    calc *C;
    VEC(node_list) pairs; /* for each power */
} poly_sum;

/* Adds scale * u^shift * a. */
void poly_sum_add(poly_sum *sum, node scale, slong shift, const poly *a);
void poly_sum_add_product(poly_sum *sum, const poly *a, const poly *b);
/* Releases the sum. */
poly poly_sum_finish(poly_sum *sum);

/* -1 for zero. */
static inline slong poly_degree(const poly *p) {
    return p->count - 1;
}
static inline void poly_replace(poly *out, poly p) {
    flint_free(out->at);
    *out = p;
}
poly poly_constant(node c);
poly poly_scaled(calc *C, const poly *a, node scale);
poly poly_mul(calc *C, const poly *a, const poly *b);
poly poly_derivative(calc *C, const poly *a);
node poly_at(calc *C, const poly *a, node u);
/* The divisor is monic. The quotient may be null. */
poly poly_remainder(calc *C, poly *quotient, const poly *a, const poly *divisor);
poly poly_mul_mod(calc *C, const poly *a, const poly *b, const poly *modulus);
/* a is not zero modulo the modulus, which is irreducible. */
poly poly_inverse_mod(calc *C, const poly *a, const poly *modulus);

typedef struct {
    poly *entries;
    slong rows, columns;
} poly_matrix;

#define LOCAL_POLY_MATRIX SCOPED(poly_matrix_clear) poly_matrix

static inline poly *poly_entry(const poly_matrix *A, slong row, slong column) {
    assert(row < A->rows && column < A->columns);
    return A->entries + row * A->columns + column;
}

poly_matrix poly_matrix_zero(slong rows, slong columns);
poly_matrix poly_matrix_scalar(slong size, const poly *diagonal);
poly_matrix poly_matrix_identity(slong size);
void poly_matrix_clear(poly_matrix *A);
void poly_matrix_replace(poly_matrix *out, poly_matrix A);
bool poly_matrix_is_zero(const poly_matrix *A);
poly_matrix poly_matrix_mul(calc *C, const poly_matrix *A, const poly_matrix *B);
/* a A + b B, where B may be null. */
poly_matrix poly_matrix_combine(calc *C, const poly *a, const poly_matrix *A, const poly *b,
                                const poly_matrix *B);
void poly_matrix_reduce(calc *C, poly_matrix *A, const poly *modulus);
/* Reduced row echelon form modulo an irreducible polynomial. Zero rows are dropped. Columns are
 * taken in the order given, or from the left if that is null. */
void poly_matrix_echelon(calc *C, poly_matrix *A, slong *pivots, const int32_t *order,
                         const poly *modulus);
