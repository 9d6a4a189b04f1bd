/* Elements of the rational Weyl algebra, with derivatives on the right. Outputs may alias inputs.
 */
#pragma once

#include "weyl/ring.h"

/* Terms descend in the ring's order. All zero bytes is the zero operator. */
typedef struct {
    ratfun_list coefficients;
    int_list exponents; /* ring->vars for each term */
} op;

typedef VEC(op) op_list;

#define LOCAL_OP SCOPED(op_clear) op
#define LOCAL_OPS SCOPED(ops_clear) op_list

static inline slong op_terms(const op *P) {
    return P->coefficients.count;
}
static inline const int32_t *op_monomial(const op *P, slong term, const ring *R) {
    return P->exponents.at + term * R->vars;
}

/* Whether the terms descend strictly and none is zero, for assertions. */
bool op_is_tidy(const op *P, const ring *R);
bool op_has_denominators(const op *P);
void op_clear(op *P);
void ops_clear(op_list *list);
op op_copy(const op *P, const ring *R);
op_list ops_copy(const op_list *list, const ring *R);
/* Null exponents are all 0. */
op op_of_monomial(const int32_t *exponents, const ring *R);
/* Takes f, leaving 0. */
op op_of_function(ratfun *f, const ring *R);
/* Appends a term and takes its coefficient, leaving 0. Call op_tidy unless the terms descend. */
void op_append(op *P, ratfun *coefficient, const int32_t *exponents, const ring *R);
/* Appends all terms of Q and leaves it zero. */
void op_append_all(op *P, op *Q, const ring *R);
void op_tidy(op *P, const ring *R);

/* The highest total order of a derivative; 0 for the zero operator. */
slong op_order(const op *P, const ring *R);
slong ops_order(const op_list *list, const ring *R);
bool op_equal(const op *P, const op *Q, const ring *R);
void ops_digest(digest *hash, const op_list *list, const ring *R);

/* P = c P */
void op_scale(op *P, const ratfun *c, const ring *R);
void op_mul(op *out, const op *P, const op *Q, const ring *R);
/* As if derivatives commuted with everything. */
void op_mul_commuting(op *out, const op *P, const op *Q, const ring *R);
/* Clears denominators and common factors, and makes the leading term positive. */
void op_make_primitive(op *P, const ring *R);
/* The remainder of P by the divisors, each step taking the first that fits. */
void op_reduce(op *P, const op_list *divisors, const ring *R);
/* Maps the coefficients, and each derivative to that of the variable of the same name.
 * Returns null, or a factor on whose zero set the substitution lands. */
const factor *op_substitute(op *out, const op *P, const ring *from, const ring *to,
                            substitution *map);
