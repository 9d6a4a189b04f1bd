/* The integrals that an Euler integral's derivatives lead to.
 *
 * The integrand is a numerator times W = x^(nu - 1) f_1^s_1 ... f_K^s_K exp(g), where no s_k is a
 * natural number. Each column of the Macaulay matrix has a vector m = (b, a) of K + n indices, and
 * stands for the integral of
 *
 *     x^a W times the product of s_k (s_k - 1) ... (s_k - b_k + 1)/f_k^b_k.
 *
 * Each term c x^a of f_k gives a shift (e_k, a) between columns, and each of g a shift (0, a). With
 * beta = (-s, nu), every column m has one relation for each axis i:
 *
 *     (beta_i + m_i) [m] + the sum over the shifts t of t_i c_t [m + t] = 0.
 *
 * For the first K axes that says f_k/f_k = 1. For the others it integrates the derivative of
 * x_i [m] by x_i. No shift lowers a power of x_i in a polynomial, so where the integral converges,
 * all that it leads to do. domain.c says when no boundary adds a term.
 *
 * An integral with bounds has the family of its image on the orthant (coordinates.h). That may have
 * two more things, which no other family has.
 *
 * The argument g may have the f_k as poles. Its terms c x^a/f^b are then no shifts, but
 * *fractions*. The relation of x_i gains the integral of [m] times x_i dg/dx_i, and a derivative
 * likewise.
 *
 * On a whole line, x_i = 0 may be a *seam*: the integrand is smooth there, so the boundary terms of
 * the two halves cancel. The derivative of [m] by x_i is then integrated too. That is the relation
 * of x_i for the vector m - e_i, which need not be a column if its coefficient is 0. */
#pragma once

#include "document/document.h"
#include "euler/coordinates.h"

/* A linear combination of index vectors, which are columns or shifts. */
typedef struct {
    int_list indices; /* `axes` integers for each */
    ratfun_list coefficients;
} index_sum;

index_sum index_sum_copy(const index_sum *f, const field *F);
void index_sum_clear(index_sum *f);
typedef VEC(index_sum) index_sum_list;
void index_sums_clear(index_sum_list *list);

/* All functions are in the document's field, except where it says otherwise. */
typedef struct {
    const ring *R;
    const integral *I;           /* over the orthant */
    VEC(const factor *) factors; /* in the integral's field */
    VEC(const factor *) hidden;  /* likewise: those of a base that the numerator took, or lost */
    ratfun numerator;            /* likewise */
    slong axes;
    ratfun_list beta;
    index_sum shifts;
    ratfun_list growth; /* by variable: the logarithmic derivative of what is not integrated */
    coordinates *X;     /* null unless the document's integral has bounds */
    index_sum fractions;
    index_sum_list slopes; /* if there are any: x_i dg/dx_i by name, and then dg/dz by variable */
    int_list seams;        /* axes */
} family;

static inline const int32_t *term_indices(const index_sum *f, slong term, const family *K) {
    return f->indices.at + term * K->axes;
}

/* Whether the factor is a pole of g. */
static inline bool is_essential(const family *K, slong factor_number) {
    return K->fractions.coefficients.count && term_indices(&K->fractions, 0, K)[factor_number];
}

/* Refuses an integral that is 0 for want of a scale, and gives up on one that diverges. Clear the
 * family whatever the status. */
wc_status family_init(family *K, wc_context *context, const wc_document *document);
void family_clear(family *K);

/* The map of the integral's field to itself that sets the values of the document's symbols. */
void substitution_in_integral(substitution *map, const integral *I, const assignment *at);
/* With negative exponents for the poles. For the caller to free. */
product irreducible_factors(const ratfun *f, const field *F);
/* The terms c x^a of a polynomial in the integral's field, at the indices (0, a). */
index_sum factor_terms(const family *K, const factor *base);

/* The terms of the product of the poles of g, likewise. */
index_sum essential_terms(const family *K);
/* The column m, with its integrand times x^a/f^b, is this multiple of m + t, where t = (b, a). */
void step_scale(ratfun *out, const family *K, const int32_t *column, const int32_t *step);

/* The integrand itself. */
index_sum integrand_sum(const family *K);
/* The masters are in the names of K->I. One that diverges, or has a pole of its own, is refused. */
wc_status master_sums(index_sum_list *sums, wc_context *context, const family *K,
                      const master_list *masters, const char *position);
/* For a column: the master that is a monomial over the numerator, and its sum. */
master column_master(const family *K, const int32_t *column);
index_sum column_sum(const family *K, const int32_t *column);
