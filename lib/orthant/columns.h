/* Integrals over the positive orthant, as the columns of euler/family.h.
 *
 * Column (b, a) is the integral of x^(nu + a) exp(g) dx/x times, for each factor, its power s - b
 * and s (s - 1) ... (s - b + 1). The powers are principal values, and no s is a natural number. */
#pragma once

#include "euler/family.h"
#include "orthant/ground.h"

typedef struct {
    const ground *G;
    slong factors, over;
    ratfun_list beta;       /* -s for each factor, and then nu */
    index_sum shifts;       /* the terms of the factors, and those of g */
    index_sum_list targets; /* what is wanted */
    tuples origins;         /* low columns, from which the relations are also taken */
} orthant;

static inline slong orthant_axes(const orthant *P) {
    return P->factors + P->over;
}
static inline const int32_t *place_of(const index_sum *f, slong term, const orthant *P) {
    return f->indices.at + term * orthant_axes(P);
}
/* The factor that a shift belongs to; -1 for the exponential. */
static inline slong owner_of(slong shift, const orthant *P) {
    return exponents_last(place_of(&P->shifts, shift, P), P->factors);
}

/* With beta = 0, and nothing else. */
orthant orthant_new(const ground *G, slong factors, slong over);
void orthant_clear(orthant *P);
#define LOCAL_ORTHANT SCOPED(orthant_clear) orthant

/* Like terms stay apart until they are gathered. */
void push_index_term(index_sum *f, const int32_t *place, const ratfun *c, const orthant *P);
void gather_index_terms(index_sum *f, const orthant *P);
/* A single column. */
index_sum sum_of_column(const int32_t *column, const orthant *P);
/* s (s - 1) ... for all factors. */
ratfun column_weight(const int32_t *column, const orthant *P);

/* The same integrals in new variables, of which the last is x_i, or x_i/x_j unless j is -1. */
orthant orthant_turned(const orthant *P, slong i, slong j);
/* The integrals over all but the last variable, which becomes the abscissa. They lack its power
 * nu, and the targets are those for the measure dx. */
orthant orthant_sliced(const orthant *P);
/* With a number for the abscissa, and these columns as the targets. */
orthant orthant_at(const orthant *P, const fmpq_t abscissa, const tuples *columns);
/* The exponents, and the coefficients of the integrand and the targets, for every real
 * regulator. They are polynomials in that. */
bool orthant_is_real(const orthant *P);
/* For an integral over no variable. */
void integrand_value(acb_t out, const orthant *P, const index_sum *f, const ground_values *at);
